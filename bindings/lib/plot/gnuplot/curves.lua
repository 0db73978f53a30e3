-- The data of a panel, and the command that plots it.
local Pen = require "lib.plot.gnuplot.pen"
local format = require "lib.base.format"
local scale = require "lib.plot.page.scale"
local tables = require "lib.base.tables"

local curves = {}

-- Okabe and Ito's colour-blind-safe palette, without its yellow. Each curve has its own dash too.
local COLOURS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }
local DASHES = { "solid", "(8,4)", "(2,3)", "(9,3,2,3)", "(14,5)", "(6,3,2,3,2,3)", "(4,6)", "(14,3,5,3)" }
local MARKS = { 7, 5, 9, 13, 11, 6, 4, 8, 12 }
local BAND = "filledcurves ls %d fill transparent solid 0.2 noborder"
local BAR = "vectors nohead ls %d dt solid lw 0.8"
local MANNERS = { line = "lines", points = "points", steps = "steps" }
local LEAST_STEP = 0.2 -- in ems, a little over the width of a line

---@param list any[]
---@param look integer
---@return any
local function cycle(list, look)
  return list[(look - 1) % #list + 1]
end

---@param pen Pen
---@param drawing Drawing
function curves.write_styles(pen, drawing)
  local count = 0
  for _, series in pairs(drawing.series) do
    count = math.max(count, series.look)
  end
  for look = 1, count do
    local colour, dash, mark = cycle(COLOURS, look), cycle(DASHES, look), cycle(MARKS, look)
    pen:say("set style line %d lc rgb '%s' lw 1.4 dt %s pt %d ps mark_size", look, colour, dash, mark)
  end
end

---@param axis Scale
---@param column integer
---@return string # for `using`; what a log axis has no place for goes to its 0, or else to its foot
local function placed(axis, column)
  if not axis.log then
    return ("($%d)"):format(column)
  end
  return ("($%d > 0 ? $%d : %s)"):format(column, column, Pen.number(axis.zero or axis.low))
end

---@param pen Pen
---@param lines number[][]
---@return string # the name of the block that holds them
local function write_block(pen, lines)
  local name = "$data" .. #pen.lines
  pen:say("%s << END", name)
  for _, numbers in ipairs(lines) do
    local words = {}
    for index, number in ipairs(numbers) do
      words[index] = format.exact(number)
    end
    pen:say("%s", table.concat(words, " "))
  end
  pen:say "END"
  return name
end

---@param piece CurvePiece
---@return boolean # whether its intervals of y can be joined: it is a line that has them all and never turns back
local function has_band(piece)
  local rises, falls = false, false
  for index, point in ipairs(piece.points) do
    if not point.intervals.y then
      return false
    elseif index > 1 then
      rises = rises or point.x > piece.points[index - 1].x
      falls = falls or point.x < piece.points[index - 1].x
    end
  end
  return piece.style == "line" and rises ~= falls
end

---@param pen Pen
---@param drawing Drawing
---@param piece CurvePiece
---@param axis "x"|"y"
---@return string? # the plot element for its intervals along that axis
local function write_intervals(pen, drawing, piece, axis)
  local series, lines = drawing.series[piece.name], {}
  for _, point in ipairs(piece.points) do
    if point.intervals[axis] then
      table.insert(lines, tables.extend({ point.x + series.shift, point.y }, point.intervals[axis]))
    end
  end
  if #lines == 0 then
    return nil
  end
  local block, x, y = write_block(pen, lines), placed(drawing.x, 1), placed(drawing.y, 2)
  local low, high = placed(drawing[axis], 3), placed(drawing[axis], 4)
  local length = ("(%s - %s)"):format(high, low)
  local fields, manner = { x, low, "(0)", length }, BAR
  if axis == "x" then
    fields = { low, y, length, "(0)" }
  elseif has_band(piece) then
    fields, manner = { x, low, high }, BAND
  end
  return ("%s using %s with %s"):format(block, table.concat(fields, ":"), manner:format(series.look))
end

---@param axis Scale
---@param from number
---@param to number
---@return number # as a share of the axis
local function distance(axis, from, to)
  if axis.log and math.min(from, to) <= 0 then
    return from == to and 0 or math.huge
  end
  return math.abs(scale.position(axis, to) - scale.position(axis, from))
end

---On steps that are no larger than the line is wide, the dashes run into each other. So such a step becomes a slope.
---@param page Page
---@param drawing Drawing
---@param points Point[]
---@return { x: number, y: number }[] # with the corner of each step that is large enough to see
local function outline_of_steps(page, drawing, points)
  local outline = { points[1] }
  for index = 2, #points do
    local from, to = points[index - 1], points[index]
    local width = distance(drawing.x, from.x, to.x) * page.frame.width
    local height = distance(drawing.y, from.y, to.y) * page.frame.height
    if math.min(width, height) >= LEAST_STEP then
      table.insert(outline, { x = to.x, y = from.y })
    end
    table.insert(outline, to)
  end
  return outline
end

---@param pen Pen
---@param drawing Drawing
---@param piece CurvePiece
---@return string
local function write_piece(pen, drawing, piece)
  local series, lines = drawing.series[piece.name], {}
  local points, style = piece.points, piece.style
  if style == "steps" and cycle(DASHES, series.look) ~= "solid" then
    points = outline_of_steps(pen.page, drawing, points)
    style = "line"
  end
  for index, point in ipairs(points) do
    lines[index] = { point.x + series.shift, point.y }
  end
  pen:say("# %s", Pen.quote(series.label))
  local block, x, y = write_block(pen, lines), placed(drawing.x, 1), placed(drawing.y, 2)
  return ("%s using %s:%s with %s ls %d"):format(block, x, y, MANNERS[style], series.look)
end

---@param pen Pen
---@param drawing Drawing
---@param tiles Tile[]
---@return string
local function write_tiles(pen, drawing, tiles)
  local lines = {}
  for index, tile in ipairs(tiles) do
    lines[index] = { tile.x, tile.y, tile.colour }
  end
  -- A border in the tile's own colour hides the seams that a viewer would show.
  local pattern = "%s using 1:2:(0.5):(0.5):%s with boxxyerror lc palette lw 0.3 fill solid 1 border"
  return pattern:format(write_block(pen, lines), placed(drawing.colour, 3))
end

---@param pen Pen
---@param drawing Drawing
---@param panel SiftedPanel
function curves.write_plot(pen, drawing, panel)
  local behind, in_front = {}, {}
  for _, piece in ipairs(panel.pieces) do
    table.insert(in_front, write_piece(pen, drawing, piece))
    for _, axis in ipairs { "x", "y" } do
      local element = write_intervals(pen, drawing, piece, axis)
      if element then
        table.insert(behind, element)
      end
    end
  end
  if #panel.tiles > 0 then
    table.insert(in_front, write_tiles(pen, drawing, panel.tiles))
  elseif #in_front == 0 then
    table.insert(in_front, "NaN") -- only the axes
  end
  pen:say("plot %s", table.concat(tables.extend(behind, in_front), ", \\\n  "))
end

return curves
