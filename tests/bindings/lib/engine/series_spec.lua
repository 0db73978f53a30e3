-- Series: a list for each trial, whose mean is taken index by index.
local hunch = require "hunch"
local private = require "support.private"
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --out "

local function with_series(series, keys)
  local all = ("sweep = { sigma = { 0, 50 } }, series = { %s }, %s"):format(series, keys or "trials = 9500,")
  return t.folder { ["a.lua"] = t.experiment { keys = all } }
end

local BOTH = "paid = function(trial) return { trial.ratio, -trial.cost, 7 } end, "
  .. "luck = function() return hunch.vec { math.random() } end"

---Its trials are the rows 1 to `count`.
local function over_rows(count, series, trials)
  return hunch.experiment {
    trials = trials,
    series = { s = series },
    scenario = function()
      local days = hunch.range(1, count)
      return hunch.ski.scenario { buy_cost = 9, actual = days, predicted = days, algorithms = { hunch.ski.naive() } }
    end,
  }
end

describe("a series", function()
  it("has the mean and the standard error at each index, and repeats of fixed rows add nothing", function()
    for _, trials in ipairs { 5000, 15000 } do
      local experiment = over_rows(5000, function(trial) return { trial.instance.actual + 1e9, -3 } end, trials)
      local _, series = hunch.run(experiment)
      t.close(1e9 + 2500.5, series[1].mean, 1e-14)
      t.close(math.sqrt(5001 / 12), series[1].stderr, 1e-9)
      assert.same({ { algorithm = "naive", series = "s", index = 2, mean = -3, stderr = 0 } }, { series[2], series[3] })
    end
  end)

  it("says how to plot it, if it is named as a result column", function()
    for _, name in ipairs { "paid", "mean_paid" } do
      local experiment = with_series(BOTH, ("plot = { y = %q },"):format(name))
      experiment.fails(RUN .. "o", 1, 'plot it with kind = "series", y = "paid"')
    end
  end)

  it("goes to series.csv, and changes no other result", function()
    local here = with_series(BOTH)
    here.ok(RUN .. "o")
    assert.equal("sigma,algorithm,series,index,mean,stderr", here.read("o/series.csv"):match "[^\n]*")
    local rows, series = t.rows(here.read "o/results.csv"), t.rows(here.read "o/series.csv")
    assert.equal(4 * #rows, #series)
    for _, row in ipairs(rows) do
      local first = t.find(series, { sigma = row.sigma, algorithm = row.algorithm, series = "paid", index = 1 })
      t.close(row.mean_ratio, first.mean, 1e-12)
      t.close(row.stderr, first.stderr, 1e-9)
    end
    local plain = with_series ""
    plain.ok(RUN .. "o && test ! -e o/series.csv")
    assert.equal(plain.read "o/results.csv", here.read "o/results.csv")
  end)

  it("has the same bytes with any workers, shards or resume, and partial results are those of a shorter run", function()
    local here = with_series(BOTH)
    here.ok(RUN .. "one -j 1 && " .. RUN .. "three -j 3 && cmp one/series.csv three/series.csv")
    here.ok(("for i in 1 2 3 4 5; do %s o --shard $i/5; done; hunch merge o --no-plot"):format(RUN))
    here.ok("cmp one/series.csv o/series.csv")
    here.ok(RUN .. "grown --set sigma=50 && " .. RUN .. "grown --resume && cmp one/series.csv grown/series.csv")
    here.ok(RUN .. "half --set sigma=50 --trials 8192 --shard 1/2 && hunch merge half --partial --no-plot")
    here.ok(RUN .. "short --set sigma=50 --trials 4096")
    here.ok "cut -d, -f1-6 half/partial/partial-series.csv | cmp - short/series.csv"
    assert.equal(0.5, t.rows(here.read "half/partial/partial-series.csv")[1].share_done)
    here.ok(RUN .. "half --set sigma=50 --trials 8192 --shard 2/2 && hunch merge half --no-plot")
    here.ok "test ! -e half/partial"
  end)

  it("has the same bytes however many blocks a batch holds", function()
    local own, Ledger = private "lib.init", private "lib.engine.ledger"
    local experiment = own.experiment {
      trials = 6500, -- 7 blocks
      series = { s = function() return own.rng(math.random(1e9)):permutation(40) end },
      scenario = function()
        local days = own.dist.integer(1, 9)
        return own.ski.scenario { buy_cost = 4, actual = days, predicted = 3, algorithms = { own.ski.naive() } }
      end,
    }
    local plan = private("lib.engine.plan").new(private("lib.engine.experiment").record(experiment), {})
    local function in_tasks_of(size)
      local perform, ledger = private "lib.engine.task"(plan, xpcall), Ledger.new(7)
      for start = 0, 6, size do
        ledger:add(start, size, perform({ cells = { 1 }, start = start, size = size }).tallies[1])
      end
      return ledger:tally().measured[1].series[1]
    end
    assert.is_true(in_tasks_of(1) == in_tasks_of(8))
  end)

  it("names the first trial whose list is bad, with any workers", function()
    local cases = {
      { { 1, 2, 3 }, "has 3 values, but had 2 in trial 1" },
      { { 1, 0 / 0 }, "only finite numbers", "at index 2" },
      { { "1", 2 }, "only finite numbers", "at index 1" },
      { {}, "is an empty list" },
      { 5, "must be a list of numbers, got 5" },
      { { 1, 2, x = 3 }, "named keys" },
      { hunch.range(1, 100001), "the limit is 100000" },
    }
    for _, case in ipairs(cases) do
      local function series(trial) return trial.instance.actual > 2048 and case[1] or { 1, 2 } end
      local experiment = over_rows(9000, series)
      for _, workers in ipairs { 1, 3 } do
        local function run() hunch.run(experiment, { workers = workers }) end
        t.raises(run, "series_spec.lua", "the series s of naive", "trial 2049", table.unpack(case, 2))
      end
    end
  end)

  it("keeps no trial's list", function()
    local list, most = hunch.vec(20000), 0
    local experiment = over_rows(1000, function(trial)
      if trial.instance.actual % 250 == 0 then
        collectgarbage()
        most = math.max(most, collectgarbage "count")
      end
      return list + 1
    end)
    collectgarbage()
    local before = collectgarbage "count"
    hunch.run(experiment, { workers = 1 })
    assert.is_true(most > 0 and most - before < 8000, most - before)
  end)

  it("is checked for state between trials", function()
    local here = with_series "n = function() N = (N or 0) + 1 return { N } end"
    t.contains(here.ok(RUN .. "o -j 1").err, "the series n changed")
  end)

  it("refuses what it cannot give", function()
    with_series(BOTH).fails(RUN .. "o --exact", 1, "the series luck is a Lua function")
    with_series("a = hunch.vectorized(print)").fails(RUN .. "o", 1, "series.a cannot be vectorized")
    with_series(BOTH, "params = { index = 1 },").fails(RUN .. "o --set index=1,2", 1, "a column of series.csv")
    with_series(BOTH, "plot = { kind = 'series' },").fails(RUN .. "o", 1, "one of luck, paid")
    with_series(BOTH, "plot = { kind = 'series', y = 'pad' },").fails(RUN .. "o", 1, "'pad' is not a series")
    with_series("", "plot = { kind = 'series' },").fails(RUN .. "o", 1, "no series to plot")
  end)

  it("replaces only a series.csv that is a run's own", function()
    local here = with_series(BOTH, "trials = 10,")
    here.write("plain.lua", t.experiment {})
    here.ok "mkdir o && echo mine > o/series.csv"
    here.fails(RUN .. "o", 1, "series.csv")
    here.ok "for i in 1 2; do hunch run plain.lua --no-plot --out o --force; done"
    assert.equal("mine\n", here.read "o/series.csv")
    here.ok(RUN .. "o --force && hunch run plain.lua --no-plot --out o --force && test ! -e o/series.csv")
  end)
end)
