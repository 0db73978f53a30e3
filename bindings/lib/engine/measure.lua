-- Turns a batch into its tally: the scores, the further measures that the run asks for, and remarks.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local format = require "lib.base.format"
local native = require "native"
local problem = require "lib.model.problem"
local raise = require "lib.base.raise"
local scenarios = require "lib.model.scenario"

---@param record Algorithm
---@param cost number
---@param opt number
---@return string
local function warn_beyond_opt(record, cost, opt)
  local pattern = "%s%s costs %s where OPT is %s. Nothing costs less than OPT, so its cost or opt must be wrong"
  if record.problem.goal == "max" then
    pattern = "%s%s gains %s where OPT is %s. Nothing gains more than OPT, so its cost or opt must be wrong"
  elseif not record.problem.kernel then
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

---Raises at the first trial in which a further ratio divides by 0. As for the ratio itself, 0 / 0 is 1.
---@param blocks Blocks
---@param measures Measures
---@param baseline? integer
local function refuse_zero_divisor(blocks, measures, baseline)
  local batch, records = blocks.batch, blocks.scenario.algorithms
  local word = blocks.scenario.problem.goal == "max" and "gain" or "cost"
  for trial = 1, batch.count do
    for index, record in ipairs(records) do
      local cost = batch.costs[index][trial]
      if measures.inverse and cost == 0 and batch.opt[trial] > 0 then
        batch.cursor:move(trial)
        local pattern = "%s%s has a %s of 0 where OPT is %s, so its inverse_ratio is infinite; "
          .. "use mean_ratio or total_ratio"
        raise(pattern, record.place, format.visible(record.name), word, format.exact(batch.opt[trial]))
      elseif measures.to_baseline and cost > 0 and batch.costs[baseline][trial] == 0 then
        batch.cursor:move(trial)
        local pattern = "%sthe baseline %s has a %s of 0, so the baseline_ratio of %s is infinite; "
          .. "use diff_ratio, or another baseline"
        raise(pattern, records[baseline].place, format.visible(measures.baseline), word, format.visible(record.name))
      end
    end
  end
end

---@param of? Moments
---@return boolean
local function is_infinite(of)
  return of ~= nil and not check.is_finite(of.mean)
end

---@param blocks Blocks
---@param measures? Measures
---@return Tally
local function tally_of(blocks, measures)
  local batch, baseline = blocks.batch, measures and scenarios.index_of(blocks.scenario, measures.baseline)
  local tally, bad_block = native.measure(batch, measures, baseline, batch.block)
  if not tally then
    blocks:refuse(bad_block)
  end
  ---@cast tally Tally
  for _, measured in ipairs(tally.measured or {}) do
    if is_infinite(measured.inverse) or is_infinite(measured.to_baseline) then
      refuse_zero_divisor(blocks, measures --[[@as Measures]], baseline)
    end
  end
  tally.remarks = batch.remarks
  return tally
end

---Scores a batch that is drawn, and adds its metrics and series.
---@param blocks Blocks
---@param plan Plan
---@return Tally
return function(blocks, plan)
  blocks:score(plan.reads_trials)
  add_remarks(blocks.scenario, blocks.batch)
  if plan.reads_trials then
    tally_of(blocks) -- so that no metric meets a ratio that is not finite
    blocks:add_metrics(plan)
  end
  local tally = tally_of(blocks, plan.measures)
  local sketched = plan.measures and plan.measures.sketched_metric
  if sketched then
    for algorithm, measured in ipairs(tally.measured) do
      measured.metric_sketch = native.sketch(blocks.batch.metrics[algorithm][sketched])
    end
  end
  for algorithm, list in ipairs(blocks.batch.series) do
    local measured = tally.measured[algorithm]
    measured.series = {}
    for index, series in ipairs(list) do
      measured.series[index] = series.moments
    end
  end
  return tally
end
