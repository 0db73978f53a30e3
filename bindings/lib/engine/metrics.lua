-- The stages that give the user's metrics of a scored batch.
local Trials = require "lib.engine.trial_tables"
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local native = require "native"
local vectorized = require "lib.engine.vectorized"

local metrics = {}

local OF_ONE_TRIAL = { instance = true, details = true, solution = true }

---@param scenario Scenario
---@param algorithm integer
---@param metric Callback
---@return fun(batch: Batch, into: hunch.vec)
local function plain_runner(scenario, algorithm, metric)
  ---@type fun(result: any)
  local function refuse(result)
    local pattern = "the %s must return a finite number, got %s for %s; return a number in every trial"
    check.blame(metric.run, pattern, metric.name, native.describe(result), scenario.algorithms[algorithm].name)
  end
  local trials = Trials.new(scenario, algorithm)
  return function(batch, into)
    local call = { run = metric.run, into = into, rule = "real", otherwise = refuse }
    call.arguments = { trials:describe(batch) }
    native.each(batch.cursor, { call }, 1, batch.count)
  end
end

---@param scenario Scenario
---@param algorithm integer
---@param metric Callback
---@return fun(batch: Batch, into: hunch.vec)
local function vectorized_runner(scenario, algorithm, metric)
  local class = {
    __index = function(_, key)
      if OF_ONE_TRIAL[key] then
        check.fail("a vectorized %s has no %s here, which is no vec; use a plain function", metric.name, key)
      end
    end,
  }
  return vectorized.runner(metric, function(batch, first, last)
    local cost, opt = batch.costs[algorithm]:slice(first, last), batch.opt:slice(first, last)
    return metric.run(setmetatable({
      algorithm = scenario.algorithms[algorithm].name,
      cost = cost,
      opt = opt,
      ratio = native.ratios(cost, opt),
      error = not batch.no_error and batch.error:slice(first, last) or nil,
      instance = scenario.problem.shape.is_vectorizable and vectorized.instances(scenario, batch, first, last) or nil,
    }, class))
  end, "real")
end

---@param plan Plan
---@param name string
---@return Callback
function metrics.callback(plan, name)
  return callbacks.read("hunch.experiment", "metric " .. name, plan.metrics[name])
end

---@param scenario Scenario
---@param plan Plan
---@return Stage[] # which fill `batch.metrics`
function metrics.stages(scenario, plan)
  local list = {}
  for algorithm = 1, #scenario.algorithms do
    for index, name in ipairs(plan.measures and plan.measures.metrics or {}) do
      local metric = metrics.callback(plan, name)
      local fill = (metric.vectorized and vectorized_runner or plain_runner)(scenario, algorithm, metric)
      ---@type fun(batch: Batch)
      local function run(batch)
        local lists = batch.metrics[algorithm] or {}
        batch.metrics[algorithm] = lists
        lists[index] = lists[index] or native.vec(batch.count)
        fill(batch, lists[index])
      end
      table.insert(list, { run = run, purpose = native.purpose("metric:" .. name) })
    end
  end
  return list
end

return metrics
