-- How eval and tune cut a log, and whose algorithms they run.
local hunch = require "hunch"
local t = require "support.helpers"
local sched, ski = hunch.sched, hunch.ski

local function jobs(count, more)
  local actual = hunch.rng(1):uniform(1, 9, count)
  local spec = { problem = "sched", actual = actual, predicted = actual }
  for key, value in pairs(more) do
    spec[key] = value
  end
  return spec
end

local function mean_cost(spec, ranges)
  local sum = 0
  for _, range in ipairs(ranges) do
    local part = spec.actual:slice(range[1], range[2])
    sum = sum + sched.round_robin():cost { actual = part, predicted = part }
  end
  return sum / #ranges
end

describe("a last batch", function()
  it("joins the one before if it has under half the size", function()
    local spec = jobs(24, { batch = 10 })
    local rows, notes = hunch.eval(spec)
    t.close(mean_cost(spec, { { 1, 10 }, { 11, 24 } }), rows[1].mean_cost)
    t.contains(table.concat(notes), "only 4 jobs, under half of 10, so it joins the one before")
  end)

  it("stays if it has half the size, or is the only one", function()
    local spec = jobs(25, { batch = 10 })
    local rows, notes = hunch.eval(spec)
    t.close(mean_cost(spec, { { 1, 10 }, { 11, 20 }, { 21, 25 } }), rows[1].mean_cost)
    assert.is_nil(table.concat(notes):find "joins")
    assert.equal(1, hunch.eval(jobs(3, { batch = 10 }))[1].trials)
  end)

  it("joins in tune too", function()
    local spec = jobs(51, { batch = 10, max_robustness = 4 })
    local tuning = hunch.tune(spec)
    assert.equal(20, tuning.earlier_rows)
    local row = t.find(tuning.rows, { algorithm = "round_robin" })
    t.close(mean_cost(spec, { { 21, 30 }, { 31, 40 }, { 41, 51 } }), row.mean_cost)
    t.contains(table.concat(tuning.notes), "in the later part, the last batch would have only 1 job,")
  end)
end)

describe("the share to train on", function()
  it("moves the cut", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n" .. ("1,1\n"):rep(29) .. ("50,50\n"):rep(71) }
    local result = here.ok "hunch tune ski a.csv --buy-cost 10 --max-robustness 3 --train 0.29 --format csv --no-plot"
    t.contains(result.err, "on the first 29 trials")
    assert.same({ 71, 10 }, { t.rows(result.out)[1].trials, t.rows(result.out)[1].mean_opt })
    assert.equal(8, hunch.tune(jobs(10, { max_robustness = 4, train = 0.8 })).earlier_rows)
  end)
end)

