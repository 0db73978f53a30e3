-- Runs an audit's tasks in workers, and takes their results in order, so nothing depends on who did what.
local Pool = require "lib.engine.pool"
local errors = require "lib.base.errors"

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
  local outcomes, started, finished = {}, 0, 0

  ---@type fun(): { number: integer }?
  local function next_order()
    if started < #tasks then
      started = started + 1
      return { number = started }
    end
  end

  ---@type fun(order: { number: integer }, outcome: table)
  local function finish(order, outcome)
    outcomes[order.number] = outcome
    options.progress.done = options.progress.done + 1
    while outcomes[finished + 1] do
      finished = finished + 1
      local earliest = outcomes[finished]
      outcomes[finished] = nil
      if earliest.message then
        error(earliest.message, 0)
      end
      tasks[finished].finish(earliest.result)
    end
  end

  ---@type fun(order: { number: integer }): string
  local function context(order)
    return tasks[order.number].context()
  end

  local stopped = pool:run {
    next = next_order,
    finish = finish,
    give_up = function(order, how)
      finish(order, { message = ("two workers died (%s)%s"):format(how, context(order)) })
    end,
    context = context,
    must_stop = options.tick,
    warn = options.warn,
  }
  if stopped then
    error(errors.INTERRUPT, 0)
  end
end
