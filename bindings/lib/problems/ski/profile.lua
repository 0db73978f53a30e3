-- What `eval` and `tune` know of ski rental. Every command loads this file, so it requires the rest late.
local algorithm = require "lib.model.algorithm"
local format = require "lib.base.format"
local native = require "native"
local rental = require "lib.problems.ski.rental"
local ski = require "lib.problems.ski.init"

---@param study Study
---@param made hunch.SkiAlgorithm
---@param rule BinnedRule # the same as a table
---@return Description # all but the words
local function description_of(study, made, rule)
  local rule_file = require "lib.problems.ski.rule_file"
  rule.unit = study.origin.unit
  local text = rule_file.encode(rule, made.name, made:guarantees(study.settings).robustness)
  return {
    remark = rule.unit and ("Predictions round up. A day here is %s."):format(study.origin.unit_name),
    files = { [rule_file.NAME] = text },
  }
end

---@param study Study
---@param kind SkiKind
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  local buy_cost = study.settings.buy_cost
  local long, short = native.ski_rule(kind, lambda, buy_cost):days()
  local rule = { buy_cost = buy_cost, edges = native.vec { native.next_after(buy_cost, 0) }, bins = {} }
  for bin, day in ipairs { short, long } do
    rule.bins[bin] = { { first = kind == "randomized" and 1 or day, last = day, chance = 1 } }
  end
  local description = description_of(study, ski[kind](lambda), rule)
  description.rule = rental.in_words(kind, lambda, buy_cost)
  return description
end

---@param study Study
---@param rows integer
---@param limit number
---@return hunch.SkiAlgorithm
---@return Description
local function fit(study, rows, limit)
  local summary = require "lib.problems.ski.summary"
  local predicted = study.predicted:slice(1, rows)
  local made = ski.optimal {
    buy_cost = study.settings.buy_cost,
    max_robustness = limit,
    actual = study.actual:slice(1, rows),
    predicted = predicted,
  }
  local rule = algorithm.record(study.where, "the rule", made).binned
  local description = description_of(study, made, rule)
  description.rule = "take the first line that fits the prediction, and if it has several days, draw one"
  description.table = summary.text(rule)
  description.figure = summary.figure(rule, predicted, study.origin.unit_name)
  return made, description
end

---@param study Study
---@param algorithms hunch.SkiAlgorithm[]
---@return string[] # on the loaded rules whose day is not this log's
local function caveats(study, algorithms)
  local notes, unit = {}, study.origin.unit or 1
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
profile.fitted = {
  name = "optimal",
  mention = "--family optimal fits a rule to this log's own errors, with the same guarantee, and often does better.",
  fit = fit,
}

return profile
