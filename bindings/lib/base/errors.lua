-- Turns whatever a script raised into a message that starts with its place.
local check = require "lib.base.check"
local native = require "native"

local errors = {}

---What a stock lua5.4 raises on Ctrl-C, after the place. The runner raises the same.
errors.INTERRUPT = "interrupted!"

---The names that a misspelt call may have meant.
---@type string[]
errors.known_names = {}
---@type string[]
errors.known_methods = {}

---The runner records the signal. A stock lua5.4 leaves no trace of it but its message.
---@param raised any
---@return boolean # whether Ctrl-C raised it
function errors.is_interrupt(raised)
  if native.interrupted then
    return raised ~= nil and native.interrupted() ~= nil
  end
  return type(raised) == "string" and raised:sub(-#errors.INTERRUPT) == errors.INTERRUPT
end

---@param raised any
---@return string
local function text_of(raised)
  if type(raised) == "string" then
    return raised
  end
  local class = debug.getmetatable(raised)
  if class and class.__tostring then
    return tostring(raised)
  end
  return "the script raised " .. native.describe(raised)
end

---Lua's own errors are only text, so this reads it, but only to add a hint and a place.
---@param message string
---@return string
local function annotate(message)
  local kind, missing = message:match "attempt to %a+ a nil value %((%a+) '([%w_]+)'%)$"
  local nearest = missing and check.nearest(missing, kind == "method" and errors.known_methods or errors.known_names)
  if nearest and nearest ~= missing then
    message = ("%s; did you mean '%s'?"):format(message, nearest)
  end
  message = message:gsub("^hunch:[%w_.]+:%d+: ", "")
  local has_place = message:find "^[^\n]-:%d+: "
  return has_place and message or native.place() .. message
end

---A message handler for `xpcall`.
---@param raised any
---@return string
function errors.explain(raised)
  if errors.is_interrupt(raised) then
    return errors.INTERRUPT
  end
  return annotate(text_of(raised))
end

---Like `pcall`, but a fault comes back explained, and Ctrl-C is passed on.
---@param action function
---@param ... any
---@return boolean ok
---@return any result
---@return any second
function errors.attempt(action, ...)
  local ok, result, second = xpcall(action, errors.explain, ...)
  if not ok and errors.is_interrupt(result) then
    error(result, 0)
  end
  return ok, result, second
end

return errors
