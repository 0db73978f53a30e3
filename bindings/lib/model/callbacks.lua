-- The user's functions of an instance. Each gets a copy of its own, and what it returns is checked.
-- A problem's record holds them wrapped, for one instance. For a batch, `native.each` calls them unwrapped.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"
local numbers = require "lib.base.numbers"

local callbacks = {}

---What `native.each` does for each trial.
---@class Call
---@field run function
---@field arguments any[] # a table, a template or a placeholder is built afresh for each trial
---@field into? hunch.vec|native.Template|any[] # for the result: as a number, as a copy, or as it is
---@field rule? "real"|"nonnegative"|"day"|"table"|"value" # for a number, or for a copy
---@field otherwise? fun(result: any): number? # gets a result that may break the rule. It raises, or gives a number
---@field seconds? native.Template # for copies of the second result

---@class Callback
---@field name string
---@field run function
---@field vectorized? boolean

---@type table<function, Callback>
local wrapped = setmetatable({}, { __mode = "k" })

---@param where string
---@param name string
---@param given any
---@param shape? Shape # if the function is given its instances
---@return Callback
function callbacks.read(where, name, given, shape)
  local vectorized = noise.vectorized_function(given)
  if vectorized and shape and not shape.is_vectorizable then
    local pattern = "%s: %s can be vectorized only for a problem of single numbers; give a plain function(instance)"
    check.fail(pattern, where, name)
  end
  return { name = name, run = vectorized or check.type(where, name, given, "function"), vectorized = vectorized ~= nil }
end

---@param wrapper? function
---@return Callback? # if it wraps a vectorized one
function callbacks.vectorized(wrapper)
  local callback = wrapped[wrapper]
  return callback and callback.vectorized and callback or nil
end

---@param callback Callback
---@param result any
---@param second? any # after nil, a text is the reason, as a solver gives it
function callbacks.refuse_number(callback, result, second)
  local got = native.describe(result)
  if result == nil and type(second) == "string" then
    got = ("nil and %s"):format(native.describe(second))
  end
  check.blame(callback.run, "%s must return a finite number of at least 0, got %s", callback.name, got)
end

---@param callback Callback # vectorized
---@param result any
---@param count integer # the trials that it was given
---@return hunch.vec # whose values are not checked
function callbacks.returned_vec(callback, result, count)
  local list = native.is_vec(result) and result or select(2, pcall(native.vec, type(result) == "table" and result))
  if not (native.is_vec(list) and #list == count) then
    local got = native.is_vec(list) and ("%d values"):format(#list) or native.describe(result)
    local pattern = "a vectorized %s must return a vec with a value for each of its %d trials, got %s; "
      .. "compute it from the vecs that it is given, or use a plain function"
    check.blame(callback.run, pattern, callback.name, count, got)
  end
  return list
end

---@param callback Callback # vectorized
---@param value number
---@param domain Domain # which that is outside
function callbacks.refuse_value(callback, value, domain)
  local cure = value ~= value and "; guard a 0/0 or the like with :select" or "; limit it with :clamp or :select"
  local got = native.describe(numbers.plain(value))
  local pattern = "a vectorized %s must give %s for each trial, got %s%s"
  check.blame(callback.run, pattern, callback.name, domains.rules[domain], got, cure)
end

---@param callback Callback # vectorized
---@return fun(checked: table, first: any, second: any): number
local function for_one_trial(callback)
  return function(checked, ...)
    local trials, arguments = instance.copy(checked), table.pack(...)
    trials.actual = native.vec(1, checked.actual)
    trials.predicted = type(checked.predicted) == "number" and native.vec(1, checked.predicted) or nil
    local shared_at = callback.name == "cost" and 2 or 1
    arguments[shared_at] = arguments[shared_at] ~= nil and { arguments[shared_at] } or nil
    local result = callbacks.returned_vec(callback, callback.run(trials, arguments[1], arguments[2]), 1)[1]
    if not domains.fits("nonnegative", result) then
      callbacks.refuse_value(callback, result, "nonnegative")
    end
    return result
  end
end

---@param callback Callback
---@return fun(checked: table, first: any, second: any): number, any # a cost or an error, and the next value
function callbacks.measure(callback)
  local wrapper = callback.vectorized and for_one_trial(callback)
    or function(checked, first, second)
      local result, details = callback.run(instance.copy(checked), first, second)
      if not (check.is_finite(result) and result >= 0) then
        callbacks.refuse_number(callback, result, details)
      end
      return result, details
    end
  wrapped[wrapper] = callback
  return wrapper
end

---@param run function
---@return fun(checked: table): any
function callbacks.on_copy(run)
  ---@type fun(checked: table): any
  local function wrapper(checked)
    return (run(instance.copy(checked)))
  end
  wrapped[wrapper] = { name = "", run = run }
  return wrapper
end

---@param run fun(settings: table): any
---@return fun(settings: table): string?
function callbacks.checker(run)
  return function(settings)
    local fault = run(instance.copy(instance.of(settings)))
    if fault and type(fault) ~= "string" then
      check.blame(run, "check must return a message or nothing, got %s", native.describe(fault))
    end
    return fault
  end
end

---@param action function # of a problem's or an algorithm's record
---@return function # the same, for an instance that is a copy already
function callbacks.unwrapped(action)
  return wrapped[action] and wrapped[action].run or action
end

---@param result number
---@return number
local function as_it_is(result)
  return result
end

---What the library's own functions give is not checked here: the tally refuses a number that is not finite.
---@param action function # of a record, not vectorized. It gives a cost or an error
---@param into hunch.vec
---@param arguments any[]
---@return Call
function callbacks.call(action, into, arguments)
  local callback = wrapped[action]
  local call = { run = action, arguments = arguments, into = into, rule = "nonnegative", otherwise = as_it_is }
  if callback then
    call.run = callback.run
    call.otherwise = function(result) callbacks.refuse_number(callback, result) end
  end
  return call
end

return callbacks
