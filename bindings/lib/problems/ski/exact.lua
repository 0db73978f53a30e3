-- Expected ratios with no sampling. A rule that is not written in Lua only asks which of a few bins the prediction
-- falls in, so each number of days has a few outcomes, whose chances the noise's CDF gives.
local native = require "native"
local outcomes = require "lib.problems.ski.optimal.outcomes"
local raise = require "lib.base.raise"

---@param made Scenario
---@param reason string
local function refuse(made, reason)
  raise("%sno exact result: %s; run it with sampling", made.place, reason)
end

---@param made Scenario
---@param days hunch.vec
---@return Model|hunch.vec # known noise, or each trip's own prediction
local function predictions_of(made, days)
  local predicted = made.predicted
  if predicted and predicted.data and (#predicted.data == 1 or made.actual.data) then
    local each = native.vec(#days)
    native.cycle(each, 0, predicted.data)
    return each
  elseif not (predicted and outcomes.is_known(predicted)) then
    refuse(made, "predicted is not built-in noise with a known CDF")
  end
  return predicted.model
end

---@param made Scenario
---@return table[] # for each algorithm: mean_ratio, max_ratio, mean_cost, mean_opt and mean_error
return function(made)
  local days, chances = outcomes.trips(made.actual)
  if not days then
    refuse(made, chances)
  end
  local buy_cost, predicted = made.settings.buy_cost, predictions_of(made, days)
  local opt, costs = days:clamp(nil, buy_cost), native.vec(#days)
  local mean_error = (chances * outcomes.errors(predicted, days)):sum()
  local results = {}
  for index, record in ipairs(made.algorithms) do
    local rule = record.at(buy_cost)
    local edges = rule.edges or refuse(made, ("the algorithm %s is written in Lua"):format(record.name))
    local result = { mean_ratio = 0, mean_cost = 0, max_ratio = 0, mean_opt = (chances * opt):sum() }
    for bin, shares in outcomes.by_bin(predicted, days, edges) do
      rule.core:costs(days, native.vec(#days, edges[bin] or math.huge), costs)
      local weights, ratios = chances * shares, opt:select(costs / opt, 1)
      result.mean_ratio = result.mean_ratio + (weights * ratios):sum()
      result.mean_cost = result.mean_cost + (weights * costs):sum()
      result.max_ratio = math.max(result.max_ratio, weights:select(ratios, 0):max())
    end
    result.mean_error = mean_error
    results[index] = result
  end
  return results
end
