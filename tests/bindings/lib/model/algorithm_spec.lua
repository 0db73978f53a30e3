local hunch = require "hunch"
local t = require "support.helpers"

local demand, dist, sched, ski = hunch.demand, hunch.dist, hunch.sched, hunch.ski

local NOISE = hunch.noise.additive(dist.normal(0, 3))
local SHAPES = {
  function(actual) return { about = actual } end,
  function() return "soon" end,
  function() return hunch.vec { 1, 2 } end,
  function() return { { 1 }, { 2 } } end,
}

local function experiment(problem, spec, predicted)
  local function scenario()
    local whole = { predicted = predicted }
    for key, value in pairs(spec) do
      whole[key] = value
    end
    return problem.scenario(whole)
  end
  return hunch.experiment { trials = 70, scenario = scenario }
end

local function blind_schedulers()
  local gittins = sched.gittins { actual = { 1, 1, 1, 2, 10, 10, 40 } }
  return {
    sched.round_robin(),
    sched.prr(0),
    sched.fifo(),
    gittins,
    sched.combine(gittins, sched.round_robin(), 0.5),
    sched.combine(sched.fifo(), sched.round_robin(), 0.3):named "mixed",
    sched.combine(sched.sprpt(), sched.fifo(), 0),
  }
end

describe("a built-in algorithm that ignores the prediction", function()
  local rules = { ski.deterministic(1), ski.randomized(1) }
  local on_levels = { demand.deterministic(1), demand.randomized(1), demand.by_level(rules[1]) }
  local lengths, all = dist.exponential(5), blind_schedulers()
  local cases = {
    ski = { ski, { buy_cost = 10, actual = dist.integer(1, 40), algorithms = rules } },
    demand = { demand, { buy_cost = 3, days = 6, actual = dist.integer(0, 9), algorithms = on_levels } },
    sched = { sched, { jobs = 6, actual = lengths, algorithms = all } },
    arrivals = { sched, { jobs = 6, actual = lengths, release = lengths, weight = lengths, algorithms = all } },
  }

  for name, case in pairs(cases) do
    it("has the same costs with any shape as with numbers: " .. name, function()
      local expected = hunch.run(experiment(case[1], case[2], NOISE))
      for _, shape in ipairs(SHAPES) do
        local rows = hunch.run(experiment(case[1], case[2], hunch.structured(shape)))
        assert.equal(#case[2].algorithms, #rows)
        for index, row in ipairs(rows) do
          t.close(expected[index].mean_cost, row.mean_cost)
          t.close(expected[index].max_ratio, row.max_ratio)
        end
      end
    end)
  end

  it("takes any shape in its methods, and gives its robustness for a bound", function()
    local trip = { buy_cost = 10, actual = 12, predicted = { low = 3 } }
    assert.same({ 19, 10, 2 }, { rules[1]:cost(trip), rules[1]:buy_day(trip), rules[1]:bound(trip) })
    assert.equal(rules[2]:guarantees({ buy_cost = 10 }).robustness, rules[2]:bound(trip))
    local series = { buy_cost = 2, actual = { 1, 3, 1 }, predicted = { peak = 3 } }
    assert.same({ 5, 5, 2 }, { on_levels[1]:cost(series), on_levels[1]:plan(series).cost, on_levels[1]:bound(series) })
    local jobs = { actual = { 2, 1 }, predicted = { first = 2 } }
    assert.same({ 5, 2 }, { sched.round_robin():cost(jobs), sched.round_robin():bound(jobs) })
    assert.same({ 2, 3 }, sched.fifo():completions(jobs):totable())
    assert.equal(4, sched.combine(sched.fifo(), sched.round_robin(), 0.5):bound(jobs))
  end)

  it("can be combined with a scheduler that reads a structure", function()
    local by_low = sched.algorithm { name = "by low", priority = function(job) return job.predicted.low end }
    for _, blind in ipairs(blind_schedulers()) do
      local expected = sched.combine(sched.spjf(), blind, 0.5):cost { actual = { 3, 1 }, predicted = { 2, 1 } }
      local jobs = { actual = { 3, 1 }, predicted = { { low = 2 }, { low = 1 } } }
      t.close(expected, sched.combine(by_low, blind, 0.5):cost(jobs))
      t.raises(function() sched.combine(sched.sprpt(), blind, 0.5):cost(jobs) end, "takes only numbers")
    end
  end)

  it("is not randomized(1) at a buy cost that is not whole", function()
    local function cost(predicted)
      return rules[2]:cost { buy_cost = 2.5, actual = 1, predicted = predicted }
    end
    assert.are_not.equal(cost(0), cost(9))
    t.raises(function() cost { low = 1 } end, "randomized(1) takes only numbers")
    t.raises(function() on_levels[2]:cost { buy_cost = 2.5, actual = { 1 }, predicted = 1 } end, "takes only numbers")
    local spec = { buy_cost = 2.5, actual = 1, predicted = hunch.structured(SHAPES[1]), algorithms = rules }
    t.raises(function() ski.scenario(spec) end, "randomized(1) takes only numbers")
  end)

  it("passes an audit on structured predictions", function()
    for _, scenario in ipairs {
      "ski.scenario { buy_cost = 5, algorithms = { ski.deterministic(1), ski.randomized(1) },",
      "demand.scenario { buy_cost = 2, days = 4, algorithms = { demand.randomized(1) },",
      "sched.scenario { jobs = 4, algorithms = { sched.prr(0), sched.combine(sched.fifo(), sched.prr(0), 0.5) },",
    } do
      local here = t.folder()
      here.write("a.lua", ([[
        local hunch = require "hunch"
        local ski, demand, sched = hunch.ski, hunch.demand, hunch.sched
        local about = hunch.structured(function(actual) return { about = actual } end)
        return hunch.experiment { trials = 50, scenario = function()
          return %s actual = hunch.dist.integer(1, 9), predicted = about }
        end }]]):format(scenario))
      t.contains(here.ok("hunch audit a.lua").out, "sampled")
    end
  end)
end)

