-- Does tasks, in a worker or in the parent. It keeps the memory of one cell at a time.
local Blocks = require "lib.engine.block"
local Tally = require "lib.engine.tally"
local errors = require "lib.base.errors"
local measure = require "lib.engine.measure"
local native = require "native"
local plans = require "lib.engine.plan"

---@class CellAtWork
---@field plan Plan
---@field cell integer
---@field about Cell
---@field blocks Blocks
---@field loop? fun(start: integer, size: integer): string? # the problem's quick way to the scores of full blocks
---@field same? table<integer, Tally> # a block's tally by its count, when every trial is the same

---@param plan Plan
---@param cell integer
---@return CellAtWork
local function take_up(plan, cell)
  local scenario = plan.scenarios[cell]
  local state = { plan = plan, cell = cell, about = plan.cells[cell], blocks = Blocks.new(scenario, plan.seed) }
  if scenario.problem.loop and not plan.measures then
    state.loop = scenario.problem.loop(state.blocks)
  end
  if scenario.all_fixed and scenario.rows == 1 and not (scenario.scripted or plan.metrics) then
    state.same = {}
  end
  return state
end

---@param state CellAtWork
---@param index integer
---@return Tally
local function block_tally(state, index)
  local count, same = plans.trials_in(state.about, index), state.same
  if same and same[count] then
    return same[count]
  end
  local tally = measure.block(state.blocks, state.plan, index, count)
  if same then
    same[count] = tally
  end
  return tally
end

---@param state CellAtWork
---@param start integer
---@param size integer
---@return Tally
local function subtree(state, start, size)
  local about = state.about
  if state.loop and start + size <= about.trials // about.block then
    local scores = state.loop(start, size)
    if scores then
      return Tally.of_scores(scores, #about.algorithms)
    end
    state.loop = nil -- the general loop finds the trial at fault
  end
  if size == 1 then
    return block_tally(state, start)
  end
  local half = size // 2
  local earlier = subtree(state, start, half)
  if start + half >= plans.blocks(about) then
    return earlier
  end
  return Tally.merge(earlier, subtree(state, start + half, half))
end

---@param plan Plan
---@param protect function # `xpcall`, or one like it
---@return fun(task: Task): Outcome
return function(plan, protect)
  local state
  return function(task)
    if not state or state.cell ~= task.cell then
      state = take_up(plan, task.cell)
    end
    local began = native.now()
    local ok, result = protect(subtree, errors.explain, state, task.start, task.size)
    local seconds = native.now() - began
    if ok then
      return { seconds = seconds, tally = result }
    end
    local trial = state.blocks:trial()
    state = nil -- the batch may be half made
    return { seconds = seconds, message = result, trial = trial }
  end
end
