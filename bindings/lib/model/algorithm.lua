-- The algorithm object, which is the same for every problem.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local tables = require "lib.base.tables"

local algorithm = {}

---Its functions are given checked instances, and must not change them.
---@class Algorithm
---@field problem Problem
---@field name string
---@field place string # where the user made it
---@field cost fun(instance: table, rng: hunch.Rng, shared: any, hurried: boolean?): number # `shared` is from `prepare`
---@field bound? fun(instance: table): number
---@field guarantees? fun(settings: table): number, number
---@field check? fun(settings: table): string? # why it cannot run at these settings
---@field methods? table<string, fun(record: Algorithm, where: string, ...): any>
---@field scripted? boolean # it runs the user's code

---@type table<table, Algorithm>
local records = setmetatable({}, { __mode = "k" })

---@param where string
---@param name string
---@param value any
---@param problem? Problem
---@return Algorithm
function algorithm.record(where, name, value, problem)
  local record = records[value]
  if not record then
    local hint = type(value) == "function" and " (call the function to make one)" or ""
    hint = name == "self" and " (a method is called with a colon)" or hint
    check.that(false, where, name, "an algorithm" .. hint, value)
  elseif problem and record.problem ~= problem then
    check.fail(
      "%s: %s is %s, an algorithm for %s; use one for %s",
      where,
      name,
      record.name,
      record.problem.name,
      problem.name
    )
  end
  return record
end

---Raises an error, at the line that made the algorithm, if it cannot run at these settings.
---@param record Algorithm
---@param settings table
function algorithm.admit(record, settings)
  local fault = record.check and record.check(settings)
  if fault then
    error(record.place .. fault, 0)
  end
end

---@param record Algorithm
---@param where string
---@param given any
---@param optional? "actual"
---@return table # the checked instance
function algorithm.instance(record, where, given, optional)
  local checked = instance.check(record.problem, where, given, optional)
  algorithm.admit(record, checked)
  return checked
end

---@param where string
---@param rng any
---@return hunch.Rng # with a fixed seed if none was given
function algorithm.coins(where, rng)
  return rng == nil and native.rng(1) or check.that(native.is_rng(rng), where, "rng", "a hunch.rng", rng)
end

---@param record Algorithm
---@param settings table
---@return hunch.Guarantees
function algorithm.guarantees(record, settings)
  if not record.guarantees then
    return { consistency = math.huge, robustness = math.huge }
  end
  local consistency, robustness = record.guarantees(settings)
  return { consistency = numbers.plain(consistency), robustness = numbers.plain(robustness) }
end

---@param record Algorithm
---@param checked table
---@return number
function algorithm.bound(record, checked)
  return record.bound and record.bound(checked) or algorithm.guarantees(record, checked).robustness
end

---@type table<string, fun(record: Algorithm, where: string, ...): any>
local common = {
  named = function(record, where, name)
    local copy = tables.copy(record)
    copy.name = check.text(where, "the name", name)
    return algorithm.new(copy)
  end,

  cost = function(record, where, given, rng)
    local checked, prepare = algorithm.instance(record, where, given), record.problem.prepare
    local cost = record.cost(checked, algorithm.coins(where, rng), prepare and prepare(checked))
    return numbers.result(where, cost)
  end,

  bound = function(record, where, given)
    return numbers.plain(algorithm.bound(record, algorithm.instance(record, where, given)))
  end,

  guarantees = function(record, where, given)
    local problem = record.problem
    given = given == nil and {} or check.type(where, "the argument", given, "table")
    if #problem.keys > 0 then
      check.keys(where, given, instance.keys(problem, "actual", "predicted", problem.length))
    end
    local settings = instance.settings(problem, where, given)
    algorithm.admit(record, settings)
    if problem.length and given[problem.length] ~= nil then
      settings[problem.length] = check.whole(where, problem.length, given[problem.length], 1, native.max_length)
    end
    return algorithm.guarantees(record, settings)
  end,

  audit = function(record, where, options)
    return record.problem.audit(record, where, options)
  end,
}

local callers = {}

---@param name string
---@return function # the method of this name, for any algorithm that has it
local function caller(name)
  callers[name] = callers[name]
    or native.entry(function(self, ...)
      local record = records[self] or algorithm.record(name, "self", self)
      local method = common[name]
        or (record.methods or {})[name]
        or check.fail("%s has no method %s", record.name, name)
      return method(record, record.name .. ":" .. name, ...)
    end)
  return callers[name]
end

local class = {
  __name = "hunch.algorithm",
  __metatable = "hunch.algorithm",
  __tostring = function(self) return records[self].name end,
  __newindex = function() check.fail 'an algorithm cannot be changed; alg:named "text" gives a renamed copy' end,
  __index = function(self, key)
    local record = records[self]
    if key == "name" then
      return record.name
    end
    return (common[key] or (record.methods or {})[key]) and caller(key) or nil
  end,
}

---@param record table
---@return hunch.Algorithm
function algorithm.new(record)
  local object = setmetatable({}, class)
  records[object], record.place = record, record.place or native.place()
  return object
end

return algorithm