describe("an algorithm that is listed twice", function()
  local function names(algorithms)
    local list = {}
    local spec = { buy_cost = 10, actual = 12, algorithms = algorithms }
    for index, row in ipairs(hunch.run(experiment(ski, spec, NOISE))) do
      list[index] = row.algorithm
    end
    return list
  end

  local function on_day(day)
    return ski.algorithm { name = "fixed", buy_day = function() return day[1] end }
  end

  it("counts once, in its first place", function()
    local built_in = { ski.deterministic(1.0), ski.naive(), ski.deterministic(1), ski.randomized(1) }
    assert.same({ "deterministic(1)", "naive", "randomized(1)" }, names(built_in))
    assert.same({ "fixed" }, names { on_day { 3 }, on_day { 3.0 } })
    assert.same({ "fixed" }, names { on_day(hunch.vec { 3 }), on_day(hunch.vec { 3 }) })
  end)

  it("counts once in a problem of the user's, and in a combination", function()
    local toy = hunch.problem { name = "toy", opt = function(case) return case.actual end }
    local function times(factor)
      return toy.algorithm { name = "times", cost = function(case) return factor * case.actual end }
    end
    local function rows(problem, actual, algorithms)
      return hunch.run(experiment(problem, { actual = actual, algorithms = algorithms }, NOISE))
    end
    assert.equal(1, #rows(toy, 2, { times(2), times(2) }))
    t.raises(function() rows(toy, 2, { times(2), times(3) }) end, "the same name, 'times'")
    local function mixed(sign)
      local own = sched.algorithm { name = "own", priority = function(job) return sign * job.predicted end }
      return sched.combine(own, sched.round_robin(), 0.5)
    end
    assert.equal(1, #rows(sched, { 1, 2 }, { mixed(1), mixed(1) }))
    t.raises(function() rows(sched, { 1, 2 }, { mixed(1), mixed(-1) }) end, "the same name")
  end)

  it("is an error if the two only share a name", function()
    local other_code = ski.algorithm { name = "fixed", buy_day = function() return 4 end }
    local function drawn(high)
      local days = dist.integer(1, high)
      return ski.algorithm { name = "drawn", buy_day = function(_, _, rng) return days:sample(rng) end }
    end
    for _, pair in ipairs {
      { ski.deterministic(0.5), ski.deterministic(0.5 + 1e-12) },
      { ski.naive(), ski.deterministic(1):named "naive" },
      { on_day { 3 }, on_day { 4 } },
      { on_day { 3 }, on_day { 3, 4 } },
      { on_day(hunch.vec { 3 }), on_day(hunch.vec { 4 }) },
      { on_day { 3 }, other_code },
      { drawn(3), drawn(4) },
    } do
      t.raises(function() names(pair) end, "two algorithms have the same name")
    end
  end)
end)

describe("a key that is taken", function()
  it("is refused with what takes it", function()
    for taker, keys in pairs {
      ["'seed' is taken by an audit"] = { "seed" },
      ["'instance' is taken by a scenario"] = { "instance" },
      ["'n' is taken by this problem's length"] = { "n" },
      ["'k' is taken by this problem's keys[1]"] = { "k", "k" },
    } do
      t.raises(function() hunch.problem { name = "toy", length = "n", keys = keys, opt = print } end, taker)
    end
  end)
end)
