-- A heat map of ski rental over σ and λ, with 10,000 cells.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

return hunch.experiment {
  sweep = { sigma = hunch.range(1, 100), percent = hunch.range(1, 100) },
  trials = 1000,
  scenario = function(p)
    local lambda = p.percent / 100
    return ski.scenario {
      buy_cost = 200,
      actual = dist.integer(1, 800),
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      algorithms = { ski.deterministic(lambda), ski.randomized(lambda) },
    }
  end,
}
