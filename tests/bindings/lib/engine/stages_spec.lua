-- The one path of a trial, held equal to the plain reference for each shape of instance.
local hunch = require "hunch"
local plain_trials = require "support.plain_trials"
local t = require "support.helpers"

local dist, noise = hunch.dist, hunch.noise

-- Each callback spoils what it is given, and most use both sources of random numbers.
local CASES = {
  numbers = {
    block = 64,
    problem = {
      keys = { "prices" },
      prepare = function(day) return day.actual * math.random() end,
      opt = function(day, shared) return table.remove(day.prices) + shared + math.random() end,
      error = function(day) return math.abs(day.predicted) + math.random() end,
    },
    scenario = { prices = { 5, 1 }, actual = function(rng) return rng:uniform(1, 9) + math.random() end },
    predict = function(actual, rng) return actual + rng:normal(0, 1) + math.random() end,
    cost = function(day, rng, shared)
      day.prices[1] = day.prices[1] + shared + rng:uniform(0, 1) + math.random()
      return day.prices[1] + day.prices[2] + math.abs(day.predicted), day.prices
    end,
    metric = function(trial) return table.remove(trial.details, 1) - trial.instance.prices[1] + math.random() end,
  },
  lists = {
    block = 1,
    structured = true,
    problem = {
      length = "days",
      solve = function(series) return series.actual:max() + (series.predicted and 1000 or 0), series.actual:sort() end,
      error = function(series) return series.predicted.high end,
    },
    scenario = { actual = function(rng) return rng:uniform(1, 9, rng:integer(1, 5)) end },
    predict = function(actual, rng, solution)
      solution[1] = solution[1] + rng:uniform(0, 1)
      return { high = actual:max(), low = solution }
    end,
    cost = function(series, rng)
      series.actual[1] = series.actual[1] + series.predicted.low[1] * rng:uniform(0, 1)
      return series.actual:sum()
    end,
    metric = function(trial) return trial.solution[1] + trial.instance.actual[1] end,
  },
  tables = {
    block = 16,
    problem = {
      domain = "any",
      keys = { "toll" },
      solve = function(map) return #map.actual, { first = next(map.edges) } end,
      error = function(map) return map.predicted[1] end,
    },
    scenario = {
      toll = { 2 },
      instance = function(rng)
        local edges, place = {}, { 1, 2 }
        for _ = 1, 12 do
          edges[rng:integer(1, 500)] = place
        end
        return { actual = { math.random(), rng:uniform(0, 1) }, edges = edges }
      end,
    },
    predict = function(actual, rng) return { table.remove(actual) * rng:uniform(0, 1) } end,
    cost = function(map)
      local cost, weight = 2 + table.remove(map.toll) + map.predicted[1], 1
      for node, place in pairs(map.edges) do -- whose order counts, and all of which is one table
        place[1] = place[1] + 1
        cost, weight = cost + weight * node + place[1], weight / 2
      end
      return cost, { weight = weight }
    end,
    metric = function(trial) return trial.details.weight + trial.instance.toll[1] + #trial.instance.actual end,
  },
}

local function experiment_of(case)
  local spec, given = { name = "own" }, { algorithms = {} }
  for key, value in pairs(case.problem) do
    spec[key] = value
  end
  for key, value in pairs(case.scenario) do
    given[key] = value
  end
  local problem = hunch.problem(spec)
  case.algorithms = { { name = "a", cost = case.cost }, { name = "b", cost = case.cost } }
  for index, algorithm in ipairs(case.algorithms) do
    given.algorithms[index] = problem.algorithm(algorithm)
  end
  given.predicted = case.structured and hunch.structured(case.predict) or case.predict
  return hunch.experiment { metrics = { own = case.metric }, scenario = function() return problem.scenario(given) end }
end

