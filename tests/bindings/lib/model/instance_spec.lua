local hunch = require "hunch"
local t = require "support.helpers"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise

local function run(problem, spec, options)
  return hunch.run(hunch.experiment { scenario = function() return problem.scenario(spec) end }, options)
end

local function one() return 1 end

local interval = hunch.structured(function(actual) return { low = actual - 5, high = actual + 20 } end)
local cautious = ski.algorithm {
  name = "cautious",
  buy_day = function(buy_cost, predicted) return predicted.low >= buy_cost and 1 or buy_cost end,
}

local ONE_MAX = [[
local hunch = require "hunch"
local search = hunch.problem {
  name = "search",
  domain = "any",
  goal = "max",
  opt = function(case) return case.prices:max() end,
}
local guess = search.algorithm {
  name = "guess",
  cost = function(case, rng) return case.prices[rng:integer(1, 2) + math.random(2)] end,
}
local first = search.algorithm { name = "first", cost = function(case) return case.prices[1] end }
return hunch.experiment {
  sweep = { top = { 2, 9 } },
  trials = 500,
  scenario = function(p)
    return search.scenario {
      instance = function(rng)
        return { prices = rng:uniform(1, p.top, 4), ["end"] = { "a\n\"", { 0.1, 4.0 }, [7] = false, x = -1 / 0 } }
      end,
      algorithms = { guess, first },
    }
  end,
}
]]

describe("a structured prediction", function()
  it("reaches a ski rule whole, and has no error unless the scenario gives one", function()
    local spec = { buy_cost = 10, actual = { 5, 12, 15, 40 }, predicted = interval, algorithms = { cautious } }
    local row = run(ski, spec, { trials = 4 })[1]
    assert.same({ (5 + 19 + 10 + 10) / 4, 1.9 }, { row.mean_cost, row.max_ratio, row.mean_error })
    spec.error = function(trip) return trip.predicted.high - trip.predicted.low end
    assert.equal(25, run(ski, spec, { trials = 4 })[1].mean_error)
    assert.equal(19, cautious:cost { buy_cost = 10, actual = 12, predicted = { low = 7 } })
    assert.same({ low = 2, high = 27 }, interval:apply(7, hunch.rng(1)))
  end)

  it("may come from an instance function, or from a list of instances", function()
    local trip = { actual = 12, predicted = { low = 11 } }
    for _, given in ipairs { function() return trip end, { trip } } do
      assert.equal(10, run(ski, { buy_cost = 10, instance = given, algorithms = { cautious } })[1].mean_cost)
      t.raises(
        function() run(ski, { buy_cost = 10, instance = given, algorithms = { ski.naive() } }) end,
        "naive takes only numbers"
      )
    end
  end)

  it("is refused by a built-in algorithm, by name and before any trial", function()
    t.raises(function()
      ski.scenario { buy_cost = 9, actual = 1, predicted = interval, algorithms = { cautious, ski.randomized(0.5) } }
    end, "instance_spec.lua:", "randomized(0.5) takes only numbers")
    t.raises(
      function() sched.scenario { actual = { 1 }, predicted = interval, algorithms = { sched.spjf() } } end,
      "spjf takes only numbers"
    )
  end)

  it("gets one whole instance's actual values, and sees the draws that other models see", function()
    local toy = hunch.problem { name = "toy", length = "n", opt = function(case) return case.actual:sum() end }
    local total = toy.algorithm { name = "total", cost = function(case) return case.predicted.total end }
    local summed = hunch.structured(function(actual) return { total = actual:sum() } end)
    local row = run(toy, { n = 5, actual = dist.uniform(1, 2), predicted = summed, algorithms = { total } })[1]
    local plain = toy.algorithm { name = "plain", cost = function(case) return case.predicted:sum() end }
    local other = run(toy, { n = 5, actual = dist.uniform(1, 2), predicted = noise.perfect(), algorithms = { plain } })
    assert.same({ 1, other[1].mean_opt }, { row.max_ratio, row.mean_opt })
  end)

  it("is each trial's own, though the model fills one table again and again", function()
    local guess = {}
    local function refill(actual)
      guess.low = actual
      return guess
    end
    local spec = { buy_cost = 10, actual = { 40, 5 }, predicted = hunch.structured(refill), algorithms = { cautious } }
    assert.equal(1, run(ski, spec, { trials = 2 })[1].max_ratio)
    local function trip(rng)
      local actual = rng:integer(1, 20)
      return { actual = actual, predicted = refill(actual) }
    end
    assert.equal(1, run(ski, { buy_cost = 10, instance = trip, algorithms = { cautious } })[1].max_ratio)
  end)

  it("must be something, with no cycle", function()
    local knot = {}
    knot.next = { knot }
    for cause, value in pairs { ["predicted.next[1] leads back"] = knot, ["got NaN"] = 0 / 0 } do
      local spec = { buy_cost = 9, actual = 1, algorithms = { cautious } }
      spec.predicted = hunch.structured(function() return value end)
      t.raises(function() run(ski, spec) end, "instance_spec.lua:", cause, "trial 1")
    end
  end)
end)

