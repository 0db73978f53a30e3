-- The figures of real runs: series, curves by a key, bands of percentiles, and the CDF of a metric.
local private = require "support.private"
local t = require "support.helpers"

local experiments = private "lib.engine.experiment"
local hunch = private "lib.init"
local plans = private "lib.engine.plan"
local run = private "lib.engine.run"
local sweep_chart = private "lib.plot.sweep_chart"

local METRICS = { first = function() return 0 end, late = function(trial) return trial.instance.actual - 51 end }

---Its trials are the days 1 to 100.
local function declare(spec)
  spec.scenario = function(p)
    local days, ski = hunch.range(1, 100), hunch.ski
    local algorithms = { ski.deterministic(1), ski.deterministic(p.lambda) }
    return ski.scenario { buy_cost = p.b, actual = days, predicted = days, algorithms = algorithms }
  end
  spec.sweep = spec.sweep or { b = { 10, 20 }, lambda = { 0.25, 0.5, 0.75 } }
  return experiments.record(hunch.experiment(spec))
end

local function charted(spec)
  local declared = declare(spec)
  local results = run.results(declared, { workers = 1 })
  return sweep_chart(plans.new(declared, {}), results.rows, results), results.rows
end

local function names(panel)
  local list = {}
  for index, curve in ipairs(panel.curves) do
    list[index] = curve.name
  end
  return table.concat(list, "; ")
end

describe("curves_by", function()
  it("gives each value a curve, and one to an algorithm that ignores the key", function()
    local figure = charted { plot = { curves_by = "lambda" } }
    assert.same({ 1, "b" }, { #figure.panels, figure.x.label })
    local expected = "deterministic(1); deterministic(0.25); deterministic(0.5); deterministic(0.75)"
    assert.equal(expected, names(figure.panels[1]))
  end)

  it("adds the value to a name that lacks it, in each kind of figure", function()
    local series = { s = function(trial) return { trial.cost, 0 } end }
    for _, kind in ipairs { "line", "cdf", "series" } do
      local figure = charted { series = series, plot = { kind = kind, curves_by = "b" } }
      assert.equal(kind == "line" and 1 or 3, #figure.panels)
      local expected = "deterministic(1), b = 10; deterministic(lambda), b = 10; "
        .. "deterministic(1), b = 20; deterministic(lambda), b = 20"
      assert.equal(expected, names(figure.panels[1]))
    end
  end)
end)

describe("a band", function()
  it("has those percentiles of the ratio, which become columns", function()
    local figure, rows = charted { plot = { x = "b", band = { 5, 95 } } }
    assert.same({ 1, 1.9 }, figure.panels[1].curves[1].intervals.y[1])
    assert.same({ 1, 1.9 }, { rows[1].p5_ratio, rows[1].p95_ratio })
    assert.equal("(band: percentiles 5 to 95)", figure.y.band)
  end)

  it("has those of the metric that y names", function()
    local figure, rows = charted { metrics = METRICS, plot = { y = "mean_late", band = { 2.5, 100 } } }
    assert.same({ -48, 49 }, figure.panels[1].curves[1].intervals.y[1])
    assert.same({ -48, 49 }, { rows[1]["p2.5_late"], rows[1].p100_late })
  end)
end)

describe("the CDF of a metric", function()
  it("has a step at each value, negative ones too", function()
    local figure = charted { metrics = METRICS, plot = { kind = "cdf", x = "late" } }
    local curve = figure.panels[1].curves[1]
    assert.same({ "late", 101 }, { figure.x.label, #curve.x })
    for step = 1, 100 do
      assert.same({ step - 51, step / 100 }, { curve.x[step + 1], curve.y[step + 1] })
    end
  end)
end)

describe("the figure of a series", function()
  it("has the mean at each index, with its interval", function()
    local series = { a = function() return { 0 } end, b = function(trial) return { 3, trial.instance.actual } end }
    local curve = charted({ series = series, plot = { kind = "series", y = "b" } }).panels[1].curves[1]
    assert.same({ { 1, 2 }, { 3, 50.5 }, { 3, 3 } }, { curve.x, curve.y, curve.intervals.y[1] })
    t.close(50.5 + 1.984217 * math.sqrt(101 / 12), curve.intervals.y[2][2], 1e-6)
  end)

  it("thins a long one, but keeps its ends and its peaks", function()
    local list = hunch.vec(20000)
    list[7777] = 5
    local spec = { sweep = { b = { 10 }, lambda = { 0.5 } }, plot = { kind = "series" } }
    spec.series = { s = function() return list end }
    local curve = charted(spec).panels[1].curves[1]
    assert.is_true(#curve.x <= 2000)
    assert.same({ 1, 7777, 20000 }, { curve.x[1], curve.x[hunch.vec(curve.y):argmax()], curve.x[#curve.x] })
  end)
end)

describe("these figures", function()
  it("refuse what they cannot show", function()
    local cases = {
      { { curves_by = "lamda" }, "'lamda' is not in params or sweep" },
      { { curves_by = "b", x = "b" }, "both an axis and curves_by" },
      { { curves_by = "b", kind = "heatmap" }, "a heat map has no curves" },
      { { band = { 95, 5 } }, "the lower first" },
      { { band = { 5, 101 } }, "from 0 to 100" },
      { { band = { 5 } }, "two percentiles" },
      { { band = { 5, 95 }, kind = "cdf" }, "leave band out" },
      { { band = { 5, 95 }, y = "mean_cost" }, "got 'mean_cost'" },
      { { kind = "cdf", x = "lat" }, "must be a metric, and 'lat' is not" },
      { { kind = "series", x = "b" }, "leave x out" },
    }
    for _, case in ipairs(cases) do
      t.raises(function() declare { metrics = METRICS, plot = case[1] } end, case[2])
    end
  end)

  it("are the same from shards", function()
    local keys = "sweep = { sigma = { 0, 50 } }, trials = 3000, metrics = { m = function(r) return r.cost - 150 end }, "
      .. "series = { s = function(r) return { r.cost, r.opt } end }, plot = { %s },"
    local plots = { "kind = 'series', curves_by = 'sigma'", "kind = 'cdf', x = 'm'", "y = 'mean_m', band = { 5, 95 }" }
    for _, plot in ipairs(plots) do
      local here = t.folder { ["a.lua"] = t.experiment { keys = keys:format(plot) } }
      here.ok "hunch run a.lua --out one && for i in 1 2; do hunch run a.lua --out o --shard $i/2; done; hunch merge o"
      here.ok "cmp one/plot.gp o/plot.gp && cmp one/results.csv o/results.csv"
    end
  end)
end)
