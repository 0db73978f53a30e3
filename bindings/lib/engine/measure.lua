-- What a scored block gives beyond its costs: remarks on it, the metrics, and the measures that the run asks for.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"
local scenarios = require "lib.model.scenario"
local tables = require "lib.base.tables"

local measure = {}

---@param record Algorithm
---@param cost number
---@param opt number
---@return string
local function warn_beyond_opt(record, cost, opt)
  local pattern = "%s%s costs %s where OPT is %s. Nothing costs less than OPT, so its cost or opt must be wrong"
  if record.problem.goal == "max" then
    pattern = "%s%s gains %s where OPT is %s. Nothing gains more than OPT, so its cost or opt must be wrong"
  elseif not record.problem.scorer then
    pattern = pattern .. ', unless they are gains and the problem needs goal = "max"'
  end
  return pattern:format(record.place, format.visible(record.name), format.exact(cost), format.exact(opt))
end

---@param scenario Scenario
---@param batch Batch
local function add_remarks(scenario, batch)
  if batch.lower_bound then
    batches.remark(batch, "lower_bound", 1)
  end
  if batch.no_error then
    batches.remark(batch, "no_error", 1)
  end
  if not scenario.scripted then
    return
  end
  local is_gain = scenario.problem.goal == "max"
  for index, record in ipairs(scenario.algorithms) do
    local costs = batch.costs[index]
    local trial = record.scripted and native.find_beyond(costs, batch.opt, problem.ROUNDING, is_gain)
    if trial then
      batches.remark(batch, "beyond_opt:" .. index, trial, warn_beyond_opt(record, costs[trial], batch.opt[trial]))
    end
  end
end

---@param blocks Blocks
---@param algorithm integer
---@param name string
---@param metric fun(trial: hunch.Trial): number
---@return hunch.vec
local function metric_values(blocks, algorithm, name, metric)
  local scenario, batch = blocks.scenario, blocks.batch
  local record, values = scenario.algorithms[algorithm], native.vec(batch.count)
  blocks:seed_lua("metric:" .. name)
  for trial = 1, batch.count do
    batch.cursor[1] = trial
    local value = metric {
      algorithm = record.name,
      cost = batch.costs[algorithm][trial],
      opt = batch.opt[trial],
      ratio = numbers.ratio(batch.costs[algorithm][trial], batch.opt[trial]) + 0.0,
      error = batches.error_of(batch, trial),
      instance = instance.copy(batches.instance_at(scenario, batch, trial)),
      details = tables.deep_copy(batch.details[algorithm][trial]),
    }
    if not check.is_finite(value) then
      local pattern = "the metric %s must return a finite number, got %s for %s; return a number in every trial"
      check.blame(metric, pattern, name, native.describe(value), record.name)
    end
    values[trial] = value
  end
  return values
end

---@param blocks Blocks # with a scored batch
---@param algorithm integer
---@param plan Plan
---@return hunch.vec[] # by metric
function measure.metrics(blocks, algorithm, plan)
  local lists = {}
  if not plan.measures then
    return lists
  end
  for index, name in ipairs(plan.measures.metrics) do
    lists[index] = metric_values(blocks, algorithm, name, plan.metrics[name])
  end
  return lists
end

---@param blocks Blocks
---@param measures? Measures
---@param baseline? integer
---@return Tally
local function tally_of(blocks, measures, baseline)
  local tally = native.measure(blocks.batch, measures, baseline, blocks.batch.count, 0, 1) or blocks:refuse()
  tally.remarks = blocks.batch.remarks
  return tally
end

---@param blocks Blocks # with a batch that is drawn
---@param plan Plan
---@return Tally # of its scores and remarks
function measure.score(blocks, plan)
  local batch = blocks.batch
  if plan.metrics then
    batch.details = {}
    for algorithm = 1, #batch.costs do
      batch.details[algorithm] = {}
    end
  end
  blocks.score(batch)
  add_remarks(blocks.scenario, batch)
  return tally_of(blocks)
end

---@param blocks Blocks # with a batch that is drawn
---@param plan Plan
---@return Tally # of its scores, remarks and further measures
function measure.drawn(blocks, plan)
  local tally = measure.score(blocks, plan)
  if not plan.measures then
    return tally
  end
  blocks.batch.metrics = {}
  for algorithm = 1, #blocks.batch.costs do
    blocks.batch.metrics[algorithm] = measure.metrics(blocks, algorithm, plan)
  end
  return tally_of(blocks, plan.measures, scenarios.index_of(blocks.scenario, plan.measures.baseline))
end

return measure
