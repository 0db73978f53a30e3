-- One cell of Figure 3a, with the best rule or the paper's.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

return hunch.experiment {
  params = { rule = "optimal" },
  scenario = function(p)
    local days, noise = dist.integer(1, 400), hunch.noise.additive(dist.normal(0, 100))
    local rule = ski.randomized(0.5)
    if p.rule == "optimal" then
      rule = ski.optimal { buy_cost = 100, max_robustness = 3, actual = days, predicted = noise }
    end
    return ski.scenario { buy_cost = 100, actual = days, predicted = noise, algorithms = { rule } }
  end,
}
