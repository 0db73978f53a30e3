-- A column as a colour over two swept keys, with a panel for each algorithm and each value of the other keys.
local chart = require "lib.plot.chart"
local format = require "lib.base.format"
local parts = require "lib.plot.sweep.parts"
local tables = require "lib.base.tables"

---@param values (number|string|boolean)[]
---@return string[] # as short as they can be while no two are alike
local function names_of(values)
  local short, exact, seen = {}, {}, {}
  local distinct = true
  for index, value in ipairs(values) do
    exact[index] = format.value(value)
    short[index] = type(value) == "number" and format.short(value) or exact[index]
    distinct = distinct and not seen[short[index]]
    seen[short[index]] = true
  end
  return distinct and short or exact
end

---Every value has a tile of the same size, however the values are spaced.
---@param axis Axis
---@param dimension Dimension # as the options have it
---@return Dimension
---@return table<any, integer> # the place of each value that is in the range
local function side_of(axis, dimension)
  local numeric = parts.is_numeric(axis)
  local range = numeric and dimension.range
  local values, places = {}, {}
  for _, value in ipairs(axis.values) do
    local in_range = not range or (value >= range[1] and value <= range[2])
    if in_range and not places[value] then
      places[value] = true
      table.insert(values, value)
    end
  end
  if numeric then
    table.sort(values)
  end
  for place, value in ipairs(values) do
    places[value] = place
  end
  return { label = dimension.label, categories = names_of(values), ordered = numeric }, places
end

---@param plan Plan
---@param rows hunch.Row[]
---@param meaning Meaning
---@return Chart
---@return string # why the script's own curves cannot be added
return function(plan, rows, meaning)
  local plot = plan.plot
  local y_key = parts.axis_named(plan.axes, plot.y)
  local across = parts.axis_named(plan.axes, plot.x) or parts.best_axis(parts.without(plan.axes, y_key))
  local up = y_key or parts.best_axis(parts.without(plan.axes, across))
  local others = parts.without(parts.without(plan.axes, across), up)

  -- The options of y go with what y names.
  local y_is_colour = plot.y ~= nil and not y_key
  local column = y_is_colour and plot.y or "mean_ratio"
  local colour_options = y_is_colour and plot or {}
  local up_options = y_is_colour and {} or plot
  local made = chart.new(plot, {})
  local x_places, y_places
  made.x, x_places = side_of(across, chart.dimension(plot, "x", across.key))
  made.y, y_places = side_of(up, chart.dimension(up_options, "y", up.key))
  made.colour = parts.result_dimension(colour_options, "y", column, meaning)

  local panel_of = parts.panel_finder(made.panels)
  local name_of = parts.namer(rows, { across, up })
  for _, row in ipairs(rows) do
    local x, y = x_places[row[across.key]], y_places[row[up.key]]
    if x and y then
      local panel = panel_of(tables.extend({ name_of(row) }, parts.settings(others, row)))
      panel.tiles = panel.tiles or {}
      table.insert(panel.tiles, { x = x, y = y, colour = row[column] or chart.MISSING })
    end
  end
  return made, "it is a heat map"
end
