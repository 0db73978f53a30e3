-- Learning how far to trust a predictor, over a sequence of ski trips.
--
-- Hedge keeps a weight for each of a few values of lambda, and pays the weighted mean of what their rules cost.
-- Its regret is what it has paid beyond the best single lambda so far, with costs scaled to [0, 1].
local hunch = require "hunch"

local LAMBDAS = { 0.25, 0.5, 0.75, 1 }

---@class Season: hunch.Instance
---@field buy_cost integer
---@field actual hunch.vec # the length of each trip
---@field predicted hunch.vec

local seasons = hunch.problem {
  name = "seasons",
  keys = { "buy_cost" },
  length = "rounds",
  domain = "whole",
  ---@param season Season
  opt = function(season) return season.actual:clamp(nil, season.buy_cost):sum() end,
  ---@param season Season
  prepare = function(season) -- each lambda's cost in each round
    local costs = {}
    for k, lambda in ipairs(LAMBDAS) do
      costs[k] = hunch.ski.deterministic(lambda):costs(season)
    end
    return costs
  end,
}

---@param name string
---@param speed number # a factor on the learning rate, for which 1 gives a regret of at most sqrt(T ln K / 2)
---@return hunch.Algorithm
local function hedge(name, speed)
  return seasons.algorithm {
    name = name,
    ---@param season Season
    cost = function(season, _, costs)
      local rounds = #season.actual
      local rate = speed * math.sqrt(8 * math.log(#LAMBDAS) / rounds)
      local scale = season.buy_cost * (1 + 1 / LAMBDAS[1]) -- no trip costs more
      local totals, paid, regret = hunch.vec(#LAMBDAS), 0, {}
      for round = 1, rounds do
        local weights = ((totals:min() - totals) * rate / scale):exp()
        weights = weights / weights:sum()
        for k = 1, #LAMBDAS do
          paid = paid + weights[k] * costs[k][round]
          totals[k] = totals[k] + costs[k][round]
        end
        regret[round] = (paid - totals:min()) / scale
      end
      return paid, regret
    end,
  }
end

return hunch.experiment {
  params = { buy_cost = 100, rounds = 2000 },
  sweep = { sigma = { 20, 1000 } },
  trials = 100,
  scenario = function(p)
    return seasons.scenario {
      buy_cost = p.buy_cost,
      rounds = p.rounds,
      actual = hunch.dist.integer(1, 4 * p.buy_cost),
      predicted = hunch.noise.additive(hunch.dist.normal(0, p.sigma)),
      algorithms = { hedge("Hedge", 1), hedge("Hedge at 10 times the rate", 10), hedge("Equal weights", 0) },
    }
  end,
  series = { regret = function(trial) return trial.details end },
  plot = { kind = "series", y = "regret", xlabel = "Round", ylabel = "Mean regret" },
}
