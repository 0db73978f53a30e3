local hunch = require "hunch"
local json = require "dkjson"
local t = require "support.helpers"

local KEYS = [[sweep = { sigma = { 0, 80 } }, trials = 5000, baseline = "naive",
  report = { "total_ratio", "stderr_cost", "min_ratio", "p0_ratio", "p50_ratio", "p99.9_ratio", "p100_ratio" },
  metrics = {
    regret = function(trial) return (trial.ratio - 1) * trial.opt end,
    odd = function(trial) return trial.instance.actual % 2 + #trial.algorithm + trial.error + math.random() end,
  },]]
local ALGORITHMS = [[ski.randomized(0.5), ski.naive(),
  ski.algorithm { name = "die", buy_day = function(_, _, rng) return rng:integer(1, 200) end }]]

local function with_script(keys)
  return t.folder { ["a.lua"] = t.experiment { keys = keys or KEYS, algorithms = ALGORITHMS } }
end

local function mean_and_stderr(values)
  local deviations = values - values:mean()
  return values:mean(), math.sqrt((deviations * deviations):sum() / (#values - 1) / #values)
end

local function column_of(trials, wanted, column)
  local values = {}
  for _, trial in ipairs(trials) do
    if trial.sigma == wanted.sigma and trial.algorithm == wanted.algorithm then
      table.insert(values, trial[column])
    end
  end
  return hunch.vec(values)
end

describe("further measures", function()
  it("each agree with the same figure worked out from hunch trials", function()
    local here = with_script()
    local csv = here.ok("hunch run a.lua --no-plot --format csv").out
    t.contains(
      csv,
      "mean_error,total_ratio,stderr_total_ratio,stderr_cost,min_ratio,p0_ratio,p50_ratio,p99.9_ratio,p100_ratio,"
        .. "mean_odd,stderr_odd,mean_regret,stderr_regret,diff_ratio,stderr_diff_ratio\n"
    )
    local listed = here.ok("hunch trials a.lua").out
    assert.equal("sigma,trial,algorithm,cost,opt,ratio,error,odd,regret", listed:match "[^\n]*")
    local trials = t.rows(listed)
    for _, row in ipairs(t.rows(csv)) do
      local function holds(mean, stderr, values)
        local expected_mean, expected_stderr = mean_and_stderr(values)
        assert.near(expected_mean, row[mean], 1e-10)
        assert.near(expected_stderr, row[stderr], 1e-10)
      end
      local cost, opt = column_of(trials, row, "cost"), column_of(trials, row, "opt")
      local ratio = column_of(trials, row, "ratio")
      local baseline = column_of(trials, { sigma = row.sigma, algorithm = "naive" }, "ratio")
      assert.equal(5000, #ratio)
      holds("mean_ratio", "stderr", ratio)
      holds("mean_cost", "stderr_cost", cost)
      holds("mean_regret", "stderr_regret", cost - opt)
      holds("mean_odd", "stderr_odd", column_of(trials, row, "odd"))
      holds("diff_ratio", "stderr_diff_ratio", ratio - baseline)
      local total = cost:sum() / opt:sum()
      holds("total_ratio", "stderr_total_ratio", total + (cost - total * opt) / opt:mean())
      assert.near(column_of(trials, row, "error"):mean(), row.mean_error, 1e-10)
      local sorted = ratio:sort()
      assert.same({ sorted[1], sorted[1], sorted[5000] }, { row.min_ratio, row.p0_ratio, row.p100_ratio })
      t.close(sorted[2500], row.p50_ratio, 5e-4)
      t.close(sorted[4995], row["p99.9_ratio"], 5e-4)
    end
  end)

  it("take a percentile at its rank, and keep an atom exactly", function()
    local days = hunch.vec(100, 1):cumsum() + 2
    local row = hunch.run(hunch.experiment {
      report = { "p7_ratio", "p7.01_ratio", "p29_ratio" },
      scenario = function()
        return hunch.ski.scenario { buy_cost = 2, actual = days, predicted = 0, algorithms = { hunch.ski.naive() } }
      end,
    })[1]
    assert.same({ 4.5, 5, 15.5 }, { row.p7_ratio, row["p7.01_ratio"], row.p29_ratio })
  end)

  it("report a bucket by its least ratio, in whichever block that lies", function()
    local days = hunch.vec(1024, 100001):concat(hunch.vec(1024, 100000), { 1e6 })
    local row = hunch.run(hunch.experiment {
      report = { "p1_ratio" },
      scenario = function()
        return hunch.ski.scenario { buy_cost = 2, actual = days, predicted = 0, algorithms = { hunch.ski.naive() } }
      end,
    })[1]
    assert.equal(50000, row.p1_ratio)
  end)

  it("give a CDF the share of the trials at or below each ratio", function()
    local here = t.folder {
      ["a.lua"] = t.experiment {
        keys = 'plot = { kind = "cdf" },',
        actual = "{ 100, 300, 300, 700 }",
        predicted = "0",
        algorithms = "ski.naive()",
      },
    }
    here.ok "hunch run a.lua --out o"
    for _, step in ipairs { "\n1 0.25\n", "\n3 0.75\n", "\n7 1\n" } do
      t.contains(here.read "o/plot.gp", step)
    end
  end)

  it("give a metric random numbers that no algorithm changes", function()
    local function noise_of(algorithms)
      local keys = "params = { sigma = 1 }, metrics = { luck = function() return math.random() end },"
      return hunch.run(load(t.experiment { keys = keys, algorithms = algorithms })())[1].mean_luck
    end
    assert.equal(noise_of "ski.randomized(0.5)", noise_of(ALGORITHMS))
  end)

  it("are refused from a store in which they are damaged", function()
    local here = with_script()
    here.ok "hunch run a.lua --no-plot --out o && sqlite3 o/store.sqlite \"UPDATE pieces SET extras = ''\""
    here.fails("hunch merge o", 1, "checksum")
  end)

  it("change no released column, and do not depend on how the work was split", function()
    local here = with_script()
    here.ok "hunch run a.lua --no-plot --out one -j 1 && HUNCH_SIMD=off hunch run a.lua --no-plot --out two -j 3"
    here.ok "for i in 1 2 3; do hunch run a.lua --out o --shard $i/3; done; hunch merge o --no-plot"
    here.ok "cmp one/results.csv two/results.csv && cmp one/results.csv o/results.csv"
    here.ok "hunch run a.lua --no-plot --out one --resume && cmp one/results.csv o/results.csv"
    here.fails("hunch run a.lua --out one --resume --report p5_ratio", 1, "further columns was")
    here.fails("hunch run a.lua --out one --resume --baseline die", 1, "the baseline was")
    local plain = with_script("sweep = { sigma = { 0, 80 } }, trials = 5000,")
    assert.equal(plain.ok("hunch run a.lua --no-plot --format csv").out, here.ok("cut -d, -f1-11 one/results.csv").out)
  end)

  it("keep a store whose size is bounded", function()
    local here = with_script 'sweep = { sigma = { 80 } }, report = { "p50_ratio" },'
    here.write("a.lua", (here.read("a.lua"):gsub("ski.algorithm %b{}", "ski.deterministic(1)")))
    here.ok "hunch run a.lua --no-plot --out few --trials 2e5 && hunch run a.lua --no-plot --out many --trials 2e6"
    assert.is_true(#here.read "many/store.sqlite" <= 1.5 * #here.read "few/store.sqlite")
  end)

  it("are asked for by a flag, by the figure, or by an option of hunch.run", function()
    local here = with_script 'sweep = { sigma = { 0, 80 } }, trials = 9, plot = { y = "p90_ratio" },'
    local csv = here.ok("hunch run a.lua --no-plot --format csv --out o --report min_ratio --baseline die").out
    t.contains(csv, "mean_error,min_ratio,p90_ratio,diff_ratio,stderr_diff_ratio\n")
    assert.equal("die", json.decode(here.read "o/manifest.json").baseline)
    assert.same(t.rows(csv), hunch.run(dofile(here.path .. "/a.lua"), { report = { "min_ratio" }, baseline = "die" }))
    here.ok "hunch replay o --trial 2 --set sigma=80"
  end)

  it("name their baseline under the table, and round no interval down", function()
    local here = with_script 'sweep = { sigma = { 0, 80 } }, baseline = "naive",'
    for seed = 1, 5 do
      local shown, widest = here.ok("hunch run a.lua --no-plot --force --out o --seed " .. seed).out, 0
      t.contains(shown, "less that of naive, on the same trials")
      for _, row in ipairs(t.rows(here.read "o/results.csv")) do
        widest = math.max(widest, row.ci_high - row.mean_ratio)
      end
      local said = tonumber(shown:match "within ±([%d.]*%d)")
      assert.is_true(said >= widest and said < 1.1 * widest)
    end
    t.contains(here.ok("hunch run a.lua --no-plot --set sigma=1:30 --format latex").err, "a float of its own")
  end)

  it("are exact where they can be, and otherwise say why not", function()
    local experiment = load(t.experiment())()
    local options = { exact = true, report = { "total_ratio" }, baseline = "randomized(0.5)" }
    local rows = hunch.run(experiment, options)
    t.close(rows[1].mean_cost / rows[1].mean_opt, rows[1].total_ratio)
    assert.same({ rows[3].mean_ratio - rows[4].mean_ratio, 0 }, { rows[3].diff_ratio, rows[3].stderr_diff_ratio })
    t.raises(function() hunch.run(experiment, { exact = true, report = { "p5_ratio" } }) end, "need trials")
    with_script().fails("hunch run a.lua --exact", 1, "the metric odd is a Lua function")
  end)

  it("give a metric the details of a cost", function()
    local toy = hunch.problem { name = "toy", opt = function() return 1 end }
    local notes = {}
    local noting = toy.algorithm {
      name = "noting",
      cost = function(case)
        notes.seen = case.actual
        return 1, notes
      end,
    }
    local row = hunch.run(hunch.experiment {
      metrics = { seen = function(trial) return trial.details.seen end },
      scenario = function() return toy.scenario { actual = { 1, 2, 6 }, predicted = 0, algorithms = { noting } } end,
    })[1]
    assert.equal(3, row.mean_seen)
  end)

  it("refuse bad input with its place and cure, before any trial", function()
    local sweep = "sweep = { sigma = { 1, 2 } }, "
    for keys, message in pairs {
      [sweep .. 'report = { "p101_ratio" },'] = "percentile outside 0 to 100",
      [sweep .. 'report = { "p-1_ratio" },'] = "percentile outside 0 to 100",
      [sweep .. 'report = { "total_ration" },'] = "did you mean 'total_ratio'",
      [sweep .. 'report = "total_ratio",'] = "report must be a list",
      [sweep .. 'report = { "diff_ratio" },'] = "needs a baseline",
      [sweep .. 'plot = { y = "mean_regret" },'] = "plot: y: 'mean_regret' is not",
      [sweep .. 'baseline = "naiv",'] = "'naiv' is not among the algorithms (cell sigma=1); did you mean 'naive'",
      [sweep .. "metrics = { cost = print },"] = "collide with the column",
      [sweep .. "metrics = { trial = print },"] = "collide with the column",
      [sweep .. "metrics = { print },"] = "NAME = function(trial)",
      [sweep .. "metrics = { sigma = print },"] = "the swept key 'sigma' is named like",
      ['sweep = { sigma = { 1 }, Total_Ratio = { 1 } }, report = { "total_ratio" },'] = "key 'Total_Ratio' is",
    } do
      local here = with_script(keys)
      here.fails("hunch run a.lua", 1, "a.lua:2:", message)
      assert.equal("a.lua\n", here.ok("ls").out)
    end
  end)

  it("name the trial in which a metric fails, and replay shows it", function()
    for body, message in pairs { ["0 / 0"] = "got NaN for", ["error 'boom'"] = "boom" } do
      local metric = ("function(trial) return trial.opt == 7 and %s or 1 end"):format(body)
      local here = with_script(("sweep = { sigma = { 1 } }, metrics = { bad = %s },"):format(metric))
      local result = here.fails("hunch run a.lua --no-plot", 1, "a.lua:3:", message, "trial ")
      t.contains(here.fails(result.err:match "hunch replay [^\n]*", 1, message).out, "actual = 7")
      here.fails("hunch trials a.lua", 1, message, result.err:match "trial %d+")
    end
  end)
end)

describe("the trials", function()
  it("are the same from hunch.trials as from the command", function()
    local here = with_script()
    local rows = {}
    for row in hunch.trials(dofile(here.path .. "/a.lua"), { trials = 1100, seed = 4, set = { sigma = { 3, 9 } } }) do
      table.insert(rows, row)
    end
    assert.same(t.rows(here.ok("hunch trials a.lua --trials 1100 --seed 4 --set sigma=3,9").out), rows)
    assert.same({ 6600, 9, 1100, "die" }, { #rows, rows[6600].sigma, rows[6600].trial, rows[6600].algorithm })
  end)

  it("end quietly when their reader does", function()
    local result = with_script().ok "{ timeout 20 hunch trials a.lua --trials 1e14; echo $? >&2; } | head -2"
    assert.same({ "0\n", 1 }, { result.err, #t.rows(result.out) })
    with_script().fails("hunch trials a.lua >/dev/full", 1, "standard output")
  end)

  it("refuse a swept key that has a column's name", function()
    with_script("sweep = { sigma = { 1 }, cost = { 1 } },").fails("hunch trials a.lua", 1, "a.lua:2:", "key 'cost'")
  end)
end)
