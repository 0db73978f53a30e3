local hunch = require "hunch"
local t = require "support.helpers"
local dist = hunch.dist

local DRAWS = 2000000
local LEVELS =
  { 1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999, 0.9999, 0.99999 }

-- Just above the quantile, so that an atom there falls below it.
local function edge_at(law, level)
  local low, high = -1e9, 1e9
  for _ = 1, 120 do
    local middle = (low + high) / 2
    if law:cdf(middle) < level then
      low = middle
    else
      high = middle
    end
  end
  return high + math.abs(high) * 1e-12 + 1e-20
end

-- Pearson's statistic for a sorted sample, over bins that reach far into both tails of `law`.
-- With at most 19 degrees of freedom, a right law exceeds 60 with a chance below 4e-6.
local function misfit(sample, law)
  local sum, last_cdf, last_count = 0, 0, 0
  for index = 1, #LEVELS + 1 do
    local edge = LEVELS[index] and edge_at(law, LEVELS[index]) or math.huge
    local cdf, count = law:cdf(edge), sample:count_below({ edge })[1]
    local expected = (cdf - last_cdf) * #sample
    if expected > 5 or (index > #LEVELS and expected > 0) then
      sum = sum + (count - last_count - expected) ^ 2 / math.max(expected, 5)
      last_cdf, last_count = cdf, count
    end
  end
  return sum
end

describe("distributions", function()
  local cases, order = {}, {}
  for _, row in ipairs(t.fixture "cdf.tsv") do
    local name = ("%s(%s)"):format(row.family, row.params)
    if not cases[name] then
      table.insert(order, name)
      cases[name] = { family = row.family, params = t.list(row.params) }
    end
    table.insert(cases[name], row)
  end

  for _, name in ipairs(order) do
    it(name .. " has SciPy's CDF, and fits it but not a near miss", function()
      local case = cases[name]
      local right = dist[case.family](table.unpack(case.params))
      for _, row in ipairs(case) do
        t.close(row.scipy_cdf, right:cdf(row.x), 1e-8)
      end
      local sample = right:sample(hunch.rng(1), DRAWS):sort()
      assert.is_true(misfit(sample, right) < 60)
      for index, value in ipairs(case.params) do
        local wrong = { table.unpack(case.params) }
        wrong[index] = case.family == "integer" and value + 1 or value * 1.04
        assert.is_true(misfit(sample, dist[case.family](table.unpack(wrong))) > 60)
      end
    end)
  end

  it("draws from weighted values and mixtures", function()
    for _, make in ipairs {
      function(weight) return dist.empirical({ 5, -1, 7, 9 }, { weight, 2, 0, 0.01 }) end,
      function(weight)
        return dist.mixture({ dist.normal(0, 1), dist.poisson(20), dist.constant(3) }, { weight, 2, 1 })
      end,
    } do
      local sample = make(1):sample(hunch.rng(2), DRAWS):sort()
      assert.is_true(misfit(sample, make(1)) < 60 and misfit(sample, make(1.04)) > 60)
    end
  end)

  it("takes a Lua distribution wherever it takes a built-in one", function()
    local by_quantile = dist.custom { quantile = function(u) return -math.log(1 - u) end }
    local by_sampler = dist.custom { sample = function(rng) return rng:gamma(1, 1) end }
    local mixed = dist.mixture({ by_quantile, by_sampler, dist.exponential(1) }, { 1, 1, 1 })
    local errors = hunch.noise.additive(mixed):apply(hunch.vec(100000), hunch.rng(3))
    assert.is_true(misfit(errors:sort(), dist.exponential(1)) < 60)
    t.raises(function()
      dist.custom({ sample = function() end }):sample(hunch.rng(1))
    end, "dist_spec.lua:", "got nil")
  end)

  it("is the same through the rng's methods, and allows a spread of 0", function()
    assert.equal(dist.normal(1, 2):sample(hunch.rng(4), 9), hunch.rng(4):normal(1, 2, 9))
    assert.equal(dist.empirical({ 1, 2, 3 }):sample(hunch.rng(4), 9), hunch.rng(4):empirical({ 1, 2, 3 }, nil, 9))
    assert.same({ 5, 1, 0 }, { hunch.rng(1):normal(5, 0), hunch.rng(1):lognormal(0, 0), hunch.rng(1):exponential(0) })
  end)

  it("samples binomial and zipf at the ends of their ranges", function()
    local rng = hunch.rng(5)
    assert.same({ 0, 7, 0, 1 }, { rng:binomial(7, 0), rng:binomial(7, 1), rng:binomial(0, 0.5), rng:zipf(2, 1) })
    assert.equal(1, rng:zipf(1e308, 1e9, 1000):max())
    assert.is_true(misfit(rng:zipf(0, 1e9, DRAWS):sort(), dist.integer(1, 1e9)) < 60)
    assert.is_true(misfit(rng:zipf(1.001, 1e9, DRAWS):sort(), dist.zipf(1.001, 1e9)) < 60)
    assert.is_true(misfit(rng:binomial(1e9, 3e-9, DRAWS):sort(), dist.poisson(3)) < 60)
  end)

  it("refuses bad parameters", function()
    t.raises(function() return dist.normal(0, -1) end, "dist_spec.lua:", "dist.normal: sd must be")
    t.raises(function() dist.integer(5, 1) end, "lo must not be above hi")
    t.raises(function() dist.binomial(2.5, 0.5) end, "n must be a whole number from 0 to 10^9")
    t.raises(function() dist.zipf(1, 0) end, "n must be at least 1")
    t.raises(function() dist.empirical {} end, "dist.empirical")
    t.raises(function() dist.empirical({ 1, 2 }, { 0, 0 }) end, "weight")
    t.raises(function() hunch.rng(1):normal(0, 1, 1e15) end, "from 0 to 100000000")
  end)
end)

describe("an rng's method", function()
  it("goes by the parameters of each call, whatever the call before it had", function()
    local rng = hunch.rng(1)
    assert.same({ 3, 3, 4 }, { rng:integer(3, 3), rng:integer(3, 3), rng:integer(4, 4) })
    assert.is_true(rng:integer(4, 1 << 40) > 4)
    for _ = 1, 2 do
      assert.is_false(pcall(rng.integer, rng, 4, 3))
    end
    assert.equal(0, rng:normal(0, 0))
    assert.is_false(pcall(rng.normal, rng, 0, 0, 1, 1))
  end)

  it("checks the parameters of its very first call, though they are all 0", function()
    local here = t.folder { ["a.lua"] = 'require("hunch").rng(1):weibull(0, 0)' }
    here.fails("hunch run a.lua", 1, "a.lua:1: rng:weibull: shape must be")
  end)
end)
