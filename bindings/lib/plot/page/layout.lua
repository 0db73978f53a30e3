-- Shares out the page. Panels have their axes in common, and the legend has a strip of its own at the foot, so it
-- never covers a curve. Lengths are in ems, from the bottom left corner.
local legend = require "lib.plot.page.legend"
local rulers = require "lib.plot.page.rulers"
local text = require "lib.plot.text"

local layout = {}

---@class Page
---@field points number # the size of the type, which is one em
---@field width number
---@field height number
---@field across integer # panels
---@field down integer
---@field frame { width: number, height: number } # of each panel, inside its axes
---@field gap { x: number, y: number } # between frames
---@field margin { left: number, right: number, bottom: number, top: number } # round all the frames
---@field foot number # the height of the legend's strip
---@field head number # and of the title's
---@field rulers table<"x"|"y"|"colour", Ruler>
---@field labels table<"title"|"x"|"y"|"colour", string[]> # in lines
---@field titles string[][] # of the panels
---@field legend Legend

layout.POINTS_PER_INCH = 72
layout.PAD = 0.4
layout.TICK = 0.3
layout.LABEL_GAP = layout.TICK + layout.PAD -- from an axis to the labels of its ticks
layout.BAR_GAP, layout.BAR_WIDTH = 0.9, 0.9 -- the bar of colours beside a heat map
layout.LEGIBLE_POINTS = 6

local LINE, PAD, LABEL_GAP = rulers.LINE, layout.PAD, layout.LABEL_GAP
local PANEL_GAP = 1.2
local LEGEND_MARGIN = 0.8

-- In inches, where no size is given.
local SINGLE_WIDTH, SINGLE_FRAME_HEIGHT = 6.4, 3.3
local PANEL_WIDTH, PANEL_FRAME_HEIGHT, AXIS_WIDTH = 3.3, 2.3, 0.9
local MAX_IN_THREE_COLUMNS = 9

local DEFAULT_POINTS, WIDE_POINTS, COLUMN_POINTS, LEAST_POINTS = 10, 9, 8, 3
local WIDE_INCHES = 5 -- a figure for both columns of a paper

local ROOMY_FRAME, LEAST_FRAME = 7, 3 -- its height
local ROOMY_SHARE = 0.45 -- of the page's height, for the frames
local ASPECT = 1.25 -- the width that a frame should have for its height
local PASSES = 4 -- the labels depend on the frame, and the frame on the room that they leave
local LEAST_GUESS = 1

---@param words? string
---@param room number
---@return string[]
local function lines_of(words, room)
  if not words or words == "" then
    return {}
  end
  return text.wrap(words, room, text.ems)
end

---@param axis Scale
---@param room number
---@return string[]
local function label_of(axis, room)
  local lines = lines_of(axis.label, room)
  if axis.band then
    table.insert(lines, axis.band)
  end
  if axis.caveat then
    table.insert(lines, axis.caveat)
  end
  return lines
end

---Words the page for the frame that it has so far.
---@param page Page
---@param drawing Drawing
local function set_text(page, drawing)
  local width, height = math.max(page.frame.width, LEAST_GUESS), math.max(page.frame.height, LEAST_GUESS)
  local upright_room = math.max(page.height - page.foot - page.head - PAD, height)
  page.rulers = { x = rulers.level(drawing.x, width), y = rulers.upright(drawing.y, height) }
  page.labels.x = label_of(drawing.x, page.width - 2 * PAD)
  page.labels.y = label_of(drawing.y, upright_room)
  if drawing.colour then
    page.rulers.colour = rulers.upright(drawing.colour, page.down * height)
    page.labels.colour = label_of(drawing.colour, upright_room)
  end
  for index, panel in ipairs(drawing.panels) do
    page.titles[index] = lines_of(panel.title, width + PAD)
  end
end

---@param page Page
---@return number # from the y axis to the far side of its label
function layout.y_axis_width(page)
  return LABEL_GAP + page.rulers.y.depth + PAD + #page.labels.y * LINE
end

