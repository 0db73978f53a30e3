-- A scenario: an instance with generators in place of values, and the algorithms to run on it.
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"
local source = require "lib.model.generator"

local scenario = {}

---@class Scenario
---@field problem Problem
---@field settings table
---@field actual Source
---@field predicted? Source # nil when `actual` fills both sides
---@field algorithms Algorithm[]
---@field width? integer # values in a trial; nil when each trial has its own number
---@field block integer # trials in a block. It never depends on the algorithms.
---@field rows? integer # the trials that its fixed data holds, if nothing is drawn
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

---@param problem Problem
---@param where string
---@param list any
---@param settings table
---@return Algorithm[]
local function read_algorithms(problem, where, list, settings)
  local algorithms, seen = {}, {}
  check.that(getmetatable(list) ~= "hunch.algorithm", where, "algorithms", "a list, in braces", list)
  for index, object in ipairs(check.array(where, "algorithms", list)) do
    local record = algorithm.record(where, ("algorithms[%d]"):format(index), object, problem)
    if seen[record.name] then
      check.fail("%s: two algorithms have the same name, '%s'; rename one with :named \"...\"", where, record.name)
    end
    algorithm.admit(record, settings)
    algorithms[index], seen[record.name] = record, true
  end
  return algorithms
end

---Checks that fixed lists agree with each other, and with the length key.
---@param made Scenario
---@param where string
---@param width? integer
local function check_lengths(made, where, width)
  local actual, predicted, key = made.actual, made.predicted or {}, made.problem.length
  if actual.rows and predicted.rows and actual.rows ~= predicted.rows and (key or predicted.rows > 1) then
    check.fail("%s: actual and predicted must be of one length, got %d and %d", where, actual.rows, predicted.rows)
  end
  for index = 1, key and math.max(actual.rows or 1, predicted.rows or 1) or 0 do
    local length = actual.lists and #actual.lists[index] or actual.width or width
    local other = predicted.lists and #predicted.lists[index] or predicted.width
    if width and length ~= width then
      check.fail("%s: %s is %d, but actual has %d values", where, key, width, length)
    elseif length and other and length ~= other then
      check.fail("%s: actual and predicted must be of one length, got %d and %d", where, length, other)
    end
  end
end

---@param problem Problem
---@param spec any
---@return hunch.Scenario
function scenario.new(problem, spec)
  local where = problem.name .. ".scenario"
  check.keys(where, spec, instance.keys(problem, "actual", "predicted", "instance", "algorithms", problem.length))
  local made = { problem = problem, settings = instance.settings(problem, where, spec), place = native.place() }
  local width = problem.length and spec[problem.length]
  if width ~= nil then
    width = check.whole(where, problem.length, width, 1, native.max_length)
  end
  if spec.instance == nil then
    made.actual = source.actual(problem, where, spec.actual, width)
    made.predicted = source.predicted(problem, where, spec.predicted)
  elseif spec.actual ~= nil or spec.predicted ~= nil then
    check.fail("%s: instance gives both actual and predicted, so leave those two keys out", where)
  else
    made.actual = source.joint(problem, check.type(where, "instance", spec.instance, "function"), width)
  end
  check_lengths(made, where, width)
  made.algorithms = read_algorithms(problem, where, spec.algorithms, made.settings)

  local predicted = made.predicted or {}
  made.width = not problem.length and 1 or not predicted.lists and made.actual.width or nil
  made.block = made.width and problem.block(made.width) or 1
  made.rows = (predicted.rows or predicted.model and predicted.model.kind == "perfect") and made.actual.rows or nil
  made.scripted = made.actual.scripted or predicted.scripted or false
  for _, record in ipairs(made.algorithms) do
    made.scripted = made.scripted or record.scripted or false
  end
  local object = setmetatable({}, class)
  records[object] = made
  return object
end

return scenario
