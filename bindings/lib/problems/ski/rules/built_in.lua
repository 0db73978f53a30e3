-- The paper's three algorithms. Their costs and theorems are in core/problems/ski.c.
local check = require "lib.base.check"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"

local built_in = {}

---@alias SkiKind "naive"|"deterministic"|"randomized"

---@param lambda any
---@return string? # what it must be, if it is not
function built_in.lambda_fault(lambda)
  if not (type(lambda) == "number" and lambda > 0 and lambda <= 1) then
    return "a number above 0 and at most 1"
  end
end

---@param where string
---@param lambda any
function built_in.check_lambda(where, lambda)
  local rule = built_in.lambda_fault(lambda)
  check.that(not rule, where, "lambda", rule, lambda)
end

---@param kind SkiKind
---@param lambda number
---@param buy_cost number
---@return string? # why it cannot run at this buy cost
function built_in.objection(kind, lambda, buy_cost)
  if not native.ski_rule(kind, lambda, buy_cost) then
    return ("lambda must be above 1/buy_cost = %s, got %s"):format(format.short(1 / buy_cost), format.exact(lambda))
  end
end

---@param kind SkiKind
---@param lambda any
---@return table # most of a SkiAlgorithm
function built_in.record(kind, lambda)
  built_in.check_lambda("ski." .. kind, lambda)
  local last_cost, last_rule
  ---@type fun(buy_cost: number): userdata?
  local function rule(buy_cost)
    if buy_cost ~= last_cost then
      last_rule = native.ski_rule(kind, lambda, buy_cost)
      last_cost = buy_cost
    end
    return last_rule
  end
  return {
    name = kind == "naive" and kind or ("%s(%s)"):format(kind, format.short(lambda)),
    maker = "ski." .. kind,
    identity = ("ski.%s(%s)"):format(kind, format.exact(lambda)),
    kind = kind,
    lambda = lambda,
    rule = rule,
    draws = kind == "randomized",
    objection = function(buy_cost)
      if not rule(buy_cost) then
        return built_in.objection(kind, lambda, buy_cost)
      end
    end,
    cost_of = function(buy_cost, actual, predicted) return rule(buy_cost):cost(actual, predicted) end,
    decide = function(buy_cost, predicted, rng) return rule(buy_cost):buy_day(predicted, rng) end,
    bound = function(trip)
      return rule(trip.buy_cost):bound(instance.distance(trip), math.min(trip.buy_cost, trip.actual))
    end,
    guarantees = function(settings) return rule(settings.buy_cost):guarantees() end,
  }
end

return built_in
