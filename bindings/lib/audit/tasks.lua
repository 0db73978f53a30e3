-- Runs an audit's tasks in workers, and takes their results in order, so nothing depends on who did what.
local Pool = require "lib.engine.pool"
local errors = require "lib.base.errors"

local POLL_SECONDS = 0.1

---@class AuditTask
---@field perform fun(): table # in a worker; it gives plain data
---@field finish fun(result: table) # in this process
---@field context fun(): string # to end a message

---@class Auditing
---@field workers integer
---@field progress { done: number, total: number } # counts tasks
---@field tick fun(): boolean # called often; true stops the audit
---@field warn fun(message: string)

---@param task AuditTask
---@return { result: table?, message: string? }
local function perform(task)
  local ok, result = xpcall(task.perform, errors.explain)
  if ok then
    return { result = result }
  end
  return { message = result }
end

---Raises the error of the first task that fails, or an interrupt.
---@param tasks AuditTask[]
---@param options Auditing
return function(tasks, options)
  local pool <close> = Pool.new(options.workers, function(order) return perform(tasks[order.number]) end)
  local outcomes, retries = {}, {}
  local started, finished = 0, 0

  local function tick()
    if options.tick() then
      error(errors.INTERRUPT, 0)
    end
  end

  ---@type fun(order: { number: integer }, outcome: table)
  local function on_outcome(order, outcome)
    outcomes[order.number] = outcome
    options.progress.done = options.progress.done + 1
  end

  ---@type fun(order: { number: integer, retried: boolean? }, how: string)
  local function on_death(order, how)
    tick() -- the signal that stops the audit may have reached the worker too
    local context = tasks[order.number].context()
    if order.retried then
      on_outcome(order, { message = ("two workers died (%s)%s"):format(how, context) })
    else
      options.warn(("a worker died (%s); redoing its work%s"):format(how, context))
      table.insert(retries, { number = order.number, retried = true })
    end
  end

  while finished < #tasks do
    local worker = (#retries > 0 or started < #tasks) and pool:idle()
    if not worker then
      pool:collect(POLL_SECONDS, on_outcome, on_death)
      tick()
    elseif #retries > 0 then
      Pool.assign(worker, table.remove(retries))
    else
      started = started + 1
      Pool.assign(worker, { number = started })
    end
    while outcomes[finished + 1] do
      finished = finished + 1
      local outcome = outcomes[finished]
      outcomes[finished] = nil
      if outcome.message then
        error(outcome.message, 0)
      end
      tasks[finished].finish(outcome.result)
    end
  end
end
