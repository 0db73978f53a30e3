-- Runs a function in a copy of this process, so that nothing it does lasts: neither its changes to the script's
-- variables, nor its output. There is no result if it needs to start a program, change a file, or read from a pipe.
local native = require "native"
local pack = require "lib.base.pack"

local POLL_SECONDS = 0.1 -- so that Ctrl-C is noticed
local FORBIDDEN = { os.execute, os.exit, os.remove, os.rename, os.tmpname, io.output, io.popen }

---@param action fun(): table?
---@param seconds number
---@param channel integer
local function serve(action, seconds, channel)
  native.limit_cpu(seconds)
  local marker = native.isolate(channel, io.open, FORBIDDEN)
  local result = action()
  local missed_input = #native.wait_readable({ marker }, 0) == 0
  if result and not missed_input then
    native.send(channel, pack.encode(result))
  end
end

---@param action fun(): table?
---@param seconds number # of CPU time; `native.limit_cpu` gives the action more
---@return table? # its result, which is plain data; nil if it did not get that far
return function(action, seconds)
  local pid, channel = native.fork()
  ---@cast channel integer # a message only if there is no pid
  if not pid then
    return nil
  elseif pid == 0 then
    pcall(serve, action, seconds, channel)
    native.quit(0)
  end
  local _ <close> = setmetatable({}, {
    __close = function()
      native.close(channel)
      native.reap(pid, true)
    end,
  })
  repeat
    local readable = native.wait_readable({ channel }, POLL_SECONDS)
  until #readable > 0
  local message = native.receive(channel)
  return message and pack.decode(message)
end
