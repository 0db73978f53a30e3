-- The cells of a sweep. The axes are in alphabetical order, and the last one changes fastest.
local format = require "lib.base.format"

local grid = {}

---@class Axis
---@field key string
---@field values (number|string|boolean)[]

---@param axes Axis[]
---@return number
function grid.size(axes)
  local size = 1.0
  for _, axis in ipairs(axes) do
    size = size * #axis.values
  end
  return size
end

---@param axes Axis[]
---@param cell integer
---@param into? table # gains the values, in place of a new table
---@return table<string, number|string|boolean>
function grid.values(axes, cell, into)
  local values, rest = into or {}, cell - 1
  for index = #axes, 1, -1 do
    local axis = axes[index]
    values[axis.key] = axis.values[rest % #axis.values + 1]
    rest = rest // #axis.values
  end
  return values
end

---@param axes Axis[]
---@param cell integer
---@return string[] # such as { "sigma=10" }
function grid.settings(axes, cell)
  local values, words = grid.values(axes, cell), {}
  for index, axis in ipairs(axes) do
    words[index] = axis.key .. "=" .. format.value(values[axis.key])
  end
  return words
end

---@param axes Axis[]
---@param cell integer
---@param trial? integer
---@return string # such as " (cell sigma=10, trial 7)", to end a message
function grid.context(axes, cell, trial)
  local parts = grid.settings(axes, cell)
  if #parts > 0 then
    parts[1] = "cell " .. parts[1]
  end
  if trial then
    table.insert(parts, "trial " .. trial)
  end
  if #parts == 0 then
    return ""
  end
  return " (" .. format.visible(table.concat(parts, ", ")) .. ")"
end

return grid
