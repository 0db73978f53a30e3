-- How far to trust the prediction: a heat map of λ against σ.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

return hunch.experiment {
  params = { buy_cost = 100 },
  sweep = { lambda = hunch.range(0.05, 1, 0.05), sigma = { 10, 100, 250, 1000 } },
  trials = 20000,
  scenario = function(p)
    return ski.scenario {
      buy_cost = p.buy_cost,
      actual = dist.integer(1, 4 * p.buy_cost),
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      algorithms = {
        ski.deterministic(p.lambda):named "deterministic",
        ski.randomized(p.lambda):named "randomized",
      },
    }
  end,
  plot = {
    kind = "heatmap",
    x = "lambda",
    y = "sigma",
    xlabel = "λ (1 ignores the prediction)",
    ylabel = "Prediction error σ",
  },
}
