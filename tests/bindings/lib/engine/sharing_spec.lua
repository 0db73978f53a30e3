-- Cells that run together in a problem's loop give the bytes that each gives alone, block by block.
local helpers = require "support.helpers"
local hunch = require "hunch"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise

local MIXED = helpers.read(helpers.root .. "/tests/support/mixed_cells.lua")
local RUN = "hunch run a.lua --no-plot --force"
local GENERAL = "GENERAL=1 "

local function lines_of(text)
  local lines = {}
  for line in text:gmatch "[^\n]+" do
    table.insert(lines, line)
  end
  return lines
end

local function results(here, command)
  here.ok(command .. " --out o >/dev/null")
  return lines_of(here.read "o/results.csv")
end

-- Without the metric's columns, which come last.
local function general_results(here, words, variables)
  local lines = results(here, (variables or "") .. GENERAL .. RUN .. words)
  assert.matches(",mean_zero,stderr_zero$", lines[1])
  for index, line in ipairs(lines) do
    lines[index] = line:match "^(.*),.*,"
  end
  return lines
end

describe("cells that run together", function()
  local SHAPES = {
    { jobs = 0, trials = 1 },
    { jobs = 0, trials = 1003 },
    { jobs = 0, trials = 7000 },
    { jobs = 1, trials = 70 },
    { jobs = 50, trials = 91 },
    { jobs = 64, trials = 40 },
    { jobs = 65, trials = 30 },
    { jobs = 1100, trials = 3 },
  }
  for round, shape in ipairs(SHAPES) do
    it(("give the general path's bytes at every level: %d jobs, %d trials"):format(shape.jobs, shape.trials), function()
      local here = helpers.folder { ["a.lua"] = MIXED }
      local words = (" -j 1 --set round=%d --set jobs=%d --trials %d"):format(round, shape.jobs, shape.trials)
      local expected = general_results(here, words)
      for _, level in ipairs { "off", "avx2", "avx512" } do
        assert.same(expected, results(here, ("HUNCH_SIMD=%s %s%s"):format(level, RUN, words)))
      end
    end)
  end

  for problem, words in pairs { ski = " --trials 3000", sched = " --set jobs=20 --trials 200" } do
    it("give the general path's further measures: " .. problem, function()
      local here = helpers.folder { ["a.lua"] = MIXED }
      local expected = general_results(here, words, "MEASURES=1 ")
      assert.matches(",total_ratio,.*,p99_ratio$", expected[1])
      assert.same(expected, results(here, "MEASURES=1 " .. RUN .. words))
    end)
  end

  it("compare an algorithm that they share with the baseline of each cell", function()
    local function rows(baseline, metrics)
      local algorithms = { ski.deterministic(1), ski.randomized(1), ski.deterministic(0.5) }
      local function scenario(p)
        local days, predicted = dist.integer(1, 30), noise.additive(dist.normal(0, p.sigma))
        return ski.scenario { buy_cost = 9, actual = days, predicted = predicted, algorithms = algorithms }
      end
      local spec = { sweep = { sigma = { 0, 5, 50 } }, scenario = scenario, baseline = baseline, metrics = metrics }
      local list = hunch.run(hunch.experiment(spec), { trials = 3000, report = { "baseline_ratio" } })
      for _, row in ipairs(list) do
        row.mean_zero, row.stderr_zero = nil, nil
      end
      return list
    end
    for _, baseline in ipairs { "deterministic(1)", "deterministic(0.5)" } do
      assert.same(rows(baseline, { zero = function() return 0 end }), rows(baseline))
    end
  end)

  for problem, words in pairs { ski = " --trials 11000", sched = " --set jobs=20 --trials 700" } do
    it("give the same bytes with workers, in shards, after a resume and alone: " .. problem, function()
      local here = helpers.folder { ["a.lua"] = MIXED }
      local expected = general_results(here, words)
      assert.same(expected, results(here, RUN .. words .. " -j 3"))

      local resume = RUN:gsub("force", "resume") .. words
      here.ok(("rm -r o; for i in 1 2 3; do %s%s --out o --shard $i/3; done"):format(RUN, words))
      here.ok "sqlite3 o/shard-2-of-3.sqlite 'DELETE FROM pieces WHERE cell % 2 = 0'"
      here.fails("hunch merge o --no-plot", 1, "unfinished")
      here.ok(resume .. " --out o --shard 2/3 && hunch merge o --no-plot")
      assert.same(expected, lines_of(here.read "o/results.csv"))

      local all = table.concat(expected, "\n") .. "\n"
      for case = 1, 2 do
        local alone = results(here, ("%s%s --set case=%d"):format(RUN, words, case))
        helpers.contains(all, "\n" .. table.concat(alone, "\n", 2) .. "\n")
      end
    end)
  end
end)

