-- Ski rental with a calibrated probability for a prediction (Shen, Vitercik and Wikum).
local hunch = require "hunch"
local ski = hunch.ski

---@param alpha number # the calibration error
---@return hunch.SkiAlgorithm # whose prediction estimates P(actual > buy_cost)
local function calibrated(alpha)
  return ski.algorithm {
    name = "calibrated",
    buy_day = function(buy_cost, predicted)
      local chance = math.max(0, math.min(1, predicted))
      local rented_days = buy_cost
      if chance > (4 + 3 * alpha) / 5 then
        rented_days = buy_cost * math.sqrt((1 - chance + alpha) / (chance + alpha))
      end
      return math.floor(rented_days) + 1
    end,
  }
end

local likelier = ski.algorithm {
  name = "bet on the likelier",
  buy_day = function(_, chance)
    if chance > 0.5 then
      return 1
    end
    return math.huge -- never
  end,
}

return hunch.experiment {
  params = { buy_cost = 100, alpha = 0 },
  sweep = { sigma = hunch.range(0, 250, 25) },
  trials = 10000,
  scenario = function(p)
    local blur = hunch.dist.normal(0, p.sigma)
    return ski.scenario {
      buy_cost = p.buy_cost,
      -- The forecaster knows a trip's mean length, and so the true chance that it outlasts buy_cost.
      instance = function(rng)
        local mean = rng:integer(1, 3 * p.buy_cost)
        local days = math.max(1, math.ceil(mean + blur:sample(rng)))
        return { actual = days, predicted = 1 - blur:cdf(p.buy_cost - mean) }
      end,
      algorithms = { calibrated(p.alpha), likelier, ski.deterministic(1):named "break-even" },
    }
  end,
  plot = { x = "sigma", xlabel = "What the forecaster cannot know, σ", yrange = { 0.95, 2 } },
}
