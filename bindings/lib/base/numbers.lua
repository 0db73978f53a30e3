-- Costs and ratios as the user gets them.
local check = require "lib.base.check"

local numbers = {}

local MAX_SAFE_FACTOR = 2 ^ 31 -- the product of two integers below this cannot overflow

---A small whole number as an integer, so that it prints as 149. A large one could overflow as one.
---@param number number
---@return number
function numbers.plain(number)
  if math.abs(number) < MAX_SAFE_FACTOR then
    return math.tointeger(number) or number
  end
  return number
end

---@param where string
---@param number number
---@return number # a cost or an error, fit to hand to the user
function numbers.result(where, number)
  if not check.is_finite(number) then
    check.fail("%s: the result is too large for a double; scale the values down", where)
  end
  return numbers.plain(number)
end

---@param cost number
---@param opt number
---@return number
function numbers.ratio(cost, opt)
  return cost == opt and 1 or cost / opt
end

return numbers
