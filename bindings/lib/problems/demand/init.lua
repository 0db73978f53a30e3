-- hunch.demand: each level of demand is a ski instance. It is a hunch.problem, made of ski algorithms and vecs.
local algorithm = require "lib.model.algorithm"
local bands_of = require "lib.problems.demand.bands"
local built_in = require "lib.problems.ski.rules.built_in"
local buy_cost_fault = require "lib.problems.ski.buy_cost"
local check = require "lib.base.check"
local problem = require "lib.problems.custom"
local schedule = require "lib.problems.demand.calendar"
local ski = require "lib.problems.ski.init"

---@param rule hunch.SkiAlgorithm
---@param series table
---@param rng hunch.Rng
---@return hunch.Plan
local function plan(rule, series, rng)
  local bands = bands_of(series)
  ---@type fun(band: integer): number
  local function buy_day_of(band)
    return rule:buy_day({ buy_cost = series.buy_cost, predicted = bands.predicted[band] }, rng)
  end
  local bought, rented = schedule(series.actual, bands, buy_day_of)
  local cost = series.buy_cost * bought:sum() + rented:sum()
  return { bought = bought, owned = bought:cumsum(), rented = rented, cost = cost }
end

---The levels' own bounds, weighted by their optimal costs.
---@param rule hunch.SkiAlgorithm
---@param series table
---@return number
local function level_bound(rule, series)
  local bands = bands_of(series)
  local weights = bands.levels * bands.actual:clamp(nil, series.buy_cost)
  if #weights == 0 then
    return 1
  end
  local sum = 0
  for band, weight in ipairs(weights) do
    local trip = { buy_cost = series.buy_cost, actual = bands.actual[band], predicted = bands.predicted[band] }
    sum = sum + weight * rule:bound(trip)
  end
  return sum / weights:sum()
end

local demand = problem {
  name = "demand",
  keys = { "buy_cost" },
  length = "days",
  domain = "whole",
  check = buy_cost_fault,
  prepare = bands_of,
  opt = function(series, bands) return (bands.levels * bands.actual:clamp(nil, series.buy_cost)):sum() end,
}

---@param maker string # the public function
---@param rule hunch.SkiAlgorithm
---@param name string
---@param bound fun(series: table): number
---@return hunch.DemandAlgorithm
local function on_levels(maker, rule, name, bound)
  local each_level = algorithm.record(maker, "the argument", rule)
  local made = demand.algorithm {
    name = name,
    bound = bound,
    guarantees = function(settings) return rule:guarantees { buy_cost = settings.buy_cost } end,
    check = function(settings)
      local _, cause = each_level.at(settings.buy_cost)
      return cause and maker .. ": " .. cause
    end,
    cost = function(series, rng, bands)
      local trips = { buy_cost = series.buy_cost, actual = bands.actual, predicted = bands.predicted }
      return (bands.levels * rule:costs(trips, rng)):sum()
    end,
    methods = { plan = function(series, rng) return plan(rule, series, rng) end },
  }
  local record = algorithm.record(maker, "the result", made)
  record.structured = false -- the levels are cut from a forecast of numbers
  if each_level.ignores_prediction then
    algorithm.ignore_prediction(record, each_level.ignores_prediction)
  end
  record.made_from = { by_level = rule }
  record.scripted = each_level.scripted
  record.identity = each_level.identity and ("%s of %s"):format(maker, each_level.identity)
  return made
end

---@param kind SkiKind
---@param lambda any
---@return hunch.DemandAlgorithm
local function from_paper(kind, lambda)
  built_in.check_lambda("demand." .. kind, lambda)
  local rule = ski[kind](lambda)
  -- The ski bound holds unchanged, so take it from a trip with the same error per unit of OPT.
  return on_levels("demand." .. kind, rule, rule.name, function(series)
    local opt, eta = demand.opt(series), demand.error(series)
    local days = math.min(opt, 1)
    return rule:bound { buy_cost = series.buy_cost, actual = days, predicted = days + eta / math.max(opt, 1) }
  end)
end

---@return hunch.DemandAlgorithm
function demand.naive()
  return from_paper("naive", 1)
end

---@param lambda number
---@return hunch.DemandAlgorithm
function demand.deterministic(lambda)
  return from_paper("deterministic", lambda)
end

---@param lambda number
---@return hunch.DemandAlgorithm
function demand.randomized(lambda)
  return from_paper("randomized", lambda)
end

---@param rule hunch.SkiAlgorithm
---@return hunch.DemandAlgorithm
function demand.by_level(rule)
  if getmetatable(rule) ~= "hunch.algorithm" or not rule.buy_day or not rule.costs then
    check.fail "demand.by_level: the argument must be a ski algorithm, such as hunch.ski.naive()"
  end
  local name = ("by_level(%s)"):format(rule.name)
  return on_levels("demand.by_level", rule, name, function(series) return level_bound(rule, series) end)
end

return demand
