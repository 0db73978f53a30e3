-- ski.optimal
local hunch = require "hunch"
local t = require "support.helpers"
local ski, dist, noise = hunch.ski, hunch.dist, hunch.noise

local function optimal(given)
  local spec = { buy_cost = 10, max_robustness = 3 }
  for key, value in pairs(given) do
    spec[key] = value
  end
  return ski.optimal(spec)
end

local function mean_ratio(rule, buy_cost, actual, predicted)
  local costs = rule:costs { buy_cost = buy_cost, actual = actual, predicted = predicted }
  return (costs / hunch.vec(actual):clamp(nil, buy_cost)):mean()
end

local function run(spec, options)
  return hunch.run(hunch.experiment { scenario = function() return ski.scenario(spec) end }, options)
end

local function noisy_log(seed, rows, sigma)
  local rng = hunch.rng(seed)
  local actual = rng:integer(1, 40, rows)
  return actual, actual + rng:normal(0, sigma, rows)
end

describe("ski.optimal from data", function()
  it("reaches the reference optimum, and keeps the cap on every trip", function()
    for _, row in ipairs(t.fixture "reference/best_rule.tsv") do
      local actual, predicted, b = hunch.vec(t.list(row.actual)), t.list(row.predicted), row.buy_cost
      local rule = ski.optimal {
        buy_cost = b,
        max_robustness = row.max_robustness,
        objective = row.objective,
        actual = actual,
        predicted = predicted,
        bins = #actual,
      }
      local costs = rule:costs { buy_cost = b, actual = actual, predicted = predicted }
      t.close(row.least_mean, (row.objective == "cost" and costs or costs / actual:clamp(nil, b)):mean(), 1e-6)
      local trips = hunch.vec(1000, 1):cumsum()
      for _, each in ipairs(hunch.vec(predicted):unique()) do
        local all = rule:costs { buy_cost = b, actual = trips, predicted = hunch.vec(#trips, each) }
        assert.is_true((all / trips:clamp(nil, b)):max() <= row.max_robustness * (1 + 1e-14))
      end
    end
  end)

  it("keeps the cap at any buy cost, down to the least that is possible", function()
    local rng = hunch.rng(3)
    for _, b in ipairs { 1.01, 2, 7.3, 401, 3600, 1e9, 1e12 } do
      local actual = (rng:lognormal(0, 2, 200) * b):ceil()
      local predicted = actual * rng:lognormal(0, 1, 200)
      local least = 1 / (1 - math.exp(-1))
      for _, cap in ipairs { least, 1.6, 3, 50 } do
        local rule = optimal { buy_cost = b, max_robustness = cap, actual = actual, predicted = predicted, bins = 3 }
        local audit = rule:audit { buy_cost = b }
        assert.is_true(audit.robustness <= cap * (1 + 1e-13))
        t.close(audit.robustness, rule:guarantees({ buy_cost = b }).robustness, 1e-12)
        t.close(audit.consistency, rule:guarantees({ buy_cost = b }).consistency, 1e-12)
        assert.is_true(mean_ratio(rule, b, actual, predicted) <= least)
      end
    end
  end)

  it("mends the solver's rounding, which shows near the least cap at a large buy cost", function()
    local rng = hunch.rng(4)
    for _ = 1, 40 do
      local b, cap = 10 ^ rng:uniform(9, 12), 1.582 + 10 ^ rng:uniform(-6, -2)
      local rule = optimal { buy_cost = b, max_robustness = cap, actual = (rng:lognormal(-1, 3, 20) * b):floor() }
      assert.is_true(rule:guarantees({ buy_cost = b }).robustness <= cap)
    end
  end)

  it("loses little to its grid of days at a large buy cost", function()
    local actual, predicted = noisy_log(1, 300, 10)
    local function least_mean(scale)
      local rule = optimal { buy_cost = 20 * scale, actual = actual * scale, predicted = predicted, bins = 4 }
      return mean_ratio(rule, 20 * scale, actual * scale, predicted)
    end
    t.close(least_mean(20), least_mean(5e7), 1e-3)
  end)

  it("chooses few bins for useless predictions, and more for good ones", function()
    local function distinct_rules(sigma)
      local actual, predicted = noisy_log(2, 80, sigma)
      local rule = optimal { actual = actual, predicted = predicted }
      return #rule:costs({ buy_cost = 10, actual = hunch.vec(80, 1000), predicted = predicted }):unique()
    end
    assert.equal(1, distinct_rules(1e6))
    assert.is_true(distinct_rules(1) > 1)
  end)

  it("never splits equal predictions, and gives an unseen one the nearest bin", function()
    local rule = optimal {
      actual = { 1, 90, 90, 90, 90, 90, 90, 90 },
      predicted = { 10, 20, 20, 20, 20, 20, 20, 30 },
      bins = 2,
      randomized = false,
    }
    for predicted, day in pairs { [-1e300] = 10, [15] = 10, [15.1] = 5, [1e300] = 5 } do
      assert.equal(day, rule:buy_day { buy_cost = 10, predicted = predicted })
    end
  end)

  it("finds the best single day with randomized = false", function()
    for seed = 1, 30 do
      local actual, b, cap = hunch.rng(seed):geometric(0.1, 12), 2 + seed / 2, 2 + seed % 4
      local best = math.huge
      for day = 1, 200 do
        if (b + day - 1) / math.min(day, b) <= cap then
          local fixed = ski.algorithm { name = "fixed", buy_day = function() return day end }
          best = math.min(best, mean_ratio(fixed, b, actual, actual))
        end
      end
      local rule = optimal { buy_cost = b, max_robustness = cap, actual = actual, randomized = false }
      t.close(best, mean_ratio(rule, b, actual, actual), 1e-7)
    end
  end)

  it("breaks even when the data says nothing, and takes one row or one prediction", function()
    local idle = optimal { actual = { 0, 0, 0 }, predicted = { 1, 2, 3 } }
    assert.equal(10, idle:buy_day { buy_cost = 10, predicted = 2 })
    t.close(1, mean_ratio(optimal { actual = { 4 }, predicted = { 7 } }, 10, { 4 }, { 0 }))
    local actual, same = noisy_log(1, 50, 1), hunch.vec(50, 5)
    t.close(
      mean_ratio(optimal { actual = actual }, 10, actual, same),
      mean_ratio(optimal { actual = actual, predicted = same, bins = 9 }, 10, actual, same)
    )
  end)
end)

describe("ski.optimal from a model", function()
  local function exact_ratio(spec)
    local rule = optimal(spec)
    local scenario = { buy_cost = spec.buy_cost, actual = spec.actual, predicted = spec.predicted or 0 }
    scenario.algorithms = { rule }
    return run(scenario, { exact = true })[1].mean_ratio
  end

  it("beats the paper on Figure 3a", function()
    local days = dist.integer(1, 400)
    for sigma, most in pairs { [25] = 1.162, [100] = 1.292, [250] = 1.405 } do
      local ratio = exact_ratio { buy_cost = 100, actual = days, predicted = noise.additive(dist.normal(0, sigma)) }
      assert.is_true(ratio <= most and ratio > most - 0.005)
    end
    assert.near(1.4370, exact_ratio { buy_cost = 100, actual = days }, 5e-5)
  end)

  it("is the rule for the same outcomes as data", function()
    for model, predict in pairs {
      [noise.additive(dist.integer(-1, 2))] = function(x, k) return x + k - 2 end,
      [noise.multiplicative(dist.integer(-1, 2))] = function(x, k) return x * (k - 2) end,
      [noise.replace(0.5, dist.integer(7, 8))] = function(x, k) return k <= 2 and x or k + 4 end,
    } do
      local actual, predicted = {}, {}
      for x = 1, 12 do
        for k = 1, 4 do
          table.insert(actual, x)
          table.insert(predicted, predict(x, k))
        end
      end
      local from_data = optimal { buy_cost = 6, actual = actual, predicted = predicted, bins = 100 }
      local from_model = exact_ratio { buy_cost = 6, actual = dist.integer(1, 12), predicted = model, bins = 100 }
      t.close(mean_ratio(from_data, 6, actual, predicted), from_model, 1e-7)
    end
  end)

  it("draws from a model that is written in Lua", function()
    local spec = { buy_cost = 10, actual = dist.integer(1, 40), predicted = noise.additive(dist.normal(0, 5)) }
    local best = exact_ratio(spec)
    spec.algorithms = {
      optimal {
        actual = function(rng) return rng:integer(1, 40) end,
        predicted = function(actual, rng) return actual + rng:normal(0, 5) end,
        bins = 32,
      },
    }
    t.close(best, run(spec, { exact = true })[1].mean_ratio, 2e-3)
  end)
end)

describe("the best rule", function()
  local actual, predicted = noisy_log(5, 400, 8)
  local rule = optimal { max_robustness = 2, actual = actual, predicted = predicted, bins = 5 }

  it("draws days whose mean cost is its cost", function()
    local rng, draws = hunch.rng(1), 10000
    for _, guess in ipairs { -5, 15, 50 } do
      local days = hunch.vec(draws)
      for index = 1, draws do
        days[index] = rule:buy_day({ buy_cost = 10, predicted = guess }, rng)
      end
      for _, trip in ipairs { 1, 2, 4, 7, 12, 100 } do
        local mean = days:le(trip):select(days + 9, trip):mean()
        assert.near(rule:cost { buy_cost = 10, actual = trip, predicted = guess }, mean, 0.2)
      end
    end
    t.raises(function() rule:buy_day { buy_cost = 10, predicted = 1 } end, "pass it a hunch.rng")
  end)

  it("states the consistency that it has", function()
    local trips = hunch.vec(500, 1):cumsum()
    local ratios = rule:costs { buy_cost = 10, actual = trips, predicted = trips } / trips:clamp(nil, 10)
    t.close(ratios:max(), rule:guarantees({ buy_cost = 10 }).consistency)
  end)

  it("samples to its exact mean, on any number of workers", function()
    local spec = { buy_cost = 10, actual = dist.integer(0, 40), predicted = noise.additive(dist.normal(0, 8)) }
    spec.algorithms = { rule }
    local sampled = run(spec, { trials = 50001, workers = 1 })
    assert.near(run(spec, { exact = true })[1].mean_ratio, sampled[1].mean_ratio, 4 * sampled[1].stderr)
    assert.same(sampled, run(spec, { trials = 50001, workers = 2 }))
  end)

  it("serves each level of demand", function()
    local series = { buy_cost = 10, actual = hunch.vec(7, 2), predicted = hunch.vec(7, 1) }
    local levels = rule:costs { buy_cost = 10, actual = { 7, 7 }, predicted = { 7, 0 } }
    t.close(levels:sum(), hunch.demand.by_level(rule):cost(series))
  end)

  it("is refused at another buy cost", function()
    local cause = "made for a buy cost of 10, and cannot be used at 11"
    t.raises(function() rule:cost { buy_cost = 11, actual = 1, predicted = 1 } end, "optimal_spec.lua:", cause)
    t.raises(function() rule:audit { buy_cost = 11 } end, cause)
    t.raises(function() run { buy_cost = 11, actual = 1, predicted = 1, algorithms = { rule } } end, cause)
    local series = { buy_cost = 11, actual = { 1 }, predicted = { 1 } }
    t.raises(function() hunch.demand.by_level(rule):cost(series) end, cause)
  end)
end)

describe("ski.optimal's errors", function()
  it("name the least cap, which then works", function()
    for least, spec in pairs {
      [1.535340] = {},
      [1.9] = { randomized = false },
      [1.958334] = { buy_cost = 12.5, randomized = false },
    } do
      spec.actual, spec.max_robustness = { 3, 30 }, least - 2e-6
      t.raises(function() optimal(spec) end, "optimal_spec.lua:")
      t.close(least, tonumber(select(2, pcall(optimal, spec)):match "the least possible is (.*)"), 1e-6)
      spec.max_robustness = least
      assert.is_true(optimal(spec):guarantees({ buy_cost = spec.buy_cost or 10 }).robustness <= least)
    end
  end)

  it("name the key", function()
    for cause, spec in pairs {
      ["actual is empty"] = { actual = {} },
      ["actual[2] must be a whole number"] = { actual = { 1, 1.5 } },
      ["each actual value must be a whole number"] = { actual = function() return 0.5 end },
      ["of one length, got 2 and 1"] = { actual = { 1, 2 }, predicted = { 1 } },
      ["actual must be a list, since predicted is one"] = { actual = dist.integer(1, 2), predicted = { 1, 2 } },
      ["this model is structured"] = { actual = { 1 }, predicted = hunch.structured(function() return {} end) },
      ["bins must be a whole number"] = { actual = { 1 }, bins = 0 },
      ["at most 10000 bins"] = { actual = { 1 }, predicted = noise.additive(dist.normal(0, 1)), bins = 10001 },
      ["objective must be one of ratio, cost"] = { actual = { 1 }, objective = "regret" },
      ["max_robustness must be a number"] = { actual = { 1 }, max_robustness = 0 / 0 },
      ["buy_cost must be at most 10^12"] = { actual = { 1 }, buy_cost = 1e13 },
    } do
      t.raises(function() optimal(spec) end, "optimal_spec.lua:", cause)
    end
  end)

  it("say what to install when Clp is missing, which nothing else needs", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n1,1\n20,20\n", ["libClp.so.1"] = "", ["libClp.so"] = "" }
    local command = "LD_LIBRARY_PATH=$PWD hunch tune ski a.csv --buy-cost 10 --max-robustness 3 --no-plot"
    here.fails(command .. " --family optimal", 1, "Clp cannot be loaded", "coinor-libclp-dev")
    here.ok(command)
  end)
end)
