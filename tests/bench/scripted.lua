-- What users write themselves. WORK=NAME picks an experiment. With a NAME as its argument, the script makes the
-- same calls in a bare loop instead.
local hunch = require "hunch"
local ski, dist, noise = hunch.ski, hunch.dist, hunch.noise

local BUY_COST = 100
local SIGMAS = hunch.range(0, 400, 10)
local DAYS = { eager = { 50, 200 }, even = { 100, 100 } } -- to buy on, for a long prediction and for a short one

local function opt(trip)
  return math.min(trip.actual, trip.b)
end

local function cost_of(early, late)
  return function(trip)
    local day = trip.predicted >= trip.b and early or late
    return trip.actual >= day and trip.b + day - 1 or trip.actual
  end
end

local function vectorized_opt(trips)
  return trips.actual:clamp(nil, trips.b)
end

local function vectorized_cost_of(early, late)
  return hunch.vectorized(function(trips)
    local days = trips.predicted:ge(trips.b):select(early, late)
    return trips.actual:ge(days):select(days + (trips.b - 1), trips.actual)
  end)
end

local function trip_at(sigma)
  return function(rng)
    local days = rng:integer(1, 400)
    return { b = BUY_COST, actual = days, predicted = days + rng:normal(0, sigma) }
  end
end

local function both_rules(problem, make_cost)
  return {
    problem.algorithm { name = "eager", cost = make_cost(table.unpack(DAYS.eager)) },
    problem.algorithm { name = "even", cost = make_cost(table.unpack(DAYS.even)) },
  }
end

local function sampled(sigma, spec)
  spec.actual, spec.predicted = dist.integer(1, 400), noise.additive(dist.normal(0, sigma))
  return spec
end

local function of_numbers(own_opt, make_cost)
  local rent = hunch.problem { name = "rent", keys = { "b" }, domain = "whole", opt = own_opt }
  local algorithms = both_rules(rent, make_cost)
  return function(p) return rent.scenario(sampled(p.sigma, { b = BUY_COST, algorithms = algorithms })) end
end

local function of_ski(...)
  local algorithms = { ... }
  return function(p) return ski.scenario(sampled(p.sigma, { buy_cost = BUY_COST, algorithms = algorithms })) end
end

local function chances(buy_cost, predicted)
  local last, by_day = predicted >= buy_cost and 50 or 200, {}
  local keep = 1 - 1 / buy_cost
  for day = 1, last do
    by_day[day] = keep ^ (last - day) / (buy_cost * (1 - keep ^ last))
  end
  return by_day
end

-- Ski rental with six shops, and several predictions that vote.
local function shops_cost(trip)
  local shops, votes, long = #trip.buy, #trip.predicted, 0
  for _, guess in ipairs(trip.predicted) do
    long = guess >= trip.buy[shops] and long + 1 or long
  end
  local shop, day = 1, math.ceil((votes - 2 * long + 1) * trip.buy[1] / 0.5)
  if long >= votes / 2 then
    shop, day = shops, math.ceil(0.5 * trip.buy[shops] / (2 * long - votes + 1))
  end
  return trip.actual >= day and (day - 1) * trip.rent[shop] + trip.buy[shop] or trip.actual * trip.rent[shop]
end

local function shops_opt(trip)
  return math.min(trip.actual * trip.rent[1], trip.buy[#trip.buy])
end

local shops = hunch.problem { name = "shops", keys = { "buy", "rent" }, domain = "whole", opt = shops_opt }
local VOTES, SHOP_SIGMAS = { 1, 3, 5, 8 }, hunch.range(0, 300, 25)

local tables = hunch.problem { name = "rent", domain = "any", opt = opt }

local solved = hunch.problem {
  name = "solved",
  solve = function(day)
    local sum = 0
    for step = 1, 100000 do
      sum = sum + day.actual / step
    end
    return sum
  end,
}

local function regret(trial)
  return trial.cost - trial.opt
end

local WORK = {
  numbers = { scenario = of_numbers(opt, cost_of) },
  vectorized = { scenario = of_numbers(hunch.vectorized(vectorized_opt), vectorized_cost_of) },
  any = {
    scenario = function(p)
      return tables.scenario { instance = trip_at(p.sigma), algorithms = both_rules(tables, cost_of) }
    end,
  },
  shops = {
    sweep = { sigma = SHOP_SIGMAS, votes = VOTES },
    trials = 10000,
    scenario = function(p)
      return shops.scenario {
        buy = { 100, 95, 90, 85, 80, 75 },
        rent = { 1, 1.05, 1.1, 1.15, 1.2, 1.25 },
        actual = dist.integer(1, 300),
        predicted = hunch.structured(function(days, rng) return days + rng:normal(0, p.sigma, p.votes) end),
        algorithms = { shops.algorithm { name = "vote", cost = shops_cost } },
      }
    end,
  },
  metric = { metrics = { regret = regret }, scenario = of_ski(ski.deterministic(0.5), ski.randomized(0.5)) },
  vectorized_metric = {
    metrics = { regret = hunch.vectorized(regret) },
    scenario = of_ski(ski.deterministic(0.5), ski.randomized(0.5)),
  },
  rule = {
    scenario = of_ski(
      ski.algorithm { name = "own", buy_day = function(b, predicted) return predicted >= b and 50 or 200 end },
      ski.randomized(0.5)
    ),
  },
  buy_days = { trials = 2000, scenario = of_ski(ski.algorithm { name = "own", buy_days = chances }) },
  solve = {
    sweep = { sigma = hunch.range(0, 100, 10) },
    trials = 500,
    scenario = function(p)
      local follow = solved.algorithm { name = "follow", cost = function(day) return 20 * day.actual end }
      return solved.scenario(sampled(p.sigma, { algorithms = { follow } }))
    end,
  },
}

local BARE = {}

function BARE.any(rng)
  local costs = { cost_of(table.unpack(DAYS.eager)), cost_of(table.unpack(DAYS.even)) }
  for _, sigma in ipairs(SIGMAS) do
    local draw, sums = trip_at(sigma), { 0, 0 }
    for _ = 1, 100000 do
      local trip = draw(rng)
      local best = opt(trip)
      for rule = 1, 2 do
        sums[rule] = sums[rule] + costs[rule](trip) / best
      end
    end
  end
end

-- With the shops' prices written into the formulas, and no instance at all.
function BARE.shops(rng)
  for _, votes in ipairs(VOTES) do
    for _, sigma in ipairs(SHOP_SIGMAS) do
      local sum = 0
      for _ = 1, 10000 do
        local days, long = rng:integer(1, 300), 0
        for _, guess in ipairs(days + rng:normal(0, sigma, votes)) do
          long = guess >= 75 and long + 1 or long
        end
        local day, rent, buy = math.ceil((votes - 2 * long + 1) * 200), 1, 100
        if long >= votes / 2 then
          day, rent, buy = math.ceil(37.5 / (2 * long - votes + 1)), 1.25, 75
        end
        sum = sum + (days >= day and (day - 1) * rent + buy or days * rent) / math.min(days, 75)
      end
    end
  end
end

function BARE.buy_days(rng)
  for _, sigma in ipairs(SIGMAS) do
    for _, predicted in ipairs(rng:integer(1, 400, 2000) + rng:normal(0, sigma, 2000)) do
      chances(BUY_COST, predicted)
    end
  end
end

if BARE[...] then
  return BARE[...](hunch.rng(1))
end
local spec = WORK[os.getenv "WORK"]
spec.sweep, spec.trials = spec.sweep or { sigma = SIGMAS }, spec.trials or 100000
return hunch.experiment(spec)
