local json = require "dkjson"
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --format csv "
local DAYS = "local days = {}; for row = 1, 5000 do days[row] = (row + 11) // 12 end"

local function run(parts, words)
  local result = t.folder({ ["a.lua"] = t.experiment(parts) }).ok(RUN .. (words or ""))
  return t.rows(result.out), result.err
end

local function toy(problem, cost, scenario)
  local text = [[local hunch = require "hunch"
    local toy = hunch.problem { name = "toy", opt = function(case) return case.actual end, %s }
    local mine = toy.algorithm { name = "mine", cost = function(case) return %s end }
    return hunch.experiment { sweep = { k = { 1, 2 } }, trials = 500, scenario = function(p)
      return toy.scenario { algorithms = { mine }, %s }
    end }]]
  return t.folder { ["a.lua"] = text:format(problem, cost, scenario) }
end

describe("fixed data", function()
  local noisy = { top = DAYS, keys = "params = { sigma = 10 },", actual = "days", algorithms = "ski.deterministic(1)" }

  it("is gone through whole, by default", function()
    local rows, said = run(noisy)
    assert.equal(5000, rows[1].trials)
    t.close(run(noisy, "--exact")[1].mean_ratio, rows[1].mean_ratio)
    assert.is_nil(said:find "warning")
    assert.equal(1002, run({ keys = "params = { sigma = 1 },", actual = "{ 1, 2, 3 }" })[1].trials)
    assert.equal(5000, run({ top = DAYS, keys = "", predicted = "days" })[1].trials)
  end)

  it("gets a warning if the trials leave rows out, or weight them unevenly", function()
    t.contains(select(2, run(noisy, "--trials 1000")), "use only the first 1000 of the 5000 rows")
    t.contains(select(2, run(noisy, "--trials 5001")), "count the first 1 of the 5000 rows of fixed data once more")
    assert.is_nil(select(2, run(noisy, "--trials 10000")):find "warning")
  end)

  local function narrowing(predicted, algorithm)
    local parts = { keys = 'report = { "total_ratio" },', actual = "{ 5, 60, 120, 300 }" }
    parts.predicted = predicted
    parts.algorithms = algorithm or "ski.deterministic(0.5)"
    local once, often = run(parts, "--trials 4")[1], run(parts, "--trials 4000")[1]
    return often.stderr / once.stderr, often, once
  end

  it("gains no precision from repeats in which nothing is drawn", function()
    for _, case in ipairs {
      { "{ 9, 200, 9, 200 }" },
      { "hunch.noise.perfect()" },
      { "hunch.noise.additive(dist.normal(3, 0))" },
      { "function(x) return 2 * x end" },
      { "100", "ski.algorithm { name = 'own', buy_day = function() return 50 end }" },
    } do
      local share, often, once = narrowing(case[1], case[2])
      t.close(1, share)
      t.close(once.ci_high, often.ci_high)
      t.close(once.stderr_total_ratio, often.stderr_total_ratio)
      assert.equal(4000, often.trials)
    end
  end)

  it("gets a note from hunch.run when the interval covers only the noise on its rows", function()
    local function said(predicted, trials)
      local here = t.folder { ["a.lua"] = t.experiment { actual = "{ 5, 60, 120, 300 }", predicted = predicted } }
      here.write("b.lua", ('require("hunch").run(dofile "a.lua", { trials = %d })'):format(trials))
      return here.ok("hunch run b.lua").err
    end
    t.contains(said(nil, 400), "note: the intervals cover the noise on these 4 rows of fixed data only (cell sigma=50)")
    assert.is_nil(said(nil, 4):find "note")
    assert.is_nil(said("{ 9, 200, 9, 200 }", 400):find "note")
  end)

  it("gets that note from the command too", function()
    t.contains(select(2, run(noisy, "--trials 10000")), "note: the intervals cover the noise on these 5000 rows")
    assert.is_nil(select(2, run(noisy)):find "note")
  end)

  it("gains precision from repeats that draw", function()
    for _, case in ipairs {
      { "hunch.noise.additive(dist.normal(0, 30))" },
      { "function(x) return x * math.random() end" },
      { "100", "ski.algorithm { name = 'die', buy_day = function(_, _, rng) return rng:integer(40, 60) end }" },
      { "100", "ski.algorithm { name = 'die', buy_day = function() return math.random(40, 60) end }" },
    } do
      assert.is_true(narrowing(case[1], case[2]) < 0.1)
    end
  end)
end)