describe("a list of fixed instances", function()
  it("gives what the same data gives as two lists", function()
    local algorithms = { ski.deterministic(0.5) }
    local listed = { { buy_cost = 4, actual = 1, predicted = 9 }, { actual = 8, predicted = 0 } }
    local split = { buy_cost = 4, actual = { 1, 8 }, predicted = { 9, 0 }, algorithms = algorithms }
    for _, exact in ipairs { false, true } do
      assert.same(run(ski, split, { exact = exact }), run(ski, { instance = listed, algorithms = algorithms }, {
        exact = exact,
      }))
    end
    algorithms = { sched.spjf() }
    listed = { { actual = { 2, 1 }, predicted = { 1, 2 } }, { actual = { 3 }, predicted = { 3 } } }
    split = { actual = { { 2, 1 }, { 3 } }, predicted = { { 1, 2 }, { 3 } }, algorithms = algorithms }
    assert.same(run(sched, split), run(sched, { instance = listed, algorithms = algorithms }))
  end)

  it("takes a noise model if it has no predictions", function()
    local spec = { instance = { { actual = { 2, 1 } } }, predicted = noise.additive(dist.constant(2)) }
    spec.algorithms = { sched.spjf() }
    assert.equal(4, run(sched, spec)[1].mean_error)
    spec.instance[1].predicted = { 1, 1 }
    t.raises(function() sched.scenario(spec) end, "instance[1] has a prediction")
  end)

  it("is checked before any trial", function()
    for cause, second in pairs {
      ["instance[2]: actual must be a whole number"] = { actual = 0.5, predicted = 1 },
      ["instance[2]: unknown key 'predcted'"] = { actual = 1, predcted = 1 },
      ["instance[2]: buy_cost differs"] = { buy_cost = 5, actual = 1, predicted = 1 },
      ['instance[2] has no actual; give it one, or make a hunch.problem with domain = "any"'] = { days = 1 },
      ["instance[2]: the instance must be a table"] = 7,
    } do
      local spec = { buy_cost = 4, instance = { { actual = 1, predicted = 1 }, second }, algorithms = { ski.naive() } }
      t.raises(function() ski.scenario(spec) end, cause)
    end
  end)
end)

