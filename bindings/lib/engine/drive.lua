-- Drives a run to its end: in this process while that is quickest, and then in workers.
local Pool = require "lib.engine.pool"
local grid = require "lib.engine.grid"
local task_doer = require "lib.engine.task"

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
  ---@type fun(task: Task): integer
  local function first_trial(task)
    return task.start * work.plan.cells[task.cells[1]].block + 1
  end
  ---@type fun(task: Task, how: string)
  local function give_up(task, how)
    if #task.cells > 1 then
      work:separate(task)
    else
      local message = ("two workers died (%s) on the trials from here on"):format(how)
      local failure = { trial = first_trial(task), message = message }
      work:finish(task, { tallies = {}, failures = { [task.cells[1]] = failure } })
    end
  end
  return pool:run {
    next = function() return work:next() end,
    finish = function(task, outcome) work:finish(task, outcome) end,
    give_up = give_up,
    context = function(task) return grid.context(work.plan.axes, task.cells[1], first_trial(task)) end,
    must_stop = function() return must_stop(options) end,
    warn = options.warn or function() end,
  }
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
