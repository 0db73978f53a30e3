-- hunch.sched. The built-in algorithms are in core/problems/scheduling.c, and with arrivals in core/arrivals/.
local algorithm = require "lib.model.algorithm"
local bounds = require "lib.problems.sched.bounds"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local dist = require "lib.model.dist"
local format = require "lib.base.format"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local kernel = require "lib.problems.sched.kernel"
local native = require "native"
local numbers = require "lib.base.numbers"
local parts = require "lib.problems.sched.parts"
local problem = require "lib.model.problem"
local setting = require "lib.problems.sched.setting"
local simulate = require "lib.problems.sched.simulate"
local tables = require "lib.base.tables"
local trials = require "lib.problems.sched.trials"
local worst_cases = require "lib.problems.sched.worst_cases"

---@class Scheduler: Algorithm
---@field run fun(jobs: Jobs, rng: hunch.Rng, completions: hunch.vec?, hurried: boolean?): number # the cost
---@field parts Part[] # what it is in a combination
---@field kind? "prr"|"spjf_nonpreemptive"|"sprpt"|"fifo" # set if the core has it
---@field lambda? number # set for the kind "prr"
---@field gittins? GittinsRule # set if it is that rule, alone or beside round-robin
---@field share? number # of the machines, which that rule has
---@field converted? fun(convert: fun(lengths: hunch.vec): hunch.vec): hunch.Scheduler # if it is from a rule file
---@field monotonic? boolean # wherever it has a bound, shorter jobs never raise its cost

local sched = {}

local MAX_PARTS = 1000
local BLOCK_VALUES = 2048
local GROUP = 8 -- trials that the core sorts together
local MAX_BLOCK = 64

