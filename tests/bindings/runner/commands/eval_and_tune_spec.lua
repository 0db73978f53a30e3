local hunch = require "hunch"
local t = require "support.helpers"

local function real(name, test)
  it(name, function()
    if not t.real_data "README.md" then
      return pending "the real data is not here"
    end
    test(
      function(problem, file, words)
        return t.rows(
          t.folder()
            .ok(("hunch eval %s %s --format csv %s"):format(problem, t.quote(t.real_data(file)), words or "")).out
        )
      end
    )
  end)
end

local function cost(rows, algorithm)
  return t.find(rows, { algorithm = algorithm }).mean_cost
end

describe("hunch eval", function()
  real("gives the reference costs of the job logs, and so does a script", function(eval)
    for _, row in ipairs(t.fixture "reference/job_logs.tsv") do
      local rows, log = eval("sched", row.file), hunch.read(t.real_data(row.file), { quiet = true })
      t.close(row.opt, rows[1].mean_opt)
      t.close(row.round_robin, cost(rows, "round_robin"))
      t.close(row.spjf, cost(rows, "spjf"))
      t.close(row["prr_0.5"], cost(rows, "prr(0.5)"))
      assert.equal(row.usable_jobs, #log.run_time)
      t.close(row["prr_0.5"], hunch.sched.prr(0.5):cost { actual = log.run_time, predicted = log.requested_time })
    end
  end)

  real("gives the reference costs of the demand logs", function(eval)
    for _, row in ipairs(t.fixture "reference/demand_logs.tsv") do
      local rows = eval(
        "demand",
        row.file,
        ("--actual %s --predicted lag:%d --buy-cost %d"):format(row.column, row.lag, row.buy_cost)
      )
      t.close(row.opt, rows[1].mean_opt)
      for _, column in ipairs { "naive", "deterministic_1", "deterministic_0.5", "randomized_0.5" } do
        t.close(row[column], cost(rows, (column:gsub("_(.*)", "(%1)"))))
      end
    end
  end)

  real("reads both sacct files", function(eval)
    local log, info = hunch.read(t.real_data "sacct/slurm2sql-steps.txt", { quiet = true })
    assert.same({ 2, 3, 12805, 432000 }, { info.rows, info.skipped["job steps"], log.actual[1], log.predicted[1] })
    local function seconds(text)
      local days, h, m, s = text:match "^(%d-)%-?(%d%d):(%d%d):(%d%d)$"
      return h and ((tonumber(days) or 0) * 24 + h) * 3600 + m * 60 + s or 0
    end
    local jobs = { actual = {}, predicted = {} }
    for line in io.lines(t.real_data "sacct/xdmod-no-header.txt") do
      local elapsed, limit = line:match(("[^|]*|"):rep(14) .. "([^|]*)|" .. ("[^|]*|"):rep(8) .. "([^|]*)")
      if seconds(elapsed) > 0 and seconds(limit) > 0 then
        table.insert(jobs.actual, seconds(elapsed))
        table.insert(jobs.predicted, seconds(limit))
      end
    end
    t.close(
      hunch.sched.spjf():cost(jobs),
      cost(eval("sched", "sacct/xdmod-no-header.txt", "--actual 15 --predicted 24"), "spjf")
    )
  end)

  it("makes each ski row a trial, in the given unit", function()
    local here = t.folder {
      ["a.csv"] = "actual,predicted\n0:30:00,4:00:00\n,1:00:00\n5:00:01,2:59:00\n",
      ["b.csv"] = "actual,predicted\n1,1\n\n2.5,1\n",
    }
    local result = here.ok "hunch eval ski a.csv --buy-cost 3 --unit 1h --format csv --out o"
    assert.same({ 5, 2, 3 }, { #t.rows(result.out), t.rows(result.out)[1].trials, cost(t.rows(result.out), "naive") })
    assert.equal(result.out, here.read "o/results.csv")
    t.contains(here.read "o/manifest.json", here.ok("sha256sum a.csv").out:match "%x+")
    t.contains(result.err, "skipped 1 row: an empty cell")
    here.fails("hunch eval ski b.csv --buy-cost 3", 1, "b.csv:4: column 1 (actual): '2.5'", "--unit")
    here.fails("hunch eval ski b.csv --buy-cost 3 --actual days", 1, "the columns are actual, predicted")
    here.fails("hunch eval ski b.csv", 2, "--buy-cost")
    here.fails("hunch eval ski b.csv --buy-cost 3 --lambda 2", 2, "--lambda")
    here.fails("hunch eval demand a.csv --buy-cost 3", 1, "a.csv:3: a gap")
  end)

  it("cuts jobs into batches, and predicts by a lag", function()
    local here = t.folder { ["a.txt"] = "9\n1\n2\n4\n8\n3\n" }
    local result = here.ok "hunch eval sched - --predicted lag:1 --batch 2 --format csv < a.txt"
    assert.same({ 3, (5 + 16 + 3) / 3 }, { t.rows(result.out)[1].trials, cost(t.rows(result.out), "spjf") })
    t.contains(result.err, "present at time 0")
  end)
end)

describe("hunch tune", function()
  it("picks the best allowed lambda on the earlier part alone", function()
    local rng = hunch.rng(1)
    local actual = rng:integer(1, 400, 600)
    local predicted = (actual + rng:normal(0, 150, 600)):slice(1, 300):concat(400 - actual:slice(301))
    local result =
      hunch.tune { problem = "ski", buy_cost = 100, actual = actual, predicted = predicted, max_robustness = 6 }
    local function ratio(lambda, first, last)
      local trips = { buy_cost = 100, actual = actual:slice(first, last), predicted = predicted:slice(first, last) }
      return (hunch.ski.deterministic(lambda):costs(trips) / trips.actual:clamp(nil, 100)):mean()
    end
    assert.is_true(result.robustness <= 6)
    for _, lambda in ipairs(hunch.range(0.2, 1, 0.01)) do
      assert.is_true(ratio(result.lambda, 1, 300) <= ratio(lambda, 1, 300) + 1e-12)
    end
    t.close(ratio(result.lambda, 301, 600), result.rows[1].mean_ratio)
    assert.same({ "deterministic(1)", "naive" }, { result.rows[2].algorithm, result.rows[3].algorithm })
  end)

  it("ends with the rule in plain words, and draws its figure", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n" .. ("500,500\n"):rep(4) }
    assert.matches(
      "Rule: if the prediction is at least 100, buy on day 34; otherwise on day 295%.\n\nThe best rule with no pred",
      here.ok("hunch tune ski a.csv --buy-cost 100 --max-robustness 4 --out o").out
    )
    t.contains(here.read "o/plot.svg", "chosen λ = 0.34")
    t.contains(here.ok("hunch tune demand a.csv --buy-cost 2 --max-robustness 3 --no-plot").out, "for each machine")
    t.contains(
      here.ok("hunch tune ski a.csv --buy-cost 100 --max-robustness 1.9 --family randomized --no-plot").out,
      "random day"
    )
    here.write("b.csv", "actual,predicted\n1,1\n9,9\n1,1\n9,9\n")
    t.contains(here.ok("hunch tune sched b.csv --max-robustness 10 --no-plot").out, "give 80% of the machine")
    here.fails("hunch tune sched b.csv --max-robustness 1.5", 1, "the least possible is 2")
  end)
end)
