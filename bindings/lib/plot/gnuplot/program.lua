-- Runs a program in a folder, with no shell, and waits for it. What it prints goes to the file "log" there.
local native = require "native"

---@param folder string
---@param ... string # the program and its arguments
---@return "exit"|"signal"|"unstarted" how
---@return integer|string status # or why it was not started
return function(folder, ...)
  local pid, channel = native.fork()
  if not pid then
    return "unstarted", channel
  elseif pid == 0 then
    native.become(folder, "log", ...)
  end
  native.close(channel)
  return native.reap(pid)
end
