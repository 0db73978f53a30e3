-- One trial of one cell, with the very draws that it had in the run.
local Blocks = require "lib.engine.block"
local Solved = require "lib.engine.solved"
local batches = require "lib.model.batch"
local callbacks = require "lib.model.callbacks"
local errors = require "lib.base.errors"
local plans = require "lib.engine.plan"
local tables = require "lib.base.tables"

---@class Replayed
---@field instance? table # as far as it could be drawn
---@field scored? boolean # it was drawn whole, so the algorithms were tried
---@field solution? any
---@field opt? number
---@field lower_bound? boolean # `opt` is only that
---@field error? number
---@field costs table<integer, number> # by algorithm, unless it failed
---@field metrics table<integer, number[]> # likewise
---@field faults string[]

---@class Position
---@field seed integer
---@field solved Solved
---@field block integer
---@field count integer # its trials
---@field at integer # the trial in it

---@param scenario Scenario
---@param position Position
---@param blocks? Blocks # to draw it with
---@return Blocks
---@return string? fault
local function draw(scenario, position, blocks)
  blocks = blocks or Blocks.new(scenario, position.seed, position.solved)
  local ok, fault = errors.attempt(blocks.draw, blocks, position.block, position.count)
  if ok then
    return blocks
  elseif blocks:trial() > position.block * scenario.block + position.at then -- the failure is a later trial's
    local shorter = tables.copy(position)
    shorter.count = position.at
    return draw(scenario, shorter, blocks)
  end
  return blocks, ("%s (trial %d)"):format(fault, blocks:trial())
end

---Adds one algorithm's cost and metrics to the result. Its coins do not depend on the others, so it runs alone.
---@param result Replayed
---@param plan Plan
---@param blocks Blocks # drawn, up to the trial, for that algorithm
---@param algorithm integer
---@param at integer # the trial in the block
local function score(result, plan, blocks, algorithm, at)
  local batch = blocks.batch
  blocks:score(true)
  result.costs[algorithm] = batch.costs[1][at]
  result.opt = batch.opt[at]
  result.error = batches.error_of(batch, at)
  blocks:add_metrics(plan)
  local values = {}
  for index, list in ipairs(batch.metrics[1] or {}) do
    values[index] = list[at]
  end
  result.metrics[algorithm] = values
end

---Trial 1 sets the length of each series, as in the run.
---@param plan Plan
---@param blocks Blocks
local function begin_series(plan, blocks)
  blocks:draw_first(0, 1, blocks.scenario.block)
  blocks:score(true)
  blocks:add_metrics(plan)
end

---@param plan Plan
---@param cell integer
---@param trial integer
---@return Replayed
return function(plan, cell, trial)
  local scenario = plan.scenarios[cell]
  local block = (trial - 1) // scenario.block
  local position = {
    seed = plan.seed,
    solved = Solved.new(),
    block = block,
    count = plans.trials_in(plan.cells[cell], block),
    at = (trial - 1) % scenario.block + 1,
  }
  position.solved:reset(true)
  local blocks, fault = draw(scenario, position)
  local result = { faults = { fault }, costs = {}, metrics = {} }
  if blocks.batch.has_actual then
    result.instance = batches.instance_at(scenario, blocks.batch, position.at)
  end
  if fault then
    return result
  end
  result.scored = true
  result.solution = blocks.batch.solutions and blocks.batch.solutions:get(position.at)
  result.lower_bound = scenario.problem.opt_is_bound and scenario.problem.opt_is_bound(result.instance)
  for algorithm, record in ipairs(scenario.algorithms) do
    local alone = tables.copy(scenario)
    alone.algorithms = { record }
    local single = Blocks.new(alone, position.seed, position.solved)
    if plan.series and block > 0 then
      errors.attempt(begin_series, plan, single)
    end
    draw(alone, position, single)
    if not callbacks.vectorized(record.cost) then -- whose draws depend on how many trials it gets
      single:truncate(position.at)
    end
    local ok, why = errors.attempt(score, result, plan, single, algorithm, position.at)
    if not ok then
      table.insert(result.faults, ("%s (trial %d)"):format(why, single:trial()))
    end
  end
  return result
end
