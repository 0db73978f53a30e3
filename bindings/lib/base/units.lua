-- Converts lengths to and from a unit, without the error that a unit such as 0.1 has as a double.
local native = require "native"

local units = {}

local DIVISION_ERROR = 2 ^ -50 -- relative; 0.6 / 0.2 is 3, and not a little less

---@param lengths hunch.vec
---@param unit number
---@return hunch.vec # how many units each is
function units.counts(lengths, unit)
  local quotients = lengths / unit
  return quotients:round(quotients:abs() * DIVISION_ERROR)
end

---@param length number
---@param unit number
---@return number # how many units it is
function units.count(length, unit)
  return units.counts(native.vec(1, length), unit)[1]
end

---@generic T: number|hunch.vec
---@param count T
---@param unit number
---@return T # the length of so many units; 3 units of 0.1 are 0.3, and not a little more
function units.length(count, unit)
  local per_length = units.count(1, unit)
  if unit < 1 and per_length % 1 == 0 then
    return count / per_length
  end
  return count * unit
end

return units
