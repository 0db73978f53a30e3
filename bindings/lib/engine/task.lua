-- Does tasks, in a worker or in the parent. It keeps the memory of one group of cells at a time.
-- Cells whose stages are all in C run there together. Any other cell is done batch by batch.
local Blocks = require "lib.engine.block"
local Solved = require "lib.engine.solved"
local StateCheck = require "lib.engine.state_check"
local Tally = require "lib.engine.tally"
local errors = require "lib.base.errors"
local measure = require "lib.engine.measure"
local native = require "native"
local plans = require "lib.engine.plan"
local stages = require "lib.engine.stages"
local tables = require "lib.base.tables"

---@class CellAtWork
---@field plan Plan
---@field about Cell
---@field blocks Blocks
---@field loop? Loop # for the stages after sampling, if only that runs the user's code
---@field check? StateCheck
---@field has_begun? boolean
---@field same? table<integer, Tally> # a batch's tally by its count, when every trial is the same

---@param plan Plan
---@param cells integer[]
---@return Loop?
local function make_loop(plan, cells)
  local scenarios = {}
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
    purposes = { actual = stages.ACTUAL, noise = stages.NOISE },
    measures = plan.measures,
  }
end

---@param plan Plan
---@param cell integer
---@param solved Solved
---@param kept_draws? table
---@return CellAtWork
local function take_up(plan, cell, solved, kept_draws)
  local scenario = plan.scenarios[cell]
  local state = { plan = plan, about = plan.cells[cell], blocks = Blocks.new(scenario, plan.seed, solved) }
  state.blocks.batch.kept_draws = kept_draws
  state.loop = scenario.scripted and make_loop(plan, { cell }) or nil
  state.check = StateCheck.new(plan, scenario)
  if scenario.all_fixed and scenario.rows == 1 and not (scenario.scripted or plan.reads_trials) then
    state.same = {}
  end
  return state
end

---@param state CellAtWork
---@param start integer
---@param size integer
---@param batch Batch # of those blocks, sampled
---@return Tally
local function tally_of(state, start, size, batch)
  local is_kept = state.check and state.check:wants_more()
  local from_loop = state.loop and not is_kept and state.loop(start, size, batch.actual, batch.predicted)[1]
  if from_loop then
    from_loop.remarks = batch.remarks
    return from_loop
  end
  local tally = measure(state.blocks, state.plan)
  if is_kept then
    state.check:keep(batch)
  end
  return tally
end

---@param state CellAtWork
---@param start integer
---@param size integer # blocks, which may reach past the last trial
---@return Tally
local function batch_tally(state, start, size)
  local about, same = state.about, state.same
  local count = math.min(size * about.block, about.trials - start * about.block)
  if same and same[count] then
    return same[count]
  end
  if state.plan.series and start > 0 and not state.has_begun then
    -- Trial 1 sets the length of a series, so the trial that is blamed does not depend on how the work is split.
    state.blocks:draw_first(0, 1, about.block)
    measure(state.blocks, state.plan)
  end
  state.has_begun = true
  local tally = tally_of(state, start, size, state.blocks:draw(start, count))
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
  if size <= state.blocks.most then
    return batch_tally(state, start, size)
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
---@field solved Solved
---@field kept_draws? table # if there are several cells
---@field cells integer[] # of the last task
---@field loop? Loop # for those cells
---@field states table<integer, CellAtWork> # for those of them that the loop has left
local Doer = {}
Doer.__index = Doer

---@param task Task
---@return (Tally|false)[] # that the problem's loop gives, in the order of the task's cells
function Doer:run_loop(task)
  if not tables.equal(task.cells, self.cells) then
    self.loop, self.states, self.cells = nil, {}, {} -- so that their memory can go first
    if not self.plan.scenarios[task.cells[1]].scripted then
      self.loop = make_loop(self.plan, task.cells)
    end
    self.cells = task.cells
  end
  return self.loop and self.loop(task.start, task.size) or {}
end

---A stage fails at its own first bad trial, but a later stage may have one in an earlier block of the batch.
---@param state CellAtWork
---@param message string
---@return Failure # in the first block that has one, so that it does not depend on the size of the batch
function Doer:first_failure(state, message)
  local blocks, per_block = state.blocks, state.about.block
  local failure = { message = message, trial = blocks:trial() }
  for index = blocks.batch.first // per_block, (failure.trial - 1) // per_block - 1 do
    local ok, earlier = self.protect(batch_tally, errors.explain, state, index, 1)
    if not ok then
      return { message = earlier, trial = blocks:trial() }
    end
  end
  return failure
end

---@param task Task
---@param state CellAtWork
---@param seconds number
---@param tally Tally
---@return Tally # with a remark if its callbacks keep state
local function check_state(task, state, seconds, tally)
  local first = task.start * state.about.block
  state.check:count(math.min(1.0 * task.size * state.about.block, state.about.trials - first), seconds)
  local remark = task.ends and state.check:conclude(task.ends)
  return remark and Tally.with_remark(tally, "state", remark) or tally
end

---@param task Task
---@param cell integer
---@param outcome Outcome
function Doer:run_batches(task, cell, outcome)
  local state = self.states[cell] or take_up(self.plan, cell, self.solved, self.kept_draws)
  local began = native.now()
  local ok, result = self.protect(subtree, errors.explain, state, task.start, task.size)
  local seconds = native.now() - began
  outcome.seconds = outcome.seconds + seconds
  self.states[cell] = ok and state or nil
  if ok then
    state.blocks:clear()
    outcome.tallies[cell] = state.check and check_state(task, state, seconds, result) or result
  elseif errors.is_interrupt(result) then
    outcome.interrupted = true
  else
    outcome.failures[cell] = self:first_failure(state, result)
    outcome.interrupted = errors.is_interrupt(outcome.failures[cell].message)
  end
end

---@param task Task
---@return Outcome
function Doer:perform(task)
  local began = native.now()
  local ok, tallies = self.protect(self.run_loop, errors.explain, self, task)
  local outcome = { tallies = {}, failures = {}, seconds = native.now() - began }
  if not ok then
    outcome.interrupted = errors.is_interrupt(tallies)
    self.cells, tallies = {}, {} -- the cells go on one by one, so that the one at fault fails alone
  end
  self.solved:reset(#task.cells > 1)
  for index, cell in ipairs(task.cells) do
    if tallies[index] then
      outcome.tallies[cell] = tallies[index]
    elseif not outcome.interrupted then
      self:run_batches(task, cell, outcome)
    end
  end
  return outcome
end

---@param plan Plan
---@param protect function # `xpcall`, or one like it
---@return fun(task: Task): Outcome
return function(plan, protect)
  local doer = setmetatable({ plan = plan, protect = protect, solved = Solved.new(), cells = {}, states = {} }, Doer)
  doer.kept_draws = #plan.cells > 1 and {} or nil
  return function(task) return doer:perform(task) end
end
