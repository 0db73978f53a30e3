-- Forked workers. Each has a channel to the parent, and does one task at a time.
local inputs = require "lib.base.inputs"
local native = require "native"
local performer = require "lib.engine.task"

local TASK, OUTCOME, INPUT = "jjj", "dssj", "ssss"

---@class Worker
---@field pid integer
---@field channel integer
---@field task? Task

---@class Pool
---@field plan Plan
---@field size integer
---@field workers Worker[]
local Pool = {}
Pool.__index = Pool

---@param plan Plan
---@param size integer
---@return Pool
function Pool.new(plan, size)
  return setmetatable({ plan = plan, size = size, workers = {} }, Pool)
end

---A worker's life. With each outcome it sends the files that callbacks have read since the last.
---@param plan Plan
---@param channel integer
local function serve(plan, channel)
  local perform, reported = performer(plan, xpcall), #inputs.list
  for message in function() return (native.receive(channel)) end do
    local cell, start, size = TASK:unpack(message)
    local outcome = perform { cell = cell, start = start, size = size }
    local parts = { OUTCOME:pack(outcome.seconds, outcome.tally or "", outcome.message or "", outcome.trial or 0) }
    for index = reported + 1, #inputs.list do
      local input = inputs.list[index]
      parts[#parts + 1], reported = INPUT:pack(input.kind, input.name, input.path, input.sha256), index
    end
    native.send(channel, table.concat(parts))
  end
end

---@param message string
---@return Outcome
local function decode(message)
  local seconds, tally, text, trial, at = OUTCOME:unpack(message)
  while at <= #message do
    local input = {}
    input.kind, input.name, input.path, input.sha256, at = INPUT:unpack(message, at)
    inputs.add(input)
  end
  return { seconds = seconds, tally = tally ~= "" and tally or nil, message = text, trial = trial }
end

---@return Worker? # nil if the system allows no more, in which case the others carry on
function Pool:spawn()
  local pid, channel = native.fork()
  if not pid then
    self.size = #self.workers
    return self.size == 0 and error("cannot start a worker: " .. channel, 0) or nil
  elseif pid == 0 then
    for _, other in ipairs(self.workers) do
      native.close(other.channel)
    end
    native.quit(pcall(serve, self.plan, channel) and 0 or 1)
  end
  self.workers[#self.workers + 1] = { pid = pid, channel = channel }
  return self.workers[#self.workers]
end

---@return Worker? # one with no task
function Pool:idle()
  for _, worker in ipairs(self.workers) do
    if not worker.task then
      return worker
    end
  end
  return #self.workers < self.size and self:spawn() or nil
end

---@param worker Worker
---@param task Task
function Pool.assign(worker, task)
  worker.task = task
  native.send(worker.channel, TASK:pack(task.cell, task.start, task.size)) -- `collect` finds a dead worker
end

---Waits for outcomes.
---@param seconds number
---@param on_outcome fun(task: Task, outcome: Outcome)
---@param on_death fun(task: Task, how: string)
---@return boolean busy # false if no worker had a task
function Pool:collect(seconds, on_outcome, on_death)
  local channels, ready = {}, {}
  for _, worker in ipairs(self.workers) do
    channels[#channels + 1] = worker.task and worker.channel
  end
  for _, channel in ipairs(#channels > 0 and native.wait_readable(channels, seconds) or {}) do
    ready[channel] = true
  end
  for index = #self.workers, 1, -1 do
    local worker = self.workers[index]
    if ready[worker.channel] then
      local task, message = worker.task, native.receive(worker.channel)
      worker.task = nil
      if message then
        on_outcome(task, decode(message))
      else
        table.remove(self.workers, index)
        native.close(worker.channel)
        local how, number = native.reap(worker.pid, true)
        on_death(task, (how == "signal" and "signal " or "exit status ") .. number)
      end
    end
  end
  return #channels > 0
end

function Pool:__close()
  for _, worker in ipairs(self.workers) do
    native.close(worker.channel)
    native.reap(worker.pid, true)
  end
  self.workers = {}
end

return Pool
