local hunch = require "hunch"
local t = require "support.helpers"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise

local function run(spec, options, problem)
  return hunch.run(hunch.experiment { scenario = function() return (problem or ski).scenario(spec) end }, options)
end

local function trips(predicted, algorithms)
  return {
    buy_cost = 100,
    actual = dist.integer(1, 400),
    predicted = predicted,
    algorithms = algorithms or { ski.naive() },
  }
end

local function figure3a(noise_at)
  return hunch.experiment {
    sweep = { sigma = { 0, 100, 400 } },
    trials = 30000,
    scenario = function(p)
      return ski.scenario(
        trips(
          noise_at(p.sigma),
          { ski.deterministic(1), ski.deterministic(0.5), ski.randomized(1), ski.randomized(math.log(1.5)) }
        )
      )
    end,
  }
end

describe("experiments", function()
  it("compute the statistics of fixed trials", function()
    local row =
      run({ buy_cost = 4, actual = { 0, 1, 2, 8 }, predicted = { 0, 9, 0, 0 }, algorithms = { ski.naive() } })[1]
    assert.same(
      { 4, 2, 4, 3.5, 1.75, 4.5 },
      { row.trials, row.mean_ratio, row.max_ratio, row.mean_cost, row.mean_opt, row.mean_error }
    )
    t.close(math.sqrt(0.5), row.stderr)
    t.close(2 + 3.182446305 * math.sqrt(0.5), row.ci_high)
  end)

  it("agree with Figure 3a when the noise is a plain or a vectorized function", function()
    t.agrees_with_figure3a(hunch.run(figure3a(function(sigma)
      return function(actual, rng) return actual + rng:normal(0, sigma) end
    end)))
    t.agrees_with_figure3a(hunch.run(figure3a(function(sigma)
      return hunch.vectorized(function(actual, rng) return actual + rng:normal(0, sigma, #actual) end)
    end)))
  end)

  it("keep their rows when a cell or an algorithm is added", function()
    local coin =
      ski.algorithm { name = "coin", buy_day = function(_, _, rng) return rng:integer(1, 9) + math.random(99) end }
    local other = coin:named "other"
    local model = noise.additive(dist.normal(0, 30))
    local all = run(trips(model, { other, ski.naive(), coin }), { trials = 5000 })
    assert.same(all[2], run(trips(model), { trials = 5000 })[1])
    assert.same(all[3], run(trips(model, { coin }), { trials = 5000, workers = 3 })[1])
    assert.are_not.equal(all[1].mean_ratio, all[3].mean_ratio)
    local sweep = figure3a(function(sigma) return noise.additive(dist.normal(0, sigma)) end)
    assert.same(hunch.run(sweep)[5], hunch.run(sweep, { set = { sigma = 100 } })[1])
    assert.are_not.same(hunch.run(sweep), hunch.run(sweep, { seed = 2 }))
  end)

  it("give each cell's scenario the same math.random", function()
    local rows = hunch.run(hunch.experiment {
      sweep = { cell = { 1, 2 } },
      scenario = function()
        return ski.scenario { buy_cost = 2, actual = math.random(1e9), predicted = 0, algorithms = { ski.naive() } }
      end,
    })
    assert.equal(rows[1].mean_cost, rows[2].mean_cost)
  end)

  it("blame the line that made an algorithm or a noise model, though another line made its equal", function()
    for _, padding in ipairs { "", "\n" } do
      local code = "local h = ...; return h.ski.randomized(0.005), h.noise.additive(h.dist.pareto(1e-9))"
      local timid, wild = load(padding .. code, "@made.lua")(hunch)
      local place = ("made.lua:%d:"):format(#padding + 1)
      t.raises(function() run(trips(noise.perfect(), { timid:named "timid" })) end, place)
      t.raises(function() run(trips(wild)) end, place)
    end
  end)

  it("let a callback keep and change its vec without touching the trial", function()
    local kept, copies = {}, {}
    local meddler = hunch.vectorized(function(actual)
      local predicted = actual + 0
      actual[1] = 1e9
      kept[#kept + 1], copies[#kept + 1] = actual, actual:totable()
      return predicted
    end)
    local spec = { jobs = 5, actual = dist.uniform(1, 9), predicted = meddler, algorithms = { sched.spjf() } }
    local row = run(spec, { trials = 200, workers = 1 }, sched)[1]
    collectgarbage()
    assert.same({ 1, 0, 200 }, { row.max_ratio, row.mean_error, #kept })
    for index, list in ipairs(kept) do
      assert.same(copies[index], list:totable())
    end
  end)

  it("take instances from a function, of any length", function()
    local spec = {
      actual = function(rng) return hunch.vec(rng:integer(0, 3), 1) end,
      predicted = noise.perfect(),
      algorithms = { sched.round_robin() },
    }
    local row = run(spec, { trials = 4000 }, sched)[1]
    assert.equal(1.5, row.max_ratio)
    assert.near((1 + 1 + 4 / 3 + 1.5) / 4, row.mean_ratio, 5 * row.stderr)
    spec =
      { instance = function() return { actual = { 2, 1 }, predicted = { 1, 2 } } end, algorithms = { sched.spjf() } }
    assert.equal(1.25, run(spec, { trials = 3 }, sched)[1].mean_ratio)
  end)

  it("run a problem defined in Lua", function()
    local guess = hunch.problem { name = "guess", keys = { "fee" }, opt = function(case) return case.fee end }
    local trust = guess.algorithm {
      name = "trust",
      cost = function(case) return case.fee + math.abs(case.actual - case.predicted) end,
    }
    local spec =
      { fee = 2, actual = dist.normal(0, 1), predicted = noise.additive(dist.constant(3)), algorithms = { trust } }
    t.close(2.5, run(spec, { trials = 500, workers = 2 }, guess)[1].mean_ratio)
    spec.fee = 0
    t.raises(function() run(spec, nil, guess) end, "OPT is 0", "trial 1")
  end)

  it("report a callback's fault with its line and trial", function()
    local calls = 0
    for cause, predicted in pairs {
      ["got nil"] = function() end,
      ['got the string "7"'] = function() return "7" end,
      ["got NaN"] = function() return 0 / 0 end,
      ["boom (trial 1030)"] = function(actual)
        calls = calls + 1
        return calls == 1030 and error "boom" or actual
      end,
      ["raised a table"] = function() error {} end,
      ["got length 1 for 1024"] = hunch.vectorized(function() return hunch.vec { 1 } end),
      ["got inf (trial 7)"] = hunch.vectorized(function(actual)
        actual[7] = 1 / 0
        return actual
      end),
    } do
      t.raises(
        function() run(trips(predicted), { trials = 4096, workers = 1 }) end,
        "experiment_spec.lua:",
        cause,
        "trial"
      )
    end
  end)

  it("never give a silent NaN", function()
    t.raises(
      function() run(trips(noise.multiplicative(dist.lognormal(700, 9))), { trials = 4096 }) end,
      "finite",
      "trial"
    )
    local spec =
      { jobs = 9, actual = dist.uniform(1e307, 1e308), predicted = noise.perfect(), algorithms = { sched.spjf() } }
    t.raises(function() run(spec, nil, sched) end, "too large")
  end)
end)

describe("exact results", function()
  it("are those of Figure 3a", function()
    local experiment = figure3a(function(sigma) return noise.additive(dist.normal(0, sigma)) end)
    local rows = hunch.run(experiment, { exact = true, set = { sigma = hunch.range(0, 400, 10) } })
    assert.same({ 164, 0, 0 }, { #rows, rows[1].trials, rows[1].stderr })
    t.agrees_with_figure3a(rows)
  end)

  it("agree with sampling for each kind of noise, atoms included", function()
    local days = dist.mixture(
      { dist.integer(0, 12), dist.empirical({ 10, 100 }, { 3, 1 }), dist.bernoulli(0.5) },
      { 3, 2, 1 }
    )
    for _, model in ipairs {
      noise.perfect(),
      noise.additive(dist.integer(-2, 2)),
      noise.additive(dist.laplace(1, 3)),
      noise.additive(dist.poisson(2)),
      noise.additive(dist.student_t(4)),
      noise.multiplicative(dist.lognormal(0, 1)),
      noise.multiplicative(dist.gamma(2, 0.5)),
      noise.multiplicative(dist.empirical { 0.1, 1, 2 }),
      noise.multiplicative(dist.pareto(3)),
      noise.replace(0.3, dist.geometric(0.1)),
      noise.multiplicative(dist.weibull(2, 1)),
      noise.additive(dist.uniform(-3, 5)),
      noise.additive(dist.exponential(2)),
    } do
      local spec = {
        buy_cost = 10,
        actual = days,
        predicted = model,
        algorithms = { ski.deterministic(0.3), ski.randomized(0.5) },
      }
      local sampled = run(spec, { trials = 1000000 })
      for index, row in ipairs(run(spec, { exact = true })) do
        assert.near(row.mean_ratio, sampled[index].mean_ratio, 5 * sampled[index].stderr)
        for _, column in ipairs { "mean_cost", "mean_opt", "mean_error" } do
          t.close(row[column], sampled[index][column], 0.02)
        end
      end
    end
  end)

  it("say which part prevents them", function()
    local exact, spec = { exact = true }, trips(noise.perfect())
    t.raises(function()
      run(trips(function(x) return x end), exact)
    end, "predicted is not built-in")
    local own = ski.algorithm { name = "own", buy_day = function() return 1 end }
    t.raises(function() run(trips(noise.perfect(), { own }), exact) end, "own is written in Lua")
    spec.actual = dist.geometric(0.1)
    t.raises(function() run(spec, exact) end, "actual is geometric(0.1)")
    t.raises(
      function() run({ actual = { 1 }, predicted = { 1 }, algorithms = { sched.spjf() } }, exact, sched) end,
      "only ski"
    )
  end)
end)

describe("math.random", function()
  local coin = ski.algorithm { name = "coin", buy_day = function(_, y) return y == 7 and math.random(99) or 9 end }
  local inner = hunch.experiment { trials = 10, scenario = function() return ski.scenario(trips(7, { coin })) end }
  local days = hunch.range(1, 40)
  local actions = {
    run = function() hunch.run(inner) end,
    ["a run that fails"] = function() assert.is_false(pcall(run, trips(error))) end,
    trials = function() hunch.trials(inner)() end,
    eval = function() hunch.eval { problem = "ski", buy_cost = 5, actual = days, predicted = days } end,
    tune = function()
      hunch.tune { problem = "ski", buy_cost = 5, actual = days, predicted = days, max_robustness = 3 }
    end,
    audit = function() coin:audit { buy_cost = 5, predictions = { 1 } } end,
  }
  for name, action in pairs(actions) do
    it("goes on where it was after " .. name, function()
      math.randomseed(42)
      local expected = { math.random(0), math.random(0) }
      math.randomseed(42)
      local first = math.random(0)
      action()
      assert.same(expected, { first, math.random(0) })
    end)
  end

  it("gives a callback that starts a run the trials that it has without one", function()
    local function rows(action)
      local spec = trips(noise.perfect(), { ski.deterministic(1) })
      spec.actual = function()
        action()
        return math.random(400)
      end
      return run(spec, { trials = 200, workers = 1 })
    end
    assert.same(rows(function() end), rows(actions.run))
  end)
end)
