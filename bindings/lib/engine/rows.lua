-- Result rows: one for each cell and algorithm.
local grid = require "lib.engine.grid"
local native = require "native"

local rows = {}

rows.COLUMNS = {
  "algorithm",
  "trials",
  "mean_ratio",
  "stderr",
  "ci_low",
  "ci_high",
  "max_ratio",
  "mean_cost",
  "mean_opt",
  "mean_error",
}
rows.PLOTTABLE = { "mean_ratio", "max_ratio", "mean_cost", "mean_opt", "mean_error", "stderr" }

---@param axes Axis[]
---@return string[] # the swept keys, then the result columns
function rows.columns(axes)
  local columns = {}
  for index, axis in ipairs(axes) do
    columns[index] = axis.key
  end
  return table.move(rows.COLUMNS, 1, #rows.COLUMNS, #columns + 1, columns)
end

---@param plan Plan
---@param tallies table<integer, string> # of the cells that are finished
---@return hunch.Row[]
function rows.sampled(plan, tallies)
  local list = {}
  for cell, about in ipairs(plan.cells) do
    for index, name in ipairs(tallies[cell] and about.algorithms or {}) do
      local row = grid.values(plan.axes, cell)
      for at, value in ipairs { name, native.summarize(tallies[cell], index) } do
        row[rows.COLUMNS[at]] = value
      end
      list[#list + 1] = row
    end
  end
  return list
end

---@param plan Plan
---@return hunch.Row[]
function rows.exact(plan)
  local list = {}
  for cell, scenario in ipairs(plan.scenarios) do
    if not scenario.problem.exact then
      error(
        ("%sno exact result: the problem is %s, and only ski has one; run it with sampling"):format(
          scenario.place,
          scenario.problem.name
        ),
        0
      )
    end
    for index, row in ipairs(scenario.problem.exact(scenario)) do
      for key, value in pairs(grid.values(plan.axes, cell)) do
        row[key] = value
      end
      row.algorithm, row.trials, row.stderr = scenario.algorithms[index].name, 0, 0.0
      row.ci_low, row.ci_high = row.mean_ratio, row.mean_ratio
      list[#list + 1] = row
    end
  end
  return list
end

return rows
