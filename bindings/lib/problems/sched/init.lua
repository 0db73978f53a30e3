-- hunch.sched. The built-in algorithms are in core/scheduling.c.
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local format = require "lib.base.format"
local native = require "native"
local numbers = require "lib.base.numbers"
local parts = require "lib.problems.sched.parts"
local problem = require "lib.model.problem"
local search = require "lib.audit.search"
local simulate = require "lib.problems.sched.simulate"

---@class Scheduler: Algorithm
---@field parts Part[]
---@field lambda? number # set if it is preferential round-robin, as all built-in schedulers are
---@field monotonic boolean # shorter jobs never raise its cost

local sched = {}

local MAX_PARTS = 1000

---@param made Scenario
---@param coins Coins
---@return fun(batch: Batch)
local function scorer(made, coins)
  local lambdas, built_in, loop, loop_width = {}, {}, nil, nil
  for index, each in ipairs(made.algorithms) do
    if each.lambda then
      lambdas[#lambdas + 1], built_in[#built_in + 1] = each.lambda, index
    end
  end
  lambdas = native.vec(lambdas)
  local outputs = {}
  return function(batch)
    if loop_width ~= batch.width then
      loop, loop_width = native.sched_loop(batch.width, made.actual.data), batch.width
    end
    for at = 1, #built_in do
      outputs[at] = batch.costs[built_in[at]]
    end
    loop:trials(batch.actual, batch.predicted, batch.opt, batch.error, lambdas, outputs)
    for index, each in ipairs(made.algorithms) do
      local rng = not each.lambda and coins(index)
      for trial = 1, rng and batch.count or 0 do
        batch.cursor[1] = trial
        batch.costs[index][trial] = each.cost(problem.instance_at(made, batch, trial), rng)
      end
    end
  end
end

local record = {
  name = "sched",
  keys = {},
  length = "jobs",
  domain = "positive",
  opt = function(jobs) return native.sched_opt(jobs.actual) end,
  -- About 2,048 values, in whole groups of the eight trials that the core sorts together.
  block = function(width) return width > 256 and math.max(1, 2048 // width) or math.min(64, 256 // width * 8) end,
  scorer = scorer,
  audit = search.audit,
}

---@type table<string, fun(self: Scheduler, where: string, ...): any>
local methods = {
  completions = function(self, where, given, rng)
    local jobs = algorithm.instance(self, where, given)
    local times = native.vec(#jobs.actual)
    if self.lambda then
      native.sched_cost(jobs.actual, jobs.predicted, self.lambda, times)
    else
      times = simulate(self.parts, jobs, algorithm.coins(where, rng))
    end
    numbers.result(where, times:sum())
    return times
  end,
}

---@param name string
---@param lambda number
---@return hunch.Scheduler
local function preferential(name, lambda)
  return algorithm.new {
    problem = record,
    methods = methods,
    name = name,
    lambda = lambda,
    parts = parts.prr(lambda),
    monotonic = true,
    cost = function(jobs) return native.sched_cost(jobs.actual, jobs.predicted, lambda) end,
    bound = function(jobs) return native.sched_bound(jobs.actual, jobs.predicted, lambda) end,
    guarantees = function() return native.sched_guarantees(lambda) end,
  }
end

---@param made table
---@return hunch.Scheduler
local function simulated(made)
  made.problem, made.methods, made.scripted = record, methods, true
  made.cost = function(jobs, rng, _, hurried) return simulate(made.parts, jobs, rng, hurried):sum() end
  return algorithm.new(made)
end

---@return hunch.Scheduler
function sched.round_robin()
  return preferential("round_robin", 0)
end

---@return hunch.Scheduler
function sched.spjf()
  return preferential("spjf", 1)
end

---@param lambda number
---@return hunch.Scheduler
function sched.prr(lambda)
  check.fraction("sched.prr", "lambda", lambda)
  return preferential(("prr(%s)"):format(format.short(lambda)), lambda)
end

---@param spec hunch.SchedSpec
---@return hunch.Scheduler
function sched.algorithm(spec)
  local made, where = claims(record, spec, "start", "monotonic")
  check.optional(where, spec, "boolean", "monotonic")
  made.parts = { { start = check.type(where, "start", spec.start, "function"), speed = 1 } }
  made.monotonic = spec.monotonic
  return simulated(made)
end

---@param a hunch.Scheduler
---@param b hunch.Scheduler
---@param lambda number # the speed of `a`
---@return hunch.Scheduler
function sched.combine(a, b, lambda)
  local first = algorithm.record("sched.combine", "the first argument", a, record)
  local second = algorithm.record("sched.combine", "the second argument", b, record)
  check.fraction("sched.combine", "lambda", lambda)
  local name = ("combine(%s, %s, %s)"):format(first.name, second.name, format.short(lambda))
  if first.lambda and second.lambda then
    return preferential(name, math.min(1, lambda * first.lambda + (1 - lambda) * second.lambda))
  end
  check.whole("sched.combine", "the number of parts", #first.parts + #second.parts, 1, MAX_PARTS)

  ---Lemma 3.1 of the paper. It holds for a side that is monotonic, or that has the machine to itself.
  ---@type fun(ratio_of: fun(side: Scheduler): number): number
  local function least(ratio_of)
    return math.min(
      lambda > 0 and (first.monotonic or lambda == 1) and ratio_of(first) / lambda or math.huge,
      lambda < 1 and (second.monotonic or lambda == 0) and ratio_of(second) / (1 - lambda) or math.huge
    )
  end
  return simulated {
    name = name,
    parts = parts.mix(first.parts, second.parts, lambda),
    monotonic = first.monotonic and second.monotonic,
    bound = function(jobs)
      return least(function(side) return algorithm.bound(side, jobs) end)
    end,
    guarantees = function(settings)
      return least(function(side) return algorithm.guarantees(side, settings).consistency end),
        least(function(side) return algorithm.guarantees(side, settings).robustness end)
    end,
  }
end

return problem.publish(record, sched)
