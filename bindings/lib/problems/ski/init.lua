-- hunch.ski: rent for 1 a day, or buy for `buy_cost`, without knowing how long the trip will last.
local built_in = require "lib.problems.ski.rules.built_in"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local problem = require "lib.model.problem"
local rental = require "lib.problems.ski.problem"
local reuse = require "lib.base.reuse"
local scripted = require "lib.problems.ski.rules.scripted"

local ski = {}

---@param kind SkiKind
---@param lambda any
---@return hunch.SkiAlgorithm
local function make_paper_rule(kind, lambda)
  return rental.algorithm(built_in.record(kind, lambda))
end

---@param kind SkiKind
---@param lambda any
---@return hunch.SkiAlgorithm
local function paper_rule(kind, lambda)
  local key = type(lambda) == "number" and "ski." .. kind .. string.pack("d", lambda) or nil
  return reuse(key, make_paper_rule, kind, lambda)
end

---@return hunch.SkiAlgorithm
function ski.naive()
  return paper_rule("naive", 1)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.deterministic(lambda)
  return paper_rule("deterministic", lambda)
end

---@param lambda number
---@return hunch.SkiAlgorithm
function ski.randomized(lambda)
  return paper_rule("randomized", lambda)
end

---@param spec hunch.SkiSpec
---@return hunch.SkiAlgorithm
function ski.algorithm(spec)
  local made, where = claims(rental.record, spec, "buy_day", "buy_days")
  check.optional(where, spec, "function", "buy_day", "buy_days")
  local buy_day, buy_days = spec.buy_day, spec.buy_days
  if (buy_day == nil) == (buy_days == nil) then
    check.fail(
      "%s: give either buy_day = function(buy_cost, predicted, rng) or buy_days = function(buy_cost, predicted)",
      where
    )
  elseif buy_day then
    made.at = function(buy_cost) return scripted.of_buy_day(buy_day, buy_cost) end
  elseif buy_days then
    made.at = function(buy_cost) return scripted.of_buy_days(buy_days, buy_cost) end
  end
  return rental.algorithm(made)
end

---@param spec hunch.OptimalSpec
---@return hunch.SkiAlgorithm
function ski.optimal(spec)
  local optimal = require "lib.problems.ski.optimal.init"
  local rule, goal = optimal.fit(rental.record, spec)
  local made = rental.algorithm(require("lib.problems.ski.rules.binned").record(rule, "optimal", "ski.optimal"))
  optimal.verify(made, goal)
  return made
end

---@param path string
---@return hunch.SkiAlgorithm
function ski.load(path)
  local rule, name = require("lib.problems.ski.rules.rule_file").read(path)
  local made = require("lib.problems.ski.rules.binned").record(rule, name, "ski.load")
  made.spare_name = name .. " (loaded)"
  return rental.algorithm(made)
end

return problem.publish(rental.record, ski)
