-- The profile of a problem whose algorithms are the paper's ski rules.
local built_in = require "lib.problems.ski.rules.built_in"
local format = require "lib.base.format"
local native = require "native"
local ski_problem = require "lib.problems.ski.problem"

local rental = {
  TIMEOUT = "fixed_timeout",
  RANDOM_TIMEOUT = "a random timeout (--family optimal --predicted none)",
  MENTION_OPTIMAL = "--family optimal fits a rule to this log's own errors, with the same guarantee, and often does "
    .. "better.",
}

local KINDS = { "deterministic", "randomized" }
local CLASSICAL = 1

---@type StudySetting
local BUY_COST = {
  key = "buy_cost",
  argname = "B",
  help = "The price of buying, in days of rent or as a duration such as 30s",
  required = true,
  above = 1,
  is_duration = true,
}

---@param noun string # for a period
---@return string # its preposition
function rental.at(noun)
  return noun == "day" and "on" or "in"
end

---@param kind SkiKind
---@param lambda number
---@param buy_cost number
---@param noun? string # for a day, if it is another period
---@return string # the rule
function rental.in_words(kind, lambda, buy_cost, noun)
  noun = noun or "day"
  local long, short = native.ski_rule(kind, lambda, buy_cost):days()
  local when = (kind == "randomized" and "%s a random %s from 1 to " or "%s %s "):format(rental.at(noun), noun)
  local if_long, if_short = when .. format.exact(long), when .. format.exact(short)
  local text = "whatever the prediction, buy " .. if_long
  if long ~= short then
    text = ("if the prediction is at least %s, buy %s; otherwise %s"):format(format.exact(buy_cost), if_long, if_short)
  end
  if kind == "randomized" then
    return ("%s, where each %s is %s times as likely as the next"):format(text, noun, format.short(1 - 1 / buy_cost))
  end
  return text
end

---@param study Study
---@param lambdas hunch.List
---@return hunch.Algorithm[]
---@return string[] notes
local function compared(study, lambdas)
  local list, notes = {}, {}
  ---@type fun(lambda: number)
  local function add_families(lambda)
    for _, family in ipairs(study.profile.families) do
      local made, objection = family.make(lambda), family.objection and family.objection(study, lambda)
      if objection then
        table.insert(notes, ("left out %s: %s"):format(made.name, objection))
      else
        table.insert(list, made)
      end
    end
  end
  add_families(CLASSICAL)
  if not study.has_predictions then
    return list, notes
  end
  table.insert(list, study.profile.blind())
  for _, lambda in ipairs(lambdas) do
    add_families(lambda)
  end
  return list, notes
end

---@param study Study
---@param first integer
---@param last integer
---@return table
local function scenario(study, first, last)
  return {
    buy_cost = study.settings.buy_cost,
    actual = study.part(study.actual, first, last),
    predicted = study.part(study.predicted, first, last),
  }
end

---@param study Study
---@return string # what a day of rent is called
local function day_noun(study)
  return study.profile.series and study.profile.row or "day"
end

---@param study Study
---@param limit number
---@return TimeoutGoal # in whole days
function rental.timeout_goal(study, limit)
  local label = day_noun(study):gsub("^%l", string.upper) .. "s of rent before buying"
  return { buy_cost = study.settings.buy_cost, cap = limit, overshoot = 1, label = label }
end

---@param study Study
---@param list Span[]
---@return hunch.SkiAlgorithm # which ignores the prediction
local function rule_of(study, list)
  local rule = { buy_cost = study.settings.buy_cost, edges = native.vec(0), bins = { list } }
  return ski_problem.algorithm(require("lib.problems.ski.rules.binned").record(rule, rental.TIMEOUT, "hunch.tune"))
end

---@param study Study
---@param needs Needs
---@param limit number # which some rule keeps
---@return hunch.SkiAlgorithm # the best that ignores the prediction
function rental.random_timeout(study, needs, limit)
  local goal = { buy_cost = study.settings.buy_cost, cap = limit, objective = "cost", randomized = true }
  return rule_of(study, require("lib.problems.ski.optimal.fit").to_trips(needs, goal))
end

---@param study Study
---@param wait number # in whole days
---@return hunch.SkiAlgorithm
---@return string words
function rental.fixed_timeout(study, wait)
  local rule, noun = rule_of(study, require("lib.problems.ski.rules.spans").single(wait + 1)), day_noun(study)
  return rule, ("buy %s %s %s"):format(rental.at(noun), noun, format.exact(wait + 1))
end

---@param goal_of fun(study: Study, limit: number): TimeoutGoal
---@param needs_of fun(study: Study, first: integer, last: integer): Needs
---@param rule_for fun(study: Study, wait: number): hunch.Algorithm, Description
---@return FittedFamily # the best fixed timeout
function rental.timeout_family(goal_of, needs_of, rule_for)
  ---@type fun(study: Study, limit: number): string?
  local function objection(study, limit)
    return require("lib.problems.ski.optimal.timeout").objection(goal_of(study, limit))
  end
  ---@type fun(study: Study, rows: integer, limit: number): hunch.Algorithm, Description
  local function fit(study, rows, limit)
    local timeout = require "lib.problems.ski.optimal.timeout"
    local goal, earlier = goal_of(study, limit), needs_of(study, 1, rows)
    local wait = timeout.best(earlier, goal)
    local fitted, description = rule_for(study, wait)
    description.figure = timeout.figure(earlier, needs_of(study, rows + 1, #study.actual), wait, goal)
    return fitted, description
  end
  return { name = rental.TIMEOUT, ignores_prediction = true, objection = objection, fit = fit }
end

---@param problem hunch.Ski|hunch.Demand|table
---@param row string
---@param describe fun(study: Study, kind: SkiKind, lambda: number): Description
---@return Profile
function rental.profile(problem, row, describe)
  local families = {}
  for index, kind in ipairs(KINDS) do
    families[index] = {
      name = kind,
      make = problem[kind],
      classical = CLASSICAL,
      objection = function(study, lambda) return built_in.objection(kind, lambda, study.settings.buy_cost) end,
      describe = function(study, lambda) return describe(study, kind, lambda) end,
    }
  end
  return {
    problem = problem,
    domain = "whole",
    row = row,
    settings = { BUY_COST },
    families = families,
    lambda_fault = built_in.lambda_fault,
    compared = compared,
    blind = problem.naive,
    robustness = function(study, rule) return rule:guarantees(study.settings).robustness end,
    scenario = scenario,
  }
end

return rental
