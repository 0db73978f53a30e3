-- Rules for continuous time, as tables whose days are a fine grid for the waits. No wait is 0, since a need that
-- only just outlasts that has no bound on its ratio.
local binned = require "lib.problems.ski.rules.binned"
local check = require "lib.base.check"
local fit = require "lib.problems.ski.optimal.fit"
local format = require "lib.base.format"
local native = require "native"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local grid = {}

local DIGITS = 8 -- the buy cost is 10^8 to 10^9 steps
local MOST_EXACT_DIGITS = 22 -- of a power of ten in a double
local JUST_BELOW = 1 - 2 ^ -48 -- and far enough below that a reader's division does not round it up
local SHOWN_STEPS = 1e6 -- the least robustness is rounded up to six decimals

---A power of ten keeps the waits short in print, and puts a need of whole seconds or milliseconds on the grid.
---@param buy_cost number
---@return number unit
---@return number steps # in the buy cost, a whole number
function grid.of(buy_cost)
  local digits = DIGITS - math.floor(math.log(buy_cost, 10))
  local unit = digits < 0 and 10 ^ -digits or 1 / 10 ^ digits
  local steps = units.count(buy_cost, unit)
  if steps % 1 == 0 and math.abs(digits) <= MOST_EXACT_DIGITS then
    return unit, steps
  end
  return buy_cost / 10 ^ DIGITS, 10 ^ DIGITS
end

---@param buy_cost number
---@param limits hunch.vec
---@param bins Span[][] # whose days are waits, in steps
---@return BinnedRule
function grid.rule(buy_cost, limits, bins)
  local unit, steps = grid.of(buy_cost)
  local rule = { buy_cost = steps, unit = unit, limits = limits, edges = limits / unit, bins = {}, continuous = true }
  for bin, list in ipairs(bins) do
    rule.bins[bin] = {}
    for index, span in ipairs(list) do
      rule.bins[bin][index] = { first = span.first + 1, last = span.last + 1, chance = span.chance }
    end
  end
  return rule
end

---The deterministic rule waits λb or b/λ. The randomized one waits up to that long, with a density that grows as e^t.
---@param kind "deterministic"|"randomized"
---@param lambda number
---@param buy_cost number
---@return BinnedRule
function grid.paper_rule(kind, lambda, buy_cost)
  local _, steps = grid.of(buy_cost)
  local if_long = math.ceil(units.count(steps, 1 / lambda))
  local if_short = math.floor(math.min(units.count(steps, lambda), spans.MAX_DAY - 1))
  local is_random = kind == "randomized"
  local bins = { spans.single(if_short, is_random), spans.single(math.max(1, if_long), is_random) }
  return grid.rule(buy_cost, native.vec { buy_cost * JUST_BELOW }, bins)
end

---A need that only just outlasts a wait of d steps costs what a trip of d days does to a rule that buys on day d, and
---one step more. So the best rule of whole days, under a cap that is lower by that step, gives the best waits.
---@param where string
---@param sample FitSample # in the log's units
---@param buy_cost number
---@param cap number
---@return BinnedRule
function grid.optimal_rule(where, sample, buy_cost, cap)
  local unit, steps = grid.of(buy_cost)
  local one_step = 1 + 1 / steps
  local least = spans.robustness(spans.safest(steps), steps) * one_step
  if cap < least then
    local text = "%s: no rule has a robustness of at most %s in continuous time; the least possible is %s"
    check.fail(text, where, format.exact(cap), format.exact(math.ceil(least * SHOWN_STEPS) / SHOWN_STEPS))
  end
  local outlasted = (units.counts(sample.actual, unit):ceil() - 1):clamp(0, spans.MAX_DAY - 2)
  local goal = { buy_cost = steps, cap = cap / one_step, objective = "ratio", randomized = true }
  local in_steps = { actual = outlasted, predicted = sample.predicted }
  local days = binned.merged(fit.to_sample(in_steps, goal, fit.fewest_bins(in_steps, goal)))
  return grid.rule(buy_cost, days.edges, days.bins)
end

return grid
