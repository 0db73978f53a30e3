-- Instances: a problem's settings, with the actual and the predicted values, or any table for the domain "any".
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local native = require "native"
local tables = require "lib.base.tables"

local instance = {}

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
---@param actual hunch.vec
---@param other hunch.vec
---@param name? string # of the other list; "predicted" by default
function instance.same_length(where, actual, other, name)
  if #actual ~= #other then
    check.fail("%s: actual and %s must be of one length, got %d and %d", where, name or "predicted", #actual, #other)
  end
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
  local path, fault = find_tangle(value, 1, {})
  if path and #path > MAX_PATH then
    path = path:sub(1, MAX_PATH) .. "..."
  end
  return path and ("%s%s %s"):format(name, path, fault)
end

---A list with numbers in it is meant as a list of numbers, even if one of them is wrong.
---@param problem Problem
---@param predicted any
---@return boolean # whether it has a shape of its own, as from `hunch.structured`
function instance.is_structured(problem, predicted)
  if not problem.length then
    return type(predicted) == "table" or native.is_vec(predicted)
  elseif type(predicted) ~= "table" then
    return false
  end
  for key, item in next, predicted do
    if math.type(key) ~= "integer" or type(item) == "table" or native.is_vec(item) then
      return true
    end
  end
  return false
end

---@param problem Problem
---@param where string
---@param given table
---@return table
local function check_any(problem, where, given)
  local fault = instance.tangle("instance", given)
  if fault then
    check.fail("%s: %s", where, fault)
  end
  instance.settings(problem, where, given)
  return tables.deep_copy(given)
end

---@param problem Problem
---@param where string
---@param predicted any
---@return boolean # whether to take it as it is, for code that accepts a prediction of any shape
local function has_own_shape(problem, where, predicted)
  local fault = instance.tangle("predicted", predicted)
  if fault then
    check.fail("%s: %s", where, fault)
  end
  local is_one_for_all = problem.length and type(predicted) == "number"
  return is_one_for_all or instance.is_structured(problem, predicted)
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
  if problem.domain == "any" then
    return check_any(problem, where, given)
  end
  local checked = instance.settings(problem, where, check.keys(where, given, problem.instance_keys))
  local read = problem.length and domains.list or domains.number
  if optional ~= "actual" or given.actual ~= nil then
    checked.actual = read(where, "actual", given.actual, problem.domain)
  end
  if structured and has_own_shape(problem, where, given.predicted) then
    checked.predicted = tables.deep_copy(given.predicted)
  elseif optional ~= "predicted" or given.predicted ~= nil then
    checked.predicted = read(where, "predicted", given.predicted, "real")
    if problem.length and checked.actual then
      instance.same_length(where, checked.actual, checked.predicted)
    end
  end
  for _, column in ipairs(problem.columns) do
    local name = column.name
    if given[name] ~= nil then
      checked[name] = domains.list(where, name, given[name], column.domain)
      instance.same_length(where, checked.actual or checked[name], checked[name], name)
    end
  end
  return checked
end

---@param settings table
---@param actual? number|hunch.List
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
---@return number? # the L1 distance between the actual and the predicted values, if they have one shape
function instance.distance(checked)
  local actual, predicted = checked.actual, checked.predicted
  if type(actual) == "number" and type(predicted) == "number" then
    return math.abs(actual - predicted)
  elseif native.is_vec(actual) and native.is_vec(predicted) and #actual == #predicted then
    return native.distance(actual, predicted)
  end
end

---Numbers become floats again when an instance is read, and lists become vecs, so they can be shown simply.
---@param value? number|hunch.List
---@return number|number[]|nil
local function plainly(value)
  if type(value) == "number" then
    return math.abs(value) <= 2 ^ 53 and math.tointeger(value) or value
  elseif not domains.is_list(value) then
    return value
  end
  local list = {}
  for index, number in pairs(value) do -- a structured prediction may have holes
    list[index] = plainly(number)
  end
  return list
end

---@param problem Problem
---@param checked table
---@return string # Lua that gives the instance
function instance.to_lua(problem, checked)
  local shown = tables.copy(checked)
  if problem.domain ~= "any" then
    for _, key in ipairs(problem.list_keys) do
      if key ~= "predicted" or not instance.is_structured(problem, shown[key]) then
        shown[key] = plainly(shown[key])
      end
    end
  end
  return format.lua(shown, true)
end

return instance
