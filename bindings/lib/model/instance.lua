-- Instances: a problem's settings, with the actual and the predicted values.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local native = require "native"
local tables = require "lib.base.tables"

local instance = {}

---@param problem Problem
---@param ... string
---@return string[] # the problem's settings, then these keys
function instance.keys(problem, ...)
  local keys = { table.unpack(problem.keys) }
  table.move({ ... }, 1, select("#", ...), #keys + 1, keys)
  return keys
end

---@param problem Problem
---@param where string
---@param given table
---@return table # the checked settings alone
function instance.settings(problem, where, given)
  local settings = {}
  for _, key in ipairs(problem.keys) do
    if given[key] == nil then
      check.fail("%s: %s is missing", where, key)
    end
    settings[key] = given[key]
  end
  local fault = problem.check and problem.check(settings)
  if fault then
    check.fail("%s: %s", where, fault)
  end
  return settings
end

---@param where string
---@param actual hunch.vec
---@param predicted hunch.vec
function instance.same_length(where, actual, predicted)
  if #actual ~= #predicted then
    check.fail("%s: actual and predicted must be of one length, got %d and %d", where, #actual, #predicted)
  end
end

---Lists come back as vecs, which may be the caller's own.
---@param problem Problem
---@param where string
---@param given any
---@param optional? "actual"|"predicted"
---@return table
function instance.check(problem, where, given, optional)
  check.type(where, "the instance", given, "table")
  local checked = instance.settings(problem, where, check.keys(where, given, problem.instance_keys))
  local read = problem.length and domains.list or domains.number
  if optional ~= "actual" or given.actual ~= nil then
    checked.actual = read(where, "actual", given.actual, problem.domain)
  end
  if optional ~= "predicted" or given.predicted ~= nil then
    checked.predicted = read(where, "predicted", given.predicted, "real")
  end
  if problem.length and checked.actual and checked.predicted then
    instance.same_length(where, checked.actual, checked.predicted)
  end
  return checked
end

---@param settings table
---@param actual? number|hunch.List
---@param predicted? number|hunch.List
---@return table
function instance.of(settings, actual, predicted)
  local made = tables.copy(settings)
  made.actual, made.predicted = actual, predicted
  return made
end

---@param original table
---@return table # one that a callback may keep or change
function instance.copy(original)
  local actual, predicted = original.actual, original.predicted
  return instance.of(
    original,
    native.is_vec(actual) and native.vec(actual) or actual,
    native.is_vec(predicted) and native.vec(predicted) or predicted
  )
end

---@param checked table
---@return number # the L1 distance between the actual and the predicted values
function instance.distance(checked)
  if type(checked.actual) == "number" then
    return math.abs(checked.actual - checked.predicted)
  end
  return native.distance(checked.actual, checked.predicted)
end

return instance
