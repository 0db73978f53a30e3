-- Does tasks, in a worker or in the parent. It keeps the memory of one group of cells at a time.
-- A problem's own loop goes first, if it has one. Any cell that it leaves is done block by block.
local Blocks = require "lib.engine.block"
local StateCheck = require "lib.engine.state_check"
local Streams = require "lib.engine.streams"
local Tally = require "lib.engine.tally"
local errors = require "lib.base.errors"
local measure = require "lib.engine.measure"
local native = require "native"
local plans = require "lib.engine.plan"
local tables = require "lib.base.tables"

---@class CellAtWork
---@field plan Plan
---@field cell integer
---@field about Cell
---@field blocks Blocks
---@field check? StateCheck
---@field same? table<integer, Tally> # a block's tally by its count, when every trial is the same

---@param plan Plan
---@param cell integer
---@return CellAtWork
local function take_up(plan, cell)
  local scenario = plan.scenarios[cell]
  local state = { plan = plan, cell = cell, about = plan.cells[cell], blocks = Blocks.new(scenario, plan.seed) }
  state.check = StateCheck.new(plan, scenario)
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
  local batch = state.blocks:draw(index, count)
  local tally = measure.drawn(state.blocks, state.plan)
  if state.check then
    state.check:keep(batch)
  end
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
  if size == 1 then
    return block_tally(state, start)
  end
  local half = size // 2
  local earlier = subtree(state, start, half)
  if start + half >= plans.blocks(state.about) then
    return earlier
  end
  return Tally.merge(earlier, subtree(state, start + half, half))
end

---@class Doer
---@field plan Plan
---@field protect function
---@field cells integer[] # of the last task
---@field loop? Loop # for those cells
---@field state? CellAtWork # the last cell that was taken up
local Doer = {}
Doer.__index = Doer

---@param cell integer
---@return CellAtWork
function Doer:state_of(cell)
  if not self.state or self.state.cell ~= cell then
    self.state = take_up(self.plan, cell)
  end
  return self.state
end

---@param cells integer[]
---@return Loop?
function Doer:make_loop(cells)
  local plan, scenarios = self.plan, {}
  for index, cell in ipairs(cells) do
    scenarios[index] = plan.scenarios[cell]
  end
  if not plans.has_loop(plan, scenarios[1]) then
    return nil
  end
  return scenarios[1].problem.loop {
    scenarios = scenarios,
    seed = plan.seed,
    trials = plan.cells[cells[1]].trials,
    purposes = { actual = Streams.ACTUAL, noise = Streams.NOISE },
    measures = plan.measures,
  }
end

---@param task Task
---@return (Tally|false)[] # the tallies that the problem's loop gives, in the order of the task's cells
function Doer:run_loop(task)
  if not tables.equal(task.cells, self.cells) then
    self.loop = nil -- so that its memory can go first
    self.loop = self:make_loop(task.cells)
    self.cells = task.cells
  end
  return self.loop and self.loop(task.start, task.size) or {}
end

---@param cell integer
---@param message string
---@param outcome Outcome
function Doer:blame(cell, message, outcome)
  outcome.failures[cell] = { message = message, trial = self:state_of(cell).blocks:trial() }
  outcome.interrupted = errors.is_interrupt(message)
  self.state = nil -- the batch may be half made
  self.cells = {} -- and the loop may hold it
end

---@param task Task
---@param cell integer
---@param outcome Outcome
function Doer:run_blocks(task, cell, outcome)
  local ok, result = self.protect(subtree, errors.explain, self:state_of(cell), task.start, task.size)
  if ok then
    outcome.tallies[cell] = result
  else
    self:blame(cell, result, outcome)
  end
end

---Cells with callbacks never share a task.
---@param task Task
---@param outcome Outcome
function Doer:check_state(task, outcome)
  local cell, state = task.cells[1], self.state
  if not (outcome.tallies[cell] and state and state.cell == cell and state.check) then
    return
  end
  local first = task.start * state.about.block
  state.check:count(math.min(1.0 * task.size * state.about.block, state.about.trials - first), outcome.seconds)
  local remark = task.ends and state.check:conclude(task.ends)
  if remark then
    outcome.tallies[cell] = Tally.with_remark(outcome.tallies[cell], "state", remark)
  end
end

---@param task Task
---@return Outcome
function Doer:perform(task)
  local began = native.now()
  local outcome = { tallies = {}, failures = {} }
  local ok, scores = self.protect(self.run_loop, errors.explain, self, task)
  if not ok then
    if #task.cells == 1 or errors.is_interrupt(scores) then
      self:blame(task.cells[1], scores, outcome)
    end
    scores = {} -- several cells go on one by one, so that the one at fault fails alone
  end
  for index, cell in ipairs(task.cells) do
    if scores[index] then
      outcome.tallies[cell] = scores[index]
    elseif not (outcome.interrupted or outcome.failures[cell]) then
      self:run_blocks(task, cell, outcome)
    end
  end
  outcome.seconds = native.now() - began
  self:check_state(task, outcome)
  return outcome
end

---@param plan Plan
---@param protect function # `xpcall`, or one like it
---@return fun(task: Task): Outcome
return function(plan, protect)
  local doer = setmetatable({ plan = plan, protect = protect, cells = {} }, Doer)
  return function(task) return doer:perform(task) end
end
