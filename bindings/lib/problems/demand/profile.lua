-- What `eval` and `tune` know of varying demand.
local bands_of = require "lib.problems.demand.bands"
local demand = require "lib.problems.demand.init"
local native = require "native"
local rental = require "lib.problems.ski.shared_profile"

---@param study Study
---@param rule BuyPeriods
---@return fun(first: integer): string
local function advice_on(study, rule)
  return function(first)
    return require "lib.problems.demand.purchases"(study, rule, first)
  end
end

---@param study Study
---@return string
local function periods_of_use(study)
  local noun = study.profile.row
  return ("the %ss %s which it is needed"):format(noun, rental.at(noun))
end

---@param study Study
---@param kind SkiKind
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  local buy_cost = study.settings.buy_cost
  local each = rental.in_words(kind, lambda, buy_cost, study.profile.row)
  local long, short = native.ski_rule(kind, lambda, buy_cost):days()
  return {
    rule = ("for each machine, predict and count only %s; %s"):format(periods_of_use(study), each),
    advice = advice_on(study, { long = long, short = short, is_random = kind == "randomized" }),
  }
end

---@param study Study
---@param first integer
---@param last integer
---@return Needs # of the levels
local function needs_of(study, first, last)
  local buy_cost = study.settings.buy_cost
  local bands = bands_of { buy_cost = buy_cost, actual = study.part(study.actual, first, last) }
  return require("lib.problems.ski.optimal.timeout").in_total(bands.actual, bands.levels, buy_cost)
end

---@param study Study
---@param wait number
---@return hunch.Algorithm
---@return Description
local function on_each_level(study, wait)
  local rule, words = rental.fixed_timeout(study, wait)
  local description = {
    rule = ("for each machine, count only %s, and %s"):format(periods_of_use(study), words),
    advice = advice_on(study, { long = wait + 1, short = wait + 1 }),
  }
  return demand.by_level(rule):named(rule.name), description
end

---@param study Study
---@param days integer
---@return string?
local function too_short(study, days)
  if days <= study.settings.buy_cost then
    return "A quarter is no longer than the buy cost, so buying never pays there, and these say little of the whole."
  end
end

local profile = rental.profile(demand, "period", describe)
profile.series = true
profile.too_short = too_short
profile.best_unaided = function(study, rows, limit)
  local rule = rental.random_timeout(study, needs_of(study, 1, rows), limit)
  return { algorithm = demand.by_level(rule), words = "one that buys each machine at a random time" }
end
profile.fitted = { rental.timeout_family(rental.timeout_goal, needs_of, on_each_level) }

return profile
