-- The single trials of a run, in order: the very ones that its results sum up.
local Blocks = require "lib.engine.block"
local batches = require "lib.model.batch"
local columns = require "lib.engine.columns"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local measure = require "lib.engine.measure"
local numbers = require "lib.base.numbers"
local plans = require "lib.engine.plan"
local raise = require "lib.base.raise"
local results = require "lib.engine.results"
local tables = require "lib.base.tables"

local trials = {}

---@param plan Plan
---@return string[] # the metrics' names
local function metrics_of(plan)
  return plan.measures and plan.measures.metrics or {}
end

---@param plan Plan
---@return string[]
function trials.columns(plan)
  local key = columns.clashing_key(plan.axes, columns.OF_TRIAL)
  if key then
    local pattern = "%sthe swept key '%s' is named like a column of the trials; give it another name"
    raise(pattern, plan.place, key)
  end
  return columns.after_keys(plan.axes, columns.OF_TRIAL, metrics_of(plan))
end

---@param plan Plan
---@param cell integer
---@param blocks Blocks
---@param index integer
---@return hunch.TrialRow[]
local function rows_of_block(plan, cell, blocks, index)
  blocks:draw(index, plans.trials_in(plan.cells[cell], index))
  measure(blocks, plan)
  local batch, names = blocks.batch, plan.cells[cell].algorithms
  local keys, rows = grid.values(plan.axes, cell), {}
  for trial = 1, batch.count do
    for algorithm, name in ipairs(names) do
      local row = tables.copy(keys)
      row.trial = batch.first + trial
      row.algorithm = name
      row.cost = batch.costs[algorithm][trial]
      row.opt = batch.opt[trial]
      row.ratio = numbers.ratio(row.cost, row.opt) + 0.0
      row.error = batches.error_of(batch, trial)
      for metric, column in ipairs(metrics_of(plan)) do
        row[column] = batch.metrics[algorithm][metric][trial]
      end
      table.insert(rows, row)
    end
  end
  return rows
end

---@param plan Plan
---@param warn fun(warning: string)
---@return fun(cell: integer, batch: Batch) # passes on each kind of remark once
local function warner(plan, warn)
  local seen = {}
  return function(cell, batch)
    for _, key in ipairs(format.sorted_keys(batch.remarks or {})) do
      local remark = batch.remarks[key]
      if not seen[key] and key == "lower_bound" then
        warn(results.ONLY_A_BOUND[plan.goal])
      elseif not seen[key] and remark.text then
        warn(remark.text .. grid.context(plan.axes, cell, remark.trial))
      end
      seen[key] = true
    end
  end
end

---@param plan Plan
---@param warn fun(warning: string)
---@return fun(): hunch.TrialRow[]? # gives the rows of the next block
function trials.by_block(plan, warn)
  local cell, index, blocks = 1, 0, nil
  local pass_on = warner(plan, warn)
  return function()
    if plan.cells[cell] and index == plans.blocks(plan.cells[cell]) then
      cell = cell + 1
      index = 0
    end
    if not plan.cells[cell] then
      return nil
    elseif index == 0 then
      blocks = Blocks.new(plan.scenarios[cell], plan.seed)
    end
    local ok, rows = errors.attempt(rows_of_block, plan, cell, blocks, index)
    if not ok then
      raise("%s%s", rows, grid.context(plan.axes, cell, blocks:trial()))
    end
    pass_on(cell, blocks.batch)
    index = index + 1
    return rows
  end
end

return trials
