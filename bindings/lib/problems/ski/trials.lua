-- Scores many ski trials at once.
local native = require "native"

local trials = {}

---@param record SkiAlgorithm
---@param buy_cost number
---@param batch { actual: hunch.vec, predicted: hunch.vec, cursor: hunch.vec }
---@param rng hunch.Rng
---@param out hunch.vec
function trials.fill_costs(record, buy_cost, batch, rng, out)
  if record.rule then
    return record.rule(buy_cost):costs(batch.actual, batch.predicted, out)
  elseif record.fill_costs then
    return record.fill_costs(buy_cost, batch.actual, batch.predicted, out)
  end
  local cost_of = record.cost_of
  local overflowed = native.map(
    out,
    batch.cursor,
    function(actual, predicted)
      return cost_of(buy_cost, actual, predicted, rng)
    end,
    batch.actual,
    batch.predicted
  )
  if overflowed then
    error(record.place .. "the cost is too large for a double", 0)
  end
end

---@param made Scenario
---@param coins Coins
---@return fun(batch: Batch)
function trials.scorer(made, coins)
  local buy_cost, algorithms, rules = made.settings.buy_cost, made.algorithms, {}
  for index, record in ipairs(algorithms) do
    rules[index] = record.rule and record.rule(buy_cost)
  end
  return function(batch)
    local actual, predicted, costs = batch.actual, batch.predicted, batch.costs
    native.ski_offline(buy_cost, actual, predicted, batch.opt, batch.error)
    for index = 1, #algorithms do
      if rules[index] then
        rules[index]:costs(actual, predicted, costs[index])
      else
        trials.fill_costs(algorithms[index], buy_cost, batch, coins(index), costs[index])
      end
    end
  end
end

---@param blocks Blocks
---@return (fun(start: integer, size: integer): string?, boolean?)? # if C can do all but the noise
function trials.loop(blocks)
  local made, rules = blocks.scenario, {}
  if made.error or made.rows then
    return nil
  end
  for index, each in ipairs(made.algorithms) do
    rules[index] = each.rule and each.rule(made.settings.buy_cost)
    if not each.rule or not made.actual.dist or made.actual.scripted then
      return nil
    end
  end
  local model = made.predicted.model or {}
  local noise = not model.scripted and (model.kind == "additive" or model.kind == "multiplicative") and model.dist
    or function(block) blocks:predict(block) end
  return function(start, size)
    local batch = blocks:sized(made.block)
    return native.ski_trials(
      rules,
      made.actual.dist,
      noise,
      model.kind == "multiplicative",
      batch.actual,
      batch.predicted,
      batch.opt,
      batch.error,
      blocks.seed,
      blocks.streams.ACTUAL,
      blocks.streams.NOISE,
      start,
      size
    )
  end
end

return trials
