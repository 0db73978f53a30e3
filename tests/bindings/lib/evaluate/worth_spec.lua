-- The best fixed timeout, and what tune says that the predictions are worth.
local hunch = require "hunch"
local t = require "support.helpers"

local function last(list)
  return list[#list]
end

describe("fixed_timeout", function()
  local function on_day(day)
    return hunch.ski.algorithm { name = "day", buy_day = function() return day end }
  end

  -- Tries every day that keeps the cap, on the first half.
  local function least_ratio(spec)
    local least, b, earlier = math.huge, spec.buy_cost, spec.actual:slice(1, #spec.actual // 2)
    for day = 1, 200 do
      if (day - 1 + b) / math.min(day, b) <= spec.max_robustness then
        local trips = { buy_cost = b, actual = earlier, predicted = earlier }
        local ratio = hunch.demand.by_level(on_day(day)):cost(trips) / hunch.demand.opt(trips)
        if spec.problem == "ski" then
          ratio = earlier:select(on_day(day):costs(trips) / earlier:clamp(nil, b), 1):mean()
        end
        least = math.min(least, ratio)
      end
    end
    return least
  end

  for _, problem in ipairs { "ski", "demand" } do
    it("is the best single day for the earlier part of a " .. problem .. " log, under the cap", function()
      for seed = 1, 25 do
        local rng = hunch.rng(seed)
        local spec = { problem = problem, family = "fixed_timeout", max_robustness = rng:uniform(2, 6) }
        spec.buy_cost = rng:integer(4, 30) / 2
        spec.actual = rng:geometric(rng:uniform(0.03, 0.4), 60) - 1
        spec.predicted = spec.actual
        local tuning = hunch.tune(spec)
        t.close(least_ratio(spec), tuning.earlier_ratio)
        assert.is_true(tuning.robustness <= spec.max_robustness)
        spec.family = "deterministic"
        local row = last(hunch.tune(spec).rows)
        assert.same({ "fixed_timeout", tuning.rows[1].mean_ratio }, { row.algorithm, row.mean_ratio })
      end
    end)
  end

  it("is the best wait in continuous time", function()
    for seed = 1, 25 do
      local rng = hunch.rng(seed)
      local actual, cap = rng:integer(0, 400, 60) / 10, rng:uniform(2, 6)
      local earlier, least = actual:slice(1, 30), math.huge
      for _, wait in ipairs(earlier:concat({ 10 / (cap - 1) }):clamp(10 / (cap - 1), 10 * (cap - 1))) do
        local ratios = earlier:gt(wait):select(wait + 10, earlier) / earlier:clamp(nil, 10)
        least = math.min(least, earlier:select(ratios, 1):mean())
      end
      local spec = { problem = "ski", continuous = true, buy_cost = 10, actual = actual, max_robustness = cap }
      t.close(least, hunch.tune(spec).earlier_ratio, 1e-7)
    end
  end)

  it("is left out, or refused, under a cap that it cannot keep", function()
    local spec = { problem = "ski", buy_cost = 100, actual = { 1, 200 }, predicted = { 1, 200 }, max_robustness = 1.9 }
    spec.family = "randomized"
    local cause = "no fixed timeout has a robustness of at most 1.9; the least possible is 1.99"
    t.contains(table.concat(hunch.tune(spec).notes), "left out fixed_timeout: " .. cause)
    spec.family = "fixed_timeout"
    t.raises(function() hunch.tune(spec) end, cause)
  end)
end)

describe("tune's last sentence", function()
  local rng = hunch.rng(1)
  local actual = rng:bernoulli(0.5, 2000):select(rng:integer(1, 60, 2000), 1000)
  local function verdict(spec)
    spec.problem, spec.buy_cost, spec.actual = "ski", 100, spec.actual or actual
    spec.max_robustness = spec.max_robustness or 4
    local tuning = hunch.tune(spec)
    return last(tuning.notes), tuning.rows
  end

  it("gives the gain of good predictions over the fixed timeout", function()
    local sentence, rows = verdict { predicted = actual, baseline = "fixed_timeout" }
    local text = "worth having: the mean ratio is %.4f with them and %.4f without; the difference is %.4f ± %.4f."
    local margin = (rows[1].ci_high - rows[1].mean_ratio) / rows[1].stderr * rows[1].stderr_diff_ratio
    t.contains(sentence, text:format(rows[1].mean_ratio, last(rows).mean_ratio, -rows[1].diff_ratio, margin))
  end)

  it("says that random ones are worth nothing measurable", function()
    for _, family in ipairs { "deterministic", "randomized", "optimal" } do
      t.contains(verdict { predicted = rng:integer(1, 200, 2000), family = family }, "worth nothing measurable")
    end
  end)

  it("does not credit them with what a random timeout gains", function()
    local long = hunch.vec(2000, 1000)
    local sentence, rows = verdict { actual = long, predicted = long, family = "optimal", max_robustness = 2.1 }
    assert.is_true(last(rows).diff_ratio > 0.3)
    t.contains(sentence, "a random timeout (--family optimal --predicted none)")
    t.contains(sentence, "worth nothing measurable")
  end)

  it("finds nothing in a constant, for any family, problem and kind of time", function()
    local long = hunch.vec(400, 1000)
    for _, spec in ipairs { { problem = "ski" }, { problem = "ski", continuous = true }, { problem = "demand" } } do
      spec.buy_cost, spec.actual, spec.predicted, spec.max_robustness, spec.family = 20, long, long, 3, "randomized"
      local tuning = hunch.tune(spec)
      assert.is_true(tuning.rows[1].mean_ratio < last(tuning.rows).mean_ratio - 0.1)
      t.contains(last(tuning.notes), "worth nothing measurable")
    end
  end)

  it("goes by the quarters where the later part is one trial", function()
    local jobs = rng:pareto(1.1, 1, 1e4, 400)
    local spec = { problem = "sched", actual = jobs, predicted = jobs, max_robustness = 4 }
    t.contains(last(hunch.tune(spec).notes), "is round_robin.\nThe predictions are worth having")
    spec.actual = (jobs:slice(1, 350) * 100):concat(jobs:slice(351))
    spec.predicted = spec.actual:slice(1, 350):concat(-jobs:slice(351))
    t.contains(last(hunch.tune(spec).notes), "one trial does not show that they are worth having")
  end)

  it("calls a negative gain a loss", function()
    local jobs = hunch.rng(2):pareto(1.1, 1, 1e4, 400)
    local misleading = jobs:slice(1, 200):concat(-jobs:slice(201))
    local tuning = hunch.tune { problem = "sched", actual = jobs, predicted = misleading, max_robustness = 4 }
    assert.matches("in the quarters they lose %d%.%d+ to %d", last(tuning.notes))
  end)

  it("says that the robustness of a random wait holds in expectation", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n" .. ("1.5,2\n90,80\n"):rep(20) }
    local function says_so(family)
      local command = "hunch tune ski a.csv --buy-cost 30s --max-robustness %s --no-plot --family %s"
      return here.ok(command:format(family == "optimal" and 1.7 or 3, family)).out:find "the expected cost" ~= nil
    end
    assert.same({ true, true }, { says_so "optimal", says_so "randomized" })
    assert.same({ false, false }, { says_so "deterministic", says_so "fixed_timeout" })
  end)

  it("does not praise predictions that see the future", function()
    local here = t.folder { ["a.txt"] = ("1\n1\n1\n1\n1\n1\n1\n9\n"):rep(12) }
    local out = here.ok("hunch tune demand a.txt --buy-cost 8 --predicted lag:8 --max-robustness 9 --no-plot").out
    t.contains(out, "but they see the future")
  end)
end)

describe("--predicted none", function()
  local here = t.folder { ["a.csv"] = "submit,actual\n1,3\n2,50\n3,4\n4,60\n", ["b.csv"] = "actual,none\n1,5\n" }
  local function names(words)
    local list = {}
    for index, row in ipairs(t.rows(here.ok("hunch " .. words .. " --predicted none --format csv --no-plot").out)) do
      list[index] = row.algorithm
      assert.equal("", row.mean_error)
    end
    return table.concat(list, " ")
  end

  it("leaves the algorithms that need none", function()
    assert.equal("deterministic(1) randomized(1)", names "eval ski a.csv --buy-cost 10")
    assert.equal("deterministic(1) randomized(1)", names "eval demand a.csv --buy-cost 10")
    assert.equal("fifo round_robin", names "eval sched a.csv --release submit")
    local tuned = names "tune ski a.csv --buy-cost 9s --max-robustness 3"
    assert.equal("fixed_timeout deterministic(1) randomized(1)", tuned)
    assert.equal("round_robin", names "tune sched a.csv --max-robustness 3")
  end)

  it("still picks a column of that name", function()
    local out = here.ok("hunch eval ski b.csv --buy-cost 3 --predicted none --format csv").out
    assert.equal(4, t.rows(out)[1].mean_error)
  end)
end)
