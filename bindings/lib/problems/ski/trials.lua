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

---@param cells LoopCells
---@return Loop? # if C can do all but the noise
function trials.loop(cells)
  local made, rules = cells.scenarios[1], {}
  for index, each in ipairs(made.algorithms) do
    if not each.rule or not made.actual.dist or made.actual.scripted then
      return nil
    end
    rules[index] = each.rule(made.settings.buy_cost)
  end
  local actual, predicted = native.vec(made.block), native.vec(made.block)
  local opt, spare = native.vec(made.block), native.vec(made.block)
  local model = made.predicted.model or {}
  local noise = function(block) cells.predict(block, actual, predicted) end
  if not model.scripted and (model.kind == "additive" or model.kind == "multiplicative") then
    noise = model.dist
  end
  return function(start, size)
    if (start + size) * made.block > cells.trials then
      return {}
    end
    local scores = native.ski_trials(
      rules,
      made.actual.dist,
      noise,
      model.kind == "multiplicative",
      actual,
      predicted,
      opt,
      spare,
      cells.seed,
      cells.purposes.actual,
      cells.purposes.noise,
      start,
      size
    )
    return { scores }
  end
end

return trials
