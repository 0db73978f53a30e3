-- The algorithm object, which is the same for every problem.
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local equivalent = require "lib.base.equivalent"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local raise = require "lib.base.raise"
local reuse = require "lib.base.reuse"
local tables = require "lib.base.tables"

local algorithm = {}

---Its functions are given checked instances, and must not change them.
---@class Algorithm
---@field problem Problem
---@field name string
---@field spare_name? string # for where its name, which the user did not choose, is taken
---@field place string # where the user made it
---@field cost fun(instance: table, rng: hunch.Rng, shared: any, hurried: boolean?): number # `shared` is from `prepare`
---@field costs? fun(settings: table, batch: Batch, out: hunch.vec) # a quicker way for many trials
---@field bound? fun(instance: table): number
---@field guarantees? fun(settings: table): number, number
---@field check? fun(settings: table): string? # why it cannot run at these settings
---@field methods? table<string, fun(record: Algorithm, where: string, ...): any>
---@field scripted? boolean # it runs the user's code
---@field structured? boolean # it takes a prediction of any shape
---@field ignores_prediction? fun(settings: table): boolean # and so takes any shape there; see `ignore_prediction`
---@field identity? string # of a built-in algorithm: equal only for equal ones
---@field made_from? table # of any other: the arguments that decide what it does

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
    local hint = ""
    if name == "self" then
      hint = " (a method is called with a colon)"
    elseif type(value) == "function" then
      hint = " (call the function to make one)"
    end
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

---Each cell of a sweep makes its built-in algorithms afresh. With this they can all keep the same record.
---@param record Algorithm
---@return Algorithm # one that does and says all that this does
function algorithm.first_of_its_kind(record)
  local key = record.identity and "record of " .. record.place .. record.identity .. "\0" .. record.name
  return reuse(key, function() return record end)
end

---@param object table
---@return table? # all that decides what it does, if it is an algorithm
local function definition(object)
  local record = records[object]
  if record and record.identity then
    return { identity = record.identity }
  end
  return record and record.made_from
end

---@param a hunch.Algorithm
---@param b hunch.Algorithm
---@return boolean # whether they are one algorithm: the same built-in one, or the same code over the same values
function algorithm.is_same(a, b)
  return equivalent(a, b, definition)
end

---Raises an error, at the line that made the algorithm, if it cannot run at these settings.
---@param record Algorithm
---@param settings table
function algorithm.admit(record, settings)
  local fault = record.check and record.check(settings)
  if fault then
    raise("%s%s", record.place, fault)
  end
end

---@param record Algorithm
---@param settings table
---@return boolean # whether a prediction may have any shape
function algorithm.takes_any_shape(record, settings)
  return record.structured or (record.ignores_prediction ~= nil and record.ignores_prediction(settings))
end

---@param record Algorithm
---@return string # why it refuses a structured prediction
function algorithm.needs_numbers(record)
  local pattern = "%s takes only numbers for a prediction, and this one is structured; %s"
  if callbacks.vectorized(record.cost) then
    return pattern:format(record.name, "give it a plain cost in place of the vectorized one")
  end
  return pattern:format(record.name, ("write the rule with %s.algorithm"):format(record.problem.name))
end

---@param record Algorithm
---@param where string
---@param given any
---@param optional? "actual"
---@return table # the checked instance
function algorithm.instance(record, where, given, optional)
  local is_structured = type(given) == "table" and record.problem.shape.is_structured(given.predicted)
  local may_be_any = record.structured or record.ignores_prediction ~= nil
  local checked = instance.check(record.problem, where, given, optional, is_structured or may_be_any)
  algorithm.admit(record, checked)
  if may_be_any and not is_structured then
    is_structured = checked.actual ~= nil and not instance.has_numbers(checked)
  end
  if is_structured and not algorithm.takes_any_shape(record, checked) then
    check.fail("%s: predicted: %s", where, algorithm.needs_numbers(record))
  end
  return checked
end

---@param where string
---@param rng any
---@return hunch.Rng # with a fixed seed if none was given
function algorithm.coins(where, rng)
  if rng == nil then
    return native.rng(1)
  end
  return check.that(native.is_rng(rng), where, "rng", "a hunch.rng", rng)
end

