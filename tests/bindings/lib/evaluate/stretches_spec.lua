-- The intervals of eval and tune, on logs whose rows depend on their neighbours.
local hunch = require "hunch"
local t = require "support.helpers"

local T_OF_10 = 2.262157162798 -- Student's t for the mean of 10 values

-- Idle times that switch between short and long, with this chance in each row.
local function bursts(seed, rows, flip)
  local rng = hunch.rng(seed)
  local busy = (rng:bernoulli(flip, rows + 1):cumsum() + rng:bernoulli(0.5)) % 2
  local gaps = (rng:exponential(1, rows + 1) * busy:select(4, 120)):ceil()
  return { problem = "ski", buy_cost = 30, actual = gaps:slice(2), predicted = gaps:slice(1, rows) }
end

local function margin_of(values)
  local means, size = hunch.vec(10), #values // 10
  for stretch = 1, 10 do
    means[stretch] = values:slice((stretch - 1) * size + 1, stretch * size):mean()
  end
  return T_OF_10 * math.sqrt(((means - means:mean()) ^ 2):sum() / 9 / 10)
end

describe("an interval on a log", function()
  for _, flip in ipairs { 0.5, 0.1, 0.01 } do
    it(("covers the truth in 92%% of the logs that switch with a chance of %g"):format(flip), function()
      local LOGS = 300
      local rows = {}
      for seed = 1, LOGS do
        local spec = bursts(seed, 4000, flip)
        spec.baseline, spec.report = "deterministic(1)", { "total_ratio" }
        rows[seed] = t.find(hunch.eval(spec), { algorithm = "deterministic(0.5)" })
      end
      for _, column in ipairs { "mean_ratio", "diff_ratio", "total_ratio" } do
        local values, stderrs = hunch.vec(LOGS), hunch.vec(LOGS)
        for seed, row in ipairs(rows) do
          values[seed] = row[column]
          stderrs[seed] = row["stderr_" .. column] or row.stderr
        end
        local covered = (values - values:mean()):abs():le(1.96 * stderrs):mean()
        assert(covered >= 0.92, column .. " " .. covered)
      end
    end)
  end

  it("is Student's on ten stretches, for every column that has a standard error", function()
    local spec = bursts(1, 2000, 0.01)
    spec.baseline, spec.report = "naive", { "total_ratio", "stderr_cost" }
    spec.metrics = { need = function(trial) return trial.instance.actual end }
    local row = hunch.eval(spec)[1]
    local trips = { buy_cost = 30, actual = spec.actual, predicted = spec.predicted }
    local cost, opt = hunch.ski.deterministic(1):costs(trips), spec.actual:clamp(nil, 30)
    local multiple = (row.ci_high - row.mean_ratio) / row.stderr
    assert.near(1.961, multiple, 1e-3)
    t.close(margin_of(cost / opt), row.mean_ratio - row.ci_low)
    t.close(margin_of((cost - hunch.ski.naive():costs(trips)) / opt), multiple * row.stderr_diff_ratio)
    t.close(margin_of((cost - row.total_ratio * opt) / opt:mean()), multiple * row.stderr_total_ratio)
    t.close(margin_of(cost), multiple * row.stderr_cost)
    t.close(margin_of(spec.actual), multiple * row.stderr_need)
  end)

  it("is the usual one where that is wider", function()
    local actual = hunch.vec(100, 1):cumsum() % 2 * 99 + 1
    local row = hunch.eval({ problem = "ski", buy_cost = 11, actual = actual, predicted = actual })[1]
    t.close(5 / 11 / math.sqrt(99), row.stderr)
  end)

  it("keeps batches whole, also in tune", function()
    local actual = hunch.rng(1):uniform(1, 2, 410) ^ (hunch.vec(410, 1):cumsum() / 40)
    local spec = { problem = "sched", actual = actual, predicted = actual, batch = 10, max_robustness = 2 }
    spec.train = 0.52
    local row = hunch.tune(spec).rows[1]
    local ratios = hunch.vec(20)
    for batch = 1, 20 do
      local lengths = actual:slice(201 + 10 * batch, 210 + 10 * batch)
      ratios[batch] = hunch.sched.round_robin():cost { actual = lengths, predicted = lengths }
        / hunch.sched.opt { actual = lengths }
    end
    t.close(margin_of(ratios), row.ci_high - row.mean_ratio)
  end)

  it("follows the log's time column, and not the order of its lines", function()
    local spec, lines = bursts(2, 1000, 0.01), {}
    for row = 1, 1000 do
      lines[row * 7 % 1000 + 1] = ("%d,%d,%d\n"):format(1714557600 + row, spec.actual[row], spec.predicted[row])
    end
    local here = t.folder { ["a.csv"] = "time,actual,predicted\n" .. table.concat(lines) }
    local command = "hunch eval ski a.csv --buy-cost 30 --format csv"
    t.close(hunch.eval(spec)[1].stderr, t.rows(here.ok(command).out)[1].stderr)
    local unclear = { { "3", "", "1" }, { "01/02/2024", "02/01/2024", "01/01/2024" }, { '"1,234"', "1", "2" } }
    for _, times in ipairs(unclear) do
      here.write("a.csv", ("ds,actual,predicted\n%s,1,1\n%s,2,2\n%s,3,3\n"):format(table.unpack(times)))
      assert.equal(3, t.rows(here.ok(command).out)[1].trials)
    end
  end)
end)

describe("a log that is one trial", function()
  it("shows the range of the ratio over its quarters", function()
    local actual = { 1, 1, 1, 3, 1, 9, 5, 5 }
    local _, notes = hunch.eval { problem = "sched", actual = actual, predicted = actual }
    t.contains(table.concat(notes), "each run by itself:\n  round_robin  1.0909 to 1.3333\n  spjf         1.0000 to 1")
  end)

  it("says when a quarter of a series is too short to buy in", function()
    for buy_cost, is_said in pairs { [3] = false, [4] = true } do
      local _, notes = hunch.eval { problem = "demand", buy_cost = buy_cost, actual = hunch.vec(16, 1) }
      assert.equal(is_said, table.concat(notes):find "buying never pays" ~= nil)
    end
  end)
end)