describe("a difference from a baseline that draws", function()
  it("gains precision from repeats", function()
    local parts = { keys = 'baseline = "die",', actual = "{ 5, 60, 120, 300 }", predicted = "100" }
    parts.algorithms = "ski.naive(), ski.algorithm { name = 'die', buy_day = function() return math.random(99) end }"
    local row = run(parts, "--trials 4000")[1]
    assert.is_true(row.stderr_diff_ratio < 0.05 * row.stderr)
  end)
end)

describe("a run warns", function()
  it("of a cost below OPT and names a trial, after a merge too", function()
    local here = toy("", "case.actual == 70 and 1 or case.actual", "actual = hunch.range(1, 100), predicted = 0")
    local warning = "a.lua:3: mine costs 1 where OPT is 70. Nothing costs less than OPT"
    local said = here.ok(RUN .. "--out whole").err
    t.contains(said, warning)
    t.contains(said, "(cell k=1, trial 70)")
    assert.equal(1, select(2, said:gsub("Nothing costs", "")))
    t.contains(json.decode(here.read "whole/manifest.json").warnings[1], warning)
    t.contains(here.ok("for i in 2 1; do " .. RUN .. "--out o --shard $i/2; done; hunch merge o").err, "trial 70)")
    t.contains(here.ok("hunch trials a.lua").err, warning)
  end)

  it("of a gain above OPT, and of no rounding", function()
    t.contains(toy("goal = 'max'", "3", "actual = 2, predicted = 0").ok(RUN).err, "gains 3 where OPT is 2")
    assert.is_nil(toy("goal = 'max'", "1", "actual = 2, predicted = 0").ok(RUN).err:find "warning")
    assert.is_nil(toy("", "0.3", "actual = 0.1 + 0.2, predicted = 0").ok(RUN).err:find "warning")
  end)

  it("of an algorithm that draws, and had one try at each of a few instances", function()
    local coin = "ski.algorithm { name = 'coin', buy_day = function() return math.random(2) end }"
    local function said(actual, words)
      local parts = { keys = "", actual = actual, predicted = "0", algorithms = "ski.naive(), " .. coin }
      return select(2, run(parts, words))
    end
    t.contains(said "{ 1, 2 }", "coin is randomized, and ran only once on each of 2 instances")
    t.contains(said "1", "on the one instance;")
    assert.is_nil(said("{ 1, 2 }", "--trials 200"):find "draws")
  end)

  it("of an instance that overrides a setting of the scenario", function()
    local function said(scenario) return toy("domain = 'any', keys = { 'fee' }", "1", scenario).ok(RUN).err end
    t.contains(said "fee = p.k, instance = { { actual = 1, fee = 1 } }", "has a fee of its own")
    t.contains(said "fee = p.k, instance = function() return { actual = 1, fee = 1 } end", "(cell k=2, trial 1)")
    assert.is_nil(said("instance = { { actual = 1, fee = 1 }, { actual = 1, fee = 2 } }"):find "warning")
  end)

  it("of words that the script does not read, and of an experiment that is not returned", function()
    t.contains(select(2, run({}, "--set sigma=0 1 2")), "'1 2' has no effect")
    assert.is_nil(select(2, run({ top = "local word = arg[1]" }, "1")):find "no effect")
    local here = t.folder { ["a.lua"] = (t.experiment():gsub("return hunch.experiment", "local e = hunch.experiment")) }
    t.contains(here.ok("hunch run a.lua").err, "a.lua:2: this experiment was not run")
    assert.equal("", here.ok("echo 'hunch.run(e)' >> a.lua; hunch run a.lua").err)
  end)

  it("of keys that an instance function returns in vain", function()
    local instance = "instance = function() return { actual = 1, predicted = 1, %s } end, fee = 2"
    local function said(keys) return toy("keys = { 'fee' }", "1", instance:format(keys)).ok(RUN).err end
    t.contains(said "colour = 1, fee = 3", "a.lua:5: the instance function returns 'colour', 'fee', which toy ignores")
    assert.is_nil(said("fee = 2"):find "warning")
  end)

  it("once of a heavy tail, and names only its algorithms", function()
    local algorithms = "ski.deterministic(1), ski.naive()"
    local _, said = run { keys = "sweep = { sigma = { 0, 50, 60 } },", algorithms = algorithms }
    t.contains(said, "few trials carry the variance of naive in 2 of 3 cells")
    assert.equal(1, select(2, said:gsub("warning", "")))
  end)

  it("of a gain's heavy tail, which is its low one", function()
    local gain = "case.actual == 70 and 1 or case.actual"
    local here = toy("goal = 'max'", gain, "actual = hunch.range(1, 500), predicted = 0")
    t.contains(here.ok(RUN).err, "few trials carry the variance of mine")
  end)

  -- The ratio is about 1.5 in all trials but the 700th, whose actual value and cost are given.
  local function heavy_columns(keys, actual, cost)
    local text = [[local hunch = require "hunch"
      local toy = hunch.problem { name = "toy", opt = function(case) return case.actual end }
      local function usual(case) return case.actual * (1.5 + math.sin(case.predicted) / 4) end
      local base = toy.algorithm { name = "base", cost = usual }
      local mine = toy.algorithm { name = "mine", cost = function(case)
        return case.predicted == 700 and %s or usual(case)
      end }
      local actual = hunch.vec(2000, 1)
      actual[700] = %s
      return hunch.experiment { %s, scenario = function()
        return toy.scenario { algorithms = { base, mine }, actual = actual, predicted = hunch.range(1, 2000) }
      end }]]
    local here = t.folder { ["a.lua"] = text:format(cost or "usual(case)", actual, keys) }
    local said = here.ok("for i in 3 1 2; do " .. RUN .. "--out o --shard $i/3; done; hunch merge o --no-plot").err
    local found = {}
    for names, columns in said:gmatch "the variance of ([^.]*)%. [^\n]* interval of ([^\n]*) can miss" do
      table.insert(found, names .. ": " .. columns)
    end
    return table.concat(found, "; ")
  end

  it("of a heavy tail in total_ratio or the cost alone", function()
    local report = 'report = { "total_ratio", "stderr_cost" }'
    assert.equal("", heavy_columns(report, 1))
    assert.equal("base, mine: total_ratio, mean_cost", heavy_columns(report, 100))
    assert.equal("base, mine: total_ratio", heavy_columns('report = { "total_ratio" }', 100))
    assert.equal("base: total_ratio", heavy_columns('report = { "total_ratio" }', 100, "150"))
  end)

  it("of a heavy tail in a difference alone, on either side, and of no rounding", function()
    assert.equal("mine: diff_ratio", heavy_columns('baseline = "base"', 1, "1.8"))
    assert.equal("mine: diff_ratio", heavy_columns('baseline = "base"', 1, "1.2"))
    assert.equal("", heavy_columns('baseline = "base"', 1, "usual(case) + 1e-15"))
  end)

  it("of a heavy tail in a metric, on either side, and of no rounding", function()
    local metrics = "metrics = { up = function(trial) return trial.opt end, down = function(trial) return -trial.opt "
      .. "end, even = function(trial) return trial.ratio end, dust = function(trial) return trial.opt // 9 / 1e16 end }"
    assert.equal("base, mine: mean_down, mean_up", heavy_columns(metrics, 9))
  end)

  -- For each size: of 300 seeds, the intervals that miss the truth with no warning, and the warnings.
  local function count_misses(algorithm, sizes)
    local here = t.folder {
      ["model.lua"] = t.experiment { keys = "params = { sigma = 50 },", algorithms = algorithm },
      ["a.lua"] = [[local hunch, model = require "hunch", require "model"
        local truth = hunch.run(model, { exact = true })[1].mean_ratio
        for seed = 1, 300 do
          local row = hunch.run(model, { seed = seed, trials = tonumber(arg[1]), workers = 1 })[1]
          io.stderr:write(row.ci_low <= truth and truth <= row.ci_high and "hit\n" or "miss\n")
        end]],
    }
    local silent, warned = {}, {}
    for _, size in ipairs(sizes) do
      local rest, warnings = here.ok("hunch run a.lua " .. size).err:gsub("hunch: warning[^\n]*\n%a+\n", "")
      silent[size] = select(2, rest:gsub("miss", ""))
      warned[size] = warnings
    end
    return silent, warned
  end

  it("so that few intervals miss in silence", function()
    for size, silent in pairs((count_misses("ski.naive()", { 300, 1000, 10000 }))) do
      assert(silent <= (size < 1000 and 24 or 6), ("%d silent misses at %d trials"):format(silent, size))
    end
  end)

  it("and of no well-behaved run of 1,000 trials, and at most 1% of small ones", function()
    local _, warned = count_misses("ski.deterministic(0.5)", { 5, 30, 100, 1000 })
    assert.equal(0, warned[1000])
    assert.is_true(math.max(warned[5], warned[30], warned[100]) <= 3)
  end)
end)
