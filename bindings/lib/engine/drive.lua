-- Drives a run to its end: in this process while that is quickest, and then in workers.
local Pool = require "lib.engine.pool"
local grid = require "lib.engine.grid"
local task_doer = require "lib.engine.task"

local POLL_SECONDS = 0.1
local MAX_ALONE_SECONDS = 0.2
local HAND_OVER_SECONDS = 0.0002 -- a worker cannot speed up a task that is shorter

---@class Driving
---@field workers integer # 0 keeps all work in this process
---@field alone_for number # seconds to work in this process before starting workers
---@field protect? function # stands in for `xpcall` round the work in this process
---@field tick? fun(): boolean? # called often; true stops the run
---@field warn? fun(message: string)

---@param options Driving
---@return boolean
local function must_stop(options)
  return options.tick ~= nil and options.tick() == true
end

---@param work Work
---@param options Driving
---@return boolean? stopped # nil if there is work left for the workers
local function work_alone(work, options)
  local perform = task_doer(work.plan, options.protect or xpcall)
  local allowance = options.alone_for
  while options.workers == 0 or allowance > 0 do
    local task = work:next()
    if not task then
      return false
    end
    local outcome = perform(task)
    if outcome.interrupted then
      return true
    end
    work:finish(task, outcome)
    if must_stop(options) then
      return true
    end
    allowance = math.min(allowance + HAND_OVER_SECONDS - outcome.seconds, MAX_ALONE_SECONDS)
  end
end

---@param work Work
---@param options Driving
---@return boolean stopped
local function work_together(work, options)
  local pool <close> = Pool.new(options.workers, task_doer(work.plan, xpcall))
  local waiting = {}

  ---@type fun(task: Task, outcome: Outcome)
  local function on_outcome(task, outcome)
    work:finish(task, outcome)
  end

  ---@type fun(task: Task, how: string)
  local function on_death(task, how)
    local trial = task.start * work.plan.cells[task.cells[1]].block + 1
    if must_stop(options) then
      return -- the signal that stops the run has reached the worker too
    elseif task.retried then
      local failure = { trial = trial, message = ("two workers died (%s) on the trials from here on"):format(how) }
      local failures = {}
      for _, cell in ipairs(task.cells) do
        failures[cell] = failure
      end
      work:finish(task, { tallies = {}, failures = failures })
      return
    elseif options.warn then
      local context = grid.context(work.plan.axes, task.cells[1], trial)
      options.warn(("a worker died (%s); redoing its work%s"):format(how, context))
    end
    task.retried = true
    table.insert(waiting, task)
  end

  while true do
    if #waiting == 0 then
      waiting = { work:next() }
    end
    local worker = #waiting > 0 and pool:idle()
    if worker then
      Pool.assign(worker, table.remove(waiting))
    elseif not pool:collect(POLL_SECONDS, on_outcome, on_death) then
      return false
    elseif must_stop(options) then
      return true
    end
  end
end

---@param work Work # prepared
---@param options Driving
---@return boolean stopped # whether it was interrupted
return function(work, options)
  local stopped = work_alone(work, options)
  if stopped == nil then
    stopped = work_together(work, options)
  end
  return stopped
end
