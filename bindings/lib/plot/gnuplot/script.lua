-- Writes a drawing as a gnuplot script that holds its own data.
local Pen = require "lib.plot.gnuplot.pen"
local curves = require "lib.plot.gnuplot.curves"
local layout = require "lib.plot.page.layout"
local lettering = require "lib.plot.gnuplot.lettering"
local scale = require "lib.plot.page.scale"
local terminals = require "lib.plot.gnuplot.terminals"

local POINTS_PER_WEIGHT = 10 -- lines are a point wide beside type of this size
local BREAK_REACH, BREAK_SLANT, BREAK_GAP = 0.35, 0.12, 0.14 -- the two strokes across an axis, in ems

-- Stops of matplotlib's viridis, which is as even in grey as in colour.
local PALETTE = "0 '#440154', 1 '#3B528B', 2 '#21918C', 3 '#5EC962', 4 '#FDE725'"

---The script loads itself once for each kind of file.
---@param pen Pen
local function write_head(pen)
  local page, kinds = pen.page, {}
  for index, terminal in ipairs(terminals) do
    kinds[index] = terminal.kind
  end
  pen:say "# Redraw with: gnuplot plot.gp"
  pen:say "# For one kind of file: gnuplot -e \"kinds = 'pdf'\" plot.gp"
  pen:say("if (!exists('kinds')) { kinds = '%s' }", table.concat(kinds, " "))
  pen:say "if (!exists('kind')) {\n  do for [each in kinds] { kind = each; load 'plot.gp' }\n  undefine kind\n  exit\n}"
  pen:say "set encoding utf8"
  local inches_per_em = page.points / layout.POINTS_PER_INCH
  for _, terminal in ipairs(terminals) do
    local setup = terminal.setup(page.width * inches_per_em, page.height * inches_per_em)
    local line = setup.line_units * page.points / POINTS_PER_WEIGHT
    pen:say("if (kind eq '%s') {", terminal.kind)
    pen:say(
      "  set terminal %s noenhanced font 'sans,%d' fontscale %s linewidth %s",
      setup.terminal,
      page.points,
      Pen.short(setup.font_scale),
      Pen.short(line)
    )
    pen:say("  mark_size = %s", Pen.short(setup.mark_units * page.points / POINTS_PER_WEIGHT))
    pen:say("  gt = '%s'; amp = '%s'; backslash = %s\n}", terminal.gt, terminal.amp, terminal.backslash)
  end
  pen:say "set output 'plot.'.kind"
end

---@param pen Pen
---@param name "x"|"y"|"cb"
---@param axis Scale
local function write_range(pen, name, axis)
  if axis.log then
    pen:say("set logscale %s", name)
  end
  pen:say("set %srange [%s:%s]", name, Pen.number(axis.low), Pen.number(axis.high))
end

---@param pen Pen
---@param drawing Drawing
local function write_axes(pen, drawing)
  pen:say "unset key; unset tics; unset cbtics; set clip two"
  write_range(pen, "x", drawing.x)
  write_range(pen, "y", drawing.y)
  if drawing.colour then
    write_range(pen, "cb", drawing.colour)
    pen:say("set palette defined (%s)", PALETTE)
    pen:say "set border 15 front lw 0.7"
  else
    pen:say "set border 3 back lw 0.7"
  end
end

---@param axis Scale
---@return number # the position of the break between its 0 and the rest
local function break_of(axis)
  return (scale.position(axis, axis.zero) + scale.position(axis, axis.start)) / 2
end

---The ticks, the grid, and the break in a log axis that shows 0.
---@param pen Pen
---@param drawing Drawing
---@param left number
---@param bottom number
local function write_marks(pen, drawing, left, bottom)
  local page = pen.page
  local width, height = page.frame.width, page.frame.height
  for _, tick in ipairs(page.rulers.x.ticks) do
    pen:stroke(left + scale.position(drawing.x, tick.value) * width, bottom, 0, -layout.TICK)
  end
  for _, tick in ipairs(page.rulers.y.ticks) do
    local y = bottom + scale.position(drawing.y, tick.value) * height
    pen:stroke(left, y, -layout.TICK, 0)
    if not drawing.colour then
      pen:stroke(left, y, width, 0, "back lc rgb '#DDDDDD' lw 0.4")
    end
  end
  for _, side in ipairs { -BREAK_GAP, BREAK_GAP } do
    if drawing.x.zero then
      local x = left + break_of(drawing.x) * width + side
      pen:stroke(x - BREAK_SLANT, bottom - BREAK_REACH, 2 * BREAK_SLANT, 2 * BREAK_REACH)
    end
    if drawing.y.zero then
      local y = bottom + break_of(drawing.y) * height + side
      pen:stroke(left - BREAK_REACH, y - BREAK_SLANT, 2 * BREAK_REACH, 2 * BREAK_SLANT)
    end
  end
end

---@param pen Pen
---@param drawing Drawing
---@param index integer
local function write_panel(pen, drawing, index)
  local page = pen.page
  local left, bottom = layout.corner(page, index)
  pen:say("\n# Panel %d", index)
  pen:say("set lmargin at screen %s", Pen.short(left / page.width))
  pen:say("set rmargin at screen %s", Pen.short((left + page.frame.width) / page.width))
  pen:say("set bmargin at screen %s", Pen.short(bottom / page.height))
  pen:say("set tmargin at screen %s", Pen.short((bottom + page.frame.height) / page.height))
  write_marks(pen, drawing, left, bottom)
  lettering.write_panel(pen, index)
  curves.write_plot(pen, drawing, drawing.panels[index])
  pen:say "unset label; unset arrow"
  if #drawing.panels[index].tiles > 0 then
    pen:say "unset colorbox"
  end
end

---@param drawing Drawing
---@param page Page
---@return string
return function(drawing, page)
  local pen = Pen.new(page)
  write_head(pen)
  curves.write_styles(pen, drawing)
  write_axes(pen, drawing)
  pen:say "set multiplot"
  lettering.write_page(pen, drawing)
  for index = 1, #drawing.panels do
    write_panel(pen, drawing, index)
  end
  pen:say "unset multiplot\nunset output\nreset\n"
  return table.concat(pen.lines, "\n")
end
