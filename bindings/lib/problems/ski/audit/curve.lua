-- An algorithm's expected cost against the number of days, for one prediction.
local native = require "native"

local curve = {}

---@class CostCurve
---@field days number[] # the finite days on which it may buy
---@field never boolean # it may rent for ever
---@field samples? integer # the draws that it was estimated from
---@field cost fun(actual: number): number, number # the mean, and the standard error of an estimate

---@param days number[] # in order
---@param actual number
---@return integer # how many of them a trip of this length reaches
local function days_reached(days, actual)
  local low, high = 0, #days
  while low < high do
    local middle = (low + high + 1) // 2
    if days[middle] <= actual then
      low = middle
    else
      high = middle - 1
    end
  end
  return low
end

---@param buy_cost number
---@param days number[] # in order
---@param chances table<number, number>
---@param samples? integer # how many draws the chances were estimated from
---@return CostCurve
function curve.of_chances(buy_cost, days, chances, samples)
  local never = days[#days] == math.huge
  local finite = table.move(days, 1, #days, 1, {})
  if never then
    table.remove(finite)
  end
  -- By the number of buy days reached: the mean cost and square of those who bought, and the share who still rent.
  local paid = { [0] = 0 }
  local squares = { [0] = 0 }
  local renting = { [#finite] = never and chances[math.huge] or 0 }
  for index, day in ipairs(finite) do
    local total = buy_cost + (day - 1.0)
    paid[index] = paid[index - 1] + chances[day] * total
    squares[index] = squares[index - 1] + chances[day] * total ^ 2
  end
  for index = #finite, 1, -1 do
    renting[index - 1] = renting[index] + chances[finite[index]]
  end
  ---@type fun(actual: number): number, number
  local function cost(actual)
    local reached = days_reached(finite, actual)
    local mean = paid[reached] + renting[reached] * actual
    if not samples then
      return mean, 0
    end
    local variance = squares[reached] + renting[reached] * actual ^ 2 - mean ^ 2
    return mean, math.sqrt(math.max(0, variance) / samples)
  end
  return { days = finite, never = never, samples = samples, cost = cost }
end

---@param rule SkiRule
---@param buy_cost number
---@param predicted number
---@param rng hunch.Rng
---@param samples integer
---@return CostCurve
function curve.sampled(rule, buy_cost, predicted, rng, samples)
  local chances, days = {}, {}
  for _ = 1, samples do
    local day = rule.buy_day(predicted, rng)
    if not chances[day] then
      chances[day] = 0
      table.insert(days, day)
    end
    chances[day] = chances[day] + 1
  end
  for _, day in ipairs(days) do
    chances[day] = chances[day] / samples
  end
  return curve.of_chances(buy_cost, native.vec(days):sort():totable(), chances, samples > 1 and samples or nil)
end

return curve
