-- The figure of a run.
local tables = require "lib.base.tables"

local KINDS = {
  line = require "lib.plot.sweep.line",
  cdf = require "lib.plot.sweep.cdf",
  heatmap = require "lib.plot.sweep.heatmap",
  series = require "lib.plot.sweep.series",
}

---@class AboutRun: Meaning
---@field cdfs? { x: number[], y: number[] }[] # for each row, its ratios in order and the share at or below each
---@field series? SeriesResult[]

---@param plan Plan
---@param rows hunch.Row[]
---@param about? AboutRun
---@return Chart
return function(plan, rows, about)
  local chart, obstacle = KINDS[plan.plot.kind or "line"](plan, rows, about or {})
  if plan.plot.curves and obstacle then
    table.insert(chart.notes, "the figure leaves out plot.curves, since " .. obstacle)
  elseif plan.plot.curves then
    for _, panel in ipairs(chart.panels) do
      tables.extend(panel.curves, plan.plot.curves)
    end
  end
  return chart
end
