-- hunch.demand: each level of demand is a ski instance. It uses nothing but hunch's public API:
-- hunch.problem, hunch.ski and vecs.
local bands_of = require "lib.problems.demand.bands"
local problem = require "lib.problems.custom"
local schedule = require "lib.problems.demand.calendar"
local ski = require "lib.problems.ski.init"

---Runs a check by calling hunch.ski.
---@param attempt function
---@param ... any
---@return string? # the cause of its error, without the place and the function's name
local function ski_fault(attempt, ...)
  local ok, fault = pcall(attempt, ...)
  return not ok and (fault:match "ski%.%a+: (.*)" or error(fault, 0)) or nil
end

---@param rule hunch.SkiAlgorithm
---@param series table
---@param rng hunch.Rng
---@return hunch.Plan
local function plan(rule, series, rng)
  local bands = bands_of(series)
  local bought, rented = schedule(
    series.actual,
    bands,
    function(band)
      return rule:buy_day({ buy_cost = series.buy_cost, predicted = bands.predicted[band] }, rng)
    end
  )
  local cost = series.buy_cost * bought:sum() + rented:sum()
  return { bought = bought, owned = bought:cumsum(), rented = rented, cost = cost }
end

---The levels' own bounds, weighted by their optimal costs.
---@param rule hunch.SkiAlgorithm
---@param series table
---@return number
local function level_bound(rule, series)
  local bands, buy_cost = bands_of(series), series.buy_cost
  local weights, sum = bands.levels * bands.actual:clamp(nil, buy_cost), 0
  for band, weight in ipairs(weights) do
    sum = sum
      + weight * rule:bound { buy_cost = buy_cost, actual = bands.actual[band], predicted = bands.predicted[band] }
  end
  return #weights > 0 and sum / weights:sum() or 1
end

local demand = problem {
  name = "demand",
  keys = { "buy_cost" },
  length = "days",
  domain = "whole",
  check = function(settings) return ski_fault(ski.opt, { buy_cost = settings.buy_cost, actual = 0 }) end,
  prepare = bands_of,
  opt = function(series, bands) return (bands.levels * bands.actual:clamp(nil, series.buy_cost)):sum() end,
}

---@type fun(rule: hunch.SkiAlgorithm, name: string, bound: fun(series: table): number): hunch.DemandAlgorithm
local function on_levels(rule, name, bound)
  return demand.algorithm {
    name = name,
    bound = bound,
    guarantees = function(settings) return rule:guarantees { buy_cost = settings.buy_cost } end,
    check = function(settings)
      local fault = ski_fault(rule.costs, rule, { buy_cost = settings.buy_cost, actual = {}, predicted = {} })
      return fault and ("demand.%s: %s"):format(name:match "^[%a_]+", fault)
    end,
    cost = function(series, rng, bands)
      local trips = { buy_cost = series.buy_cost, actual = bands.actual, predicted = bands.predicted }
      return (bands.levels * rule:costs(trips, rng)):sum()
    end,
    methods = { plan = function(series, rng) return plan(rule, series, rng) end },
  }
end

for _, kind in ipairs { "naive", "deterministic", "randomized" } do
  demand[kind] = function(lambda)
    local ok, rule = pcall(ski[kind], lambda)
    if not ok then
      error(rule:gsub("ski%.(%a+): ", "demand.%1: "), 0)
    end
    -- The ski bound holds unchanged, so take it from a trip with the same error per unit of OPT.
    return on_levels(rule, rule.name, function(series)
      local opt, eta = demand.opt(series), demand.error(series)
      local days = math.min(opt, 1)
      return rule:bound { buy_cost = series.buy_cost, actual = days, predicted = days + eta / math.max(opt, 1) }
    end)
  end
end

---@param rule hunch.SkiAlgorithm
---@return hunch.DemandAlgorithm
function demand.by_level(rule)
  if getmetatable(rule) ~= "hunch.algorithm" or not rule.buy_day or not rule.costs then
    error("demand.by_level: the argument must be a ski algorithm, such as hunch.ski.naive()", 3)
  end
  return on_levels(rule, ("by_level(%s)"):format(rule.name), function(series) return level_bound(rule, series) end)
end

return demand
