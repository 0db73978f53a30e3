-- Figure 3a's trips under one rule: the best table for them, or a built-in one.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

local actual = dist.integer(1, 400)
local predicted = hunch.noise.additive(dist.normal(0, 50))

local rules = {
  table = ski.optimal { buy_cost = 100, max_robustness = 2, actual = actual, predicted = predicted },
  built_in = ski.randomized(0.5),
}

return hunch.experiment {
  params = { rule = "table" },
  scenario = function(p)
    return ski.scenario { buy_cost = 100, actual = actual, predicted = predicted, algorithms = { rules[p.rule] } }
  end,
}
