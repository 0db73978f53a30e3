-- A series against its index, with a panel for each cell and a curve for each algorithm.
local chart = require "lib.plot.chart"
local grouping = require "lib.plot.sweep.grouping"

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

---@param curve GroupedCurve
---@param series SeriesResult
---@param plot PlotOptions
local function add_means(curve, series, plot)
  curve.x = thinned(series.mean, plot)
  for point, index in ipairs(curve.x) do
    local mean, margin = series.mean[index], series.critical_value * series.stderr[index]
    curve.y[point] = mean
    if series.row.trials > 1 then
      curve.intervals.y[point] = { mean - margin, mean + margin }
    end
  end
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
  local by_row = {}
  for _, series in ipairs(about.series) do
    if series.name == name then
      table.insert(by_row, series)
    end
  end
  figure.panels = grouping(plan, rows, function(curve) add_means(curve, by_row[curve.rows[1]], plot) end)
  return figure
end
