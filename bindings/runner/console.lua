-- The runner's two streams: results on stdout, everything else on stderr.
local Fault = require "lib.base.fault"

local console = {}

local overlay = false

---Shows a line on a terminal that the next message replaces.
---@param text? string # nil takes it away
function console.overlay(text)
  if text or overlay then
    io.stderr:write("\r", text or "", "\27[K")
  end
  overlay = text ~= nil
end

---@param pattern string
---@param ... any
function console.say(pattern, ...)
  console.overlay()
  io.stderr:write("hunch: " .. pattern:format(...) .. "\n")
end

---@param text string
function console.print(text)
  local _, fault = io.stdout:write(text)
  if not fault then
    _, fault = io.stdout:flush()
  end
  if fault then
    error("cannot write to standard output: " .. fault, 0)
  end
end

---Ends the command with exit status 1.
---@param pattern string
---@param ... any
function console.fail(pattern, ...)
  error(pattern:format(...), 0)
end

---Ends the command with exit status 2.
---@param pattern string
---@param ... any
function console.misuse(pattern, ...)
  Fault.raise("misuse", pattern:format(...))
end

return console