describe("a cell that samples in Lua, for built-in algorithms", function()
  local SCRIPT = [[
local hunch = require "hunch"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise
local function plain(actual, rng) return actual + rng:normal(0, 3) + math.random() end
local vectorized = hunch.vectorized(function(actual, rng) return actual * rng:normal(1, 0.5, #actual) end)
local days = dist.custom { sample = function(rng) return rng:integer(1, 30) end }
local function trips(actual, predicted)
  local algorithms = { ski.deterministic(1), ski.randomized(0.5) }
  return ski.scenario { buy_cost = 9, actual = actual, predicted = predicted, algorithms = algorithms }
end
local function jobs(count, actual, predicted)
  local algorithms = { sched.prr(0.5), sched.spjf() }
  return sched.scenario { jobs = count, actual = actual, predicted = predicted, algorithms = algorithms }
end
local scenarios = { %s }
return hunch.experiment {
  sweep = { k = hunch.range(1, #scenarios) },
  metrics = os.getenv "GENERAL" and { zero = function() return 0 end },
  scenario = function(p) return scenarios[p.k] end,
}]]
  local TRIPS = "trips(dist.integer(1, 30), plain), trips(12, vectorized), trips(days, noise.perfect()), "
    .. "trips(function(rng) return rng:integer(1, 30) end, noise.additive(days))"
  local JOBS = "jobs(9, dist.pareto(2), plain), jobs(70, dist.pareto(2), vectorized), jobs(3, { 5, 1, 2 }, plain), "
    .. "jobs(4, days, noise.perfect())"

  for scenarios, trials in pairs { [TRIPS] = 37 * 1024 + 5, [JOBS] = 3001 } do
    for _, measures in ipairs { "", " --report total_ratio,p99_ratio" } do
      it(("gives the general path's bytes: %d trials%s"):format(trials, measures), function()
        local here = helpers.folder { ["a.lua"] = SCRIPT:format(scenarios) }
        local words = (" --trials %d%s"):format(trials, measures)
        local expected = general_results(here, words)
        assert.equal(9, #expected)
        assert.same(expected, results(here, RUN .. words .. " -j 1"))
        assert.same(expected, results(here, RUN .. words .. " -j 3"))
      end)
    end
  end

  it("names the trial whose error overflows, as the general path does", function()
    local rare = "trips(12, function(_, rng) return rng:uniform(0, 1) < 4e-5 and 1.7e308 or 1 end)"
    local here = helpers.folder { ["a.lua"] = SCRIPT:format(rare) }
    local failure = "a.lua:[^\n]*too large[^\n]*trial (%d+)%)"
    local trial = here.fails(GENERAL .. RUN .. " --trials 1e7 --out general", 1).err:match(failure)
    assert.is_true(tonumber(trial) > 8192)
    assert.equal(trial, here.fails(RUN .. " --trials 1e7 --out o", 1).err:match(failure))
  end)

  it("keeps a warning about its noise, though the state check has no time left for it", function()
    local many = [[table.unpack((function()
      local list = {}
      for k = 1, 200 do
        list[k] = trips(12, hunch.vectorized(function(actual, rng)
          return actual + rng:normal(0, 1, k < 200 and #actual or nil)
        end))
      end
      return list
    end)())]]
    local here = helpers.folder { ["a.lua"] = SCRIPT:format(many) }
    assert.matches("same random number.*k=200", here.ok(RUN .. " --trials 100 -j 1 --out o").err)
  end)
end)

describe("a cell that fails among others", function()
  local SCRIPT = [[
local hunch = require "hunch"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise
return hunch.experiment {
  sweep = { k = { 1, 2, 3, 4, 5 } },
  trials = 5000,
  metrics = os.getenv "GENERAL" and { zero = function() return 0 end },
  scenario = function(p)
    local function bad(usual, value) return p.k == 2 and value or usual end
    return %s
  end,
}]]
  local SKI = "ski.scenario { buy_cost = 9, actual = %s, predicted = noise.%s, "
    .. "algorithms = { ski.deterministic(1), ski.naive() } }"
  local SCHED = "sched.scenario { jobs = %d, actual = %s, predicted = noise.%s, "
    .. "algorithms = { sched.round_robin(), sched.prr(0.5) } }"
  local RARELY_INFINITE = "additive(dist.lognormal(bad(p.k, -100), bad(1, 240)))"
  local SOUND = "additive(dist.normal(0, p.k))"

  for name, scenario in pairs {
    ["a ski prediction overflows"] = SKI:format("dist.integer(1, 30)", RARELY_INFINITE),
    ["a trip overflows"] = SKI:format("dist.geometric(bad(0.1, 3e-308))", SOUND),
    ["the error overflows"] = SKI:format("dist.integer(1, 30)", "additive(dist.normal(0, bad(p.k, 3e307)))"),
    ["a short list's prediction overflows"] = SCHED:format(5, "dist.pareto(2)", RARELY_INFINITE),
    ["a long list's prediction overflows"] = SCHED:format(70, "dist.pareto(2)", RARELY_INFINITE),
    ["a length underflows"] = SCHED:format(5, "dist.uniform(0, bad(2, 1e-320))", SOUND),
    ["a cost overflows"] = SCHED:format(5, "dist.uniform(1, bad(2, 1e308))", SOUND),
  } do
    it("fails alone, as on the general path, when " .. name, function()
      local here = helpers.folder { ["a.lua"] = SCRIPT:format(scenario) }
      local failure = "a.lua:[^\n]*%(cell k=2, trial %d+%)"
      local expected = assert(here.fails(GENERAL .. RUN .. " --out general", 1).err:match(failure))
      assert.equal(expected, here.fails(RUN .. " --out o", 1).err:match(failure))
      local rows, general = helpers.rows(here.read "o/results.csv"), helpers.rows(here.read "general/results.csv")
      for _, row in ipairs(general) do
        row.mean_zero, row.stderr_zero = nil, nil
      end
      assert.equal(8, #rows)
      assert.same(general, rows)
    end)
  end
end)

-- The general path takes over from a loop in silence, so equal bytes do not show that the loop ran.
describe("a problem's loop", function()
  local record_of = debug.getregistry()["hunch.loaded"]["lib.model.scenario"].record

  local function scores_of(scenarios)
    local records = {}
    for index, scenario in ipairs(scenarios) do
      records[index] = record_of(scenario)
      assert.is_string(records[index].problem.sharing(records[index]))
      assert.equal(records[1].problem.sharing(records[1]), records[index].problem.sharing(records[index]))
    end
    local cells = { scenarios = records, seed = 1, trials = 2500, purposes = { actual = 1, noise = 2 } }
    return records[1].problem.loop(cells)(0, 1 << 40)
  end

  local NOISES = {
    noise.additive(dist.lognormal(-100, 2000)),
    noise.additive(dist.lognormal(0, 1)),
    noise.multiplicative(dist.normal(1, 2)),
    noise.replace(0.5, dist.uniform(0, 9)),
    noise.perfect(),
  }
  local fitted = ski.optimal { buy_cost = 5, max_robustness = 3, actual = { 1, 20 }, predicted = { 1, 20 } }

  for name, make in pairs {
    ski = function(predicted)
      local algorithms = { ski.deterministic(1), ski.randomized(0.5), fitted }
      return ski.scenario { buy_cost = 5, actual = dist.integer(1, 20), predicted = predicted, algorithms = algorithms }
    end,
    sched = function(predicted)
      local algorithms = { sched.round_robin(), sched.prr(0.5) }
      return sched.scenario { jobs = 9, actual = dist.pareto(2), predicted = predicted, algorithms = algorithms }
    end,
  } do
    it("takes every kind of built-in noise and a partial block, and leaves only a bad cell: " .. name, function()
      local scenarios = {}
      for index, predicted in ipairs(NOISES) do
        scenarios[index] = make(predicted)
      end
      local scores = scores_of(scenarios)
      assert.is_false(scores[1])
      for index = 2, #scenarios do
        assert.is_string(scores[index].scores)
        assert.same(scores_of({ scenarios[index] })[1], scores[index])
      end
      -- The bad cell now comes first, so it is the one that scores the algorithm which ignores predictions.
      assert.same({ false, scores[2] }, scores_of { scenarios[1], scenarios[2] })
    end)

    it("scores what Lua has sampled, but for the batch that the state check keeps: " .. name, function()
      local native = debug.getregistry()["hunch.loaded"].native
      local measure = spy.on(native, "measure")
      finally(function() measure:revert() end)
      local scenario = make(function(actual) return actual + 1 end)
      hunch.run(hunch.experiment { trials = 30000, scenario = function() return scenario end }, { workers = 1 })
      assert.spy(measure).called(1)
    end)
  end
end)