describe("a problem's settings", function()
  it("are refused for another problem", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n1,1\n" }
    here.fails("hunch eval sched a.csv --buy-cost 3", 2, "--buy-cost does not apply to sched")
    here.fails("hunch eval ski a.csv --buy-cost 3 --batch 2", 2, "--batch does not apply to ski")
    here.fails("hunch tune demand a.csv --buy-cost 3 --max-robustness 3 --family optimal", 2, "deterministic or random")
    t.raises(function() hunch.eval(jobs(3, { buy_cost = 2 })) end, "study_spec.lua:", "sched has no buy_cost")
  end)

  it("may rule an algorithm out, with a note", function()
    local rows, notes = hunch.eval { problem = "demand", buy_cost = 2, actual = { 1 }, predicted = { 1 } }
    assert.equal(4, #rows)
    assert.same({ "left out randomized(0.5): lambda must be above 1/buy_cost = 0.5, got 0.5" }, notes)
  end)
end)

describe("eval's measures", function()
  local spec = { problem = "ski", buy_cost = 5, actual = { 1, 9, 3 }, predicted = { 7, 9, 3 } }

  it("are those of an experiment", function()
    spec.report, spec.baseline = { "total_ratio" }, ski.naive()
    spec.metrics = { regret = function(trial) return trial.cost - trial.opt end }
    local naive = t.find(hunch.eval(spec), { algorithm = "naive" })
    t.close(13 / 9, naive.total_ratio)
    t.close(4 / 3, naive.mean_regret)
    local here = t.folder { ["a.csv"] = "actual,predicted\n1,7\n9,9\n3,3\n" }
    local command = "hunch eval ski a.csv --buy-cost 5 --format csv --report total_ratio --baseline "
    local classical = t.rows(here.ok(command .. "naive").out)[1]
    t.close(13 / 9, classical.total_ratio)
    t.close((1 + 9 / 5 + 1) / 3 - (5 + 1 + 1) / 3, classical.diff_ratio)
    here.fails(command .. "naif", 1, "naif")
  end)

  it("come with the engine's warnings", function()
    local actual = hunch.vec(2000, 5000)
    actual[7] = 1
    local heavy = { problem = "ski", buy_cost = 1000, actual = actual, predicted = hunch.vec(2000, 5000) }
    t.contains(table.concat(select(2, hunch.eval(heavy))), "naive")
    heavy.max_robustness, heavy.train = 3, 0.001
    t.contains(table.concat(hunch.tune(heavy).notes), "naive")
  end)
end)

describe("eval --algorithms", function()
  local LOG = "actual,predicted\n1,2\n4,4\n2,1\n"

  it("adds the user's own, for every problem", function()
    local third_day = 'hunch.ski.algorithm { name = "mine", buy_day = function() return 3 end }'
    for words, case in pairs {
      ["ski --buy-cost 5"] = { third_day, (1 + 7 + 2) / 3 },
      ["demand --buy-cost 5"] = { ('hunch.demand.by_level(%s):named "mine"'):format(third_day), 7 + 2 + 1 + 1 },
      ["sched"] = { 'hunch.sched.spjf():named "mine"', 2 + 3 + 7 },
    } do
      local here = t.folder { ["a.csv"] = LOG }
      here.write("own.lua", ('local hunch = require "hunch"\nreturn { %s }'):format(case[1]))
      local command = ("hunch eval %s a.csv --algorithms own.lua --format csv --out o --no-plot"):format(words)
      local rows = t.rows(here.ok(command).out)
      assert.same({ "mine", case[2] }, { rows[#rows].algorithm, rows[#rows].mean_cost })
      t.contains(here.read "o/manifest.json", here.ok("sha256sum own.lua").out:match "%x+")
    end
  end)

  it("runs a built-in one once", function()
    local spec = { problem = "ski", buy_cost = 5, actual = { 1 }, predicted = { 1 } }
    spec.algorithms = { ski.deterministic(0.5), ski.deterministic(0.3) }
    assert.equal(6, #hunch.eval(spec))
    spec.algorithms = { ski.deterministic(0.5 + 1e-9) }
    t.raises(function() hunch.eval(spec) end, "the same name, 'deterministic(0.5)'")
    spec.algorithms = { ski.deterministic(0.3):named "naive" }
    t.raises(function() hunch.eval(spec) end, "study_spec.lua:", "the same name, 'naive'")
  end)

  it("says what is wrong with the file", function()
    for text, cause in pairs {
      ['return require("hunch").ski.naive()'] = "own.lua: a file for --algorithms must return a list",
      ["local x = 1"] = "own.lua: a file for --algorithms must return a list",
      ['return { require("hunch").sched.spjf() }'] = "an algorithm for sched",
      ["\nerror 'no'"] = "own.lua:2: no",
    } do
      local here = t.folder { ["a.csv"] = LOG, ["own.lua"] = text }
      here.fails("hunch eval ski a.csv --buy-cost 5 --algorithms own.lua", 1, cause)
    end
  end)
end)

describe("a log with fractions", function()
  it("names continuous time only where that would take it", function()
    local function fault(problem, value)
      return select(2, pcall(hunch.eval, { problem = problem, actual = { value }, buy_cost = 30 }))
    end
    t.contains(tostring(fault("ski", 2.5)), "got 2.5; for lengths of time, give continuous = true")
    assert.is_nil(tostring(fault("ski", -2.5)):find "continuous")
    assert.is_nil(tostring(fault("demand", 2.5)):find "continuous")
  end)
end)