---@param page Page
local function set_margins(page)
  local x, colour = page.rulers.x, page.rulers.colour
  local title_height = 0
  for _, lines in ipairs(page.titles) do
    title_height = math.max(title_height, #lines * LINE)
  end
  page.gap = { x = PANEL_GAP, y = title_height + 2 * PAD }
  if not x.angle then
    page.gap.x = math.max(PANEL_GAP, x.before + x.after + 2 * PAD)
  end
  page.margin = {
    left = PAD + math.max(layout.y_axis_width(page), x.before),
    right = PAD + math.max(x.after, PAD),
    bottom = page.foot + #page.labels.x * LINE + x.depth + LABEL_GAP,
    top = page.head + math.max(title_height + PAD, LINE / 2 + PAD / 2),
  }
  if colour then
    local bar = layout.BAR_GAP + layout.BAR_WIDTH + LABEL_GAP + colour.depth
    page.margin.right = bar + PAD + #page.labels.colour * LINE + PAD
  end
end

---@param drawing Drawing
---@param points number
---@param across integer
---@return Page
local function arrange(drawing, points, across)
  local ems_per_inch = layout.POINTS_PER_INCH / points
  local width, frame_height = AXIS_WIDTH + across * PANEL_WIDTH, PANEL_FRAME_HEIGHT
  if #drawing.panels == 1 then
    width, frame_height = SINGLE_WIDTH, SINGLE_FRAME_HEIGHT
  end
  local page = { points = points, across = across, down = math.ceil(#drawing.panels / across), titles = {} }
  page.width = (drawing.size and drawing.size[1] or width) * ems_per_inch
  page.height = (drawing.size and drawing.size[2] or page.down * frame_height) * ems_per_inch
  page.frame = { width = page.width / across, height = page.height / page.down }
  page.labels = { title = lines_of(drawing.title, page.width - 2 * PAD) }
  page.head = #page.labels.title > 0 and #page.labels.title * LINE + PAD or 0
  page.legend = legend.new(drawing.legend, page.width - 2 * LEGEND_MARGIN)
  page.foot = page.legend.height > 0 and page.legend.height + 2 * PAD or PAD

  for _ = 1, PASSES do
    set_text(page, drawing)
    set_margins(page)
    local taken_across = page.margin.left + page.margin.right + (across - 1) * page.gap.x
    local taken_down = page.margin.bottom + page.margin.top + (page.down - 1) * page.gap.y
    page.frame.width = (page.width - taken_across) / across
    if drawing.size then
      page.frame.height = (page.height - taken_down) / page.down
    else
      page.height = page.down * page.frame.height + taken_down
    end
  end
  return page
end

---@param page Page
---@return number # the height of the largest frame of a good shape that fits in its own
local function roominess(page)
  return math.min(page.frame.width / ASPECT, page.frame.height)
end

---@param count integer # of panels
---@return integer
local function usual_across(count)
  if count == 4 then
    return 2
  end
  return math.min(count, count > MAX_IN_THREE_COLUMNS and 4 or 3)
end

---@param drawing Drawing
---@param points number
---@return Page # with the panels in as many columns as suits them best
local function best_page(drawing, points)
  local count = #drawing.panels
  if not drawing.size then
    return arrange(drawing, points, usual_across(count))
  end
  local best = arrange(drawing, points, 1)
  for across = 2, count do
    local page = arrange(drawing, points, across)
    if roominess(page) > roominess(best) then
      best = page
    end
  end
  return best
end

---Uses the largest type that leaves the curves room.
---@param drawing Drawing
---@return Page? # nil if even the smallest leaves none
function layout.page(drawing)
  local largest = DEFAULT_POINTS
  if drawing.size then
    largest = drawing.size[1] >= WIDE_INCHES and WIDE_POINTS or COLUMN_POINTS
  end
  for points = largest, LEAST_POINTS, -1 do
    local page = best_page(drawing, points)
    local share = page.down * page.frame.height / page.height
    local roomy = roominess(page) >= ROOMY_FRAME and (share >= ROOMY_SHARE or not drawing.size)
    if roomy or (points <= layout.LEGIBLE_POINTS and roominess(page) >= LEAST_FRAME) then
      return page
    end
  end
end

---@param page Page
---@param index integer # of a panel
---@return number left # of its frame
---@return number bottom
function layout.corner(page, index)
  local column, rows_below = (index - 1) % page.across, page.down - 1 - (index - 1) // page.across
  local left = page.margin.left + column * (page.frame.width + page.gap.x)
  return left, page.margin.bottom + rows_below * (page.frame.height + page.gap.y)
end

return layout
