-- The runner's two streams: results on stdout, everything else on stderr.
local Fault = require "runner.fault"
local files = require "lib.base.files"
local native = require "native"

local console = {}

local EPIPE = 32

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

---@param warning string
function console.warn(warning)
  console.say("warning: %s", warning)
end

---@param text string|fun(): string?
---@return string? fault
---@return integer? code
local function write(text)
  local code = files.write_to(io.stdout, text) or select(3, io.stdout:flush())
  if code then
    native.clear_output_error()
    return "cannot write to standard output: " .. native.strerror(code), code
  end
end

---@param text string|fun(): string? # all of it, or an iterator over its parts
function console.print(text)
  local fault = write(text)
  if fault then
    error(fault, 0)
  end
end

---Prints part of an output that its reader may stop at any point, as `head` does.
---@param text string
---@return boolean # false once the reader has gone
function console.stream(text)
  native.ignore_broken_pipe(true)
  local fault, code = write(text)
  native.ignore_broken_pipe(false)
  if fault and code ~= EPIPE then
    error(fault, 0)
  end
  return not fault
end

---Ends the command with exit status 2.
---@param pattern string
---@param ... any
function console.misuse(pattern, ...)
  Fault.raise("misuse", pattern:format(...))
end

return console
