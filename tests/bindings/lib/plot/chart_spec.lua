-- What a figure shows of made-up rows, and how it is laid out. Nothing here runs gnuplot.
local private = require "support.private"
local t = require "support.helpers"

local chart = private "lib.plot.chart"
local drawing_of = private "lib.plot.page.drawing"
local layout = private "lib.plot.page.layout"
local options = private "lib.plot.options"
local scale = private "lib.plot.page.scale"
local sweep_chart = private "lib.plot.sweep_chart"
local ticks = private "lib.plot.page.ticks"

local SIGMA = { key = "sigma", values = { 50, 0, 10 } }
local LAMBDA = { key = "lambda", values = { 0.5, 0.25 } }

-- A row for each cell and name. The mean ratio is 1 + sigma + lambda, and LAMBDA in a name stands for its value.
local function rows_of(axes, names)
  local rows = {}
  local grid = private "lib.engine.grid"
  for cell = 1, grid.size(axes) do
    for _, name in ipairs(names or { "a" }) do
      local row = grid.values(axes, cell)
      row.algorithm = name:gsub("LAMBDA", tostring(row.lambda))
      row.mean_ratio = 1 + (row.sigma or 0) + (row.lambda or 0)
      row.trials, row.stderr = 3, 0.25
      row.ci_low, row.ci_high = row.mean_ratio - 1, row.mean_ratio + 1
      row.mean_error = 2 * (row.sigma or 0)
      row.mean_cost, row.stderr_cost = 100, 2
      table.insert(rows, row)
    end
  end
  return rows
end

local function charted(axes, plot, about, names)
  return sweep_chart({ axes = axes, plot = plot }, rows_of(axes, names), about)
end

local function own(plot, x, y)
  return drawing_of(chart.new(plot, { { curves = { { name = "mine", x = x, y = y } } } }))
end

describe("a line chart", function()
  it("runs along the key in order, with any column on either axis and its interval", function()
    local curve = charted({ SIGMA }, { x = "mean_error", y = "mean_cost" }).panels[1].curves[1]
    assert.same({ { 0, 20, 100 }, { 100, 100, 100 } }, { curve.x, curve.y })
    assert.same({ x = {}, y = { { 92, 108 }, { 92, 108 }, { 92, 108 } } }, curve.intervals)
    curve = charted({ SIGMA }, { y = "sigma" }).panels[1].curves[1]
    assert.same({ { 1, 11, 51 }, { 0, 10, 50 }, { 10, 12 } }, { curve.x, curve.y, curve.intervals.x[2] })
  end)

  it("has Student's interval where the ratio has no spread, and none for one trial", function()
    local rows = rows_of { SIGMA }
    rows[2].stderr = 0
    rows[3].trials = 1
    local curve = sweep_chart({ axes = { SIGMA }, plot = { y = "mean_cost" } }, rows).panels[1].curves[1]
    t.close(100 + 2 * 4.302652729749, curve.intervals.y[1][2])
    assert.is_nil(curve.intervals.y[2])
  end)

  it("has room for its bands, and gives none to a key that is named like a metric", function()
    local drawing = drawing_of(charted({ SIGMA }, { y = "mean_cost" }))
    assert.is_true(drawing.y.low < 92 and drawing.y.high > 108)
    assert.same({}, charted({ { key = "cost", values = { 1, 2 } } }, {}).panels[1].curves[1].intervals.x)
  end)

  it("turns its labels round for a gain, and says when OPT is a bound", function()
    assert.equal("Mean ratio of gain to OPT", charted({ SIGMA }, {}, { goal = "max" }).y.label)
    local made = charted({ SIGMA }, { ylabel = "Mine" }, { lower_bound = true })
    assert.is_nil(made.x.caveat)
    assert.same({ "Mine", "(OPT is a lower bound)" }, layout.page((drawing_of(made))).labels.y)
    assert.is_nil(charted({ SIGMA }, { y = "mean_cost" }, { lower_bound = true }).y.caveat)
  end)

  it("says when the script's own curves cannot be drawn", function()
    local curves = { { name = "mine", x = { 1 }, y = { 1 } } }
    assert.equal("mine", charted({ SIGMA }, { curves = curves }).panels[1].curves[2].name)
    for reason, made in pairs {
      ["names and not numbers"] = charted({}, { curves = curves }),
      ["its x is sigma, and they are for k"] = charted({ SIGMA }, { x = "k", curves = curves }),
      ["heat map"] = charted({ LAMBDA, SIGMA }, { kind = "heatmap", curves = curves }),
    } do
      t.contains(made.notes[1], reason)
    end
  end)
end)

