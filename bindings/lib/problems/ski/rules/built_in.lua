-- The paper's three algorithms. Their costs and theorems are in core/problems/ski.c.
local algorithm = require "lib.model.algorithm"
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

---Its curve's one day is the last on which it may buy, since its ratio is flat before that.
---@param core native.SkiRule
---@param buy_cost number
---@return SkiRule
local function rule_of(core, buy_cost)
  local early, late = core:days()
  ---@type fun(predicted: any): number
  local function as_number(predicted)
    return early == late and 0 or predicted
  end
  return {
    core = core,
    edges = { native.next_after(buy_cost, 0) },
    turns = { buy_cost, early, late < math.huge and late or nil },
    has_bound = true,
    cost = function(actual, predicted) return core:cost(actual, as_number(predicted)) end,
    costs = function(batch, out) core:costs(batch.actual, batch.predicted, out) end,
    buy_day = function(predicted, rng) return core:buy_day(as_number(predicted), rng) end,
    curve = function(predicted)
      local day = predicted >= buy_cost and early or late
      return {
        days = { day < math.huge and day or nil },
        never = day == math.huge,
        cost = function(actual) return core:cost(actual, predicted), 0 end,
      }
    end,
  }
end

---@param kind SkiKind
---@param lambda any
---@return table # most of a SkiAlgorithm
function built_in.record(kind, lambda)
  built_in.check_lambda("ski." .. kind, lambda)
  local record = {
    name = kind == "naive" and kind or ("%s(%s)"):format(kind, format.short(lambda)),
    maker = "ski." .. kind,
    identity = ("ski.%s(%s)"):format(kind, format.exact(lambda)),
    kind = kind,
    lambda = lambda,
    draws = kind == "randomized",
  }
  record.at = function(buy_cost)
    local core = native.ski_rule(kind, lambda, buy_cost)
    if not core then
      return nil, built_in.objection(kind, lambda, buy_cost)
    end
    return rule_of(core, buy_cost)
  end
  record.bound = function(trip)
    return record.at(trip.buy_cost).core:bound(instance.distance(trip), math.min(trip.buy_cost, trip.actual))
  end
  record.guarantees = function(settings) return record.at(settings.buy_cost).core:guarantees() end
  if lambda == 1 and kind ~= "naive" then
    -- Where the buy cost is not whole, the randomized rule rounds it down for a long trip and up for a short one.
    algorithm.ignore_prediction(record, function(settings)
      local early, late = record.at(settings.buy_cost).core:days()
      return early == late
    end)
  end
  return record
end

return built_in
