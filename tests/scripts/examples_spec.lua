local t = require "support.helpers"

-- Gives the example's rows, and a function that looks up a mean ratio.
local function run(name, words)
  local rows = t.run_example(name, words)
  return rows, function(algorithm, cell)
    cell.algorithm = algorithm
    return t.find(rows, cell).mean_ratio
  end
end

describe("the example", function()
  it("figure3a agrees with the exact curves", function()
    local rows = run "figure3a"
    assert.equal(104, #rows)
    t.agrees_with_figure3a(rows)
    t.agrees_with_figure3a(run("figure3a", "--exact"))
  end)

  it("figure3b has the expected levels", function()
    local _, at = run("figure3b", "--trials 20000")
    assert.near(1.7403, at("round_robin", { sigma = 0 }), 5e-5)
    assert.near(1.2468, at("prr(0.5)", { sigma = 0 }), 5e-5)
    assert.equal(1, at("spjf", { sigma = 0 }))
    for sigma, expected in pairs { [5000] = { 1.72, 1.443 }, [10000] = { 2.78, 1.564 } } do
      assert.near(expected[1], at("spjf", { sigma = sigma }), 0.04)
      assert.near(expected[2], at("prr(0.5)", { sigma = sigma }), 0.005)
    end
  end)

  it("pareto_jobs has the expected levels", function()
    local _, at = run("pareto_jobs", "--set sigma=20 --trials 100000")
    for algorithm, expected in pairs { round_robin = 1.886, spjf = 1.558, ["prr(0.5)"] = 1.790 } do
      assert.near(expected, at(algorithm, {}), 0.005)
    end
  end)

  it("tradeoff has the randomized curve below the deterministic one, and the measured below the proven", function()
    local curves = {}
    for _, row in ipairs((run "tradeoff")) do
      curves[row.curve] = curves[row.curve] or {}
      table.insert(curves[row.curve], row)
      if row.curve:find "lower" == nil and row.curve ~= "deterministic, proven" then
        assert.is_true(row.y < 1 + 1 / (row.x - 1))
      end
    end
    for _, kind in ipairs { "deterministic", "randomized" } do
      local proven, measured = curves[kind .. ", proven"], curves[kind .. ", measured"]
      assert.same({ 96, 20, 96 }, { #proven, #measured, #curves[kind .. ", lower bound"] })
      for index, point in ipairs(measured) do
        local bound = proven[5 * index - 4] -- of the same lambda
        local context = ("%s, point %d"):format(kind, index)
        assert.is_true(point.x <= bound.x and point.y <= bound.y, context)
        assert.is_true(point.x > 0.95 * bound.x and point.y > 0.75 * bound.y, context)
      end
    end
  end)

  it("best_scheduler has gittins ahead once the predictions are off", function()
    local rows, at = run("best_scheduler", "--set sigma=0,0.5,2 --trials 4")
    assert.equal(15, #rows)
    t.close(1, at("sprpt", { sigma = 0 }))
    t.close(at("spjf", { sigma = 0 }), at("gittins", { sigma = 0 }))
    for _, sigma in ipairs { 0.5, 2 } do
      for _, other in ipairs { "sprpt", "round_robin", "spjf", "prr(0.5)" } do
        assert.is_true(at("gittins", { sigma = sigma }) < at(other, { sigma = sigma }), other)
      end
    end
  end)

  it("error_models changes the ranking", function()
    local _, at = run("error_models", "--trials 300")
    assert.is_true(at("spjf", { model = "biased", size = 3 }) < at("prr(0.5)", { model = "biased", size = 3 }))
    assert.is_true(
      at("spjf", { model = "adversarial", size = 3 }) > at("round_robin", { model = "adversarial", size = 3 })
    )
  end)

  it("lambda_sweep favours trust only when the error is small", function()
    local _, at = run "lambda_sweep"
    assert.is_true(at("randomized", { sigma = 10, lambda = 0.05 }) < at("randomized", { sigma = 10, lambda = 1 }))
    assert.is_true(at("randomized", { sigma = 1000, lambda = 0.05 }) > at("randomized", { sigma = 1000, lambda = 1 }))
  end)

  it("varying_demand starts at the optimum", function()
    local _, at = run("varying_demand", "--trials 40")
    assert.equal(1, at("naive", { sigma = 0 }))
    assert.is_true(at("naive", { sigma = 3 }) > 1.1)
  end)

  it("calibrated is optimal when sure, and never worse than break-even", function()
    local _, at = run("calibrated", "--trials 3000")
    assert.equal(1, at("calibrated", { sigma = 0 }))
    assert.is_true(at("calibrated", { sigma = 100 }) < at("break-even", { sigma = 100 }))
  end)

  it("two_stage keeps its two-job guarantees", function()
    local rows = run("two_stage", "--trials 1000")
    assert.is_true(t.find(rows, { algorithm = "two_stage(0.1)", wrong = 0 }).max_ratio <= 1.1 + 1e-9)
    assert.is_true(t.find(rows, { algorithm = "two_stage(0.1)", wrong = 1 }).max_ratio <= 1.625)
  end)

  it("caching is optimal with true predictions", function()
    local _, at = run("caching", "--trials 20")
    assert.equal(1, at("follow the prediction", { sigma = 0 }))
    assert.is_true(at("LRU", { sigma = 0 }) > 1.5)
  end)

  it("from_log reads the log beside it", function()
    local _, at = run("from_log", "--trials 200")
    assert.equal(1, at("spjf", { power = 0 }))
  end)
end)

describe("today's example gives the bytes of the released one:", function()
  local frozen = t.root .. "/tests/fixtures/release-0.2/results/"
  for name in t.sh("find . -name '*.csv' | sort", frozen).out:gmatch "%./(%S+)%.csv" do
    it(name, function()
      local here = t.folder()
      here.ok(("hunch run %s --no-plot --out o"):format(t.example(name)))
      assert.equal(t.read(frozen .. name .. ".csv"), here.read "o/results.csv")
    end)
  end
end)