describe("the path of a trial", function()
  for shape, case in pairs(CASES) do
    it("equals the plain reference, trial by trial and in batches of many blocks: " .. shape, function()
      local trials, experiment = 37 * case.block + 5, experiment_of(case)
      local expected = plain_trials(case, 7, trials)
      local seen = 0
      for row in hunch.trials(experiment, { trials = trials, seed = 7 }) do
        local got = { cost = row.cost, opt = row.opt, error = row.error, own = row.own }
        assert.same(expected[row.algorithm][row.trial], got)
        seen = seen + 1
      end
      assert.equal(2 * trials, seen)
      local rows = hunch.run(experiment, { trials = trials, seed = 7, workers = 1 })
      for _, row in ipairs(rows) do
        for _, name in ipairs { "cost", "opt", "error", "own" } do
          local sum = 0
          for _, trial in ipairs(expected[row.algorithm]) do
            sum = sum + trial[name]
          end
          t.close(sum / trials, row["mean_" .. name], 1e-12)
        end
      end
      assert.same(rows, hunch.run(experiment, { trials = trials, seed = 7, workers = 3 }))
    end)
  end

  local function toy(opt, cost, metrics)
    local problem = hunch.problem { name = "toy", opt = opt }
    local scenario = problem.scenario {
      actual = hunch.range(1, 3000),
      predicted = noise.perfect(),
      algorithms = { problem.algorithm { name = "own", cost = cost } },
    }
    return hunch.experiment { metrics = metrics, scenario = function() return scenario end }
  end

  it("names a failure in the earliest block, though an earlier stage fails later in the batch", function()
    local function failing_at(trial)
      return function(day) return day.actual == trial and -1 or 1 end
    end
    local experiment = toy(failing_at(1900), failing_at(1700))
    t.raises(function() hunch.run(experiment, { workers = 1 }) end, "cost must", "trial 1700")
  end)

  it("gives each block a math.random of its own in opt, though nothing before it drew", function()
    local experiment, seen = toy(function() return 1 + math.random() end, function() return 2 end), {}
    for row in hunch.trials(experiment) do
      assert.is_nil(seen[row.opt])
      seen[row.opt] = true
    end
    assert.same(hunch.run(experiment, { workers = 1 }), hunch.run(experiment, { workers = 3 }))
  end)

  it("makes a perfect prediction of any table that very table", function()
    local problem = hunch.problem { name = "own", domain = "any", opt = function() return 1 end }
    local same = problem.algorithm { name = "same", cost = function(x) return x.predicted == x.actual and 1 or 2 end }
    local scenario = problem.scenario { actual = { { 1 } }, predicted = noise.perfect(), algorithms = { same } }
    assert.equal(1, hunch.run(hunch.experiment { scenario = function() return scenario end })[1].mean_ratio)
  end)

  it("lets a metric keep its trial, and read any field of it later", function()
    local kept = {}
    local function keep(trial)
      kept[math.tointeger(trial.cost)] = trial
      return 0
    end
    local function cost(day) return day.actual, { twice = 2 * day.actual } end
    hunch.run(toy(function() return 1 end, cost, { keep = keep }), { workers = 1 })
    for _, number in ipairs { 1, 100, 1500, 3000 } do
      assert.equal(number, kept[number].instance.actual)
      local fields = {}
      for key, value in pairs(kept[number]) do
        fields[key] = value
      end
      assert.same({
        algorithm = "own",
        cost = number,
        opt = 1,
        ratio = number,
        error = 0,
        instance = { actual = number, predicted = number },
        details = { twice = 2 * number },
      }, fields)
    end
  end)
end)

