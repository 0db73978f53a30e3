-- hunch.range: evenly spaced values for a sweep.
local check = require "lib.base.check"
local format = require "lib.base.format"
local limits = require "lib.base.limits"

local MAX_EXACT_POWER = 22 -- of ten, in a double
local MAX_EXACT_WHOLE = 2 ^ 52
local ROUNDING = 2 ^ -50 -- of a value
local MAX_SLACK = 1e-3 -- of a step

---@param number number
---@return number
local function nearest_whole(number)
  return (number + 0.5) // 1
end

---The power of ten that makes both numbers whole, so that the third step of 0.1 is 0.3.
---@param first number
---@param step number
---@param reach number # the largest size of any value
---@return number?
local function decimal_scale(first, step, reach)
  for digits = 0, MAX_EXACT_POWER do
    local scale = 10.0 ^ digits
    if reach * scale >= MAX_EXACT_WHOLE then
      return nil
    elseif nearest_whole(first * scale) / scale == first and nearest_whole(step * scale) / scale == step then
      return scale
    end
  end
end

---@param where string
---@param first number
---@param last number
---@param step number
---@param reach number
---@return integer # one that misses `last` only through rounding counts
local function count_steps(where, first, last, step, reach)
  local steps = (last + 0.0 - first) / step
  if steps < 0 then
    local pattern = "%s: a step of %s never leads from %s to %s; change its sign"
    check.fail(pattern, where, format.exact(step), format.exact(first), format.exact(last))
  end
  steps = (steps + math.min(MAX_SLACK, reach * ROUNDING / math.abs(step))) // 1
  if steps >= limits.range then
    local pattern = "%s: that is %s values, and the limit is %d; use a larger step"
    check.fail(pattern, where, format.short(steps + 1), limits.range)
  end
  return math.tointeger(steps)
end

---@param where string
---@param first number
---@param last number # included if a step lands on it
---@param step? number # 1 by default
---@return number[]
return function(where, first, last, step)
  check.finite(where, "first", first)
  check.finite(where, "last", last)
  if step == nil then
    step = 1
  end
  check.that(check.is_finite(step) and step ~= 0, where, "step", "a finite number other than 0", step)
  local reach = math.max(math.abs(first + 0.0), math.abs(last + 0.0))
  local whole = math.type(first) == "integer" and math.type(step) == "integer"
  local scale = not whole and decimal_scale(first, step, reach)
  local list = {}
  for index = 0, count_steps(where, first, last, step, reach) do
    if scale then
      list[index + 1] = (nearest_whole(first * scale) + index * nearest_whole(step * scale)) / scale
    else
      list[index + 1] = first + index * step
    end
  end
  if not whole and (list[#list] - last) * step > 0 then
    list[#list] = last
  end
  return list
end
