-- Ski rental in continuous time, as eval and tune score it: needs, waits and the buy cost are all lengths of time.
local Waits = require "lib.problems.ski.continuous.waits"
local algorithm = require "lib.model.algorithm"
local built_in = require "lib.problems.ski.rules.built_in"
local check = require "lib.base.check"
local format = require "lib.base.format"
local grid = require "lib.problems.ski.continuous.grid"
local native = require "native"
local problem = require "lib.model.problem"
local tables = require "lib.base.tables"
local trials = require "lib.problems.ski.trials"
local units = require "lib.base.units"

local continuous = {}

local SAME_COST = 1e-12 -- relative

---@param settings table
---@return string? fault
local function buy_cost_fault(settings)
  if not (check.is_finite(settings.buy_cost) and settings.buy_cost > 0) then
    return "buy_cost must be a finite number above 0, got " .. native.describe(settings.buy_cost)
  end
end

local record = {
  name = "continuous ski",
  keys = { "buy_cost" },
  domain = "nonnegative",
  check = buy_cost_fault,
  opt = function(need) return math.min(need.buy_cost, need.actual) end,
  block = function() return 1024 end,
  kernel = trials.kernel,
  audit = function(...) return require("lib.audit.search.init").audit(...) end,
}

---@param fields table
---@param costs fun(buy_cost: number, actual: hunch.vec, predicted: hunch.vec): hunch.vec
---@return hunch.Algorithm
local function of_costs(fields, costs)
  fields.problem = record
  fields.costs = function(settings, batch, out)
    native.put(out, 0, costs(settings.buy_cost, batch.actual, batch.predicted))
  end
  fields.cost = function(need)
    return costs(need.buy_cost, native.vec(1, need.actual), native.vec(1, need.predicted))[1]
  end
  return algorithm.new(fields)
end

---@param fields table
---@param waits_at fun(buy_cost: number): Waits
---@return hunch.Algorithm
local function of_waits(fields, waits_at)
  fields.guarantees = function(settings)
    local waits = waits_at(settings.buy_cost)
    return waits:consistency(), waits:robustness()
  end
  return of_costs(fields, function(buy_cost, actual, predicted)
    return waits_at(buy_cost):costs(actual, predicted)
  end)
end

---@param rule BinnedRule
---@param name string
---@return hunch.Algorithm # for the rule's own buy cost
function continuous.of_rule(rule, name)
  local waits, own_cost = Waits.new(rule), units.length(rule.buy_cost, rule.unit or 1)
  local fields = { name = name }
  fields.check = function(settings)
    if math.abs(settings.buy_cost - own_cost) > SAME_COST * own_cost then
      local text = "the rule %s was made for a buy cost of %s, and cannot be used at %s; fit another for that cost"
      return text:format(name, format.exact(own_cost), format.exact(settings.buy_cost))
    end
  end
  return of_waits(fields, function() return waits end)
end

---@param kind "deterministic"|"randomized"
---@param lambda number
---@return hunch.Algorithm
local function paper_rule(kind, lambda)
  local in_days = built_in.record(kind, lambda)
  local last_cost, last_waits
  return of_waits({ name = in_days.name, identity = "continuous " .. in_days.identity }, function(buy_cost)
    if buy_cost ~= last_cost then
      last_waits = Waits.new(grid.paper_rule(kind, lambda, buy_cost))
      last_cost = buy_cost
    end
    return last_waits
  end)
end

---@param lambda number
---@return hunch.Algorithm
function continuous.deterministic(lambda)
  return paper_rule("deterministic", lambda)
end

---@param lambda number
---@return hunch.Algorithm
function continuous.randomized(lambda)
  return paper_rule("randomized", lambda)
end

---@return hunch.Algorithm # it buys at once, or never
function continuous.naive()
  local fields = { name = "naive", identity = "continuous naive", guarantees = function() return 1, math.huge end }
  return of_costs(fields, function(buy_cost, actual, predicted)
    return predicted:ge(buy_cost):select(actual:gt(0) * buy_cost, actual)
  end)
end

---@param original SkiAlgorithm # written in Lua
---@return hunch.Algorithm
local function of_script(original)
  ---@type fun(buy_cost: number, day: number, actual: number): number
  local function cost_on(buy_cost, day, actual)
    return actual > day - 1 and day - 1 + buy_cost or actual
  end
  local fields = { name = original.name, place = original.place, scripted = true, problem = record }
  fields.cost = function(need, rng)
    local buy_cost, actual, rule = need.buy_cost, need.actual, original.at(need.buy_cost)
    ---@cast rule SkiRule
    if not rule.chances then
      return cost_on(buy_cost, rule.buy_day(need.predicted, rng), actual)
    end
    local days, chances = rule.chances(need.predicted)
    local cost = 0.0
    for _, day in ipairs(days) do
      cost = cost + chances[day] * cost_on(buy_cost, day, actual)
    end
    return cost
  end
  return algorithm.new(fields)
end

---@param original SkiAlgorithm
---@return hunch.Algorithm # the same rule as a server would apply it. Unless it has a unit, its day is 1
function continuous.of_days(original)
  local converted
  if original.kind then
    converted = continuous[original.kind](original.lambda)
  elseif original.binned then
    converted = continuous.of_rule(original.binned, original.name)
  else
    converted = of_script(original)
  end
  local fields = tables.copy(algorithm.record("continuous time", "an algorithm", converted))
  fields.name = original.name
  fields.spare_name = original.spare_name
  fields.place = original.place
  return algorithm.new(fields)
end

return problem.publish(record, continuous)
