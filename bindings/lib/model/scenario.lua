-- A scenario: an instance with generators in place of values, and the algorithms to run on it.
local algorithm = require "lib.model.algorithm"
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"

local scenario = {}

local NO_COLUMNS = {}

---@class Scenario
---@field problem Problem
---@field settings table
---@field actual Generator
---@field predicted? Generator # nil when `actual` fills both sides
---@field columns table<string, Generator> # those of the problem's further lists that it gives
---@field error? fun(instance: table): number # in place of the problem's
---@field algorithms Algorithm[]
---@field width? integer # values in a trial; nil when each trial has its own number
---@field block integer # trials in a block. It never depends on the algorithms.
---@field rows? integer # the instances that its fixed data holds, if it has any
---@field all_fixed boolean # no part of an instance is drawn
---@field structured boolean # its instances are known beforehand to be more than numbers and lists
---@field scripted boolean
---@field place string

---@type table<table, Scenario>
local records = setmetatable({}, { __mode = "k" })
local class = { __name = "scenario", __metatable = "scenario" }

---@param value any
---@return Scenario?
function scenario.record(value)
  return records[value]
end

---@param made Scenario
---@return Generator[] # all that it has
function scenario.generators(made)
  local list = { made.actual, made.predicted }
  for _, column in ipairs(made.problem.columns) do
    if made.columns[column.name] then
      table.insert(list, made.columns[column.name])
    end
  end
  return list
end

---@param made Scenario
---@param name? string
---@return integer? # of the algorithm that has this name
function scenario.index_of(made, name)
  for index, record in ipairs(made.algorithms) do
    if record.name == name then
      return index
    end
  end
end

---@param made Scenario
---@param where string
---@param list any
---@return Algorithm[] # with each only once, since a sweep may reach one that is listed beside it
local function read_algorithms(made, where, list)
  local algorithms, seen = {}, {}
  check.that(getmetatable(list) ~= "hunch.algorithm", where, "algorithms", "a list, in braces", list)
  for index, object in ipairs(check.array(where, "algorithms", list)) do
    local record = algorithm.record(where, ("algorithms[%d]"):format(index), object, made.problem)
    local namesake = seen[record.name]
    if not namesake then
      algorithm.admit(record, made.settings)
      if made.structured and not algorithm.takes_any_shape(record, made.settings) then
        check.fail("%s: %s", where, algorithm.needs_numbers(record))
      end
      table.insert(algorithms, algorithm.first_of_its_kind(record))
      seen[record.name] = object
    elseif not algorithm.is_same(namesake, object) then
      check.fail("%s: two algorithms have the same name, '%s'; rename one with :named \"...\"", where, record.name)
    end
  end
  return algorithms
end

---Works out what is true of a scenario from what is true of its generators.
---@param made Scenario
local function sum_up(made)
  made.all_fixed, made.structured, made.scripted = true, false, made.error ~= nil
  for _, each in ipairs(scenario.generators(made)) do
    if each.rows then
      made.rows = math.max(made.rows or 1, each.rows)
    elseif not (each.model and each.model.kind == "perfect") then
      made.all_fixed = false
    end
    made.structured = made.structured or each.structured == true
    made.scripted = made.scripted or each.scripted == true
  end
end

---A pasted instance carries its settings, so a list of them needs none beside it.
---@param spec table
---@return table # in which to look up the settings
local function settings_in(spec)
  local first = type(spec.instance) == "table" and spec.instance[1]
  if type(first) ~= "table" then
    return spec
  end
  return setmetatable({}, {
    __index = function(_, key)
      if spec[key] ~= nil then
        return spec[key]
      end
      return first[key]
    end,
  })
end

---@param problem Problem
---@param spec any
---@return hunch.Scenario
function scenario.new(problem, spec)
  local where = problem.name .. ".scenario"
  check.keys(where, spec, problem.scenario_keys)
  if spec.instance ~= nil then
    local is_list = type(spec.instance) == "table" and (spec.instance[1] ~= nil or next(spec.instance) == nil)
    local rule = "a function(rng), or a list of instances (one needs two pairs of braces)"
    check.that(is_list or type(spec.instance) == "function", where, "instance", rule, spec.instance)
    if spec.actual ~= nil then
      check.fail("%s: instance gives both actual and predicted, so leave those two keys out", where)
    end
  end
  local made = {
    problem = problem,
    settings = instance.settings(problem, where, settings_in(spec)),
    columns = NO_COLUMNS,
    place = native.place(),
  }
  local error_is_a_setting = made.settings.error ~= nil or problem.length == "error"
  if spec.error ~= nil and not error_is_a_setting then
    made.error = callbacks.measure(callbacks.read(where, "error", spec.error, problem.shape))
  end
  problem.shape.read_scenario(made, where, spec)
  sum_up(made)
  made.algorithms = read_algorithms(made, where, spec.algorithms)
  for _, record in ipairs(made.algorithms) do
    made.scripted = made.scripted or record.scripted == true
  end
  local object = setmetatable({}, class)
  records[object] = made
  return object
end

return scenario
