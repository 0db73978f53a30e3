-- Scores many ski trials at once.
local loop = require "lib.model.loop"
local native = require "native"
local raise = require "lib.base.raise"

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
    raise("%sthe cost is too large for a double", record.place)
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

---@param made Scenario
---@return boolean # whether the core has all its algorithms
local function is_all_native(made)
  for _, record in ipairs(made.algorithms) do
    if not (record.rule or record.scorer) then
      return false
    end
  end
  return true
end

---@param made Scenario
---@return LoopCell
local function describe(made)
  local buy_cost, rules = made.settings.buy_cost, {}
  for index, record in ipairs(made.algorithms) do
    rules[index] = record.scorer or record.rule(buy_cost)
  end
  return loop.cell(made, rules, buy_cost)
end

---All cells that the core can run by itself have at least their random words in common.
---@param made Scenario
---@return string?
function trials.sharing(made)
  if loop.can_draw(made) and is_all_native(made) then
    return "native"
  end
end

---@param cells LoopCells
---@return Loop?
function trials.loop(cells)
  local first = cells.scenarios[1]
  if loop.can_draw(first) and is_all_native(first) then
    return native.ski_loop(loop.spec(cells, describe))
  end
end

return trials
