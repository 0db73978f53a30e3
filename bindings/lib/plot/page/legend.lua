-- Sets a legend in as few rows as the width allows. Lengths are in ems.
local rulers = require "lib.plot.page.rulers"
local text = require "lib.plot.text"

local legend = {}

---@class LegendEntry
---@field series PlottedSeries
---@field lines string[]
---@field left number # from the legend's left edge
---@field down number # from its top

---@class Legend
---@field entries LegendEntry[]
---@field width number
---@field height number

legend.SAMPLE = 2.6 -- the stretch of line before a name
legend.INDENT = legend.SAMPLE + 0.5

local COLUMN_GAP = 1.2

---@param entries LegendEntry[]
---@param widths number[]
---@param rows integer
---@return Legend # filled column by column
local function in_rows(entries, widths, rows)
  local made = { entries = entries, width = -COLUMN_GAP, height = 0 }
  for first = 1, #entries, rows do
    local left, down = made.width + COLUMN_GAP, 0
    for index = first, math.min(first + rows - 1, #entries) do
      entries[index].left, entries[index].down = left, down
      down = down + #entries[index].lines * rulers.LINE
      made.width = math.max(made.width, left + widths[index])
    end
    made.height = math.max(made.height, down)
  end
  return made
end

---@param list PlottedSeries[]
---@param room number
---@return Legend
function legend.new(list, room)
  local entries, widths = {}, {}
  for index, series in ipairs(list) do
    entries[index] = { series = series, lines = text.wrap(series.label, room - legend.INDENT, text.ems) }
    widths[index] = legend.INDENT + text.widest(entries[index].lines, text.ems)
  end
  local made = { entries = {}, width = 0, height = 0 }
  for rows = 1, #entries do
    made = in_rows(entries, widths, rows)
    if made.width <= room then
      break
    end
  end
  return made
end

return legend
