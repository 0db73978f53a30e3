-- One column against another, with a curve for each algorithm. A curve runs along one swept key, and each value of
-- the other keys has a panel.
local Grouping = require "lib.plot.sweep.grouping"
local chart = require "lib.plot.chart"
local columns = require "lib.plot.columns"
local format = require "lib.base.format"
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

---@param rows hunch.Row[]
---@param key string
local function sort_by(rows, key)
  local order = {}
  for index, row in ipairs(rows) do
    order[row] = index
  end
  table.sort(rows, function(a, b)
    if a[key] ~= b[key] then
      return a[key] < b[key]
    end
    return order[a] < order[b]
  end)
end

---@param grouping Grouping
---@param rows hunch.Row[]
---@return table<Curve, hunch.Row[]> # for the curves, still empty, that it adds to the chart
local function group(grouping, rows)
  local curves, rows_of = {}, {}
  for _, row in ipairs(rows) do
    local panel, name = grouping:place(row)
    curves[panel] = curves[panel] or {}
    local curve = curves[panel][name]
    if not curve then
      curve = { name = name, x = {}, y = {}, intervals = { x = {}, y = {} } }
      curves[panel][name] = curve
      rows_of[curve] = {}
      table.insert(panel.curves, curve)
    end
    table.insert(rows_of[curve], row)
  end
  return rows_of
end

---@param made Chart
---@param rows_of table<Curve, hunch.Row[]>
---@param choice LineChoice
---@param axes Axis[]
local function fill(made, rows_of, choice, axes)
  local joined = choice.along and parts.is_numeric(choice.along)
  local place = { x = placer(made.x), y = placer(made.y) }
  for _, panel in ipairs(made.panels) do
    for _, curve in ipairs(panel.curves) do
      if joined then
        sort_by(rows_of[curve], choice.along.key) -- a sweep may list its values in any order
      end
      if not joined or made.x.categories or made.y.categories then
        curve.style = "points"
      end
      for index, row in ipairs(rows_of[curve]) do
        for _, axis in ipairs { "x", "y" } do
          local column = choice[axis]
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
end

---@param plan Plan
---@param rows hunch.Row[]
---@param meaning Meaning
---@return Chart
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
  local grouping = Grouping.new(made.panels, plan, rows, { choice.along }, choice.along)
  fill(made, group(grouping, rows), choice, plan.axes)
  grouping:drop_repeats()

  local obstacle
  if made.x.categories or made.y.categories then
    obstacle = "an axis has names and not numbers"
  elseif choice.displaced then
    obstacle = ("its x is %s, and they are for %s"):format(choice.x, plot.x)
  end
  parts.add_own_curves(made, plot.curves, obstacle)
  return made
end
