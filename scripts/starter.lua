-- A commented experiment to start from.
--
--   hunch run FILE                   a table, and a figure under results/
--   hunch run FILE --set sigma=0,50  set or sweep any key of params or sweep
--   hunch audit FILE                 the worst cases of these algorithms
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

return hunch.experiment {
  params = { buy_cost = 100, lambda = 0.5 },   -- the same in every cell
  sweep = { sigma = hunch.range(0, 200, 20) }, -- one cell for each value; two keys make a grid
  trials = 10000,                              -- in each cell
  seed = 1,                                    -- the same seed gives the same results

  -- Called once for each cell. p holds the params and the cell's swept values.
  scenario = function(p)
    return ski.scenario {
      buy_cost = p.buy_cost,
      -- How long the trip really is: a distribution, fixed data or a function(rng).
      actual = dist.integer(1, 4 * p.buy_cost),
      -- What the algorithms are told: a noise model, fixed data or a function(actual, rng).
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      -- `hunch list` names the others. ski.algorithm {...} makes your own.
      algorithms = {
        ski.deterministic(1):named "ignore the prediction",
        ski.naive():named "trust it blindly",
        ski.deterministic(p.lambda),
      },
    }
  end,

  plot = { xlabel = "Prediction error σ" },
}
