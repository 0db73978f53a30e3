-- ski.optimal: the rule with the least mean ratio or cost on a model or on data, under a cap on robustness.
local batches = require "lib.model.batch"
local best_days = require "lib.problems.ski.optimal.best_days"
local binned = require "lib.problems.ski.rules.binned"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local fit = require "lib.problems.ski.optimal.fit"
local format = require "lib.base.format"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"
local outcomes = require "lib.problems.ski.optimal.outcomes"
local raise = require "lib.base.raise"

local optimal = {}

local WHERE = "ski.optimal"
local KEYS = { "buy_cost", "max_robustness", "actual", "predicted", "objective", "bins", "randomized" }
local MAX_BUY_COST = 1e12
local DRAWS = 100000 -- from a model
local SEED = 0x5EED5C1 -- not one that an experiment is likely to have, or the rule would be scored on its own draws
local SHOWN_STEPS = 1e6 -- the least robustness is rounded up to six decimals

---@param problem Problem
---@param spec table
---@return Goal
local function read_goal(problem, spec)
  local buy_cost, cap = instance.settings(problem, WHERE, spec).buy_cost, spec.max_robustness
  check.that(buy_cost <= MAX_BUY_COST, WHERE, "buy_cost", "at most 10^12 (count in longer days)", buy_cost)
  check.that(type(cap) == "number" and cap == cap, WHERE, "max_robustness", "a number", cap)
  check.optional(WHERE, spec, "boolean", "randomized")
  local goal = { buy_cost = buy_cost, cap = cap, objective = "ratio", randomized = spec.randomized ~= false }
  if spec.objective ~= nil then
    goal.objective = check.choice(WHERE, "objective", spec.objective, { "ratio", "cost" })
  end
  local least = best_days.least_robustness(goal)
  if not best_days.keeps_cap(goal, least) then
    local shown = math.floor(least * SHOWN_STEPS)
    if not best_days.keeps_cap({ cap = shown / SHOWN_STEPS }, least) then
      shown = shown + 1
    end
    check.fail(
      "%s: no %s has a robustness of at most %s at a buy cost of %s; the least possible is %s",
      WHERE,
      goal.randomized and "rule" or "rule with randomized = false",
      format.exact(cap),
      format.exact(buy_cost),
      format.exact(shown / SHOWN_STEPS)
    )
  end
  return goal
end

---@param side Generator
---@param name "actual"|"predicted"
---@param values hunch.vec
---@param domain Domain
local function check_drawn(side, name, values, domain)
  local bad = native.find_outside(values, domain)
  if bad then
    local text = "%s%s: each %s value must be %s, got %s"
    raise(text, side.place, WHERE, name, domains.rules[domain], native.describe(values[bad]))
  end
end

---@param actual Generator
---@param predicted Generator
---@param count integer
---@return FitSample
local function draw(actual, predicted, count)
  local batch = batches.on_stream(native.vec(count), native.vec(count), 1, native.rng(SEED))
  actual.fill(batch)
  check_drawn(actual, "actual", batch.actual, "whole")
  predicted.fill(batch)
  check_drawn(predicted, "predicted", batch.predicted, "real")
  return batch
end

---@param days hunch.vec
---@param chances hunch.vec
---@return KnownModel # with each length of trip once
local function by_length(days, chances)
  local lengths = days:unique()
  return { days = lengths, chances = chances:sum_by(lengths:count_below(days) + 1, #lengths) }
end

---@param problem Problem
---@param spec table
---@param goal Goal
---@param bins? integer
---@return BinnedRule
local function fit_to(problem, spec, goal, bins)
  local actual = generator.actual(problem, WHERE, spec.actual)
  local predicted = generator.predicted(problem, WHERE, spec.predicted == nil and 0 or spec.predicted)
  if predicted.structured then
    check.fail("%s: predicted must give numbers, and this model is structured", WHERE)
  elseif domains.is_list(spec.predicted) then
    check.that(actual.data, WHERE, "actual", "a list, since predicted is one", spec.actual)
    instance.same_length(WHERE, actual.data, predicted.data)
  end
  local is_perfect = predicted.model and predicted.model.kind == "perfect"
  if actual.data and (predicted.data or is_perfect) then
    return fit.to_sample(draw(actual, predicted, actual.rows), goal, bins)
  end
  local rows = actual.rows or 1
  local sample = draw(actual, predicted, math.ceil(DRAWS / rows) * rows)
  local days, chances = outcomes.trips(actual)
  if not days or not (predicted.data or outcomes.is_known(predicted)) then
    return fit.to_sample(sample, goal, bins)
  end
  local model = by_length(days, chances)
  model.noise = predicted.model
  model.predictions = sample.predicted
  return fit.to_model(model, goal, bins)
end

---@param problem Problem
---@param spec any
---@return BinnedRule
---@return Goal
function optimal.fit(problem, spec)
  check.keys(WHERE, spec, KEYS)
  local goal, bins = read_goal(problem, spec), nil
  if spec.bins ~= nil then
    bins = check.whole(WHERE, "bins", spec.bins, 1, native.max_length)
  end
  return binned.merged(fit_to(problem, spec, goal, bins)), goal
end

---The cap is a promise, so the exact audit has the last word.
---@param made hunch.SkiAlgorithm
---@param goal Goal
function optimal.verify(made, goal)
  local audit = made:audit { buy_cost = goal.buy_cost }
  if audit.method ~= "exact" or not best_days.keeps_cap(goal, audit.robustness) then
    local text = "%s: the audit finds a robustness of %s, above the cap of %s; this is a fault in hunch"
    check.fail(text, WHERE, format.exact(audit.robustness), format.exact(goal.cap))
  end
end

return optimal
