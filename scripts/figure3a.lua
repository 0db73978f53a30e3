-- Figure 3a of the paper: ski rental as the prediction gets worse.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

return hunch.experiment {
  params = { buy_cost = 100 },
  sweep = { sigma = hunch.range(0, 250, 10) },
  trials = 10000,
  seed = 1,
  scenario = function(p)
    return ski.scenario {
      buy_cost = p.buy_cost,
      actual = dist.integer(1, 4 * p.buy_cost),
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      algorithms = {
        ski.deterministic(1), -- λ = 1 ignores the prediction
        ski.deterministic(0.5),
        ski.randomized(1),
        ski.randomized(math.log(1.5)), -- about as robust as deterministic(0.5)
      },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ" },
}
