-- Figure 3a with the best rule for the known error, beside the paper's rules at the same robustness.
local hunch = require "hunch"
local ski, dist = hunch.ski, hunch.dist

---@param sigma number
---@return hunch.Noise
local function noise(sigma)
  return hunch.noise.additive(dist.normal(0, sigma))
end

return hunch.experiment {
  params = { buy_cost = 100, max_robustness = 3, assumed_sigma = 25 },
  sweep = { sigma = hunch.range(0, 250, 25) },
  trials = 100000,
  scenario = function(p)
    local days = dist.integer(1, 4 * p.buy_cost)

    ---@type fun(sigma: number): hunch.Algorithm
    local function best_for(sigma)
      return ski.optimal {
        buy_cost = p.buy_cost,
        max_robustness = p.max_robustness,
        actual = days,
        predicted = noise(sigma),
        bins = 40,
      }
    end

    -- The least lambdas for which the paper's theorems give this robustness.
    local deterministic_lambda = 1 / (p.max_robustness - 1)
    local randomized_lambda = 1 / p.buy_cost - math.log(1 - (1 + 1 / p.buy_cost) / p.max_robustness)

    return ski.scenario {
      buy_cost = p.buy_cost,
      actual = days,
      predicted = noise(p.sigma),
      algorithms = {
        best_for(p.sigma),
        best_for(p.assumed_sigma):named("optimal for σ = " .. p.assumed_sigma),
        ski.deterministic(deterministic_lambda),
        ski.randomized(randomized_lambda),
      },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ" },
}
