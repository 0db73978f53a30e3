-- The trials of one cell, which are the very trials of a run. Any of them can be drawn again from its number.
local Blocks = require "lib.engine.block"
local batches = require "lib.model.batch"
local plans = require "lib.engine.plan"
local tables = require "lib.base.tables"

---@class CellSample
---@field scenario Scenario
---@field blocks Blocks
---@field block_count integer
---@field trials integer
---@field per_block integer
local CellSample = {}
CellSample.__index = CellSample

---@param plan Plan
---@param cell integer
---@return CellSample
function CellSample.new(plan, cell)
  local scenario = plan.scenarios[cell]
  return setmetatable({
    scenario = scenario,
    blocks = Blocks.new(scenario, plan.seed),
    block_count = plans.blocks(plan.cells[cell]),
    trials = plan.cells[cell].trials,
    per_block = plan.cells[cell].block,
  }, CellSample)
end

---@param index integer # of a block, from 0
---@return Batch # which lasts until the next is drawn
function CellSample:draw(index)
  return self.blocks:draw(index, math.min(self.per_block, self.trials - index * self.per_block))
end

---Gives each case the instance of its trial.
---@param cases { trial: integer, instance: table? }[]
function CellSample:recall(cases)
  local in_order = tables.copy(cases)
  table.sort(in_order, function(a, b) return a.trial < b.trial end)
  local batch
  for _, case in ipairs(in_order) do
    if not batch or case.trial > batch.first + batch.count then
      batch = self:draw((case.trial - 1) // self.per_block)
      batch.cursor:move(1) -- which seeds math.random, for the runs that follow
    end
    case.instance = batches.instance_at(self.scenario, batch, case.trial - batch.first)
  end
end

return CellSample
