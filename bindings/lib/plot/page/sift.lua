-- Drops the points that the axes cannot show, with a note.
local format = require "lib.base.format"
local scale = require "lib.plot.page.scale"
local tables = require "lib.base.tables"

---@class Point
---@field x number
---@field y number
---@field intervals table<"x"|"y", number[]>

---A stretch of a curve with no gap in it.
---@class CurvePiece
---@field name string
---@field style "line"|"points"|"steps"
---@field points Point[]

---@class SiftedPanel
---@field title? string
---@field pieces CurvePiece[]
---@field tiles Tile[]

local MAX_NAMED = 5 -- curves in a note

---@class Losses
---@field order string[]
---@field by_pattern table<string, { noun: string, count: integer, names: string[], seen: table<string, boolean> }>

---@param losses Losses
---@param pattern string # a note, with a place for how many things it is about, and one for whose they are
---@param noun string
---@param name string
local function record(losses, pattern, noun, name)
  local loss = losses.by_pattern[pattern]
  if not loss then
    loss = { noun = noun, count = 0, names = {}, seen = {} }
    losses.by_pattern[pattern] = loss
    table.insert(losses.order, pattern)
  end
  loss.count = loss.count + 1
  if not loss.seen[name] then
    loss.seen[name] = true
    table.insert(loss.names, format.visible(name))
  end
end

---@param losses Losses
---@return string[]
local function notes_of(losses)
  local notes = {}
  for index, pattern in ipairs(losses.order) do
    local loss = losses.by_pattern[pattern]
    local names = format.some_of(loss.names, MAX_NAMED, ", ")
    notes[index] = pattern:format(format.count(loss.count, loss.noun), names)
  end
  return notes
end

---@param dimension Dimension
---@param value number
---@return string? # why the value has no place
local function obstacle(dimension, value)
  if value ~= value then
    return "is missing"
  elseif math.abs(value) == math.huge then
    return "is infinite"
  elseif math.abs(value) > scale.LARGEST then
    return "is too large to plot"
  elseif not dimension.log then
    return nil
  elseif value < 0 then
    return "is negative, on a log axis"
  elseif value == 0 and dimension.range and dimension.range[1] > 0 then
    return "is 0, on a log axis whose range does not start at 0"
  elseif value > 0 and value < scale.SMALLEST then
    return "is too small to plot"
  end
end

---@param chart Chart
---@param curve Curve
---@param index integer
---@param losses Losses
---@return Point?
local function point_of(chart, curve, index, losses)
  local point = { intervals = {} }
  for _, axis in ipairs { "x", "y" } do
    point[axis] = curve[axis][index] + 0.0
    local reason = obstacle(chart[axis], point[axis])
    if reason then
      record(losses, "the figure leaves out %s (of %s) whose " .. axis .. " " .. reason, "point", curve.name)
      return nil
    end
  end
  for _, axis in ipairs { "x", "y" } do
    local interval = curve.intervals and curve.intervals[axis][index]
    if interval and (obstacle({}, interval[1]) or obstacle({}, interval[2])) then
      record(losses, "the figure leaves out %s (of %s) with no finite ends", "interval", curve.name)
    else
      point.intervals[axis] = interval
    end
  end
  return point
end

---@param pieces CurvePiece[]
---@param axis "x"|"y"
---@param range? number[]
---@return boolean # whether nothing of them can be seen
local function all_outside(pieces, axis, range)
  if not range or #pieces == 0 then
    return false
  end
  for _, piece in ipairs(pieces) do
    local low, high = math.huge, -math.huge
    for _, point in ipairs(piece.points) do
      low, high = math.min(low, point[axis]), math.max(high, point[axis])
    end
    if high >= range[1] and low <= range[2] then
      return false
    end
  end
  return true
end

---@param chart Chart
---@param curve Curve
---@param losses Losses
---@return CurvePiece[]
local function pieces_of(chart, curve, losses)
  local pieces, open = {}, nil
  for index = 1, #curve.x do
    local point = point_of(chart, curve, index, losses)
    if not point then
      open = nil
    elseif open then
      open.style = curve.style or "line"
      table.insert(open.points, point)
    else
      open = { name = curve.name, style = "points", points = { point } } -- a line of one point cannot be seen
      table.insert(pieces, open)
    end
  end
  for _, axis in ipairs { "x", "y" } do
    if all_outside(pieces, axis, chart[axis].range) then
      record(losses, "the figure has %s (of %s) wholly outside its " .. axis .. "range", "curve", curve.name)
    end
  end
  return pieces
end

---@param colour Dimension
---@param panel Panel
---@param losses Losses
---@return Tile[]
local function tiles_of(colour, panel, losses)
  local tiles = {}
  for _, tile in ipairs(panel.tiles) do
    local reason = obstacle(colour, tile.colour)
    if reason then
      record(losses, "the figure leaves blank %s (of %s) whose value " .. reason, "cell", panel.title)
    else
      table.insert(tiles, tile)
      if colour.range and (tile.colour < colour.range[1] or tile.colour > colour.range[2]) then
        record(losses, "the figure has %s (of %s) outside its yrange, in the colour of that end", "cell", panel.title)
      end
    end
  end
  return tiles
end

---@param chart Chart
---@return SiftedPanel[]
---@return string[] notes
return function(chart)
  local panels, losses = {}, { order = {}, by_pattern = {} }
  for index, panel in ipairs(chart.panels) do
    local sifted = { title = panel.title, pieces = {}, tiles = {} }
    for _, curve in ipairs(panel.curves) do
      tables.extend(sifted.pieces, pieces_of(chart, curve, losses))
    end
    if panel.tiles then
      sifted.tiles = tiles_of(chart.colour, panel, losses)
    end
    panels[index] = sifted
  end
  return panels, notes_of(losses)
end
