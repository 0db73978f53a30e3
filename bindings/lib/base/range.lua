-- hunch.range: evenly spaced values for a sweep.
local check = require "lib.base.check"
local format = require "lib.base.format"
local limits = require "lib.base.limits"

---The power of ten that makes both numbers whole, so that the third step of 0.1 is 0.3.
---@param first number
---@param step number
---@param reach number # the largest size of any value
---@return number?
local function decimal_scale(first, step, reach)
  for digits = 0, 22 do
    local scale = 10.0 ^ digits
    if reach * scale >= 2 ^ 52 then
      return nil
    elseif (first * scale + 0.5) // 1 / scale == first and (step * scale + 0.5) // 1 / scale == step then
      return scale
    end
  end
end

---@param first number
---@param last number # included if a step lands on it
---@param step? number # 1 by default
---@return number[]
return function(first, last, step)
  check.finite("hunch.range", "first", first)
  check.finite("hunch.range", "last", last)
  step = step == nil and 1 or step
  check.that(check.is_finite(step) and step ~= 0, "hunch.range", "step", "a finite number other than 0", step)
  local reach = math.max(math.abs(first + 0.0), math.abs(last + 0.0))
  local steps = (last + 0.0 - first) / step
  if steps < 0 then
    check.fail(
      "hunch.range: a step of %s never leads from %s to %s; change its sign",
      format.exact(step),
      format.exact(first),
      format.exact(last)
    )
  end
  steps = (steps + math.min(1e-3, reach * 2 ^ -50 / math.abs(step))) // 1
  if steps >= limits.range then
    check.fail(
      "hunch.range: that is %s values, and the limit is %d; use a larger step",
      format.short(steps + 1),
      limits.range
    )
  end
  local whole = math.type(first) == "integer" and math.type(step) == "integer"
  local scale = not whole and decimal_scale(first, step, reach)
  local list = {}
  for index = 0, math.tointeger(steps) do
    if scale then
      list[index + 1] = ((first * scale + 0.5) // 1 + index * ((step * scale + 0.5) // 1)) / scale
    else
      list[index + 1] = first + index * step
    end
  end
  if not whole and (list[#list] - last) * step > 0 then
    list[#list] = last
  end
  return list
end