---@param width integer
---@return integer # trials, in whole groups where one fits
local function block(width)
  local groups = BLOCK_VALUES // (GROUP * width)
  if groups > 0 then
    return math.min(MAX_BLOCK, groups * GROUP)
  end
  return math.max(1, BLOCK_VALUES // width)
end

---@param jobs Jobs
---@return number
local function opt(jobs)
  if setting.is_plain(jobs) then
    return native.sched_opt(jobs.actual)
  end
  return native.workload_opt(jobs)
end

---@param jobs Jobs
---@return boolean
local function opt_is_bound(jobs)
  return not setting.is_plain(jobs) and native.workload_opt_is_bound(jobs)
end

local record = {
  name = "sched",
  keys = {},
  optional_keys = { "machines", "objective" },
  length = "jobs",
  domain = "positive",
  columns = { { name = "release", domain = "nonnegative" }, { name = "weight", domain = "positive" } },
  check = setting.check,
  opt = opt,
  opt_is_bound = opt_is_bound,
  block = block,
  kernel = kernel,
  loop = trials.loop,
  sharing = trials.sharing,
  audit = function(...) return require("lib.audit.search.init").audit(...) end,
  worst_cases = worst_cases,
}

---@type table<string, fun(self: Scheduler, where: string, ...): any>
local methods = {
  completions = function(self, where, given, rng)
    local jobs = algorithm.instance(self, where, given)
    local times = native.vec(#jobs.actual)
    numbers.result(where, self.run(jobs, algorithm.coins(where, rng), times))
    return times
  end,
}

---@param jobs Jobs
---@return Jobs # with a number for each job's prediction, which the simulators need whether or not it is used
local function with_numbers(jobs)
  if instance.has_numbers(jobs) then
    return jobs
  end
  local numbered = tables.copy(jobs)
  numbered.predicted = jobs.actual
  return numbered
end

---@param made table # a Scheduler, less what follows from `run`
---@param proven? Proven
---@return hunch.Scheduler
local function scheduler(made, proven)
  made.problem = record
  made.methods = methods
  made.cost = function(jobs, rng, _, hurried) return made.run(jobs, rng, nil, hurried) end
  if proven then
    made.bound = proven.bound
    made.guarantees = proven.guarantees
  end
  if parts.ignore_predictions(made.parts) then
    local run = made.run
    made.run = function(jobs, ...) return run(with_numbers(jobs), ...) end
    algorithm.ignore_prediction(made)
  end
  return algorithm.new(made)
end

---@param made table # its name, kind, lambda and parts
---@param proven? Proven
---@return hunch.Scheduler
local function built_in(made, proven)
  made.identity = ("sched %s %a"):format(made.kind, math.abs(made.lambda or 0))
  made.monotonic = true
  made.run = function(jobs, _, completions)
    if made.lambda and setting.is_plain(jobs) then
      return native.sched_cost(jobs.actual, jobs.predicted, made.lambda, completions)
    end
    return native.workload_cost(jobs, made, completions)
  end
  return scheduler(made, proven)
end

---@param name string
---@param lambda number
---@return hunch.Scheduler
local function preferential(name, lambda)
  local made = { name = name, kind = "prr", lambda = lambda, parts = parts.prr(lambda) }
  return built_in(made, bounds.preferential(lambda))
end

---@param made table # with its parts
---@param proven? Proven
---@return hunch.Scheduler
local function stepped(made, proven)
  made.run = function(...) return simulate.steps(made.parts, ...) end
  return scheduler(made, proven)
end

---@param made table # with its rule in `gittins`, its share, and its parts if it is a combination
---@param proven? Proven
---@return hunch.Scheduler
local function by_ranks(made, proven)
  local ranks = require("lib.problems.sched.gittins.ranks").compile(made.gittins)
  made.made_from = made.made_from or { gittins = made.gittins }
  made.parts = made.parts or parts.gittins(ranks, #made.gittins.bins == 0)
  made.run = function(jobs, _, completions) return ranks:cost(jobs, made.share, completions) end
  return scheduler(made, proven)
end

---@return hunch.Scheduler
function sched.round_robin()
  return preferential("round_robin", 0)
end

---@param options? { preemptive?: boolean }
---@return hunch.Scheduler
function sched.spjf(options)
  if options == nil or type(options) == "number" then -- a loop over constructors may give each one a lambda
    options = {}
  end
  check.keys("sched.spjf", options, { "preemptive" })
  check.optional("sched.spjf", options, "boolean", "preemptive")
  if options.preemptive == false then
    local made = { name = "spjf_nonpreemptive", kind = "spjf_nonpreemptive", parts = parts.spjf(false) }
    return built_in(made, bounds.like_spjf())
  end
  return preferential("spjf", 1)
end

---@return hunch.Scheduler
function sched.sprpt()
  return built_in({ name = "sprpt", kind = "sprpt", parts = parts.sprpt() }, bounds.like_spjf())
end

---@return hunch.Scheduler
function sched.fifo()
  return built_in { name = "fifo", kind = "fifo", parts = parts.fifo() }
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
  local made, where = claims(record, spec, "start", "priority", "again", "preemptive", "monotonic")
  check.optional(where, spec, "boolean", "preemptive", "monotonic")
  check.optional(where, spec, "function", "start", "priority", "again")
  made.monotonic = spec.monotonic
  if spec.start and spec.priority then
    check.fail("%s: start and priority are two ways to write a scheduler; give only one", where)
  elseif spec.again and spec.start then
    check.fail("%s: again goes with priority; a step function returns a duration, so leave it out", where)
  elseif spec.again and spec.preemptive == false then
    check.fail("%s: with preemptive = false a priority is asked only once, so leave out again", where)
  elseif spec.priority then
    local form = { priority = spec.priority, again = spec.again, preemptive = spec.preemptive ~= false }
    made.parts = simulate.as_parts(form)
    made.run = function(...) return simulate.priority(form, ...) end
    return scheduler(made)
  elseif not spec.start then
    check.fail("%s: start must be a function, got nil; give either start or priority", where)
  elseif spec.preemptive ~= nil then
    check.fail("%s: preemptive goes with priority; a step function decides for itself, so leave it out", where)
  end
  made.parts = { { start = spec.start, speed = 1 } }
  return stepped(made)
end

---@param side Scheduler
---@param speed number
---@return boolean # whether it lets a combination take a prediction of any shape
local function allows_any_shape(side, speed)
  return speed == 0 or side.structured or side.ignores_prediction ~= nil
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
  local made = {
    name = name,
    made_from = { a, b, lambda },
    parts = parts.mix(first.parts, second.parts, lambda),
    monotonic = first.monotonic and second.monotonic,
    scripted = first.scripted or second.scripted,
    structured = allows_any_shape(first, lambda) and allows_any_shape(second, 1 - lambda),
  }
  if first.identity and second.identity then
    made.identity = ("combine(%s, %s, %a)"):format(first.identity, second.identity, lambda)
  end
  local proven = bounds.combined(first, second, lambda)
  if first.gittins and second.lambda == 0 then
    made.gittins = first.gittins
    made.share = first.share * lambda
  elseif second.gittins and first.lambda == 0 then
    made.gittins = second.gittins
    made.share = second.share * (1 - lambda)
  else
    return stepped(made, proven)
  end
  return by_ranks(made, proven)
end

---@param spec hunch.GittinsSpec
---@return hunch.Scheduler
function sched.gittins(spec)
  return by_ranks { name = "gittins", gittins = require "lib.problems.sched.gittins.fit"(record, spec), share = 1 }
end

---@param rule GittinsRule
---@param name string
---@param share number
---@return hunch.Scheduler
local function loaded(rule, name, share)
  local whole = by_ranks { name = name, gittins = rule, share = 1 }
  local made = tables.copy(algorithm.record("sched.load", "the rule", sched.combine(whole, sched.round_robin(), share)))
  made.name = name
  made.spare_name = name .. " (loaded)"
  made.converted = function(convert)
    return loaded(require("lib.problems.sched.gittins.ranks").converted(rule, convert), name, share)
  end
  return algorithm.new(made)
end

---@param path string
---@return hunch.Scheduler
function sched.load(path)
  return loaded(require("lib.problems.sched.gittins.rule_file").read(path))
end

---@param gaps hunch.Dist
---@return hunch.Arrivals # for a scenario's `release`
function sched.arrivals(gaps)
  dist.check("sched.arrivals", "the gaps", gaps)
  return generator.series(gaps, function(draws) return draws:cumsum() end)
end

---@param given hunch.Instance
---@return boolean # whether `sched.opt` gives only a lower bound for it
function sched.opt_is_bound(given)
  return opt_is_bound(instance.check(record, "sched.opt_is_bound", given, "predicted", true))
end

return problem.publish(record, sched)