describe("the domain any", function()
  local toy = hunch.problem { name = "toy", domain = "any", keys = { "fee" }, opt = one }
  local length = toy.algorithm { name = "length", cost = function(case) return #case.words[2] + case.fee end }

  it("hands every key to the callbacks, with the scenario's settings", function()
    local cases = { { words = { "a", "bc" } }, { words = { "a", "bcde" }, fee = 20 } }
    local row = run(toy, { fee = 10, instance = cases, algorithms = { length } })[1]
    assert.same({ 2, (12 + 24) / 2 }, { row.trials, row.mean_cost, row.mean_error })
    assert.equal(24, length:cost(cases[2]))
    t.raises(function() toy.error(cases[2]) end, "defines no error")
    t.raises(function() toy:opt(cases[2]) end, "with a dot, not a colon")
  end)

  it("takes actual and a noise model too", function()
    local gap = toy.algorithm { name = "gap", cost = function(case) return case.predicted[2] - case.actual[2] end }
    local spec = { fee = 0, predicted = noise.additive(dist.constant(3)), algorithms = { gap } }
    spec.actual = function(rng) return rng:integer(0, 9, 2) end
    assert.equal(3, run(toy, spec)[1].mean_cost)
    spec.actual = function() return "text" end
    t.raises(function() run(toy, spec) end, "hunch.structured takes any value")
  end)

  it("refuses a cycle, and says where it is", function()
    local knot = { words = {} }
    knot.words[1] = knot
    t.raises(
      function() toy.scenario { fee = 0, instance = { knot }, algorithms = { length } } end,
      "instance[1]: instance.words[1] leads back",
      "cycle"
    )
    t.raises(
      function() run(toy, { fee = 0, instance = function() return knot end, algorithms = { length } }) end,
      "instance_spec.lua:",
      "instance.words[1] leads back"
    )
  end)

  it("gives the same bytes with workers, shards and a resume, and reports the least ratio of a gain", function()
    local here = t.folder { ["a.lua"] = ONE_MAX }
    local rows = t.rows(here.ok("hunch run a.lua --no-plot --out one -j 1 --format csv").out)
    assert.is_true(rows[4].min_ratio < 0.2 and rows[4].max_ratio == 1 and rows[4].mean_error == "")
    here.ok "hunch run a.lua --no-plot --out many -j 3 && cmp one/results.csv many/results.csv"
    here.ok "for i in 1 2 3; do hunch run a.lua --out o --shard $i/3; done; hunch merge o --no-plot"
    here.ok "cmp one/results.csv o/results.csv && cmp one/manifest.json o/manifest.json"
    here.ok "sqlite3 o/store.sqlite 'DELETE FROM pieces WHERE cell = 2' && rm o/shard-* o/results.csv"
    here.ok "hunch run a.lua --no-plot --out o --resume && cmp one/results.csv o/results.csv"
  end)

  it("is replayed as Lua that can be pasted", function()
    local here = t.folder { ["a.lua"] = ONE_MAX }
    local shown = here.ok("hunch run a.lua --no-plot --out o >/dev/null; hunch replay o --trial 37 --set top=9").out
    local pasted = load("return " .. shown:match "instance = ([^\n]*)")()
    assert.same({ 'a\n"', { 0.1, 4 }, [7] = false, x = -math.huge }, pasted["end"])
    assert.equal("float", math.type(pasted["end"][2][2]))
    local row = t.find(t.rows(here.ok("hunch trials a.lua").out), { top = 9, trial = 37, algorithm = "guess" })
    assert.same({ row.opt, row.cost }, { pasted.prices:max(), tonumber(shown:match "guess +([%d.]+)") })
  end)
end)

describe("a further list", function()
  it("has a stream of its own, which leaves the other draws as they are", function()
    local same = dist.uniform(1, 2)
    local function gap(trial) return (trial.instance.weight - trial.instance.actual):abs():sum() end
    local function length(trial) return trial.instance.actual:sum() end
    local function row_of(metrics, weight)
      local spec = { jobs = 3, actual = same, weight = weight, predicted = noise.perfect() }
      spec.algorithms = { sched.spjf() }
      return hunch.run(hunch.experiment { metrics = metrics, scenario = function() return sched.scenario(spec) end })[1]
    end
    local weighted = row_of({ gap = gap, length = length }, same)
    assert.near(1, weighted.mean_gap, 0.1)
    assert.equal(row_of({ length = length }).mean_length, weighted.mean_length)
  end)
end)

describe("a maximization", function()
  local toy = hunch.problem { name = "toy", goal = "max", opt = one }

  it("has claims that are lower limits, and none is 0", function()
    local modest = toy.algorithm { name = "modest", cost = one, guarantees = { consistency = 0.5 } }
    assert.same({ consistency = 0.5, robustness = 0 }, modest:guarantees())
    local sturdy = toy.algorithm { name = "sturdy", cost = one, guarantees = { robustness = 0.25 } }
    assert.equal(0.25, sturdy:guarantees().consistency)
    assert.equal(0, modest:bound { actual = 1, predicted = 1 })
    t.raises(function() toy.algorithm { name = "a", cost = one, bound = 2.7 } end, "OPT / c is 1 / c")
  end)
end)

describe("no callback sees what another did to", function()
  local function vandal(case)
    local first = case.weights[1] + case.deep.list[1] + case.actual[1]
    table.sort(case.weights)
    case.deep.list[1] = 0
    case.actual[1] = 1e6
    return first
  end

  it("its instance or settings", function()
    local toy = hunch.problem {
      name = "toy",
      length = "n",
      keys = { "weights", "deep" },
      prepare = vandal,
      opt = vandal,
      error = vandal,
    }
    local spec = { weights = { 9, 1 }, deep = { list = hunch.vec { 20 } }, actual = { 300 }, predicted = { 300 } }
    spec.algorithms = { toy.algorithm { name = "a", cost = vandal }, toy.algorithm { name = "b", cost = vandal } }
    for _, actual in ipairs { { 300 }, function() return { 300 } end } do
      spec.actual = actual
      for _, row in ipairs(run(toy, spec, { trials = 200, workers = 1 })) do
        assert.same({ 329, 329, 329, 1 }, { row.mean_cost, row.mean_opt, row.mean_error, row.max_ratio })
      end
    end
    assert.same({ 9, 1 }, spec.weights)
  end)

  it("the caller's lists, in a bound or a metric", function()
    local function scribble(jobs)
      local first = jobs.actual[1]
      jobs.actual[1] = 7
      return first
    end
    local jobs = { actual = hunch.vec { 2 }, predicted = hunch.vec { 2 } }
    sched.algorithm({ name = "a", start = one, bound = scribble }):bound(jobs)
    assert.equal(2, jobs.actual[1])
    local function metric(trial) return scribble(trial.instance) end
    local row = hunch.run(hunch.experiment {
      metrics = { a = metric, b = metric },
      scenario = function() return sched.scenario { instance = { jobs }, algorithms = { sched.spjf() } } end,
    })[1]
    assert.same({ 2, 2 }, { row.mean_a, row.mean_b })
  end)

  it("the params", function()
    local rows = hunch.run(hunch.experiment {
      params = { days = { { 1 } } },
      sweep = { cell = { 1, 2 } },
      scenario = function(p)
        p.days[1][1] = p.days[1][1] + 1
        return ski.scenario { buy_cost = 9, actual = p.days[1], predicted = 0, algorithms = { ski.naive() } }
      end,
    })
    assert.same({ 2, 2 }, { rows[1].mean_cost, rows[2].mean_cost })
  end)
end)
