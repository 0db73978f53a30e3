-- Generators of whole instances, for a problem of numbers: the scenario's `instance` key.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"
local tables = require "lib.base.tables"

local joint = {}

local NO_ACTUAL = 'has no actual; give it one, or make a hunch.problem with domain = "any", which takes any table'

---@param problem Problem
---@param batch Batch
---@param trial integer
---@param name string
---@param value number|hunch.vec
local function put(problem, batch, trial, name, value)
  if problem.length then
    batches.put(batch, name, trial, value)
  else
    batch[name][trial] = value
  end
end

---@param batch Batch
---@param trial integer
---@param predicted any
local function put_structured(batch, trial, predicted)
  batch.predictions = batch.predictions or {}
  batch.predictions[trial] = predicted
end

---@param problem Problem
---@param callback function
---@param name string
---@param value any
---@param domain Domain
---@param width? integer
---@return number|hunch.vec
local function returned(problem, callback, name, value, domain, width)
  if problem.length then
    return generator.returned_list(callback, name, value, domain, width)
  elseif not domains.fits(domain, value) then
    check.blame(callback, "%s must be %s, got %s", name, domains.rules[domain], native.describe(value))
  end
  return value
end

---@param problem Problem
---@param settings table
---@param made table
---@return string[]? # its keys that have no effect
local function unused_keys(problem, settings, made)
  local unused
  for key, value in next, made do
    if not (problem.is_list_key[key] or tables.equal(value, settings[key])) then
      unused = unused or {}
      unused[key] = true
    end
  end
  return unused and format.sorted_keys(unused)
end

---@param problem Problem
---@param callback function
---@param unused any[]
---@return string
local function warn_of_unused(problem, callback, unused)
  local names = {}
  for index, key in ipairs(unused) do
    names[index] = ("'%s'"):format(format.visible(tostring(key)))
  end
  local pattern = "%sthe instance function returns %s, which %s ignores: it takes only %s from there, and its "
    .. 'settings from the scenario. A hunch.problem with domain = "any" takes every key'
  local taken = table.concat(problem.list_keys, ", ")
  return pattern:format(check.place_of(callback), table.concat(names, ", "), problem.name, taken)
end

---@param problem Problem
---@param settings table
---@param callback fun(rng: hunch.Rng): table
---@param width? integer
---@return Generator
function joint.called(problem, settings, callback, width)
  ---@type fun(batch: Batch, trial: integer, made: table)
  local function take(batch, trial, made)
    put(problem, batch, trial, "actual", returned(problem, callback, "actual", made.actual, problem.domain, width))
    if instance.is_structured(problem, made.predicted) then
      local fault = instance.tangle("predicted", made.predicted)
      if fault then
        check.blame(callback, "%s", fault)
      end
      put_structured(batch, trial, tables.deep_copy(made.predicted))
    else
      local predicted = returned(problem, callback, "predicted", made.predicted, "real", batch.width)
      put(problem, batch, trial, "predicted", predicted)
    end
    for _, column in ipairs(problem.columns) do
      local name = column.name
      if made[name] ~= nil then
        put(problem, batch, trial, name, returned(problem, callback, name, made[name], column.domain, batch.width))
      end
    end
  end

  ---@type fun(batch: Batch, rng: hunch.Rng)
  local function fill(batch, rng)
    local warned = false
    for trial = 1, batch.count do
      batch.cursor[1] = trial
      local made = callback(rng)
      if type(made) ~= "table" then
        local got = native.describe(made)
        check.blame(callback, "the instance function must return { actual = ..., predicted = ... }, got %s", got)
      elseif made.actual == nil then
        check.blame(callback, "the instance %s", NO_ACTUAL)
      end
      take(batch, trial, made)
      local unused = not warned and unused_keys(problem, settings, made)
      if unused then
        batches.remark(batch, "unused_keys", trial, warn_of_unused(problem, callback, unused))
        warned = true
      end
    end
  end
  return { scripted = true, place = check.place_of(callback), fill = fill }
end

---@param problem Problem
---@param where string
---@param settings table
---@param given any
---@param with_predicted boolean
---@return table # a checked instance that shares nothing with `given`
local function read_instance(problem, where, settings, given, with_predicted)
  check.type(where, "the instance", given, "table")
  if given.actual == nil then
    check.fail("%s %s", where, NO_ACTUAL)
  end
  local whole = tables.copy(given)
  for _, key in ipairs(instance.keys(problem)) do
    if whole[key] == nil then
      whole[key] = settings[key]
    elseif not tables.equal(whole[key], settings[key]) then
      check.fail("%s: %s differs from the scenario's, and all instances share one; sweep it instead", where, key)
    end
  end
  if not with_predicted and given.predicted ~= nil then
    check.fail("%s has a prediction, and so has the scenario; leave one out", where)
  end
  local optional = not with_predicted and "predicted" or nil
  return instance.copy(instance.check(problem, where, whole, optional, true))
end

---@param instances table[]
---@param key string
---@return any[]
local function pluck(instances, key)
  local values = {}
  for index, each in ipairs(instances) do
    values[index] = each[key]
  end
  return values
end

---@param problem Problem
---@param instances table[]
---@param structured boolean
---@return Generator
local function in_turn(problem, instances, structured)
  ---@type fun(batch: Batch)
  local function fill(batch)
    for trial = 1, batch.count do
      local each = instances[(batch.first + trial - 1) % #instances + 1]
      for _, name in ipairs(problem.list_keys) do
        if name == "predicted" and structured then
          put_structured(batch, trial, each.predicted)
        elseif each[name] then
          put(problem, batch, trial, name, each[name])
        end
      end
    end
  end
  local lists = problem.length and pluck(instances, "actual")
  return { place = native.place(), rows = #instances, lists = lists or nil, structured = structured, fill = fill }
end

---@param problem Problem
---@param where string
---@param settings table
---@param list any
---@param with_predicted boolean # false if the scenario makes the predictions
---@return Generator actual
---@return Generator? predicted
function joint.listed(problem, where, settings, list, with_predicted)
  local instances, structured = {}, false
  for index, given in ipairs(check.array(where, "instance", list)) do
    local each = read_instance(problem, ("%s: instance[%d]"):format(where, index), settings, given, with_predicted)
    instances[index] = each
    structured = structured or (with_predicted and not instance.distance(each))
  end
  if problem.length or structured then
    return in_turn(problem, instances, structured)
  end
  local actual = generator.actual(problem, where, pluck(instances, "actual"))
  if with_predicted then
    return actual, generator.predicted(problem, where, pluck(instances, "predicted"))
  end
  return actual
end

return joint
