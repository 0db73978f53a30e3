-- One trial of one cell, with the very draws that it had in the run.
local Blocks = require "lib.engine.block"
local errors = require "lib.base.errors"
local problem = require "lib.model.problem"
local tables = require "lib.base.tables"

---@class Replayed
---@field instance? table # as far as it could be drawn
---@field fault? string
---@field opt? number
---@field error? number
---@field costs (number|string)[] # for each algorithm, its cost or why it failed

---@param scenario Scenario
---@param seed integer
---@param index integer # the block
---@param count integer # its trials
---@param at integer # the trial in it
---@return Blocks
---@return string? fault
local function draw(scenario, seed, index, count, at)
  local blocks = Blocks.new(scenario, seed)
  local ok, fault = errors.attempt(blocks.draw, blocks, index, count)
  if not ok and blocks:trial() > index * scenario.block + at then -- the failure is a later trial's
    return draw(scenario, seed, index, at, at)
  end
  return blocks, not ok and ("%s (trial %d)"):format(fault, blocks:trial()) or nil
end

---@param plan Plan
---@param cell integer
---@param trial integer
---@return Replayed
return function(plan, cell, trial)
  local scenario = plan.scenarios[cell]
  local index, at = (trial - 1) // scenario.block, (trial - 1) % scenario.block + 1
  local count = math.min(scenario.block, plan.cells[cell].trials - index * scenario.block)
  local blocks, fault = draw(scenario, plan.seed, index, count, at)
  local drawn = blocks.batch
  local result = { fault = fault, costs = {} }
  if not fault or drawn.has_actual then
    result.instance = problem.instance_at(scenario, drawn, at)
    result.instance.predicted = not fault and result.instance.predicted or nil
  end
  for number, record in ipairs(fault and {} or scenario.algorithms) do
    local alone = tables.copy(scenario) -- an algorithm's coins do not depend on the others
    alone.algorithms = { record }
    local single = draw(alone, plan.seed, index, count, at)
    single:truncate(at)
    local ok, why = errors.attempt(single.score, single.batch)
    result.costs[number] = ok and single.batch.costs[1][at] or ("%s (trial %d)"):format(why, single:trial())
    if ok then
      result.opt, result.error = single.batch.opt[at], single.batch.error[at]
    end
  end
  return result
end
