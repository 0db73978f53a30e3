-- A chart made ready to draw: only what has a place, with scales that hold it, a legend, and text that is fit to print.
local format = require "lib.base.format"
local scale = require "lib.plot.page.scale"
local sift = require "lib.plot.page.sift"
local tables = require "lib.base.tables"

---@class PlottedSeries
---@field label string
---@field look integer # which colour, dash and mark it has
---@field line? boolean # whether some piece of it is a line
---@field shift number # keeps the points of one category apart

---@class Drawing
---@field title? string
---@field size? number[]
---@field panels SiftedPanel[]
---@field x Scale
---@field y Scale
---@field colour? Scale
---@field series table<string, PlottedSeries> # by name
---@field legend PlottedSeries[]
---@field empty boolean

local MAX_CHARACTERS, MAX_CATEGORY_CHARACTERS = 200, 64
local Y_MARGIN, X_MARGIN = 0.05, 0.03
local CATEGORY_SPREAD = 0.6 -- of the distance between categories

---@param words string
---@return string # without the characters that XML forbids or a line cannot hold
local function printable(words)
  local plain = format.as_utf8(words):gsub("[\0-\31\127]", " "):gsub("\xC2[\x80-\x9F]", " ")
  return (plain:gsub("\xE2\x80[\xA8\xA9]", " "):gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}"))
end

---@param notes string[] # gains a note at the first text that is cut
---@return fun(words: string?, most: integer?): string?
local function tidier(notes)
  local noted = false
  return function(words, most)
    if not words then
      return nil
    end
    local plain, limit = printable(words), most or MAX_CHARACTERS
    if utf8.len(plain) <= limit then
      return plain
    end
    local cut = plain:sub(1, utf8.offset(plain, limit) - 1) .. "…"
    if not noted then
      noted = true
      table.insert(notes, ("the figure cuts long text short, such as '%s'"):format(cut))
    end
    return cut
  end
end

---@param pieces CurvePiece[]
---@param axis "x"|"y"
---@return number[] # of the points and the ends of their intervals
local function values_along(pieces, axis)
  local values = {}
  for _, piece in ipairs(pieces) do
    for _, point in ipairs(piece.points) do
      table.insert(values, point[axis])
      tables.extend(values, point.intervals[axis] or {})
    end
  end
  return values
end

---@param pieces CurvePiece[]
---@return number # lines may run from edge to edge, but a mark or a step would be lost on the axis
local function x_margin(pieces)
  for _, piece in ipairs(pieces) do
    if piece.style ~= "line" or piece.points[1].x == piece.points[#piece.points].x then
      return X_MARGIN
    end
  end
  return 0
end

---@param pieces CurvePiece[]
---@param tidy fun(words: string): string
---@return string[] names # in order of appearance
---@return table<string, PlottedSeries>
local function series_of(pieces, tidy)
  local names, series = {}, {}
  for _, piece in ipairs(pieces) do
    if not series[piece.name] then
      table.insert(names, piece.name)
      series[piece.name] = { label = tidy(piece.name), look = #names, shift = 0 }
    end
    if piece.style ~= "points" then
      series[piece.name].line = true
    end
  end
  return names, series
end

---@param dimension Dimension
---@param names string[]
---@return boolean # whether the axis names the curves, so that no legend need
local function names_them(dimension, names)
  return dimension.categories ~= nil and table.concat(dimension.categories, "\0") == table.concat(names, "\0")
end

---@param chart Chart
---@return Drawing
---@return string[] notes
return function(chart)
  local panels, notes = sift(chart)
  local tidy = tidier(notes)
  local pieces, colours = {}, {}
  for _, panel in ipairs(panels) do
    tables.extend(pieces, panel.pieces)
    for _, tile in ipairs(panel.tiles) do
      table.insert(colours, tile.colour)
    end
  end
  local names, series = series_of(pieces, tidy)
  local drawing = {
    title = tidy(chart.title),
    size = chart.size,
    panels = panels,
    x = scale.new(chart.x, values_along(pieces, "x"), x_margin(pieces)),
    y = scale.new(chart.y, values_along(pieces, "y"), Y_MARGIN),
    colour = chart.colour and scale.new(chart.colour, colours, 0),
    series = series,
    legend = {},
    empty = #names == 0 and #colours == 0,
  }
  for _, axis in ipairs { drawing.x, drawing.y, drawing.colour } do
    axis.label = tidy(axis.label)
    if axis.categories then
      local labels = {}
      for index, category in ipairs(axis.categories) do
        labels[index] = tidy(category, MAX_CATEGORY_CHARACTERS)
      end
      axis.categories = labels
    end
  end
  for _, panel in ipairs(panels) do
    panel.title = tidy(panel.title)
  end
  if not names_them(chart.x, names) and not names_them(chart.y, names) then
    for index, name in ipairs(names) do
      if chart.x.categories then
        series[name].shift = CATEGORY_SPREAD * ((index - 0.5) / #names - 0.5)
      end
      drawing.legend[index] = series[name]
    end
  end
  return drawing, notes
end