---@param problem Problem
---@return number # the limit that every ratio keeps
function algorithm.no_claim(problem)
  return problem.goal == "max" and 0 or math.huge
end

---@param record Algorithm
---@param settings table
---@return hunch.Guarantees
function algorithm.guarantees(record, settings)
  if not record.guarantees then
    local none = algorithm.no_claim(record.problem)
    return { consistency = none, robustness = none }
  end
  local consistency, robustness = record.guarantees(settings)
  return { consistency = numbers.plain(consistency), robustness = numbers.plain(robustness) }
end

---@param record Algorithm
---@param checked table
---@return number
function algorithm.bound(record, checked)
  if record.bound then
    return record.bound(checked)
  end
  return algorithm.guarantees(record, checked).robustness
end

---Marks a built-in algorithm whose costs do not depend on the prediction. Its own functions must then take any
---shape, except for `bound`: where there is no error to measure, that is its robustness.
---@param record Algorithm
---@param at? fun(settings: table): boolean # if that holds only at some settings
function algorithm.ignore_prediction(record, at)
  record.ignores_prediction = at or function() return true end
  local bound = record.bound
  if bound then
    record.bound = function(checked)
      if instance.has_numbers(checked) then
        return bound(checked)
      end
      return algorithm.guarantees(record, checked).robustness
    end
  end
end

---@param problem Problem
---@param where string
---@param given any
---@return table # the settings, with the length and the columns if they are given. A column may be just `true`
local function settings_for_claims(problem, where, given)
  if given == nil then
    given = {}
  end
  check.type(where, "the argument", given, "table")
  if problem.shape.has_own_settings then
    return instance.check(problem, where, given)
  elseif #problem.keys > 0 then
    check.keys(where, given, tables.extend({ problem.length }, problem.instance_keys))
  end
  local settings = instance.settings(problem, where, given)
  if problem.length and given[problem.length] ~= nil then
    settings[problem.length] = check.whole(where, problem.length, given[problem.length], 1, native.max_length)
  end
  for _, column in ipairs(problem.columns) do
    local value = given[column.name]
    if value == true then
      settings[column.name] = true
    elseif value then
      settings[column.name] = domains.list(where, column.name, value, column.domain)
    end
  end
  return settings
end

---@param record Algorithm
---@param name string
---@return hunch.Algorithm
local function renamed(record, name)
  local copy = tables.copy(record)
  copy.name = name
  return algorithm.new(copy)
end

---@type table<string, fun(record: Algorithm, where: string, ...): any>
local common = {
  named = function(record, where, name)
    check.text(where, "the name", name)
    local key = record.identity and record.place .. record.identity .. "\0" .. name
    return reuse(key, renamed, record, name)
  end,

  cost = function(record, where, given, rng)
    local checked = algorithm.instance(record, where, given)
    local prepare = record.problem.prepare
    local cost = record.cost(checked, algorithm.coins(where, rng), prepare and prepare(checked))
    return numbers.result(where, cost)
  end,

  bound = function(record, where, given)
    return numbers.plain(algorithm.bound(record, algorithm.instance(record, where, given)))
  end,

  guarantees = function(record, where, given)
    local settings = settings_for_claims(record.problem, where, given)
    algorithm.admit(record, settings)
    return algorithm.guarantees(record, settings)
  end,

  audit = function(record, where, options)
    local _ <close> = native.save_random(math.random)
    return record.problem.audit(record, where, options)
  end,
}

---@param record Algorithm
---@param name any
---@return function?
local function method_of(record, name)
  return common[name] or (record.methods and record.methods[name])
end

local callers = {}

---@param name string
---@return function # the method of this name, for any algorithm that has it
local function caller(name)
  if not callers[name] then
    callers[name] = native.entry(function(self, ...)
      local record = algorithm.record(name, "self", self)
      local method = method_of(record, name)
      if not method then
        check.fail("%s has no method %s", record.name, name)
      end
      return method(record, record.name .. ":" .. name, ...)
    end)
  end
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
    return method_of(record, key) and caller(key)
  end,
}

---@param record table
---@return hunch.Algorithm
function algorithm.new(record)
  local object = setmetatable({}, class)
  record.place = record.place or native.place()
  records[object] = record
  record.object = object -- so that `reuse` finds the object for as long as a scenario has the record
  return object
end

return algorithm
