-- hunch.ski. The built-in algorithms are in core/ski.c.
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"
local scripted = require "lib.problems.ski.scripted"
local trials = require "lib.problems.ski.trials"

---@class SkiAlgorithm: Algorithm
---@field cost_of fun(buy_cost: number, actual: number, predicted: number, rng: hunch.Rng): number
---@field decide fun(buy_cost: number, predicted: number, rng: hunch.Rng): number
---@field rule? fun(buy_cost: number): userdata # for a built-in algorithm
---@field draws? boolean # for a built-in algorithm
---@field chances? fun(buy_cost: number, predicted: number): number[], table<number, number>

local ski = {}

local record = {
  name = "ski",
  keys = { "buy_cost" },
  domain = "whole",
  check = function(settings)
    if not (check.is_finite(settings.buy_cost) and settings.buy_cost > 1) then
      return "buy_cost must be a finite number above 1, got " .. native.describe(settings.buy_cost)
    end
  end,
  opt = function(trip) return math.min(trip.buy_cost, trip.actual) end,
  block = function() return 1024 end,
  scorer = trials.scorer,
  loop = trials.loop,
  exact = function(made) return require "lib.problems.ski.exact"(made) end,
  audit = function(...) return require "lib.problems.ski.audit"(...) end,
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
    trips.predicted, trips.cursor = domains.list(where, "predicted", given.predicted, "real"), native.vec(1)
    instance.same_length(where, trips.actual, trips.predicted)
    local out = native.vec(#trips.actual)
    trials.fill_costs(self, trips.buy_cost, trips, algorithm.coins(where, rng), out)
    return out
  end,
}

---@param made table
---@return hunch.SkiAlgorithm
local function finish(made)
  made.problem, made.methods = record, methods
  made.cost = function(trip, rng) return made.cost_of(trip.buy_cost, trip.actual, trip.predicted, rng) end
  return algorithm.new(made)
end

---@param kind "naive"|"deterministic"|"randomized"
---@param lambda any
---@return hunch.SkiAlgorithm
local function built_in(kind, lambda)
  local ok = type(lambda) == "number" and lambda > 0 and lambda <= 1
  check.that(ok, "ski." .. kind, "lambda", "a number above 0 and at most 1", lambda)
  local last_cost, last_rule
  ---@type fun(buy_cost: number): userdata?
  local function rule(buy_cost)
    if buy_cost ~= last_cost then
      last_cost, last_rule = buy_cost, native.ski_rule(kind, lambda, buy_cost)
    end
    return last_rule
  end
  return finish {
    name = kind == "naive" and kind or ("%s(%s)"):format(kind, format.short(lambda)),
    rule = rule,
    draws = kind == "randomized",
    check = function(settings)
      return not rule(settings.buy_cost)
          and ("ski.%s: lambda must be above 1/buy_cost = %s, got %s"):format(
            kind,
            format.short(1 / settings.buy_cost),
            format.exact(lambda)
          )
        or nil
    end,
    cost_of = function(buy_cost, actual, predicted) return rule(buy_cost):cost(actual, predicted) end,
    decide = function(buy_cost, predicted, rng) return rule(buy_cost):buy_day(predicted, rng) end,
    bound = function(trip) return rule(trip.buy_cost):bound(instance.distance(trip), record.opt(trip)) end,
    guarantees = function(settings) return rule(settings.buy_cost):guarantees() end,
  }
end

---@return hunch.SkiAlgorithm
function ski.naive()
  return built_in("naive", 1)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.deterministic(lambda)
  return built_in("deterministic", lambda)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.randomized(lambda)
  return built_in("randomized", lambda)
end

---@param spec hunch.SkiSpec
---@return hunch.SkiAlgorithm
function ski.algorithm(spec)
  local made, where = claims(record, spec, "buy_day", "buy_days")
  check.optional(where, spec, "function", "buy_day", "buy_days")
  if (spec.buy_day == nil) == (spec.buy_days == nil) then
    check.fail(
      "%s: give either buy_day = function(buy_cost, predicted, rng) or " .. "buy_days = function(buy_cost, predicted)",
      where
    )
  elseif spec.buy_day then
    scripted.from_buy_day(made, spec.buy_day)
  else
    scripted.from_buy_days(made, spec.buy_days)
  end
  return finish(made)
end

return problem.publish(record, ski)
