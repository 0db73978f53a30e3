-- The figure of a run: a result column against one swept key, with a panel for each value of the others.
local chart = require "lib.plot.chart"
local format = require "lib.base.format"

local LABELS = {
  mean_ratio = "Mean competitive ratio",
  max_ratio = "Largest competitive ratio",
  mean_cost = "Mean cost",
  mean_opt = "Mean optimal cost",
  mean_error = "Mean prediction error",
  stderr = "Standard error of the ratio",
}

---@param axis Axis
---@return boolean
local function is_numeric(axis)
  for _, value in ipairs(axis.values) do
    if type(value) ~= "number" then
      return false
    end
  end
  return true
end

---@param plan Plan
---@return Axis? # the one that the script chose, or else the longest, numbers first
local function x_axis(plan)
  local best, highest = nil, 0
  for _, axis in ipairs(plan.axes) do
    local rank = #axis.values < 2 and 0
      or axis.key == plan.plot.x and math.huge
      or #axis.values + (is_numeric(axis) and 1e6 or 0)
    if rank > highest then
      best, highest = axis, rank
    end
  end
  return best
end

---An algorithm whose parameter is the swept value, such as prr(0.1), prr(0.2), is one curve.
---@param rows hunch.Row[]
---@param key string
---@return fun(row: hunch.Row): string # the curve's name
local function namer(rows, key)
  local first_x, lasting = {}, {}
  for _, row in ipairs(rows) do
    first_x[row.algorithm] = first_x[row.algorithm] or row[key]
    lasting[row.algorithm] = lasting[row.algorithm] or first_x[row.algorithm] ~= row[key]
  end
  return function(row)
    return lasting[row.algorithm] and row.algorithm or format.generic(row.algorithm, key, row[key])
  end
end

---@param list table[]
---@param key string
---@param fresh table
---@return table # the list's entry for the key; `fresh` is added if there is none
local function entry(list, key, fresh)
  list.by_key = list.by_key or {}
  if not list.by_key[key] then
    list.by_key[key], list[#list + 1] = fresh, fresh
  end
  return list.by_key[key]
end

---@param plan Plan
---@param axis? Axis
---@param row hunch.Row
---@return string
local function panel_title(plan, axis, row)
  local parts = {}
  for _, other in ipairs(plan.axes) do
    parts[#parts + 1] = other ~= axis and other.key .. " = " .. format.value(row[other.key]) or nil
  end
  return table.concat(parts, ", ")
end

---@param plan Plan
---@param rows hunch.Row[]
---@return Chart
return function(plan, rows)
  local axis, y, panels, categories = x_axis(plan), plan.plot.y or "mean_ratio", {}, {}
  local numeric, name_of = axis and is_numeric(axis), axis and namer(rows, axis.key)
  for _, row in ipairs(rows) do
    local title, name = panel_title(plan, axis, row), name_of and name_of(row) or row.algorithm
    local panel = entry(panels, title, { title = title ~= "" and title or nil, curves = {} })
    local curve = entry(panel.curves, name, { name = name, x = {}, y = {}, style = not numeric and "points" or nil })
    local label = axis and format.value(row[axis.key]) or name
    local x = numeric and row[axis.key] or entry(categories, label, { label = label, x = #categories + 1 }).x
    local at = #curve.x + 1
    curve.x[at], curve.y[at] = x, row[y]
    if y == "mean_ratio" then
      curve.low, curve.high = curve.low or {}, curve.high or {}
      curve.low[at], curve.high[at] = row.ci_low, row.ci_high
    end
  end
  for _, panel in ipairs(panels) do
    local own = plan.plot.curves or {}
    table.move(own, 1, numeric and #own or 0, #panel.curves + 1, panel.curves)
  end

  local made = chart.new(plan.plot, panels)
  if not axis or (plan.plot.x and plan.plot.x ~= axis.key) then -- those options were for another axis
    made.xlabel, made.xrange, made.logx = nil, nil, nil
  end
  made.xlabel, made.ylabel = made.xlabel or axis and axis.key or "Algorithm", made.ylabel or LABELS[y]
  if not numeric then
    made.categories, made.xrange, made.logx = {}, nil, nil
    for index, category in ipairs(categories) do
      made.categories[index] = category.label
    end
  end
  return made
end
