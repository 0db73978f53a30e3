-- A data centre with seasonal demand, and forecasts whose errors last for months.
local hunch = require "hunch"
local models = require "models.errors"
local demand = hunch.demand

return hunch.experiment {
  params = { buy_cost = 200, days = 365, correlation = 0.99 },
  sweep = { sigma = hunch.range(0, 3, 0.25) },
  trials = 500,
  scenario = function(p)
    local day = hunch.vec(p.days, 1):cumsum()
    local usual = 1000 + 500 * (day * (2 * math.pi / 365)):sin() + 150 * (day * (2 * math.pi / 7)):sin()
    return demand.scenario {
      buy_cost = p.buy_cost,
      actual = function(rng) return (usual * rng:lognormal(0, 0.1, p.days)):round() end,
      predicted = models.ar1(p.sigma, p.correlation),
      algorithms = { demand.naive(), demand.deterministic(1), demand.deterministic(0.25), demand.randomized(0.25) },
    }
  end,
  plot = { x = "sigma", xlabel = "Forecast error σ (of the logarithm)" },
}
