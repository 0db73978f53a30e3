-- The profile of a problem whose algorithms are the paper's ski rules.
local built_in = require "lib.problems.ski.built_in"
local format = require "lib.base.format"
local native = require "native"

local rental = {}

local KINDS = { "deterministic", "randomized" }
local CLASSICAL = 1

---@type Setting
local BUY_COST =
  { key = "buy_cost", argname = "B", help = "The price of buying, in days of rent", required = true, above = 1 }

---@param kind SkiKind
---@param lambda number
---@param buy_cost number
---@return string # the rule
function rental.in_words(kind, lambda, buy_cost)
  local long, short = native.ski_rule(kind, lambda, buy_cost):days()
  local when = kind == "randomized" and "on a random day from 1 to " or "on day "
  local if_long, if_short = when .. format.exact(long), when .. format.exact(short)
  local text = "whatever the prediction, buy " .. if_long
  if long ~= short then
    text = ("if the prediction is at least %s, buy %s; otherwise %s"):format(format.exact(buy_cost), if_long, if_short)
  end
  if kind == "randomized" then
    return ("%s, where each day is %s times as likely as the next"):format(text, format.short(1 - 1 / buy_cost))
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
      local made, objection = family.make(lambda), family.objection(study, lambda)
      if objection then
        table.insert(notes, ("left out %s: %s"):format(made.name, objection))
      else
        table.insert(list, made)
      end
    end
  end
  add_families(CLASSICAL)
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

---@param problem hunch.Ski|hunch.Demand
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
    robustness = function(study, algorithm) return algorithm:guarantees(study.settings).robustness end,
    scenario = scenario,
  }
end

return rental
