-- A scenario: an instance with generators in place of values, and the algorithms to run on it.
local algorithm = require "lib.model.algorithm"
local any = require "lib.model.any"
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local joint = require "lib.model.joint"
local native = require "native"

local scenario = {}

local ANY_BLOCK = 16 -- trials, where the instances are tables that are drawn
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
---@return Algorithm[]
local function read_algorithms(made, where, list)
  local algorithms, seen = {}, {}
  check.that(getmetatable(list) ~= "hunch.algorithm", where, "algorithms", "a list, in braces", list)
  for index, object in ipairs(check.array(where, "algorithms", list)) do
    local record = algorithm.record(where, ("algorithms[%d]"):format(index), object, made.problem)
    if seen[record.name] then
      check.fail("%s: two algorithms have the same name, '%s'; rename one with :named \"...\"", where, record.name)
    elseif made.structured and not record.structured then
      check.fail("%s: %s", where, algorithm.needs_numbers(record))
    end
    algorithm.admit(record, made.settings)
    algorithms[index] = algorithm.first_of_its_kind(record)
    seen[record.name] = true
  end
  return algorithms
end

---@param each Generator
---@param row integer
---@return integer? # the length of its list in that row of the fixed data, if it is known beforehand
local function length_in(each, row)
  if each.lists then
    return #each.lists[(row - 1) % #each.lists + 1]
  end
  return each.width
end

---Checks that the fixed data of another list agrees with the actual values.
---@param made Scenario
---@param where string
---@param name string
---@param other Generator
---@param width? integer # the scenario's length key
local function check_against_actual(made, where, name, other, width)
  local actual, has_lists = made.actual, made.problem.length
  local serves_all = other.rows == 1 and not (has_lists and name == "predicted")
  if actual.rows and other.rows and actual.rows ~= other.rows and not serves_all then
    check.fail("%s: actual and %s must be of one length, got %d and %d", where, name, actual.rows, other.rows)
  elseif has_lists then
    for row = 1, math.max(actual.rows or 1, other.rows or 1) do
      local length, other_length = length_in(actual, row) or width, length_in(other, row)
      if length and other_length and length ~= other_length then
        check.fail("%s: actual and %s must be of one length, got %d and %d", where, name, length, other_length)
      end
    end
  end
end

---@param made Scenario
---@param where string
---@param width? integer
local function check_lengths(made, where, width)
  if width then
    for row = 1, made.actual.rows or 1 do
      local length = length_in(made.actual, row) or width
      if length ~= width then
        check.fail("%s: %s is %d, but actual has %d values", where, made.problem.length, width, length)
      end
    end
  end
  if made.predicted then
    check_against_actual(made, where, "predicted", made.predicted, width)
  end
  for _, column in ipairs(made.problem.columns) do
    if made.columns[column.name] then
      check_against_actual(made, where, column.name, made.columns[column.name], width)
    end
  end
end

---@param made Scenario
---@param where string
---@param spec table
---@param width? integer
local function read_sides(made, where, spec, width)
  local problem = made.problem
  if spec.instance == nil then
    made.actual = generator.actual(problem, where, spec.actual, width)
    made.predicted = generator.predicted(problem, where, spec.predicted)
  elseif type(spec.instance) == "function" then
    if spec.predicted ~= nil then
      check.fail("%s: instance gives both actual and predicted, so leave those two keys out", where)
    end
    made.actual = joint.called(problem, made.settings, spec.instance, width)
  else
    made.actual, made.predicted = joint.listed(problem, where, made.settings, spec.instance, spec.predicted == nil)
    if spec.predicted ~= nil then
      made.predicted = generator.predicted(problem, where, spec.predicted)
    end
  end
end

---Gives a scenario of numbers its generators, width and block.
---@param made Scenario
---@param where string
---@param spec table
local function read_numbers(made, where, spec)
  local problem, width = made.problem, nil
  if problem.length and spec[problem.length] ~= nil then
    width = check.whole(where, problem.length, spec[problem.length], 1, native.max_length)
  end
  read_sides(made, where, spec, width)
  for _, column in ipairs(problem.columns) do
    local given = spec[column.name]
    if given ~= nil and spec.instance ~= nil then
      check.fail("%s: instance gives the whole instance, so put %s there", where, column.name)
    elseif given ~= nil then
      made.columns = made.columns == NO_COLUMNS and {} or made.columns
      made.columns[column.name] = generator.of_column(problem, where, column, given, width)
    end
  end
  check_lengths(made, where, width)
  made.width = 1
  if problem.length then
    made.width = made.actual.dist and width or made.actual.width
  end
  local lengths_vary = not made.width or (made.predicted and made.predicted.lists)
  made.block = lengths_vary and 1 or problem.block(made.width)
end

---Gives a scenario of the domain "any" its generators and block.
---@param made Scenario
---@param where string
---@param spec table
local function read_tables(made, where, spec)
  made.actual = any.instances(made.problem, where, made.settings, spec)
  if spec.predicted ~= nil then
    made.predicted = any.predicted(where, spec.predicted)
  end
  made.block = made.actual.rows and 1 or ANY_BLOCK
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
    made.error = callbacks.measure("error", check.type(where, "error", spec.error, "function"))
  end
  if problem.domain == "any" then
    read_tables(made, where, spec)
  else
    read_numbers(made, where, spec)
  end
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
