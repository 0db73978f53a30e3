local hunch = require "hunch"
local t = require "support.helpers"
local ski = hunch.ski

local function geometric_days(buy_cost, last)
  local chances, total = {}, (1 - (1 - 1 / buy_cost) ^ last) * buy_cost
  for day = 1, last do
    chances[day] = (1 - 1 / buy_cost) ^ (last - day) / total
  end
  return chances
end

describe("ski", function()
  it("gives the reference costs", function()
    for _, row in ipairs(t.fixture "reference/ski.tsv") do
      local trip = { buy_cost = row.buy_cost, actual = row.actual, predicted = row.predicted }
      t.close(row.cost, ski[row.algorithm](tonumber(row.lambda)):cost(trip))
      t.close(row.opt, ski.opt(trip))
    end
  end)

  it("takes a product within rounding of a whole number as that number", function()
    assert.equal(7, ski.deterministic(0.07):buy_day { buy_cost = 100, predicted = 100 })
    t.close(29 / (1 - 0.99 ^ 29), ski.randomized(0.29):cost { buy_cost = 100, actual = 500, predicted = 500 })
  end)

  it(
    "stays accurate at a buy cost of 10^12",
    function()
      t.close(
        0.5e12 / (1 - math.exp(-0.5)),
        ski.randomized(0.5):cost { buy_cost = 1e12, actual = 1e13, predicted = 1e13 },
        1e-11
      )
    end
  )

  it("keeps every theorem's bound, which is the formula", function()
    local rng = hunch.rng(1)
    for _ = 1, 20000 do
      local b, x = 1 + rng:lognormal(2, 2), rng:geometric(rng:uniform(0.005, 0.5)) - 1
      local trip = { buy_cost = b, actual = x, predicted = x + rng:cauchy(0, 2) * rng:bernoulli(0.8) }
      local l, opt, eta = rng:uniform(1 / b, 1), ski.opt(trip), ski.error(trip)
      for algorithm, formula in pairs {
        [ski.naive()] = 1 + eta / opt,
        [ski.deterministic(l)] = math.min(1 + 1 / l, 1 + l + eta / ((1 - l) * opt)),
        [ski.randomized(l)] = math.min(
          (1 + 1 / b) / (1 - math.exp(1 / b - l)),
          l / (1 - math.exp(-l)) * (1 + eta / opt)
        ),
      } do
        assert(algorithm:cost(trip) <= (opt > 0 and algorithm:bound(trip) * opt * (1 + 1e-12) or 0))
        t.close(opt > 0 and formula or algorithm:bound(trip), algorithm:bound(trip), 1e-7)
      end
    end
  end)

  it("draws buy days with the paper's probabilities", function()
    local rng, counts, draws, algorithm = hunch.rng(2), {}, 40000, ski.randomized(0.5)
    for _ = 1, draws do
      local day = algorithm:buy_day({ buy_cost = 10, predicted = 3 }, rng)
      counts[day] = (counts[day] or 0) + 1
    end
    assert.equal(20, #counts)
    for day, chance in ipairs(geometric_days(10, 20)) do
      assert.near(chance * draws, counts[day], 5 * math.sqrt(chance * draws))
    end
  end)

  it("gives the built-in costs for rewrites in Lua", function()
    local twins = {
      [ski.naive()] = { buy_day = function(b, y) return y >= b and 1 or math.huge end },
      [ski.deterministic(0.5)] = { buy_day = function(b, y) return math.ceil(y >= b and b / 2 or b * 2) end },
      [ski.randomized(0.5)] = { buy_days = function(b, y) return geometric_days(b, y >= b and b // 2 or b * 2) end },
    }
    for built_in, spec in pairs(twins) do
      spec.name = "twin"
      local twin = ski.algorithm(spec)
      for actual = 0, 50 do
        for _, predicted in ipairs { -1, 20.9, 21, 1e9 } do
          local trip = { buy_cost = 21, actual = actual, predicted = predicted }
          t.close(built_in:cost(trip), twin:cost(trip))
        end
      end
    end
  end)

  it("gives the greatest ratio that can occur in an exact run", function()
    local function max_ratio(predicted)
      local spec = { buy_cost = 10, actual = hunch.dist.integer(1, 40), predicted = predicted }
      spec.algorithms = { ski.deterministic(0.5) }
      local experiment = hunch.experiment { scenario = function() return ski.scenario(spec) end }
      return hunch.run(experiment, { exact = true })[1].max_ratio
    end
    t.close(14 / 10, max_ratio(hunch.noise.perfect()))
    t.close(29 / 10, max_ratio(hunch.noise.additive(hunch.dist.normal(0, 10))))
  end)

  it("gives a rule in Lua its own copy of a structured prediction", function()
    local function careless(name)
      return ski.algorithm {
        name = name,
        buy_day = function(_, interval)
          interval.low = interval.low + 1
          return interval.low
        end,
      }
    end
    local trip = { buy_cost = 10, actual = 20, predicted = { low = 2 } }
    assert.same({ 3, 12 }, { careless("a"):buy_day(trip), careless("a"):cost(trip) })
    t.raises(function() ski.naive():cost(trip) end, "naive takes only numbers")
    local spec = { buy_cost = 10, actual = 20, predicted = hunch.structured(function() return { low = 2 } end) }
    spec.algorithms = { careless "a", careless "b" }
    local rows = hunch.run(hunch.experiment { trials = 2, scenario = function() return ski.scenario(spec) end })
    assert.same({ 12, 12 }, { rows[1].mean_cost, rows[2].mean_cost })
  end)

  it("names algorithms, and keeps what they declare", function()
    local original = ski.deterministic(0.5)
    assert.same({ "mine", "deterministic(0.5)" }, { (original:named "mine").name, original.name })
    assert.same({ consistency = 1.5, robustness = 3 }, original:guarantees { buy_cost = 100 })
    local own = ski.algorithm { name = "own", buy_day = function() return 3 end, guarantees = { robustness = 7 } }
    assert.equal(7, own:bound { buy_cost = 5, actual = 1, predicted = 1 })
  end)

  it("says what is wrong, and where", function()
    local trip = { buy_cost = 100, actual = 1, predicted = 1 }
    t.raises(
      function() ski.randomized(0.005):cost(trip) end,
      "ski_spec.lua:",
      "ski.randomized: lambda must be above 1/buy_cost = 0.01, got 0.005"
    )
    t.raises(function() return ski.deterministic(0 / 0) end, "ski_spec.lua:", "got NaN")
    t.raises(function() ski.opt { buy_cots = 3, actual = 1 } end, "did you mean 'buy_cost'")
    t.raises(function() ski.opt { buy_cost = 3, actual = 1.5 } end, "actual must be a whole number")
    t.raises(function() ski.opt { buy_cost = 1, actual = 1 } end, "above 1")
    t.raises(function() ski.naive().cost(trip) end, "colon")
    for cause, spec in pairs {
      ["got 0"] = { buy_day = function() return 0 end },
      ["got nil"] = { buy_day = function() end },
      ["sum to 1, got 0.9"] = { buy_days = function() return { 0.5, 0.4 } end },
      ["probability of day 2"] = { buy_days = function() return { 1.5, -0.5 } end },
    } do
      spec.name = "bad"
      t.raises(function() ski.algorithm(spec):cost(trip) end, "ski_spec.lua:", cause)
    end
  end)
end)
