-- An algorithm's expected cost against the number of days, for one prediction.
local native = require "native"

local curve = {}

---@class CostCurve
---@field days number[] # the finite days on which it may buy
---@field never boolean # it may rent for ever
---@field cost fun(actual: number): number, number # the mean, and the standard error of an estimate

---@param buy_cost number
---@param days number[] # in order
---@param chances table<number, number>
---@param samples? integer # how many draws the chances were estimated from
---@return CostCurve
function curve.of_chances(buy_cost, days, chances, samples)
  local never = days[#days] == math.huge
  local finite = table.move(days, 1, #days - (never and 1 or 0), 1, {})
  local paid, squares, renting = { [0] = 0 }, { [0] = 0 }, { [#finite] = never and chances[math.huge] or 0 }
  for index, day in ipairs(finite) do
    local total = buy_cost + (day - 1.0)
    paid[index], squares[index] = paid[index - 1] + chances[day] * total, squares[index - 1] + chances[day] * total ^ 2
  end
  for index = #finite, 1, -1 do
    renting[index - 1] = renting[index] + chances[finite[index]]
  end
  ---@type fun(actual: number): number, number
  local function cost(actual)
    local low, high = 0, #finite
    while low < high do
      local middle = (low + high + 1) // 2
      low, high = finite[middle] <= actual and middle or low, finite[middle] <= actual and high or middle - 1
    end
    local mean = paid[low] + renting[low] * actual
    local variance = samples and squares[low] + renting[low] * actual ^ 2 - mean ^ 2 or 0
    return mean, math.sqrt(math.max(0, variance) / (samples or 1))
  end
  return { days = finite, never = never, cost = cost }
end

---@param record SkiAlgorithm
---@param buy_cost number
---@param predicted number
---@param rng hunch.Rng
---@param samples integer
---@return CostCurve
function curve.sampled(record, buy_cost, predicted, rng, samples)
  local chances, days = {}, {}
  for _ = 1, samples do
    local day = record.decide(buy_cost, predicted, rng)
    days[#days + 1] = not chances[day] and day or nil
    chances[day] = (chances[day] or 0) + 1
  end
  for _, day in ipairs(days) do
    chances[day] = chances[day] / samples
  end
  return curve.of_chances(buy_cost, native.vec(days):sort():totable(), chances, samples > 1 and samples or nil)
end

---@param record SkiAlgorithm
---@param buy_cost number
---@param predicted number
---@return CostCurve # whose one day is the last on which the rule may buy; its ratio is flat before that
function curve.built_in(record, buy_cost, predicted)
  local rule = record.rule(buy_cost)
  local day = select(predicted >= buy_cost and 1 or 2, rule:days())
  return {
    days = { day < math.huge and day or nil },
    never = day == math.huge,
    cost = function(actual) return rule:cost(actual, predicted), 0 end,
  }
end

return curve
