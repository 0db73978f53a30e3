-- The distribution of the ratio, with a panel for each cell and a curve for each algorithm.
local chart = require "lib.plot.chart"
local columns = require "lib.plot.columns"
local parts = require "lib.plot.sweep.parts"
local tables = require "lib.base.tables"

---@param name string
---@param cdf { x: number[], y: number[] }
---@param from_zero boolean # whether it starts with the rise to its first share
---@return Curve
local function steps(name, cdf, from_zero)
  local curve = { name = name, x = {}, y = {}, style = "steps" }
  if from_zero and cdf.x[1] and cdf.x[1] < math.huge then
    curve.x[1] = cdf.x[1]
    curve.y[1] = 0
  end
  tables.extend(curve.x, cdf.x)
  tables.extend(curve.y, cdf.y)
  return curve
end

---@param plan Plan
---@param rows hunch.Row[]
---@param about AboutRun
---@return Chart
return function(plan, rows, about)
  local plot = plan.plot
  local made = chart.new(plot, {})
  if not about.cdfs then
    made.refusal = "a CDF is of sampled trials, and these results have none; run it with sampling"
    return made
  end
  local label = columns.ratio_words(about):gsub("^%l", string.upper)
  made.x = parts.result_dimension(plot, "x", "mean_ratio", about, label)
  made.y = chart.dimension(plot, "y", "Share of trials at or below")

  local panel_of, name_of = parts.panel_finder(made.panels), parts.namer(rows, plan.axes)
  for index, row in ipairs(rows) do
    local cdf = about.cdfs[index] or { x = { chart.MISSING }, y = { chart.MISSING } }
    table.insert(panel_of(parts.settings(plan.axes, row)).curves, steps(name_of(row), cdf, not plot.logy))
  end
  parts.add_own_curves(made, plot.curves)
  return made
end
