-- What `eval` and `tune` know of ski rental in continuous time.
local algorithm = require "lib.model.algorithm"
local binned = require "lib.problems.ski.rules.binned"
local check = require "lib.base.check"
local continuous = require "lib.problems.ski.continuous.init"
local format = require "lib.base.format"
local grid = require "lib.problems.ski.continuous.grid"
local native = require "native"
local rental = require "lib.problems.ski.shared_profile"
local rule_file = require "lib.problems.ski.rules.rule_file"
local spans = require "lib.problems.ski.rules.spans"
local summary = require "lib.problems.ski.rules.summary"
local tables = require "lib.base.tables"
local timeout = require "lib.problems.ski.optimal.timeout"
local units = require "lib.base.units"

local LEAST_BUY_COST = 1e-12
local MANY_ZEROS = 0.02 -- of the needs
local FEW_STEPS = 20 -- of the log's clock, in the buy cost
local IN_EXPECTATION = "The robustness bounds the expected cost; a single sampled wait can cost more."

---@param study Study
---@param length number
---@return string
local function time_text(study, length)
  return format.short(length) .. (study.origin.is_file and " s" or "")
end

---@param study Study
---@return string # to follow the name of a length
local function in_units(study)
  return study.origin.is_file and ", in seconds" or ""
end

---@param study Study
---@param chosen hunch.Algorithm
---@param rule BinnedRule # the same as a table
---@param words string
---@return Description
local function description_of(study, chosen, rule, words)
  local files = rule_file.files(rule, chosen.name, chosen:guarantees(study.settings).robustness)
  local remark = binned.is_randomized(rule) and IN_EXPECTATION or nil
  return { rule = words, remark = remark, files = files }
end

---@param study Study
---@param kind "deterministic"|"randomized"
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  local buy_cost = study.settings.buy_cost
  local how = kind == "randomized" and "a random time of up to " or ""
  local if_long, if_short = how .. time_text(study, lambda * buy_cost), how .. time_text(study, buy_cost / lambda)
  local words = ("whatever the prediction, wait %s, and then buy"):format(if_long)
  if lambda < 1 then
    words = ("if the prediction is at least %s, wait %s, and otherwise %s; then buy"):format(
      time_text(study, buy_cost),
      if_long,
      if_short
    )
  end
  if kind == "randomized" then
    words = ("%s. A wait w has a density in proportion to exp(w / %s)"):format(words, time_text(study, buy_cost))
  end
  return description_of(study, continuous[kind](lambda), grid.paper_rule(kind, lambda, buy_cost), words)
end

---@param study Study
---@param rows integer
---@param limit number
---@return hunch.Algorithm
---@return Description
local function fit_optimal(study, rows, limit)
  local sample = { actual = study.actual:slice(1, rows), predicted = study.predicted:slice(1, rows) }
  local rule = grid.optimal_rule(study.where, sample, study.settings.buy_cost, limit)
  local fitted = continuous.of_rule(rule, "optimal")
  local robustness = fitted:guarantees(study.settings).robustness --[[@as number]]
  if robustness > limit then
    local text = "%s: the rule has a robustness of %s, above the cap of %s; this is a fault in hunch"
    check.fail(text, study.where, format.exact(robustness), format.exact(limit))
  end
  local words = "take the first line that fits the prediction, wait that long, and then buy; where it has several "
    .. "waits, sample one as rule.json says"
  local description = description_of(study, fitted, rule, words)
  if study.origin.is_file then
    description.remark = "Times are in seconds." .. (description.remark and "\n" .. description.remark or "")
  end
  description.table = summary.text(rule)
  description.figure = summary.figure(rule, sample.predicted, in_units(study))
  return fitted, description
end

---@param study Study
---@param limit number
---@return TimeoutGoal # in steps of the grid
local function timeout_goal(study, limit)
  local unit, steps = grid.of(study.settings.buy_cost)
  return { buy_cost = steps, cap = limit, overshoot = 0, unit = unit, label = "Timeout" .. in_units(study) }
end

---@param study Study
---@param first integer
---@param last integer
---@return Needs # in steps of the grid
local function needs_of(study, first, last)
  local unit, steps = grid.of(study.settings.buy_cost)
  return timeout.each_alike(units.counts(study.part(study.actual, first, last), unit):ceil(), steps)
end

---@param study Study
---@param wait number # in steps of the grid
---@return hunch.Algorithm
---@return Description
local function fixed_timeout(study, wait)
  local rule = grid.rule(study.settings.buy_cost, native.vec(0), { spans.single(wait) })
  local fitted, length = continuous.of_rule(rule, rental.TIMEOUT), time_text(study, units.length(wait, rule.unit))
  return fitted, description_of(study, fitted, rule, ("wait %s, and then buy"):format(length))
end

---@param study Study
---@param given hunch.Algorithm
---@return hunch.Algorithm
---@return string? note
local function adopt(study, given)
  local record = algorithm.record(study.where, "an algorithm", given) --[[@as SkiAlgorithm]]
  if record.problem.name ~= "ski" or not record.at then
    return given
  end
  local note
  if record.scripted then
    note = ("%s counts in days, so a day was taken as %s: to buy on day d is to wait d - 1 of them"):format(
      format.visible(record.name),
      time_text(study, 1)
    )
  end
  return continuous.of_days(record), note
end

---@param study Study
---@param rows integer
---@param limit number
---@return Rival
local function best_unaided(study, rows, limit)
  local sample = { actual = study.actual:slice(1, rows), predicted = native.vec(rows) }
  local rule = grid.optimal_rule(study.where, sample, study.settings.buy_cost, limit)
  return { algorithm = continuous.of_rule(rule, "optimal"), words = rental.RANDOM_TIMEOUT }
end

---A rule is fitted to the log's rounding too: it may buy just after a need that was really a little longer.
---@param study Study
---@return string[]
local function caveats(study)
  local zeros, buy_cost = study.actual:eq(0):mean(), study.settings.buy_cost
  local effect = "A server meets needs between those of the log, on which a rule can do far worse than is shown here, "
    .. "up to its robustness; use a log with finer times"
  if zeros >= MANY_ZEROS then
    local text = "warning: %s%% of the needs are 0, as when a clock is coarse, and each rule has a ratio of 1 there. %s"
    return { text:format(format.fixed("%.0f", 100 * zeros), effect) }
  elseif buy_cost < FEW_STEPS and study.actual == study.actual:round() then
    local text = "warning: the needs are whole numbers, which is coarse beside a buy cost of %s. %s"
    return { text:format(time_text(study, buy_cost), effect) }
  end
  return {}
end

local profile = rental.profile(continuous, "trial", describe)
profile.domain = "nonnegative"
profile.rows_are_trials = true
profile.adopt = adopt
profile.best_unaided = best_unaided
profile.caveats = caveats
profile.settings = { tables.copy(profile.settings[1]) }
profile.settings[1].above = LEAST_BUY_COST
for _, family in ipairs(profile.families) do
  family.objection = nil
end
profile.fitted = {
  { name = "optimal", mention = rental.MENTION_OPTIMAL, fit = fit_optimal },
  rental.timeout_family(timeout_goal, needs_of, fixed_timeout),
}

return profile