describe("solve", function()
  local calls
  local function solve(day)
    calls = calls + 1
    assert.is_nil(day.predicted)
    return day.actual + math.random(), { best = day.actual }
  end
  local problem = hunch.problem {
    name = "own",
    domain = "any",
    solve = solve,
    error = function() return math.random() end,
  }
  local follow = problem.algorithm { name = "follow", cost = function(day) return 200 + day.predicted end }
  local experiment = hunch.experiment {
    sweep = { sigma = { 0, 1, 2 }, top = { 10, 20 } },
    trials = 100,
    scenario = function(p)
      local function instance(rng)
        return { actual = rng:uniform(1, p.top), predicted = rng:normal(0, p.sigma) }
      end
      return problem.scenario { instance = instance, algorithms = { follow } }
    end,
  }

  before_each(function() calls = 0 end)

  it("is called once for cells with the same instance, which get what each gets alone", function()
    local rows = hunch.run(experiment, { workers = 1 })
    assert.equal(200, calls)
    for _, row in ipairs(rows) do
      assert.same(row, hunch.run(experiment, { set = { sigma = row.sigma, top = row.top }, workers = 1 })[1])
    end
  end)

  it("is not called again for another prediction, as an audit would", function()
    local opt = problem.opt { actual = 77, predicted = 1 }
    assert.equal(opt, problem.opt { actual = 77, predicted = 2 })
    assert.equal(1, calls)
    t.close(78.5, problem.opt { actual = 78, predicted = 2 }, 0.007)
  end)

  it("gives opt, and is refused beside it", function()
    t.close(5.5, problem.opt { actual = 5, predicted = 1 }, 0.1)
    local both = { name = "both", opt = solve, solve = solve }
    t.raises(function() hunch.problem(both) end, "stages_spec.lua:", "keep solve")
  end)

  it("shows why a solver found no solution", function()
    local bad = hunch.problem { name = "bad", solve = function() return hunch.solve.assignment { { math.huge } } end }
    local one = bad.algorithm { name = "one", cost = function() return 1 end }
    local scenario = bad.scenario { actual = { 1 }, predicted = noise.perfect(), algorithms = { one } }
    local run = hunch.experiment { scenario = function() return scenario end }
    t.raises(function() hunch.run(run) end, "got nil and", "infeasible", "trial 1")
    t.raises(function() bad.opt { actual = 1 } end, "got nil and", "infeasible")
  end)

  it("must give a cost", function()
    local bad = hunch.problem { name = "bad", solve = function(day) return day.actual < 3 and 1 or nil end }
    local scenario = bad.scenario {
      actual = { 1, 2, 3 },
      predicted = noise.perfect(),
      algorithms = { bad.algorithm { name = "one", cost = function() return 1 end } },
    }
    local run = hunch.experiment { scenario = function() return scenario end }
    t.raises(function() hunch.run(run) end, "solve must return a finite number of at least 0, got nil", "trial 3")
  end)
end)

describe("opt_is_bound", function()
  local SCRIPT = [[
local hunch = require "hunch"
local own = hunch.problem { name = "own", goal = %q, opt = function() return 2 end, opt_is_bound = %s }
local algorithms = { own.algorithm { name = "two", cost = function() return 2 end } }
return hunch.experiment { scenario = function()
  return own.scenario { actual = { 1, 2, 3 }, predicted = hunch.noise.perfect(), algorithms = algorithms }
end }]]

  local function output(goal, is_bound)
    return t.folder({ ["a.lua"] = SCRIPT:format(goal, is_bound) }).ok("hunch run a.lua --no-plot").out
  end

  it("is said on the right side of OPT, and only if some instance has it", function()
    t.contains(output("min", "true"), "only a lower bound, so the true ratios may be smaller")
    t.contains(output("max", "function(x) return x.actual == 2 end"), "upper bound, so the true ratios may be larger")
    assert.not_matches("bound", output("min", "function(day) return day.actual > 3 end"))
  end)
end)

