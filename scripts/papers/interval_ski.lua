-- Ski rental with an interval for a prediction, under a rule of our own.
local hunch = require "hunch"
local rule = require "interval.rule"
local ski = hunch.ski

---@param lambda number # above 0, and at most 1
---@return hunch.SkiAlgorithm
local function whole_interval(lambda)
  return ski.algorithm {
    name = ("interval(%g)"):format(lambda),
    buy_day = function(buy_cost, interval) return rule.buy_day(lambda, buy_cost, interval) end,
    bound = function(trip) return rule.bound(lambda, trip) end,
    guarantees = { consistency = 2, robustness = 1 + 1 / lambda }, -- a prediction is right if it holds the trip
  }
end

---The paper's rule takes one number, so it gets the middle of the interval.
---@param lambda number
---@return hunch.SkiAlgorithm
local function midpoint(lambda)
  local deterministic = ski.deterministic(lambda)
  return ski.algorithm {
    name = ("midpoint(%g)"):format(lambda),
    buy_day = function(buy_cost, interval)
      return deterministic:buy_day { buy_cost = buy_cost, predicted = (interval.low + interval.high) / 2 }
    end,
    guarantees = { robustness = 1 + 1 / lambda },
  }
end

local break_even = ski.algorithm {
  name = "break-even",
  buy_day = function(buy_cost) return math.ceil(buy_cost) end,
  guarantees = { robustness = 2 },
}

---A forecaster that is surer of some trips than of others, and knows it.
---@param sigma number # the mean of its standard deviations
---@param reach number # of an interval to each side, in standard deviations
---@return hunch.Noise
local function forecaster(sigma, reach)
  return hunch.structured(function(actual, rng)
    local deviation = rng:uniform(0, 2 * sigma)
    local centre = rng:normal(actual, deviation)
    return {
      low = math.max(1, math.floor(centre - reach * deviation)),
      high = math.max(1, math.ceil(centre + reach * deviation)),
    }
  end)
end

---@param trip table
---@return number # by how many days the interval misses
local function miss(trip)
  return math.max(0, trip.predicted.low - trip.actual, trip.actual - trip.predicted.high)
end

return hunch.experiment {
  params = { buy_cost = 100, lambda = 0.25, reach = 1.645 }, -- that reach holds nine trips in ten
  sweep = { sigma = hunch.range(0, 150, 25) },
  trials = 10000,
  scenario = function(p)
    return ski.scenario {
      buy_cost = p.buy_cost,
      actual = hunch.dist.integer(1, 4 * p.buy_cost),
      predicted = forecaster(p.sigma, p.reach),
      error = miss,
      algorithms = { break_even, midpoint(p.lambda), whole_interval(p.lambda) },
    }
  end,
  -- The rule guards against the worst case: with large errors it gains in the tail, and pays for that in the mean.
  plot = { x = "sigma", y = "p99_ratio", xlabel = "The forecaster's typical error σ" },
}
