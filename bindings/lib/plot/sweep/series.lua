-- A series against its index, with a panel for each cell and a curve for each algorithm.
local Grouping = require "lib.plot.sweep.grouping"
local chart = require "lib.plot.chart"
local parts = require "lib.plot.sweep.parts"

local STRETCHES = 500 -- more than a panel can show apart

---A long series keeps the ends, the lowest point and the highest of each short stretch, so it looks the same.
---@param mean hunch.vec
---@param plot PlotOptions
---@return integer[] # the indices to plot, in order
local function thinned(mean, plot)
  local range = plot.xrange or { 1, #mean }
  local indices, first = {}, 1
  while first <= #mean do
    local span = math.min(range[2], #mean) - math.max(range[1], 1)
    if plot.logx or first > range[2] then
      span = first
    end
    local last = math.min(first + math.floor(math.max(span, 0) / STRETCHES), #mean)
    local stretch = mean:slice(first, last)
    local kept = { first, first - 1 + stretch:argmin(), first - 1 + stretch:argmax(), last }
    table.sort(kept)
    for _, index in ipairs(kept) do
      if index ~= indices[#indices] then
        table.insert(indices, index)
      end
    end
    first = last + 1
  end
  return indices
end

---@param name string
---@param series SeriesResult
---@param plot PlotOptions
---@return Curve
local function curve_of(name, series, plot)
  local curve = { name = name, x = thinned(series.mean, plot), y = {}, intervals = { x = {}, y = {} } }
  for point, index in ipairs(curve.x) do
    local mean, margin = series.mean[index], series.critical_value * series.stderr[index]
    curve.y[point] = mean
    if series.row.trials > 1 then
      curve.intervals.y[point] = { mean - margin, mean + margin }
    end
  end
  return curve
end

---@param plan Plan
---@param rows hunch.Row[]
---@param about AboutRun
---@return Chart
return function(plan, rows, about)
  local plot = plan.plot
  local name = plot.y or plan.measures.series[1]
  local figure = chart.new(plot, {})
  figure.x = chart.dimension(plot, "x", "Index")
  figure.y = chart.dimension(plot, "y", "Mean " .. name)
  local grouping = Grouping.new(figure.panels, plan, rows, plan.axes)
  for _, series in ipairs(about.series) do
    if series.name == name then
      local panel, curve_name = grouping:place(series.row)
      table.insert(panel.curves, curve_of(curve_name, series, plot))
    end
  end
  grouping:drop_repeats()
  parts.add_own_curves(figure, plot.curves)
  return figure
end
