-- What `eval` and `tune` need to know of each problem.
local algorithm = require "lib.model.algorithm"
local demand = require "lib.problems.demand.init"
local format = require "lib.base.format"
local sched = require "lib.problems.sched.init"
local ski = require "lib.problems.ski.init"

---@class Profile
---@field problem hunch.Problem
---@field domain Domain
---@field row string # what a row of the log is
---@field priced? boolean # it has a buy cost
---@field batched? boolean # the log may be cut into batches
---@field series? boolean # the rows are consecutive days, so none may be missing
---@field caveat? string
---@field families table<string, fun(lambda: number): hunch.Algorithm> # what tune may choose from
---@field order string[] # of the families; the first is tune's default
---@field classical number # the lambda at which a family ignores the prediction
---@field blind fun(): hunch.Algorithm
---@field rule fun(family: string, lambda: number, buy_cost: number?): string

---@param family string
---@param lambda number
---@param buy_cost number
---@return string
local function buying_rule(family, lambda, buy_cost)
  local long, short = algorithm.record("tune", "the rule", ski[family](lambda)).rule(buy_cost):days()
  local when = family == "randomized" and "on a random day from 1 to " or "on day "
  local text = long == short and "whatever the prediction, buy " .. when .. format.exact(long)
    or ("if the prediction is at least %s, buy %s; otherwise %s"):format(
      format.exact(buy_cost),
      when .. format.exact(long),
      when .. format.exact(short)
    )
  return family == "randomized"
      and ("%s, where each day is %s times as likely as the next"):format(text, format.short(1 - 1 / buy_cost))
    or text
end

---@param problem hunch.Problem
---@param profile table
---@return Profile
local function rental(problem, profile)
  profile.problem, profile.domain, profile.priced, profile.classical = problem, "whole", true, 1
  profile.families = { deterministic = problem.deterministic, randomized = problem.randomized }
  profile.order, profile.blind = { "deterministic", "randomized" }, problem.naive
  return profile
end

---@type table<string, Profile>
local profiles = {
  ski = rental(ski, { row = "trial", rule = buying_rule }),
  demand = rental(demand, {
    row = "day",
    series = true,
    rule = function(...)
      return "for each machine, predict and count only the days on which it is needed; " .. buying_rule(...)
    end,
  }),
  sched = {
    problem = sched,
    domain = "positive",
    row = "job",
    batched = true,
    caveat = "all jobs of a batch are taken as present at time 0, on one machine",
    families = { prr = function(lambda) return lambda == 0 and sched.round_robin() or sched.prr(lambda) end },
    order = { "prr" },
    classical = 0,
    blind = sched.spjf,
    rule = function(_, lambda)
      return lambda == 0 and "ignore the predictions, and share the machine equally among the unfinished jobs"
        or (
          "give %s%% of the machine to the unfinished job with the least prediction, and share the other %s%% "
          .. "equally among all unfinished jobs"
        ):format(format.short(100 * lambda), format.short(100 - 100 * lambda))
    end,
  },
}

local commands = {
  eval = function(spec) return require("lib.evaluate.eval").public(spec) end,
  tune = function(spec) return require("lib.evaluate.tune").public(spec) end,
}

return setmetatable(profiles, { __index = commands })
