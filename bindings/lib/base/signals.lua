-- The signals that stop a run, for code that waits. Only the runner records them. In a stock lua5.4, Ctrl-C raises
-- its own error and the others end the process, so there these functions add nothing.
local errors = require "lib.base.errors"
local native = require "native"

local signals = {}

local SPREAD_SECONDS = 2 -- a scheduler signals the processes of a job one by one
local POLL_SECONDS = 0.05

---@return boolean
local function has_come()
  return native.interrupted ~= nil and native.interrupted() ~= nil
end

---Raises the interrupt, if a signal has come.
function signals.check()
  if has_come() then
    error(errors.INTERRUPT, 0)
  end
end

---If a child was ended by a signal that stops a run, this waits a little for it to reach this process too.
---@param how "exit"|"signal"
---@param number integer
function signals.await_after_child(how, number)
  if how == "signal" and native.is_stop_signal and native.is_stop_signal(number) then
    local deadline = native.now() + SPREAD_SECONDS
    while not has_come() and native.now() < deadline do
      native.wait_readable({}, POLL_SECONDS)
    end
  end
end

---@param raised any
---@return any
local function unchanged(raised)
  return raised
end

---Like `pcall`, but a signal raises its error only at `signals.check`, so that the action can clean up. An interrupt
---is then passed on.
---@param action function
---@param ... any
---@return boolean ok
---@return any ...
function signals.deferred(action, ...)
  local results = table.pack((native.uninterruptibly or xpcall)(action, unchanged, ...))
  if not results[1] and errors.is_interrupt(results[2]) then
    error(results[2], 0)
  end
  return table.unpack(results, 1, results.n)
end

return signals
