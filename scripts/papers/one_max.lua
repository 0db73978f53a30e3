-- One-max search: sell once, at the highest price you can, with a prediction of that price.
--
-- The rule is that of Sun, Lee, Hajiesmaili, Wierman and Tsang. Its two guarantees were not checked against their
-- paper. `hunch audit` on this file comes close to both, and refutes neither.
local hunch = require "hunch"

local LOW, HIGH = 1, 5 -- every price lies between these

---@param value number
---@return number
local function clamp(value)
  return math.max(LOW, math.min(HIGH, value))
end

local search = hunch.problem {
  name = "one_max",
  domain = "any", -- `actual` is a list of prices, and `predicted` is one number
  goal = "max",   -- `cost` is a gain, so each ratio is at most 1
  opt = function(case) return case.actual:max() end,
  error = function(case) return math.abs(case.predicted - case.actual:max()) end,

  -- For the audit: a right prediction, and an instance near to this one. `case` is a copy.
  perfect = function(case) return case.actual:max() end,
  mutate = function(case, rng)
    local shift = rng:normal(0, 0.5)
    if rng:bernoulli(0.2) == 1 then
      case.predicted = clamp(case.predicted + shift)
    else
      local day = rng:integer(1, #case.actual)
      case.actual[day] = clamp(case.actual[day] + shift)
    end
    return case
  end,
}

---@param prices hunch.vec
---@param threshold number
---@return number # the first price that reaches the threshold, or else the last
local function sell(prices, threshold)
  for _, price in ipairs(prices) do
    if price >= threshold then
      return price
    end
  end
  return prices[#prices]
end

---It gains at least OPT / gamma, and OPT / c with a right prediction.
---@param lambda number # above 0 and at most 1, which ignores the prediction
---@return hunch.Algorithm
local function reservation_price(lambda)
  local theta = HIGH / LOW
  local gamma = (math.sqrt((1 - lambda) ^ 2 + 4 * lambda * theta) - (1 - lambda)) / (2 * lambda)
  local c = theta / gamma
  return search.algorithm {
    name = ("reservation(%g)"):format(lambda),
    guarantees = { consistency = 1 / c, robustness = 1 / gamma },
    cost = function(case)
      if case.predicted < LOW * c then
        return sell(case.actual, LOW * c)
      elseif case.predicted >= LOW * gamma then
        return sell(case.actual, LOW * gamma)
      end
      return sell(case.actual, lambda * LOW * gamma + (1 - lambda) * case.predicted / c)
    end,
  }
end

local trusting = search.algorithm {
  name = "wait for the predicted price",
  guarantees = { consistency = 1, robustness = LOW / HIGH },
  cost = function(case) return sell(case.actual, case.predicted) end,
}

return hunch.experiment {
  params = { days = 8, lambda = 0.5 },
  sweep = { sigma = { 0, 0.25, 0.5, 1, 2 } },
  trials = 2000,
  scenario = function(p)
    return search.scenario {
      instance = function(rng)
        local prices = rng:uniform(LOW, HIGH, p.days)
        return { actual = prices, predicted = clamp(prices:max() + rng:normal(0, p.sigma)) }
      end,
      algorithms = { reservation_price(1):named "ignore the prediction", reservation_price(p.lambda), trusting },
    }
  end,
  plot = { x = "sigma", xlabel = "Error σ of the predicted highest price", ylabel = "Price got ÷ highest price" },
}
