-- The distribution of the ratio or a metric, with a panel for each cell and a curve for each algorithm.
local chart = require "lib.plot.chart"
local columns = require "lib.plot.columns"
local grouping = require "lib.plot.sweep.grouping"
local parts = require "lib.plot.sweep.parts"

---@param cdfs { x: number[] }[]
---@return number # the largest finite ratio
local function largest_of(cdfs)
  local largest = -math.huge
  for _, cdf in ipairs(cdfs) do
    for _, ratio in ipairs(cdf.x) do
      if ratio > largest and ratio < math.huge then
        largest = ratio
      end
    end
  end
  return largest
end

---@param curve Curve
---@param cdf { x: number[], y: number[] }
---@param from_zero boolean # whether it starts with the rise to its first share
---@param largest number # the last step runs on to here
local function add_steps(curve, cdf, from_zero, largest)
  curve.style = "steps"
  if from_zero and cdf.x[1] and cdf.x[1] < math.huge then
    curve.x[1] = cdf.x[1]
    curve.y[1] = 0
  end
  for index, ratio in ipairs(cdf.x) do
    table.insert(curve.x, ratio)
    table.insert(curve.y, cdf.y[index])
    if ratio < largest and (cdf.x[index + 1] or math.huge) == math.huge then
      table.insert(curve.x, largest)
      table.insert(curve.y, cdf.y[index])
    end
  end
end

---@param plan Plan
---@param rows hunch.Row[]
---@param about AboutRun
---@return Chart
return function(plan, rows, about)
  local plot = plan.plot
  local made = chart.new(plot, {})
  local label = columns.ratio_words(about):gsub("^%l", string.upper)
  if plot.x then
    made.x = chart.dimension(plot, "x", plot.x)
  else
    made.x = parts.result_dimension(plot, "x", "mean_ratio", about, label)
  end
  made.y = chart.dimension(plot, "y", "Share of trials at or below")
  local largest = largest_of(about.cdfs)
  made.panels = grouping(plan, rows, function(curve)
    add_steps(curve, about.cdfs[curve.rows[1]], not plot.logy, largest)
  end)
  return made
end
