-- Expected ratios with no sampling. A built-in rule only asks whether the prediction reaches the buy
-- cost, so each number of days has two outcomes, whose chances the noise's CDF gives.
local dist = require "lib.model.dist"
local native = require "native"

---@param number number # above 0
---@param steps integer
---@return number # the double that many places away
local function neighbour(number, steps)
  return (string.unpack("d", string.pack("i8", string.unpack("i8", string.pack("d", number)) + steps)))
end

---For each kind of noise: the chance of a prediction below the buy cost, and the expected error.
---The thresholds allow for rounding, so an atom at the buy cost falls as it does in a sampled run.
---@type table<string, fun(model: Model, actual: number, buy_cost: number): number, number>
local OUTCOMES = {
  perfect = function(_, actual, buy_cost)
    return actual < buy_cost and 1 or 0, 0
  end,
  additive = function(model, actual, buy_cost)
    local gap = buy_cost - actual
    local below = gap - math.max((buy_cost - neighbour(buy_cost, -1)) * 0.5, math.abs(gap) * 2 ^ -52)
    return model.dist:cdf(below), native.dist_distance(model.dist, 0)
  end,
  multiplicative = function(model, actual, buy_cost)
    if actual == 0 then
      return 1, 0
    end
    local below = neighbour(buy_cost / actual, 2)
    while actual * below >= buy_cost do
      below = neighbour(below, -1)
    end
    return model.dist:cdf(below), actual * native.dist_distance(model.dist, 1)
  end,
  replace = function(model, actual, buy_cost)
    local chance = model.probability
    return chance * model.dist:cdf(neighbour(buy_cost, -1)) + (actual < buy_cost and 1 - chance or 0),
      chance > 0 and chance * native.dist_distance(model.dist, actual) or 0
  end,
}

---@param made Scenario
---@param reason string
local function refuse(made, reason)
  error(("%sno exact result: %s; run it with sampling"):format(made.place, reason), 0)
end

---@param made Scenario
---@return hunch.vec days
---@return hunch.vec chances
local function days_of(made)
  local actual = made.actual
  if actual.data then
    return actual.data, native.vec(#actual.data, 1 / #actual.data)
  elseif actual.scripted then
    refuse(made, "actual is drawn in Lua, so its distribution is not known")
  end
  local days, chances = dist.support(actual.dist)
  if not days then
    refuse(made, ("actual is %s, which has no finite range of at most 10000000 values"):format(tostring(actual.dist)))
  end
  return days, chances
end

---@param made Scenario
---@param days hunch.vec
---@return hunch.vec short # the chance of a prediction below the buy cost
---@return hunch.vec errors
local function outcomes_of(made, days)
  local predicted, buy_cost = made.predicted, made.settings.buy_cost + 0.0
  local short, errors = native.vec(#days), native.vec(#days)
  if predicted.data and (#predicted.data == 1 or made.actual.data) then
    native.cycle(short, 0, predicted.data)
    return short:lt(buy_cost), (short - days):abs()
  elseif predicted.scripted or not predicted.model then
    refuse(made, "predicted is not built-in noise with a known CDF")
  end
  for index, actual in ipairs(days) do
    short[index], errors[index] = OUTCOMES[predicted.model.kind](predicted.model, actual, buy_cost)
  end
  return short, errors
end

---@param made Scenario
---@return table[] # for each algorithm: mean_ratio, max_ratio, mean_cost, mean_opt and mean_error
return function(made)
  local buy_cost, days, chances = made.settings.buy_cost, days_of(made)
  local short, errors = outcomes_of(made, days)
  local opt, results = days:clamp(nil, buy_cost), {}
  for index, record in ipairs(made.algorithms) do
    if not record.rule then
      refuse(made, ("the algorithm %s is written in Lua"):format(record.name))
    end
    local result = { mean_ratio = 0, mean_cost = 0, max_ratio = 0 }
    for predicted, weights in ipairs { chances * short, chances * (1 - short) } do
      local costs = native.vec(#days)
      record.rule(buy_cost):costs(days, native.vec(#days, (predicted - 1) * buy_cost), costs)
      local ratios = opt:select(costs / opt, 1)
      result.mean_ratio = result.mean_ratio + (weights * ratios):sum()
      result.mean_cost = result.mean_cost + (weights * costs):sum()
      result.max_ratio = math.max(result.max_ratio, weights:select(ratios, 0):max())
    end
    result.mean_opt, result.mean_error = (chances * opt):sum(), (chances * errors):sum()
    results[index] = result
  end
  return results
end
