-- Wraps the user's functions of an instance. Each gets a copy of its own, and what it returns is checked.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"

local callbacks = {}

---@param name string
---@param callback function
---@return fun(checked: table, first: any, second: any): number, any # a cost or an error, and the next value
function callbacks.measure(name, callback)
  return function(checked, first, second)
    local result, details = callback(instance.copy(checked), first, second)
    if not (check.is_finite(result) and result >= 0) then
      check.blame(callback, "%s must return a finite number of at least 0, got %s", name, native.describe(result))
    end
    return result, details
  end
end

---@param callback function
---@return fun(checked: table): any
function callbacks.on_copy(callback)
  return function(checked) return (callback(instance.copy(checked))) end
end

---@param callback fun(settings: table): any
---@return fun(settings: table): string?
function callbacks.checker(callback)
  return function(settings)
    local fault = callback(instance.copy(instance.of(settings)))
    if fault and type(fault) ~= "string" then
      check.blame(callback, "check must return a message or nothing, got %s", native.describe(fault))
    end
    return fault
  end
end

return callbacks
