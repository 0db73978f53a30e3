-- The further ratios: inverse_ratio and baseline_ratio.
local hunch = require "hunch"
local t = require "support.helpers"

local BOTH = { "inverse_ratio", "baseline_ratio" }

local function ski(spec)
  spec.scenario = function()
    return hunch.ski.scenario {
      buy_cost = 100,
      actual = hunch.dist.integer(1, 400),
      predicted = hunch.noise.additive(hunch.dist.normal(0, 50)),
      algorithms = { hunch.ski.deterministic(0.5):named "a", hunch.ski.randomized(0.5):named "b" },
    }
  end
  return hunch.experiment(spec)
end

---OPT is 8 on every row, and "half" gains 4.
local function gains(list, report, baseline)
  local problem = hunch.problem { name = "gains", goal = "max", opt = function() return 8 end }
  local algorithms = {
    problem.algorithm { name = "half", cost = function() return 4 end },
    problem.algorithm { name = "mine", cost = function(instance) return instance.actual end },
  }
  return hunch.experiment {
    report = report,
    baseline = baseline,
    scenario = function() return problem.scenario { actual = list, predicted = list, algorithms = algorithms } end,
  }
end

describe("the further ratios", function()
  it("are means of each trial's ratio", function()
    local row = hunch.run(gains({ 2, 8 }, BOTH, "half"))[2]
    assert.same({ 2.5, 1.5 }, { row.inverse_ratio, row.stderr_inverse_ratio })
    assert.same({ 1.25, 0.75 }, { row.baseline_ratio, row.stderr_baseline_ratio })
  end)

  it("agree with the single trials of a built-in problem", function()
    local experiment = ski { trials = 3000, report = BOTH, baseline = "a" }
    local inverse, to_baseline, baseline = 0, 0, nil
    for trial in hunch.trials(experiment) do
      if trial.algorithm == "a" then
        baseline = trial.cost
      else
        inverse = inverse + trial.opt / trial.cost
        to_baseline = to_baseline + trial.cost / baseline
      end
    end
    local rows = hunch.run(experiment)
    t.close(inverse / 3000, rows[2].inverse_ratio, 1e-12)
    t.close(to_baseline / 3000, rows[2].baseline_ratio, 1e-12)
    assert.same({ 1, 0 }, { rows[1].baseline_ratio, rows[1].stderr_baseline_ratio })
  end)

  it("name the first trial that divides by 0", function()
    local list = { 1, 2, 0, 0 }
    t.raises(function() hunch.run(gains(list, { "inverse_ratio" })) end, "mine has a gain of 0", "trial 3")
    t.raises(function() hunch.run(gains(list, { "baseline_ratio" }, "mine")) end, "baseline mine", "of half", "trial 3")
    assert.equal(0.1875, hunch.run(gains(list, { "baseline_ratio" }, "half"))[2].baseline_ratio)
  end)

  it("say what they need", function()
    t.raises(function() hunch.run(ski { report = BOTH }) end, "'baseline_ratio' needs a baseline")
    for _, column in ipairs(BOTH) do
      local experiment = ski { report = { column }, baseline = "a" }
      t.raises(function() hunch.run(experiment, { exact = true }) end, "no exact result: " .. column)
    end
  end)

  it("leave their names to a metric, unless both are asked for", function()
    local experiment = ski { metrics = { inverse_ratio = function() return 7 end } }
    local row = hunch.run(experiment, { report = { "stderr_inverse_ratio" } })[1]
    assert.same({ 7, 0 }, { row.mean_inverse_ratio, row.stderr_inverse_ratio, row.inverse_ratio })
    t.raises(function() hunch.run(experiment, { report = { "inverse_ratio" } }) end, "would collide with the metric")
  end)

  it("get a warning of a heavy tail, as a series does", function()
    local here = t.folder {
      ["a.lua"] = [[
        local hunch = require "hunch"
        local problem = hunch.problem { name = "gains", goal = "max", opt = function() return 1 end }
        local algorithms = {
          problem.algorithm { name = "all", cost = function() return 1 end },
          problem.algorithm { name = "some", cost = function(instance) return instance.actual / 1000 end },
        }
        return hunch.experiment {
          report = { "inverse_ratio", "baseline_ratio" },
          baseline = "some",
          series = { s = function(trial) return { trial.cost, 1 / trial.cost } end },
          scenario = function()
            local rows = hunch.range(1, 1000)
            return problem.scenario { actual = rows, predicted = rows, algorithms = algorithms }
          end,
        }]],
    }
    local warnings = here.ok("hunch run a.lua --no-plot").err
    assert.matches("variance of all%.[^\n]*interval of baseline_ratio can", warnings)
    assert.matches("variance of some%.[^\n]*interval of inverse_ratio, the series s can", warnings)
  end)
end)
