-- Costs and ratios as the user gets them.
local check = require "lib.base.check"

local numbers = {}

---A small whole number as an integer, so that it prints as 149. A large one could overflow as one.
---@param number number
---@return number
function numbers.plain(number)
  return math.abs(number) < 2 ^ 31 and math.tointeger(number) or number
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
