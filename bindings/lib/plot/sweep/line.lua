-- One column against another, with a curve for each algorithm. A curve runs along one swept key, and each value of
-- the other keys has a panel.
local chart = require "lib.plot.chart"
local columns = require "lib.plot.columns"
local format = require "lib.base.format"
local grouping = require "lib.plot.sweep.grouping"
local options = require "lib.plot.options"
local parts = require "lib.plot.sweep.parts"

---@class LineChoice
---@field x string
---@field y string
---@field along? Axis
---@field band? string[] # the columns at its edges
---@field displaced? boolean # plot.x has only one value, so another key has its place

---@param plan Plan
---@param rows hunch.Row[]
---@param name? string
---@return boolean # false for a swept key, and for a param that is named like a column
local function is_result(plan, rows, name)
  if not name or parts.axis_named(plan.axes, name) or not columns.is_result(name) then
    return false
  end
  for _, row in ipairs(rows) do
    if row[name] ~= nil then
      return true
    end
  end
  return name == "mean_error"
end

---@param axis? Axis
---@return Axis?
local function if_it_varies(axis)
  return axis and parts.varies(axis) and axis or nil
end

---@param plan Plan
---@param rows hunch.Row[]
---@return LineChoice
local function choose(plan, rows)
  local x, y = plan.plot.x, plan.plot.y or "mean_ratio"
  local x_key = if_it_varies(parts.axis_named(plan.axes, x))
  local y_key = if_it_varies(parts.axis_named(plan.axes, y))
  local free = parts.without(plan.axes, parts.axis_named(plan.axes, plan.plot.curves_by))
  local along = x_key or y_key or if_it_varies(parts.best_axis(free))
  if x == "algorithm" or y == "algorithm" then
    along = x_key or y_key
  end
  if x_key or is_result(plan, rows, x) then
    return { x = x, y = y, along = along }
  end
  local choice = { x = "algorithm", y = y, along = along, displaced = x ~= nil }
  if y_key or y == "algorithm" then
    choice.x = "mean_ratio"
  elseif along then
    choice.x = along.key
  else
    choice.displaced = true
  end
  return choice
end

---@param plan Plan
---@param plot PlotOptions
---@param axis "x"|"y"
---@param column string
---@param meaning Meaning
---@return Dimension
local function dimension_of(plan, plot, axis, column, meaning)
  local key = parts.axis_named(plan.axes, column)
  local dimension = key and chart.dimension(plot, axis, column) or parts.result_dimension(plot, axis, column, meaning)
  if column == "algorithm" or (key and not parts.is_numeric(key)) then
    return { label = dimension.label, categories = {} }
  end
  return dimension
end

---@param dimension Dimension
---@return fun(value: any): number # gives a value's place; a new category is added at the end
local function placer(dimension)
  local places = {}
  return function(value)
    if not dimension.categories then
      return value or chart.MISSING
    end
    local label = format.value(value)
    if not places[label] then
      table.insert(dimension.categories, label)
      places[label] = #dimension.categories
    end
    return places[label]
  end
end

---@param numbers integer[] # of some rows
---@param rows hunch.Row[]
---@param key string
local function sort_by(numbers, rows, key)
  table.sort(numbers, function(a, b)
    if rows[a][key] ~= rows[b][key] then
      return rows[a][key] < rows[b][key]
    end
    return a < b
  end)
end

---@param made Chart
---@param rows hunch.Row[]
---@param choice LineChoice
---@param axes Axis[]
---@return fun(curve: GroupedCurve) # gives a curve a point for each of its rows
local function filler(made, rows, choice, axes)
  local joined = choice.along and parts.is_numeric(choice.along)
  local place = { x = placer(made.x), y = placer(made.y) }
  return function(curve)
    if joined then
      sort_by(curve.rows, rows, choice.along.key) -- a sweep may list its values in any order
    end
    if not joined or made.x.categories or made.y.categories then
      curve.style = "points"
    end
    for index, number in ipairs(curve.rows) do
      for _, axis in ipairs { "x", "y" } do
        local row, column = rows[number], choice[axis]
        curve[axis][index] = place[axis](row[column])
        local low, high = columns.interval(row, column)
        if axis == "y" and choice.band then
          low, high = row[choice.band[1]], row[choice.band[2]]
        end
        if low and not parts.axis_named(axes, column) then
          curve.intervals[axis][index] = { low, high }
        end
      end
    end
  end
end

---@param plan Plan
---@param rows hunch.Row[]
---@param meaning Meaning
---@return Chart
---@return string? # why the script's own curves cannot be added
return function(plan, rows, meaning)
  local plot = plan.plot
  local choice = choose(plan, rows)
  local made = chart.new(plot, {})
  local x_options = choice.displaced and {} or plot -- they were meant for another axis
  made.x = dimension_of(plan, x_options, "x", choice.x, meaning)
  made.y = dimension_of(plan, plot, "y", choice.y, meaning)
  if plot.band then
    choice.band = options.band_columns(plot)
    made.y.band = ("(band: percentiles %s to %s)"):format(format.short(plot.band[1]), format.short(plot.band[2]))
  end
  made.panels = grouping(plan, rows, filler(made, rows, choice, plan.axes), choice)
  if made.x.categories or made.y.categories then
    return made, "an axis has names and not numbers"
  elseif choice.displaced then
    return made, ("its x is %s, and they are for %s"):format(choice.x, plot.x)
  end
  return made
end
