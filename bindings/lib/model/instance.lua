-- Instances: a problem's settings, with the actual and the predicted values, or any table for the domain "any".
local check = require "lib.base.check"
local format = require "lib.base.format"
local native = require "native"
local tables = require "lib.base.tables"

local instance = {}

---How a problem's instances are laid out: as single numbers, as lists, or as any table. See model/shapes/.
---@class Shape
---@field check fun(problem: Problem, where: string, given: table, optional: string?, structured: boolean?): table
---@field is_structured fun(predicted: any): boolean # it is not laid out as the actual values are
---@field read_scenario fun(made: Scenario, where: string, spec: table) # sets its generators, width and block
---@field describe fun(scenario: Scenario, batch: Batch): any # its instances, for `native.template`
---@field simplified fun(problem: Problem, checked: table): table # the same instance, as a user would write it
---@field error? fun(checked: table): number? # of a prediction, unless the problem says otherwise
---@field is_vectorizable? boolean # a callback can take the values of many trials as a vec
---@field has_own_settings? boolean # an instance may differ from its scenario in a setting

local MAX_DEPTH = 100 -- of tables inside tables
local MAX_PATH = 60 -- characters, in a message

---@param problem Problem
---@param ... string
---@return string[] # the problem's settings, then these keys
function instance.keys(problem, ...)
  local keys = tables.copy(problem.keys)
  tables.extend(keys, problem.optional_keys or {})
  return tables.extend(keys, { ... })
end

---@param problem Problem
---@param where string
---@param given table
---@return table # the checked settings alone, which share no table with `given`
function instance.settings(problem, where, given)
  local settings = {}
  for _, key in ipairs(problem.keys) do
    if given[key] == nil then
      check.fail("%s: %s is missing", where, key)
    end
    settings[key] = tables.deep_copy(given[key])
  end
  for _, key in ipairs(problem.optional_keys) do
    settings[key] = given[key]
  end
  local fault = problem.check and problem.check(settings)
  if fault then
    check.fail("%s: %s", where, fault)
  end
  return settings
end

---@param where string
---@param name string # of the other list
---@param of_actual integer
---@param of_other integer
function instance.check_lengths(where, name, of_actual, of_other)
  if of_actual ~= of_other then
    check.fail("%s: actual and %s must be of one length, got %d and %d", where, name, of_actual, of_other)
  end
end

---@param where string
---@param actual hunch.vec
---@param other hunch.vec
---@param name? string # of the other list; "predicted" by default
function instance.same_length(where, actual, other, name)
  instance.check_lengths(where, name or "predicted", #actual, #other)
end

---@param value any
---@param depth integer
---@param states table<table, "open"|"done">
---@return string? path # to the fault, such as ".next[2]"
---@return string? fault
local function find_tangle(value, depth, states)
  if not tables.is_open(value) or states[value] == "done" then
    return nil
  elseif states[value] == "open" then
    return "", "leads back to a table that holds it, which is a cycle; refer to that table by a name or an index"
  elseif depth > MAX_DEPTH then
    return "", ("lies over %d tables deep; use a flat list, with indices for links"):format(MAX_DEPTH)
  end
  states[value] = "open"
  for key, item in next, value do
    if type(item) == "table" or type(key) == "table" then
      local path, fault = find_tangle(item, depth + 1, states)
      if not path then
        path, fault = find_tangle(key, depth + 1, states)
      end
      if path then
        local step = type(key) == "table" and "[a table]" or format.index(key)
        return step .. path, fault
      end
    end
  end
  states[value] = "done"
end

---An instance must be a tree, or `replay` could not print it.
---@param name string
---@param value any
---@return string? fault
function instance.tangle(name, value)
  if type(value) ~= "table" then
    return nil
  end
  local path, fault = find_tangle(value, 1, {})
  if path and #path > MAX_PATH then
    path = path:sub(1, MAX_PATH) .. "..."
  end
  return path and ("%s%s %s"):format(name, path, fault)
end

---@param where string
---@param name string
---@param value any # which the user gave
function instance.check_tree(where, name, value)
  local fault = instance.tangle(name, value)
  if fault then
    check.fail("%s: %s", where, fault)
  end
end

---@param callback function
---@param name string
---@param value any # which it returned
function instance.blame_tangle(callback, name, value)
  local fault = instance.tangle(name, value)
  if fault then
    check.blame(callback, "%s", fault)
  end
end

---Lists come back as vecs, which may be the caller's own.
---@param problem Problem
---@param where string
---@param given any
---@param optional? "actual"|"predicted"
---@param structured? boolean # the prediction may have any shape
---@return table
function instance.check(problem, where, given, optional, structured)
  check.type(where, "the instance", given, "table")
  return problem.shape.check(problem, where, given, optional, structured)
end

---@param settings table
---@param actual? any
---@param predicted? any
---@return table
function instance.of(settings, actual, predicted)
  local made = tables.copy(settings)
  made.actual = actual
  made.predicted = predicted
  return made
end

---One that a callback may keep or change.
---@type fun(original: table): table
instance.copy = tables.deep_copy

---@param checked table
---@return boolean # whether the prediction is finite numbers, one for each actual value
function instance.has_numbers(checked)
  local actual, predicted = checked.actual, checked.predicted
  if native.is_vec(actual) then
    return native.is_vec(predicted) and #actual == #predicted and not native.find_outside(predicted, "real")
  end
  return type(predicted) == "number" and math.abs(predicted) < math.huge
end

---@param checked table
---@return number? # the L1 distance between the actual and the predicted values, if they have one shape
function instance.distance(checked)
  local actual, predicted = checked.actual, checked.predicted
  if type(actual) == "number" and type(predicted) == "number" then
    return math.abs(actual - predicted)
  elseif native.is_vec(actual) and native.is_vec(predicted) and #actual == #predicted then
    return native.distance(actual, predicted)
  end
end

---@param problem Problem
---@param checked table
---@return string # Lua that gives the instance
function instance.to_lua(problem, checked)
  return format.lua(problem.shape.simplified(problem, checked), true)
end

return instance
