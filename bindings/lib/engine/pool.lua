-- Forked workers. Each has a channel to the parent, and does one task at a time. A task and its outcome are
-- plain data, and a worker has whatever the parent had when it was forked.
local inputs = require "lib.base.inputs"
local native = require "native"
local pack = require "lib.base.pack"
local signals = require "lib.base.signals"

---@class Worker
---@field pid integer
---@field channel integer
---@field task? table

---@class Pool
---@field size integer
---@field perform fun(task: table): table # runs in the workers
---@field workers Worker[]
local Pool = {}
Pool.__index = Pool

---@param size integer
---@param perform fun(task: table): table
---@return Pool
function Pool.new(size, perform)
  return setmetatable({ size = size, perform = perform, workers = {} }, Pool)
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
      error("cannot start a worker: " .. channel, 0)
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
---@param task table
function Pool.assign(worker, task)
  worker.task = task
  native.send(worker.channel, pack.encode(task)) -- `collect` finds a dead worker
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

---Waits for outcomes.
---@param seconds number
---@param on_outcome fun(task: table, outcome: table)
---@param on_death fun(task: table, how: string)
---@return boolean busy # false if no worker had a task
function Pool:collect(seconds, on_outcome, on_death)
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
  for _, channel in ipairs(native.wait_readable(channels, seconds)) do
    local worker = worker_on[channel]
    local task = worker.task
    local message = native.receive(channel)
    worker.task = nil
    if message then
      local reply = pack.decode(message)
      for _, input in ipairs(reply.inputs) do
        inputs.add(input)
      end
      on_outcome(task, reply.outcome)
    else
      local how, number = self:bury(worker)
      signals.await_after_child(how, number)
      on_death(task, (how == "signal" and "signal " or "exit status ") .. number)
    end
  end
  return true
end

function Pool:__close()
  while #self.workers > 0 do
    self:bury(self.workers[#self.workers])
  end
end

return Pool
