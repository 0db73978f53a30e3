-- What the kinds of figure of a run share: how rows are sorted into panels and curves, and how an axis is labelled.
local chart = require "lib.plot.chart"
local columns = require "lib.plot.columns"
local format = require "lib.base.format"

local parts = {}

---@param axis Axis
---@return boolean
function parts.is_numeric(axis)
  for _, value in ipairs(axis.values) do
    if type(value) ~= "number" then
      return false
    end
  end
  return true
end

---@param axes Axis[]
---@param key? string
---@return Axis?
function parts.axis_named(axes, key)
  for _, axis in ipairs(axes) do
    if axis.key == key then
      return axis
    end
  end
end

---@param axes Axis[]
---@param unwanted? Axis
---@return Axis[]
function parts.without(axes, unwanted)
  local rest = {}
  for _, axis in ipairs(axes) do
    if axis ~= unwanted then
      table.insert(rest, axis)
    end
  end
  return rest
end

---@param axis Axis
---@return boolean
function parts.varies(axis)
  return #axis.values > 1
end

---@param axis Axis
---@param rival Axis
---@return boolean
local function outranks(axis, rival)
  if parts.varies(axis) and parts.varies(rival) and parts.is_numeric(axis) ~= parts.is_numeric(rival) then
    return parts.is_numeric(axis)
  end
  return #axis.values > #rival.values
end

---@param axes Axis[]
---@return Axis? # the longest, numbers first
function parts.best_axis(axes)
  local best = axes[1]
  for _, axis in ipairs(axes) do
    if outranks(axis, best) then
      best = axis
    end
  end
  return best
end

---An algorithm whose parameter is a swept value, such as prr(0.1) and prr(0.2), is one: prr(lambda).
---@param rows hunch.Row[]
---@param axes Axis[]
---@return fun(row: hunch.Row): string
function parts.namer(rows, axes)
  local lasting = {} -- for each key, the algorithms that keep their name when it changes
  for _, axis in ipairs(axes) do
    local first_value = {}
    lasting[axis] = {}
    for _, row in ipairs(rows) do
      if first_value[row.algorithm] == nil then
        first_value[row.algorithm] = row[axis.key]
      elseif first_value[row.algorithm] ~= row[axis.key] then
        lasting[axis][row.algorithm] = true
      end
    end
  end
  return function(row)
    local name = row.algorithm
    for _, axis in ipairs(axes) do
      if parts.varies(axis) and not lasting[axis][row.algorithm] then
        name = format.generic(name, axis.key, row[axis.key])
      end
    end
    return name
  end
end

---@param axes Axis[]
---@param row hunch.Row
---@return string[] # such as { "sigma = 10" }
function parts.settings(axes, row)
  local settings = {}
  for index, axis in ipairs(axes) do
    settings[index] = axis.key .. " = " .. format.value(row[axis.key])
  end
  return settings
end

---@param panels Panel[]
---@return fun(words: string[]): Panel # gives the panel with those words for its title, which it adds at first
function parts.panel_finder(panels)
  local by_title = {}
  return function(words)
    local title = table.concat(words, ", ")
    if not by_title[title] then
      by_title[title] = { title = title ~= "" and title or nil, curves = {} }
      table.insert(panels, by_title[title])
    end
    return by_title[title]
  end
end

---@param plot PlotOptions
---@param axis "x"|"y"
---@param column string
---@param meaning Meaning
---@param label? string # in place of the column's own
---@return Dimension
function parts.result_dimension(plot, axis, column, meaning, label)
  local dimension = chart.dimension(plot, axis, label or columns.label(column, meaning))
  if meaning.lower_bound and columns.rests_on_opt(column) then
    dimension.caveat = meaning.goal == "max" and "(OPT is an upper bound)" or "(OPT is a lower bound)"
  end
  return dimension
end

return parts
