-- Ski rental as a Problem, and the one interface that all its algorithms have.
local algorithm = require "lib.model.algorithm"
local batches = require "lib.model.batch"
local buy_cost_fault = require "lib.problems.ski.buy_cost"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local trials = require "lib.problems.ski.trials"

local ski = {}

---An algorithm at one buy cost.
---@class SkiRule
---@field cost fun(actual: number, predicted: any, rng: hunch.Rng): number
---@field costs fun(batch: Batch, out: hunch.vec)
---@field buy_day fun(predicted: any, rng: hunch.Rng): number
---@field curve? fun(predicted: number): CostCurve # unless that can only be sampled
---@field chances? fun(predicted: number): number[], table<number, number> # of one in Lua: its days, and their chances
---@field core? userdata # the same rule in C. It then has the next two as well
---@field edges? hunch.List # between which all predictions are alike to it, as in a BinnedRule
---@field turns? number[] # predictions that an audit must try
---@field has_bound? boolean # its bound varies with the prediction between those

---@class SkiAlgorithm: Algorithm
---@field at fun(buy_cost: number): SkiRule?, string? # or why it cannot run at this buy cost
---@field maker? string # the function that such a reason is blamed on
---@field draws? boolean # its buy day is known to be random
---@field kind? SkiKind # what it was made from: one of the paper's with its lambda, or a table, or else a script
---@field lambda? number
---@field binned? BinnedRule

ski.record = {
  name = "ski",
  keys = { "buy_cost" },
  domain = "whole",
  check = buy_cost_fault,
  opt = function(trip) return math.min(trip.buy_cost, trip.actual) end,
  block = function() return 1024 end,
  kernel = trials.kernel,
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
      check.fail("%s: this algorithm is randomized, so pass it a hunch.rng(seed)", where)
    end
    return numbers.plain(self.at(trip.buy_cost).buy_day(trip.predicted, algorithm.coins(where, rng)))
  end,

  costs = function(self, where, given, rng)
    local settings = instance.settings(self.problem, where, check.keys(where, given, self.problem.instance_keys))
    algorithm.admit(self, settings)
    local actual = domains.list(where, "actual", given.actual, "whole")
    local predicted = domains.list(where, "predicted", given.predicted, "real")
    instance.same_length(where, actual, predicted)
    local out = native.vec(#actual)
    self.costs(settings, batches.on_stream(actual, predicted, 1, algorithm.coins(where, rng)), out)
    return out
  end,
}

---@param rule_at fun(buy_cost: number): SkiRule?, string?
---@return fun(buy_cost: number): SkiRule?, string? # which remembers its last answer
local function remembering(rule_at)
  local last_cost, rule, objection
  return function(buy_cost)
    if buy_cost ~= last_cost or math.type(buy_cost) ~= math.type(last_cost) then
      rule, objection = rule_at(buy_cost)
      last_cost = buy_cost
    end
    return rule, objection
  end
end

---@param made table # a SkiAlgorithm, less what follows from `at`
---@return hunch.SkiAlgorithm
function ski.algorithm(made)
  local at = remembering(made.at)
  made.at, made.problem, made.methods = at, ski.record, methods
  made.cost = function(trip, rng) return at(trip.buy_cost).cost(trip.actual, trip.predicted, rng) end
  made.costs = function(settings, batch, out) at(settings.buy_cost).costs(batch, out) end
  made.check = function(settings)
    local _, objection = at(settings.buy_cost)
    return objection and made.maker .. ": " .. objection
  end
  return algorithm.new(made) --[[@as hunch.SkiAlgorithm]]
end

return ski
