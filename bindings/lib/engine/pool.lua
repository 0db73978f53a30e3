-- Forked workers. Each has a channel to the parent, and does one task at a time. A task and its outcome are
-- plain data, and a worker has whatever the parent had when it was forked.
local inputs = require "lib.base.inputs"
local native = require "native"
local pack = require "lib.base.pack"
local raise = require "lib.base.raise"
local signals = require "lib.base.signals"

local POLL_SECONDS = 0.1

---@class Worker
---@field pid integer
---@field channel integer
---@field task? table

---@class Pool
---@field size integer
---@field perform fun(task: table): table # runs in the workers
---@field workers Worker[]
---@field waiting table[] # tasks that no worker has yet
---@field retried table<table, true>
local Pool = {}
Pool.__index = Pool

---@param size integer
---@param perform fun(task: table): table
---@return Pool
function Pool.new(size, perform)
  return setmetatable({ size = size, perform = perform, workers = {}, waiting = {}, retried = {} }, Pool)
end

---A worker's life. With each outcome it sends the files that callbacks have read since the last.
---@param perform fun(task: table): table
---@param channel integer
local function serve(perform, channel)
  local message = native.receive(channel)
  while message do
    local known = #inputs.list
    local outcome = perform(pack.decode(message))
    local new_inputs = table.move(inputs.list, known + 1, #inputs.list, 1, {})
    native.send(channel, pack.encode { outcome = outcome, inputs = new_inputs })
    message = native.receive(channel)
  end
end

---@return Worker? # nil if the system allows no more, in which case the others carry on
function Pool:spawn()
  local pid, channel = native.fork()
  if not pid then
    self.size = #self.workers
    if self.size == 0 then
      raise("cannot start a worker: %s", channel)
    end
    return nil
  elseif pid == 0 then
    for _, other in ipairs(self.workers) do
      native.close(other.channel)
    end
    local served = pcall(serve, self.perform, channel)
    native.quit(served and 0 or 1)
  end
  local worker = { pid = pid, channel = channel }
  table.insert(self.workers, worker)
  return worker
end

---@return Worker? # one with no task
function Pool:idle()
  for _, worker in ipairs(self.workers) do
    if not worker.task then
      return worker
    end
  end
  if #self.workers < self.size then
    return self:spawn()
  end
end

---@param worker Worker
---@return "exit"|"signal" how
---@return integer number
function Pool:bury(worker)
  for index, each in ipairs(self.workers) do
    if each == worker then
      table.remove(self.workers, index)
    end
  end
  native.close(worker.channel)
  return native.reap(worker.pid, true)
end

---What a pool needs of its caller.
---@class Schedule
---@field next fun(): table? # the next task, if there is one
---@field finish fun(task: table, outcome: table)
---@field give_up fun(task: table, how: string) # two workers have died on it
---@field context fun(task: table): string # to end a message
---@field must_stop fun(): boolean # called often
---@field warn fun(message: string)

---A task is done again once, in case its worker died by chance.
---@param worker Worker
---@param schedule Schedule
function Pool:on_death(worker, schedule)
  local task = worker.task
  local how, number = self:bury(worker)
  signals.await_after_child(how, number)
  local cause = (how == "signal" and "signal " or "exit status ") .. number
  if schedule.must_stop() then
    return -- the signal that stops the run has reached the worker too
  elseif self.retried[task] then
    schedule.give_up(task, cause)
  else
    schedule.warn(("a worker died (%s); redoing its work%s"):format(cause, schedule.context(task)))
    self.retried[task] = true
    table.insert(self.waiting, task)
  end
end

---Waits a moment for outcomes.
---@param schedule Schedule
---@return boolean busy # false if no worker had a task
function Pool:collect(schedule)
  local channels, worker_on = {}, {}
  for _, worker in ipairs(self.workers) do
    if worker.task then
      table.insert(channels, worker.channel)
      worker_on[worker.channel] = worker
    end
  end
  if #channels == 0 then
    return false
  end
  for _, channel in ipairs(native.wait_readable(channels, POLL_SECONDS)) do
    local worker, message = worker_on[channel], native.receive(channel)
    if message then
      local task, reply = worker.task, pack.decode(message)
      worker.task = nil
      for _, input in ipairs(reply.inputs) do
        inputs.add(input)
      end
      schedule.finish(task, reply.outcome)
    else
      self:on_death(worker, schedule)
    end
  end
  return true
end

---Does all the tasks.
---@param schedule Schedule
---@return boolean stopped # whether the schedule cut it short
function Pool:run(schedule)
  while true do
    if #self.waiting == 0 then
      self.waiting = { schedule.next() }
    end
    local worker = #self.waiting > 0 and self:idle()
    if worker then
      worker.task = table.remove(self.waiting)
      native.send(worker.channel, pack.encode(worker.task)) -- `collect` finds a dead worker
    elseif not self:collect(schedule) then
      return false
    elseif schedule.must_stop() then
      return true
    end
  end
end

function Pool:__close()
  while #self.workers > 0 do
    self:bury(self.workers[#self.workers])
  end
end

return Pool
