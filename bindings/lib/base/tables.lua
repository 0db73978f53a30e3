-- Copying, comparing and joining tables.
local native = require "native"

local tables = {}

---@generic T: table
---@param original T
---@return T # a new table with the same values
function tables.copy(original)
  local made = {}
  for key, value in pairs(original) do
    made[key] = value
  end
  return made
end

---@param value any
---@return boolean # false for an algorithm, a scenario and any other object that hides its metatable
function tables.is_open(value)
  return type(value) == "table" and getmetatable(value) == debug.getmetatable(value)
end

---@generic T
---@param value T
---@return T # a copy that shares no table or vec with it
function tables.deep_copy(value)
  return native.copy(value)
end

---@param a any
---@param b any
---@param stand_in? fun(value: any): any
---@param met table<any, table<any, true>> # pairs that are being compared already, so that a cycle ends
---@return boolean
local function equal(a, b, stand_in, met)
  local of_a, of_b = a, b
  if stand_in and not rawequal(a, b) then
    of_a, of_b = stand_in(a), stand_in(b)
  end
  if of_a == of_b then
    return true
  elseif not (tables.is_open(of_a) and tables.is_open(of_b)) then
    return false
  end
  met[a] = met[a] or {}
  if met[a][b] then
    return true
  end
  met[a][b] = true
  for key, item in next, of_a do
    if not equal(item, rawget(of_b, key), stand_in, met) then
      return false
    end
  end
  for key in next, of_b do
    if rawget(of_a, key) == nil then
      return false
    end
  end
  return true
end

---@param a any
---@param b any
---@param stand_in? fun(value: any): any # what to compare in place of a value, at any depth
---@return boolean # whether they hold the same values, at any depth
function tables.equal(a, b, stand_in)
  return equal(a, b, stand_in, {})
end

---@param list any[]
---@param wanted any
---@return boolean
function tables.has(list, wanted)
  for _, item in ipairs(list) do
    if item == wanted then
      return true
    end
  end
  return false
end

---@generic T
---@param list T[]
---@param more T[]
---@return T[] list # with `more` added at its end
function tables.extend(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

return tables