describe("a heat map", function()
  it("has a panel for each algorithm, and each value in its place", function()
    local made = charted({ LAMBDA, SIGMA }, { kind = "heatmap", x = "lambda" }, nil, { "prr(LAMBDA)", "b" })
    assert.same({ "prr(lambda)", "b" }, { made.panels[1].title, made.panels[2].title, made.panels[3] })
    assert.same({ { "0.25", "0.5" }, { "0", "10", "50" } }, { made.x.categories, made.y.categories })
    assert.equal(6, #made.panels[1].tiles)
    for _, tile in ipairs(made.panels[1].tiles) do
      assert.equal(1 + made.x.categories[tile.x] + made.y.categories[tile.y], tile.colour)
    end
  end)

  it("takes a column in y for its colour, and a third key for more panels", function()
    local axes = { { key = "k", values = { "p", "q" } }, LAMBDA, SIGMA }
    local made = charted(axes, { kind = "heatmap", y = "mean_error", ylabel = "Mine" })
    assert.same({ "sigma", "lambda", "Mine" }, { made.x.label, made.y.label, made.colour.label })
    assert.same({ "a, k = q", 100 }, { made.panels[2].title, made.panels[2].tiles[1].colour })
  end)

  it("shows only the values in a range", function()
    local made = charted({ LAMBDA, SIGMA }, { kind = "heatmap", xrange = { 5, 50 } })
    assert.same({ { "10", "50" }, 4 }, { made.x.categories, #made.panels[1].tiles })
  end)

  it("is refused without two different swept keys", function()
    local function refused(plot, ...)
      plot.kind = "heatmap"
      t.raises(function() options.check(plot, { LAMBDA, SIGMA }, "a.lua:3: ") end, "a.lua:3: plot: ", ...)
    end
    refused({ x = "mean_error" }, "must be a swept key", "lambda, sigma")
    refused({ x = "sigma", y = "sigma" }, "two different keys")
    refused({ y = "buy_cost" }, "is not swept")
  end)
end)

describe("a CDF", function()
  it("rises from 0, runs on to the largest ratio, and says that an infinite one is left out", function()
    local cdfs = { { x = { 1, 2, math.huge }, y = { 0.5, 0.75, 1 } }, { x = { 5 }, y = { 1 } } }
    local made = charted({}, { kind = "cdf" }, { cdfs = cdfs }, { "a", "b" })
    local curve = made.panels[1].curves[1]
    assert.same({ { 1, 1, 2, 5, math.huge }, { 0, 0.5, 0.75, 0.75, 1 } }, { curve.x, curve.y })
    assert.same({ "the figure leaves out 1 point (of a) whose x is infinite" }, select(2, drawing_of(made)))
    t.raises(function() options.of_experiment { kind = "cdf", y = "max_ratio" } end, "leave y out")
  end)
end)

describe("a drawing", function()
  it("breaks a line where a value has no place, keeps a lone point in sight, and says so", function()
    local drawing, notes = own({ logy = true }, { 1, 2, 3, 4, 5, 6, 7 }, { 0, 1, 0 / 0, 2, -1, -2, math.huge })
    local pieces = drawing.panels[1].pieces
    assert.same({ 2, "line", "points" }, { #pieces, pieces[1].style, pieces[2].style })
    assert.same({
      "the figure leaves out 1 point (of mine) whose y is missing",
      "the figure leaves out 2 points (of mine) whose y is negative, on a log axis",
      "the figure leaves out 1 point (of mine) whose y is infinite",
    }, notes)
  end)

  it("says when a range hides a 0 or a whole curve", function()
    t.contains(select(2, own({ logx = true, xrange = { 1, 9 } }, { 0, 2 }, { 1, 1 }))[1], "does not start at 0")
    t.contains(select(2, own({}, { 1, 2 }, { 1, 1e301 }))[1], "whose y is too large to plot")
    t.contains(select(2, own({ logy = true }, { 1, 2 }, { 1, 1e-300 }))[1], "whose y is too small to plot")
    t.contains(select(2, own({ yrange = { 2, 9 } }, { 0, 2 }, { 1, 1 }))[1], "1 curve (of mine) wholly outside")
    local drawing, notes = own({ logx = true, xrange = { 0, 9 }, yrange = { 2, 3 } }, { 0, 2 }, { 1, 9 })
    assert.same({}, notes)
    assert.is_true(drawing.x.zero < 2)
  end)

  it("has smaller type, but legible, for many curves in one column of a paper", function()
    local names = {}
    for index = 1, 10 do
      names[index] = "algorithm number " .. index
    end
    local page = layout.page((drawing_of(charted({ SIGMA }, { size = { 3.25, 2.4 } }, nil, names))))
    assert.equal(7, page.points)
    assert.is_true(page.legend.width <= page.width and page.foot + page.frame.height < page.height)
    assert.equal(8, layout.page((drawing_of(charted({ SIGMA }, { size = { 3.25, 2.4 } })))).points)
  end)
end)

describe("the ticks of an axis", function()
  local function labels(log, ...)
    local list = {}
    for index, tick in ipairs(ticks(scale.new({ log = log }, { ... }, 0), 40, function(label) return #label end)) do
      list[index] = tick.label
    end
    return table.concat(list, " ")
  end

  it("are round, distinct and short", function()
    assert.equal("1.000 1.001 1.002 1.003", labels(true, 1, 1.0034))
    assert.equal("1e-6 0.0001 0.01 1 100", labels(true, 1e-6, 100))
    assert.equal("0 1 3 10 30 100 300 1000", labels(true, 0, 1, 1000))
    assert.equal("0 5e6 1e7 1.5e7 2e7", labels(false, 0, 2e7))
    assert.equal("-0.2 -0.1 0.0 0.1 0.2 0.3", labels(false, -0.2, 0.3))
  end)

  it("say their own values, for any range", function()
    local rng = require("hunch").rng(1)
    for case = 1, 1000 do
      local low = 10 ^ rng:uniform(-200, 200)
      local axis = scale.new({ log = case % 2 == 0 }, { low, low * (1 + 10 ^ rng:uniform(-12, 12)) }, 0.05)
      local list = ticks(axis, 30, function() return 2 end)
      assert.is_true(#list >= 2 and #list <= 8)
      for _, tick in ipairs(list) do
        t.close(tick.value, tonumber(tick.label), 1e-13)
        assert.near(0.5, scale.position(axis, tick.value), 0.501)
      end
    end
  end)
end)
