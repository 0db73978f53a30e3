-- Turns whatever a script raised into a message that starts with its place.
local check = require "lib.base.check"
local native = require "native"

local errors = {}

---The names that a misspelt call may have meant.
---@type string[]
errors.known_names = {}

---@param message any
---@return boolean # whether Ctrl-C raised it, in the runner or in a stock lua5.4
function errors.is_interrupt(message)
  local signalled = not native.interrupted or native.interrupted() ~= nil
  return signalled and type(message) == "string" and message:find "interrupted!$" ~= nil
end

---A message handler for `xpcall`.
---@param raised any
---@return string
function errors.explain(raised)
  local message = raised
  if type(raised) ~= "string" then
    local class = debug.getmetatable(raised)
    message = class and class.__tostring and tostring(raised) or "the script raised " .. native.describe(raised)
  end
  local missing = message:match "attempt to %a+ a nil value %(%a+ '([%w_]+)'%)$"
  local nearest = missing and check.nearest(missing, errors.known_names)
  if nearest and nearest ~= missing then
    message = ("%s; did you mean '%s'?"):format(message, nearest)
  end
  message = message:gsub("^hunch:[%w_.]+:%d+: ", "")
  return (message:find "^[^\n]-:%d+: " or errors.is_interrupt(message)) and message or native.place() .. message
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