describe("a vectorized function", function()
  local function rent(parts)
    local problem = hunch.problem { name = "rent", keys = { "b" }, opt = parts.opt, error = parts.error }
    local rule = problem.algorithm { name = "rule", cost = parts.cost }
    local scenario = problem.scenario {
      b = 100,
      actual = parts.actual or dist.integer(1, 400),
      predicted = noise.additive(dist.normal(0, 50)),
      algorithms = { rule },
    }
    local metrics = { regret = parts.metric }
    return hunch.experiment { trials = 9001, metrics = metrics, scenario = function() return scenario end }, rule
  end

  local PLAIN = {
    opt = function(trip) return math.min(trip.actual, trip.b) end,
    error = function(trip) return math.max(0, trip.predicted - trip.actual) end,
    cost = function(trip, rng) return trip.actual + trip.b * rng:uniform(0, 1) end,
    metric = function(trial) return trial.cost - trial.opt + trial.ratio * trial.error - trial.instance.predicted end,
  }
  local VECTORIZED = {
    opt = hunch.vectorized(function(trips) return trips.actual:clamp(nil, trips.b) end),
    error = hunch.vectorized(function(trips) return (trips.predicted - trips.actual):clamp(0) end),
    cost = hunch.vectorized(function(trips, rng) return trips.actual + trips.b * rng:uniform(0, 1, #trips.actual) end),
    metric = hunch.vectorized(PLAIN.metric),
  }

  local function with(changes)
    return setmetatable(changes, { __index = PLAIN })
  end

  it("gives the plain function's results, alone or with the others", function()
    local expected = hunch.run(rent(PLAIN), { workers = 1 })
    for name, vectorized in pairs(VECTORIZED) do
      assert.same(expected, hunch.run(rent(with { [name] = vectorized }), { workers = 1 }))
    end
    assert.same(expected, hunch.run(rent(VECTORIZED), { workers = 2 }))
  end)

  it("gets a warning if it is a noise model whose trials share a random number", function()
    local function warnings(count)
      local model = ("hunch.vectorized(function(days, rng) return days + rng:normal(0, 9, %s) end)"):format(count)
      return t.folder({ ["a.lua"] = t.experiment { predicted = model } }).ok("hunch run a.lua --no-plot").err
    end
    t.contains(warnings "nil", "many trials the same random number")
    assert.not_matches("random number", warnings "#days")
  end)

  it("serves one instance too", function()
    local trip = { b = 100, actual = 7, predicted = 3 }
    assert.equal(select(2, rent(PLAIN)):cost(trip, hunch.rng(4)), select(2, rent(VECTORIZED)):cost(trip, hunch.rng(4)))
  end)

  it("gets many blocks at once, unless it draws", function()
    for most, draws in pairs { [4096] = false, [64] = true } do
      local longest, calls = 0, 0
      local function cost(trips, rng)
        calls = calls + 1
        longest = calls > 1 and math.max(longest, #trips.actual) or 0
        return trips.actual + (draws and rng:uniform(0, 1, #trips.actual) or 0)
      end
      local parts = { opt = VECTORIZED.opt, cost = hunch.vectorized(cost) }
      hunch.run(rent(parts), { trials = 200000, workers = 1 })
      assert.is_true(longest <= most and longest > most // 64)
    end
  end)

  for fault, case in pairs {
    ["the wrong length"] = { function(trips) return trips.actual:slice(2) end, "each of its 64 trials, got 63 values" },
    ["a number"] = { function(trips) return trips.actual:sum() end, "must return a vec", "use a plain function" },
    ["a NaN"] = { function(trips) return (trips.actual - 2500) / (trips.actual - 2500) end, ":select", "trial 2500" },
    ["a negative cost"] = { function(trips) return 999 - trips.actual end, "at least 0", "got -1", "trial 1000" },
    ["mixed trials"] = { function(trips) return trips.actual + trips.actual:min() end, "each trial on its own" },
  } do
    it("is refused with its place and the cure for " .. fault, function()
      local experiment = rent(with { actual = hunch.range(1, 3000), cost = hunch.vectorized(case[1]) })
      t.raises(function() hunch.run(experiment, { workers = 1 }) end, "stages_spec.lua:", table.unpack(case, 2))
    end)
  end

  it("is refused if it mixes its trials, wherever their extremes lie and however often they recur", function()
    for _, mixed in ipairs {
      function(trips) return trips.actual + trips.actual:max() end,
      function(trips) return trips.actual + trips.actual:min() end,
      function(trips) return trips.actual:clamp(trips.actual:max()) end,
      function(trips) return trips.actual:cumsum() end,
      function(trips) return trips.actual / (trips.actual:max() - trips.actual:min()) end,
    } do
      for _, actual in ipairs { dist.integer(1, 9), dist.integer(1, 100000) } do
        local experiment = rent(with { actual = actual, cost = hunch.vectorized(mixed) })
        for seed = 1, 8 do
          t.raises(function() hunch.run(experiment, { workers = 1, seed = seed }) end, "each trial on its own")
        end
      end
    end
  end)

  it("is refused if its trials share a random number", function()
    for _, sample in ipairs { function(rng) return rng:uniform(0, 1) end, function() return math.random() end } do
      local cost = hunch.vectorized(function(trips, rng) return trips.actual + sample(rng) end)
      local experiment = rent(with { cost = cost })
      t.raises(function() hunch.run(experiment, { workers = 1 }) end, "stages_spec.lua:", "must sample for each trial")
    end
  end)

  it("may sample for only some of its trials", function()
    for _, rare in ipairs { 1, 64 } do
      local function plain(trip) return trip.actual + (trip.actual == rare and math.random() or 0) end
      local function cost(trips)
        local costs = {}
        for index, actual in ipairs(trips.actual) do
          costs[index] = plain { actual = actual }
        end
        return costs
      end
      local function rows(given)
        return hunch.run(rent(with { actual = hunch.range(1, 64), cost = given }), { trials = 640, workers = 1 })
      end
      assert.same(rows(plain), rows(hunch.vectorized(cost)))
    end
  end)

  it("names the trial on which it raises an error, and not the first of the block", function()
    for _, days in ipairs { 50, 3000 } do
      local function cost(trips)
        assert(trips.actual:max() < days - 5, "too long")
        return trips.actual
      end
      local experiment = rent(with { actual = hunch.range(1, days), cost = hunch.vectorized(cost) })
      local options = { trials = days, workers = 1 }
      t.raises(function() hunch.run(experiment, options) end, "too long", ("trial %d)"):format(days - 5))
    end
  end)

  it("is refused by name where only a plain function will do", function()
    for _, key in ipairs { "solve", "prepare", "opt_is_bound" } do
      t.raises(function() hunch.problem { name = "own", [key] = VECTORIZED.opt } end, key .. " cannot be vectorized")
    end
    local problem = hunch.problem { name = "own", opt = PLAIN.opt }
    local scenario = {
      actual = { 1 },
      predicted = hunch.structured(function() return {} end),
      algorithms = { problem.algorithm { name = "rule", cost = VECTORIZED.cost } },
    }
    t.raises(function() problem.scenario(scenario) end, "structured", "give it a plain cost")
  end)

  it("is refused for a problem of lists, but for a metric", function()
    t.raises(function() hunch.problem { name = "own", length = "n", opt = VECTORIZED.opt } end, "single numbers")
    local function regret(metric)
      local jobs = { jobs = 5, actual = dist.pareto(2), predicted = noise.perfect() }
      jobs.algorithms = { hunch.sched.fifo() }
      local spec = { metrics = { regret = metric }, scenario = function() return hunch.sched.scenario(jobs) end }
      return hunch.run(hunch.experiment(spec))
    end
    local function difference(trial) return trial.cost - trial.opt end
    assert.same(regret(difference), regret(hunch.vectorized(difference)))
    t.raises(function() regret(VECTORIZED.metric) end, "has no instance here", "plain function")
  end)
end)

-- Each copy of a table may change the order of `pairs`, so a script's numbers depend on how many are made.
describe("a prediction with sparse keys", function()
  local function order_after(copies, original)
    local keys, copy = {}, {}
    for key, value in pairs(original) do
      table.insert(keys, key)
      copy[key] = value
    end
    return copies == 0 and table.concat(keys, " ") or order_after(copies - 1, copy)
  end

  local instances, rng = {}, hunch.rng(1)
  for index = 1, 60 do
    local keys = {}
    for _ = 1, 14 do
      keys[rng:integer(1, 500)] = true
    end
    instances[index] = { actual = { index }, predicted = { keys } }
  end

  local SOURCES = {
    listed = { copies = 3, instance = instances },
    sampled = { copies = 2, instance = function(own) return instances[own:integer(1, #instances)] end },
  }
  for name, source in pairs(SOURCES) do
    it("reaches a scheduler and a metric after as many copies as in 0.2.0: " .. name, function()
      local last_seen
      local own = hunch.sched.algorithm {
        name = "own",
        priority = function(job)
          last_seen = order_after(0, job.predicted)
          return 1
        end,
      }
      local function mistakes(trial)
        local expected = order_after(source.copies, instances[trial.instance.actual[1]].predicted[1])
        return (last_seen == expected and 0 or 1) + (order_after(0, trial.instance.predicted[1]) == expected and 0 or 1)
      end
      local scenario = hunch.sched.scenario { instance = source.instance, algorithms = { own } }
      local spec = { metrics = { mistakes = mistakes }, scenario = function() return scenario end }
      assert.equal(0, hunch.run(hunch.experiment(spec), { trials = 120, workers = 1 })[1].mean_mistakes)
    end)
  end
end)
