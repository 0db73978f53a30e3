-- A data centre with seasonal demand, and forecasts whose errors last for months.
local hunch = require "hunch"
local models = require "models.errors"
local demand = hunch.demand

local YEAR = 365
local WEEK = 7

---@param days integer
---@param period number # in days
---@return hunch.vec # a sine wave, with a value for each day
local function wave(days, period)
  local day = hunch.vec(days, 1):cumsum()
  return (day * (2 * math.pi / period)):sin()
end

return hunch.experiment {
  params = { buy_cost = 200, days = 365, correlation = 0.99 },
  sweep = { sigma = hunch.range(0, 3, 0.25) },
  trials = 500,
  scenario = function(p)
    local usual = 1000 + 500 * wave(p.days, YEAR) + 150 * wave(p.days, WEEK) -- machines
    return demand.scenario {
      buy_cost = p.buy_cost,
      actual = function(rng) return (usual * rng:lognormal(0, 0.1, p.days)):round() end,
      predicted = models.ar1(p.sigma, p.correlation),
      algorithms = { demand.naive(), demand.deterministic(1), demand.deterministic(0.25), demand.randomized(0.25) },
    }
  end,
  plot = { x = "sigma", xlabel = "Forecast error σ (of the logarithm)" },
}
