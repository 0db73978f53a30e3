-- Runs a program in a folder, with no shell, and waits for it. What it prints goes to the file "log" there.
local native = require "native"
local signals = require "lib.base.signals"

---A signal that stops the run kills the program, and raises the interrupt.
---@param folder string
---@param ... string # the program and its arguments
---@return "exit"|"signal"|"unstarted" how
---@return integer|string status # or why it was not started
return function(folder, ...)
  signals.check()
  local pid, channel = native.fork()
  if not pid then
    return "unstarted", channel
  elseif pid == 0 then
    native.become(folder, "log", ...)
  end
  native.close(channel)
  local how, status
  local _ <close> = setmetatable({}, {
    __close = function()
      if not how then
        native.reap(pid, true)
      end
    end,
  })
  repeat
    signals.check()
    how, status = native.reap(pid)
  until how
  signals.await_after_child(how, status)
  signals.check()
  return how, status
end
