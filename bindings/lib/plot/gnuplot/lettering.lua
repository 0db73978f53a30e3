-- All the text of a figure. Each line is put where the layout has room for it, since gnuplot's own placing differs
-- from terminal to terminal.
local Pen = require "lib.plot.gnuplot.pen"
local layout = require "lib.plot.page.layout"
local legend = require "lib.plot.page.legend"
local rulers = require "lib.plot.page.rulers"
local scale = require "lib.plot.page.scale"
local text = require "lib.plot.text"

local lettering = {}

local LINE, PAD, LABEL_GAP = rulers.LINE, layout.PAD, layout.LABEL_GAP

---@param line string
---@param middle number
---@param low number
---@param high number
---@return number # the nearest middle at which the line lies between those ends
local function kept_inside(line, middle, low, high)
  local half = text.ems(line) / 2
  return math.max(low + half, math.min(middle, high - half))
end

---@param pen Pen
---@param lines string[]
---@param middle number
---@param top number
local function write_level(pen, lines, middle, top)
  for index, line in ipairs(lines) do
    local x = kept_inside(line, middle, PAD, pen.page.width - PAD)
    pen:label(line, pen:at(x, top - (index - 0.5) * LINE), "center")
  end
end

---@param pen Pen
---@param lines string[]
---@param left number
local function write_upright(pen, lines, left)
  local page = pen.page
  local middle = (page.margin.bottom + page.height - page.margin.top) / 2
  for index, line in ipairs(lines) do
    local y = kept_inside(line, middle, page.foot, page.height - page.head - PAD)
    pen:label(line, pen:at(left + (index - 0.5) * LINE, y), "center rotate by 90")
  end
end

---@param pen Pen
local function write_legend(pen)
  local page = pen.page
  for _, entry in ipairs(page.legend.entries) do
    local left = (page.width - page.legend.width) / 2 + entry.left
    local y = PAD + page.legend.height - entry.down - LINE / 2
    local look = entry.series.look
    if entry.series.line then
      pen:stroke(left, y, legend.SAMPLE, 0, "ls " .. look)
    else
      pen:say("set label '' at %s point ls %d", pen:at(left + legend.SAMPLE / 2, y), look)
    end
    for index, line in ipairs(entry.lines) do
      pen:label(line, pen:at(left + legend.INDENT, y - (index - 1) * LINE), "left")
    end
  end
end

---@param pen Pen
---@param colour Scale
local function write_bar(pen, colour)
  local page = pen.page
  local left, bottom = page.width - page.margin.right + layout.BAR_GAP, page.margin.bottom
  local height = page.height - page.margin.top - bottom
  pen:say("set colorbox vertical user origin %s size %s", pen:at(left, bottom), pen:at(layout.BAR_WIDTH, height))
  for _, tick in ipairs(page.rulers.colour.ticks) do
    local y = bottom + scale.position(colour, tick.value) * height
    pen:stroke(left + layout.BAR_WIDTH, y, layout.TICK, 0)
    pen:label(tick.label, pen:at(left + layout.BAR_WIDTH + LABEL_GAP, y), "left")
  end
  write_upright(pen, page.labels.colour, page.width - PAD - #page.labels.colour * LINE)
end

---What the panels have in common.
---@param pen Pen
---@param drawing Drawing
function lettering.write_page(pen, drawing)
  local page = pen.page
  local middle = (page.margin.left + page.width - page.margin.right) / 2
  write_level(pen, page.labels.title, middle, page.height - PAD)
  write_level(pen, page.labels.x, middle, page.foot + #page.labels.x * LINE)
  write_upright(pen, page.labels.y, page.margin.left - layout.y_axis_width(page))
  write_legend(pen)
  if drawing.colour then
    write_bar(pen, drawing.colour)
  end
end

---@param pen Pen
local function write_x_ticks(pen)
  local ruler = pen.page.rulers.x
  for _, tick in ipairs(ruler.ticks) do
    local place = ("first %s, graph 0"):format(Pen.number(tick.value))
    if ruler.angle then
      pen:label(tick.label, place, ("right rotate by %d offset %s"):format(ruler.angle, pen:at(0, -LABEL_GAP)))
    else
      for index, line in ipairs(tick.lines or { tick.label }) do
        pen:label(line, place, "center offset " .. pen:at(0, -layout.TICK - PAD / 2 - (index - 0.5) * LINE))
      end
    end
  end
end

---@param pen Pen
local function write_y_ticks(pen)
  local manner = "right offset " .. pen:at(-LABEL_GAP, 0)
  for _, tick in ipairs(pen.page.rulers.y.ticks) do
    pen:label(tick.label, "graph 0, first " .. Pen.number(tick.value), manner)
  end
end

---A panel's title, and the labels of its ticks if no panel is under it or to its left.
---@param pen Pen
---@param index integer
function lettering.write_panel(pen, index)
  local page = pen.page
  local left, bottom = layout.corner(page, index)
  local title = page.titles[index]
  write_level(pen, title, left + page.frame.width / 2, bottom + page.frame.height + #title * LINE + PAD / 2)
  if index + page.across > #page.titles then
    write_x_ticks(pen)
  end
  if (index - 1) % page.across == 0 then
    write_y_ticks(pen)
  end
end

return lettering
