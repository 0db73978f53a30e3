-- What `eval` and `tune` know of ski rental. Every command loads this file, so it requires the rest late.
local algorithm = require "lib.model.algorithm"
local format = require "lib.base.format"
local native = require "native"
local rental = require "lib.problems.ski.shared_profile"
local ski = require "lib.problems.ski.init"
local units = require "lib.base.units"

---@param study Study
---@return string # the condition of what is proven and scored in whole days
local function billing(study)
  return ("each %s that has begun is billed in full"):format(study.origin.unit_name or "unit of the log")
end

---@param study Study
---@return string
local function continuous_flag(study)
  local seconds = units.length(study.settings.buy_cost + 0.0, study.origin.unit or 1) / (study.origin.per_second or 1)
  return ("--buy-cost %ss%s"):format(format.exact(seconds), study.origin.unit and " and no --unit" or "")
end

---@param study Study
---@param robustness number # in continuous time
---@return string
local function condition_of(study, robustness)
  local otherwise = robustness < math.huge and "its robustness is " .. format.short(robustness) or "it has no bound"
  local text = "That holds only if %s. In continuous time %s;\n"
    .. "to fit, prove and score a rule in continuous time, give %s."
  return text:format(billing(study), otherwise, continuous_flag(study))
end

---@param study Study
---@param made hunch.SkiAlgorithm
---@param rule BinnedRule # the same as a table
---@param words string
---@return Description
local function description_of(study, made, rule, words)
  local rule_file = require "lib.problems.ski.rules.rule_file"
  rule.unit = study.origin.unit
  local in_continuous_time
  if study.origin.rounded or study.origin.per_second then
    in_continuous_time = require("lib.problems.ski.continuous.waits").new(rule):robustness()
  end
  return {
    rule = words,
    condition = in_continuous_time and condition_of(study, in_continuous_time),
    remark = rule.unit and ("Predictions round up. A day here is %s."):format(study.origin.unit_name),
    files = rule_file.files(rule, made.name, made:guarantees(study.settings).robustness, in_continuous_time),
  }
end

---@param study Study
---@param kind SkiKind
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  local buy_cost = study.settings.buy_cost
  local long, short = native.ski_rule(kind, lambda, buy_cost):days()
  local spans, is_random = require "lib.problems.ski.rules.spans", kind == "randomized"
  local bins = { spans.single(short, is_random), spans.single(long, is_random) }
  local rule = { buy_cost = buy_cost, edges = native.vec { native.next_after(buy_cost, 0) }, bins = bins }
  return description_of(study, ski[kind](lambda), rule, rental.in_words(kind, lambda, buy_cost))
end

---@param study Study
---@param rows integer
---@param limit number
---@return hunch.SkiAlgorithm
---@return Description
local function fit(study, rows, limit)
  local summary = require "lib.problems.ski.rules.summary"
  local predicted = study.predicted:slice(1, rows)
  local made = ski.optimal {
    buy_cost = study.settings.buy_cost,
    max_robustness = limit,
    actual = study.actual:slice(1, rows),
    predicted = predicted,
  }
  local rule = algorithm.record(study.where, "the rule", made).binned
  local words = "take the first line that fits the prediction, and if it has several days, sample one"
  local description = description_of(study, made, rule, words)
  description.table = summary.text(rule)
  local day = study.origin.unit_name and (" (a day is %s)"):format(study.origin.unit_name) or ""
  description.figure = summary.figure(rule, predicted, ", in days" .. day)
  return made, description
end

---@param study Study
---@param first integer
---@param last integer
---@return Needs
local function needs_of(study, first, last)
  local timeout = require "lib.problems.ski.optimal.timeout"
  return timeout.each_alike(study.part(study.actual, first, last), study.settings.buy_cost)
end

---@param study Study
---@param wait number
---@return hunch.SkiAlgorithm
---@return Description
local function fixed_timeout(study, wait)
  local fitted, words = rental.fixed_timeout(study, wait)
  return fitted, description_of(study, fitted, algorithm.record(study.where, "the rule", fitted).binned, words)
end

---@param study Study
---@param algorithms hunch.SkiAlgorithm[]
---@return string[] # on rounding, and on the loaded rules whose day is not this log's
local function caveats(study, algorithms)
  local notes, unit = {}, study.origin.unit or 1
  if study.origin.rounded then
    local text = "--unit rounded needs up, so the costs are right only if %s; for continuous time, give %s"
    table.insert(notes, text:format(billing(study), continuous_flag(study)))
  end
  for _, each in ipairs(algorithms) do
    local rule = algorithm.record(study.where, "an algorithm", each).binned
    if rule and rule.unit and rule.unit ~= unit and study.origin.is_file then
      local text = "warning: the rule %s was made for a log with --unit %s, but a day of this log is %s; check --unit"
      table.insert(notes, text:format(each.name, format.exact(rule.unit), format.exact(unit)))
    end
  end
  return notes
end

local profile = rental.profile(ski, "trial", describe)
profile.rows_are_trials = true
profile.caveats = caveats
profile.load_rule = ski.load
profile.continuous = function() return require "lib.problems.ski.continuous.profile" end
profile.best_unaided = function(study, rows, limit)
  return { algorithm = rental.random_timeout(study, needs_of(study, 1, rows), limit), words = rental.RANDOM_TIMEOUT }
end
profile.fitted = {
  { name = "optimal", mention = rental.MENTION_OPTIMAL, fit = fit },
  rental.timeout_family(rental.timeout_goal, needs_of, fixed_timeout),
}

return profile
