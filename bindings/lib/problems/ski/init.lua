-- hunch.ski: rent for 1 a day, or buy for `buy_cost`, without knowing how long the trip will last.
local algorithm = require "lib.model.algorithm"
local built_in = require "lib.problems.ski.rules.built_in"
local buy_cost_fault = require "lib.problems.ski.buy_cost"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"
local reuse = require "lib.base.reuse"
local scripted = require "lib.problems.ski.rules.scripted"
local tables = require "lib.base.tables"
local trials = require "lib.problems.ski.trials"

---@class SkiAlgorithm: Algorithm
---@field cost_of fun(buy_cost: number, actual: number, predicted: number, rng: hunch.Rng): number
---@field decide fun(buy_cost: number, predicted: number, rng: hunch.Rng): number
---@field rule? fun(buy_cost: number): userdata # for a built-in algorithm, which has the next two too
---@field kind? SkiKind
---@field lambda? number
---@field draws? boolean # its buy day is known to be random
---@field objection? fun(buy_cost: number): string? # why it cannot run at this buy cost
---@field maker? string # the function that an objection is blamed on
---@field chances? fun(buy_cost: number, predicted: number): number[], table<number, number>
---@field binned? BinnedRule # for a rule that is a table, which has the next four too
---@field scorer? userdata # the table, in C
---@field fill_costs? fun(buy_cost: number, actual: hunch.vec, predicted: hunch.vec, out: hunch.vec)
---@field curve? fun(buy_cost: number, predicted: number): CostCurve
---@field predictions? fun(buy_cost: number): number[] # which reach every bin

---@class SkiProblem: Problem
---@field of_rule fun(rule: BinnedRule, name: string): hunch.SkiAlgorithm

local ski = {}

local record = {
  name = "ski",
  keys = { "buy_cost" },
  domain = "whole",
  check = buy_cost_fault,
  opt = function(trip) return math.min(trip.buy_cost, trip.actual) end,
  block = function() return 1024 end,
  scorer = trials.scorer,
  loop = trials.loop,
  sharing = trials.sharing,
  exact = function(made) return require "lib.problems.ski.exact"(made) end,
  audit = function(...) return require "lib.problems.ski.audit.init"(...) end,
}

---@type table<string, fun(self: SkiAlgorithm, where: string, ...): any>
local methods = {
  buy_day = function(self, where, given, rng)
    local trip = algorithm.instance(self, where, given, "actual")
    if rng == nil and self.draws then
      check.fail("%s: this algorithm draws its day, so pass it a hunch.rng(seed)", where)
    end
    return numbers.plain(self.decide(trip.buy_cost, trip.predicted, algorithm.coins(where, rng)))
  end,

  costs = function(self, where, given, rng)
    local trips = instance.settings(record, where, check.keys(where, given, record.instance_keys))
    algorithm.admit(self, trips)
    trips.actual = domains.list(where, "actual", given.actual, "whole")
    trips.predicted = domains.list(where, "predicted", given.predicted, "real")
    trips.cursor = native.vec(1)
    instance.same_length(where, trips.actual, trips.predicted)
    local out = native.vec(#trips.actual)
    trials.fill_costs(self, trips.buy_cost, trips, algorithm.coins(where, rng), out)
    return out
  end,
}

---@param made table
---@return hunch.SkiAlgorithm
local function finish(made)
  made.problem = record
  made.methods = methods
  made.cost = function(trip, rng)
    return made.cost_of(trip.buy_cost, trip.actual, tables.deep_copy(trip.predicted), rng)
  end
  if made.objection then
    made.check = function(settings)
      local cause = made.objection(settings.buy_cost)
      return cause and made.maker .. ": " .. cause
    end
  end
  return algorithm.new(made)
end

---The profiles make rules of their own, which users do not.
---@param rule BinnedRule
---@param name string
---@return hunch.SkiAlgorithm
function record.of_rule(rule, name)
  return finish(require("lib.problems.ski.rules.binned").record(rule, name, "hunch.tune"))
end

---@param kind SkiKind
---@param lambda any
---@return hunch.SkiAlgorithm
local function make_paper_rule(kind, lambda)
  return finish(built_in.record(kind, lambda))
end

---@param kind SkiKind
---@param lambda any
---@return hunch.SkiAlgorithm
local function paper_rule(kind, lambda)
  local key = type(lambda) == "number" and "ski." .. kind .. string.pack("d", lambda) or nil
  return reuse(key, make_paper_rule, kind, lambda)
end

---@return hunch.SkiAlgorithm
function ski.naive()
  return paper_rule("naive", 1)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.deterministic(lambda)
  return paper_rule("deterministic", lambda)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.randomized(lambda)
  return paper_rule("randomized", lambda)
end

---@param spec hunch.SkiSpec
---@return hunch.SkiAlgorithm
function ski.algorithm(spec)
  local made, where = claims(record, spec, "buy_day", "buy_days")
  check.optional(where, spec, "function", "buy_day", "buy_days")
  if (spec.buy_day == nil) == (spec.buy_days == nil) then
    check.fail(
      "%s: give either buy_day = function(buy_cost, predicted, rng) or buy_days = function(buy_cost, predicted)",
      where
    )
  elseif spec.buy_day then
    scripted.from_buy_day(made, spec.buy_day)
  else
    scripted.from_buy_days(made, spec.buy_days)
  end
  return finish(made)
end

---@param spec hunch.OptimalSpec
---@return hunch.SkiAlgorithm
function ski.optimal(spec)
  local optimal = require "lib.problems.ski.optimal.init"
  local rule, goal = optimal.fit(record, spec)
  local made = finish(require("lib.problems.ski.rules.binned").record(rule, "optimal", "ski.optimal"))
  optimal.verify(made, goal)
  return made
end

---@param path string
---@return hunch.SkiAlgorithm
function ski.load(path)
  local rule, name = require("lib.problems.ski.rules.rule_file").read(path)
  local made = require("lib.problems.ski.rules.binned").record(rule, name, "ski.load")
  made.spare_name = name .. " (loaded)"
  return finish(made)
end

return problem.publish(record, ski)
