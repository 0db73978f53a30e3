local hunch = require "hunch"
local t = require "support.helpers"
local dist, ski = hunch.dist, hunch.ski

local DRAWS = 100000

local function run(actual, predicted, options)
  local scenario = { buy_cost = 10, actual = actual, predicted = predicted, algorithms = { ski.deterministic(0.5) } }
  return hunch.run(hunch.experiment { scenario = function() return ski.scenario(scenario) end }, options)[1]
end

-- E|X - x|, as --exact finds it for the error of a prediction that X replaces.
local function exact_distance(d, x)
  return run(dist.constant(x), hunch.noise.replace(1, d), { exact = true, workers = 1 }).mean_error
end

local function agrees_with_its_samples(d, low, high)
  local sample = d:sample(hunch.rng(1), DRAWS):sort()
  assert.is_true(sample[1] >= low and sample[DRAWS] <= high)
  for _, place in ipairs { DRAWS // 100, DRAWS // 3, DRAWS * 9 // 10 } do
    assert.near(sample:le(sample[place]):mean(), d:cdf(sample[place]), 0.007)
  end
  for _, x in ipairs { 0, math.max(0, sample[DRAWS // 2] // 1), 1000 } do
    local distances = (sample - x):abs()
    local stderr = math.sqrt(((distances - distances:mean()) ^ 2):mean() / DRAWS)
    assert.near(distances:mean(), exact_distance(d, x), 4.5 * stderr + 1e-9)
  end
end

describe("dist.truncated", function()
  local heavy_on_the_left = dist.truncated(dist.cauchy(0, 2), nil, 1)
  for _, case in ipairs {
    { dist.normal(1, 2), -1, 9 },
    { dist.normal(1, 2), 0.5, 2 },
    { dist.normal(0, 1), 0.5, 2 },
    { dist.normal(0, 1), 30 },
    { dist.normal(0, 1), 8, 8.1 },
    { dist.normal(50, 2), nil, 10 },
    { dist.normal(0, 1e7), 0, 3 },
    { dist.integer(-5, 20), 1.5, 7 },
    { dist.uniform(0, 9), 2 },
    { dist.lognormal(1, 1), 2, 9 },
    { dist.exponential(3), 12 },
    { dist.laplace(2, 3), -4, 6 },
    { dist.laplace(2, 3), 1 },
    { dist.cauchy(2, 3), -4, 60 },
    { dist.pareto(0.8, 2), 3, 50 },
    { dist.weibull(2, 5), nil, 4 },
    { dist.gamma(0.5, 4), 1 },
    { dist.student_t(0.7), -2, 9 },
    { dist.student_t(1), -2, 9 },
    { dist.student_t(5), 1 },
    { dist.poisson(6), 6, 9 },
    { dist.geometric(0.1), 5 },
    { dist.bernoulli(0.3), 1 },
    { dist.binomial(40, 0.3), 10, 14 },
    { dist.binomial(40, 0.9) },
    { dist.zipf(1, 1000), 5, 500 },
    { dist.zipf(2.5, 30) },
    { dist.empirical({ -1, 0.5, 2, 7 }, { 1, 2, 3, 4 }), 0.5, 2 },
    { dist.mixture { dist.normal(3, 1), dist.constant(4), dist.poisson(9) }, 4 },
    { dist.mixture { heavy_on_the_left, dist.exponential(2) }, -3 },
    { dist.truncated(dist.gamma(2, 2), 1, 6), 3, 8 },
  } do
    local base, low, high = case[1], case[2], case[3]
    it(("of %s from %s to %s has the CDF and the mean error of its samples"):format(base, low, high), function()
      agrees_with_its_samples(dist.truncated(base, low, high), low or -math.huge, high or math.huge)
    end)
  end

  it("has SciPy's CDF, and includes both ends", function()
    t.close(0.6333043230693894, dist.truncated(dist.normal(1, 2), -1, 9):cdf(2))
    t.close(0.4516628657389751, dist.truncated(dist.normal(0, 1), 30):cdf(30.02))
    t.close(1 / 3, dist.truncated(dist.integer(1, 9), 2, 4):cdf(2))
    assert.equal(3, dist.truncated(dist.poisson(2), 3, 3):sample(hunch.rng(1)))
    assert.equal(math.huge, exact_distance(heavy_on_the_left, 0))
  end)

  it("takes one random number for each sample, and keeps those of its base that are in range", function()
    for _, base in ipairs { dist.normal(0, 1), dist.cauchy(0, 1) } do
      local whole, cut, rng = base:sample(hunch.rng(2), 99), hunch.rng(2):truncated(base, 0, nil, 99), hunch.rng(2)
      assert.equal(whole:ge(0):select(whole, cut), cut)
      for _, value in ipairs(cut) do
        assert.equal(value, rng:truncated(base, 0))
      end
    end
  end)

  it("cuts a distribution written in Lua", function()
    local unit = dist.custom { quantile = function(u) return u end }
    local sample = dist.truncated(unit, 0.2, 0.4):sample(hunch.rng(1), 10000)
    assert.is_true(sample:min() >= 0.2 and sample:max() <= 0.4)
    assert.near(0.3, sample:mean(), 0.003)
    t.raises(function() dist.truncated(unit, 2):sample(hunch.rng(1)) end, "truncated_spec.lua:", "no mass")
  end)

  it("refuses a range with no mass, or too little", function()
    local rare = dist.mixture { dist.truncated(dist.exponential(1), 8) }
    for _, case in ipairs {
      { dist.uniform(0, 1), 2, 3 },
      { dist.uniform(0, 1), 1, 3 },
      { dist.normal(5, 1), 5, 5 },
      { dist.normal(0, 1), 50 },
      { dist.normal(0, 1), math.huge },
      { dist.normal(0, 0), 1, 2 },
      { dist.integer(1, 9), 1.2, 1.8 },
      { dist.empirical { 1, 5 }, 2, 4 },
      { dist.exponential(1), 12 },
      { dist.laplace(1, 1e-300), 1 + 2 ^ -52 },
      { rare, 14 },
    } do
      t.raises(function() dist.truncated(table.unpack(case)) end, "truncated_spec.lua:", "has no mass")
    end
    t.raises(function() dist.truncated(rare, 2, 1) end, "low must not be above high")
    t.raises(function() dist.truncated(rare, 0 / 0) end, "low must be a number or nil, got NaN")
    t.raises(function() dist.truncated(1, 2, 3) end, "d must be a distribution")
  end)
end)

describe("binomial, zipf and truncated in an experiment", function()
  local function noise(high) return hunch.noise.additive(dist.truncated(dist.cauchy(0, 3), -9, high)) end

  it("give the exact result, within the error of sampling", function()
    for _, actual in ipairs {
      dist.binomial(30, 0.3),
      dist.zipf(1.2, 500),
      dist.truncated(dist.geometric(0.1), 3, 40),
      dist.truncated(dist.empirical({ 2, 8, 1e9, 2e9 }, { 1, 2, 1e-9, 4 }), 0, 1e9),
      dist.mixture { dist.truncated(dist.mixture { dist.poisson(9), dist.constant(2) }, 0, 12), dist.constant(30) },
    } do
      local exact = run(actual, noise(20), { exact = true, workers = 1 })
      local sampled = run(actual, noise(20), { trials = 400000, workers = 1 })
      assert.near(exact.mean_ratio, sampled.mean_ratio, 4.5 * sampled.stderr)
      t.close(exact.mean_opt, sampled.mean_opt, 0.01)
    end
  end)

  it("give each cell of a sweep what it gets alone", function()
    local function actual(p) return dist.truncated(dist.zipf(p.exponent, 99), 2, 10 * p.high) end
    local rows = hunch.run(
      hunch.experiment {
        sweep = { exponent = { 0.5, 1 }, high = { 3, 9 } },
        scenario = function(p)
          local algorithms = { ski.deterministic(0.5) }
          return ski.scenario { buy_cost = 10, actual = actual(p), predicted = noise(p.high), algorithms = algorithms }
        end,
      },
      { trials = 3000, workers = 1 }
    )
    assert.equal(4, #rows)
    for _, row in ipairs(rows) do
      assert.equal(run(actual(row), noise(row.high), { trials = 3000, workers = 1 }).mean_ratio, row.mean_ratio)
    end
  end)
end)
