-- What numbers and lists have in common: an instance is its settings and a value from each column of a batch.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"
local tables = require "lib.base.tables"

local columns = {}

local NO_ACTUAL = 'has no actual; give it one, or make a hunch.problem with domain = "any", which takes any table'

---A value is one trial's number or list.
---@class ColumnShape: Shape
---@field read_value fun(where: string, name: string, value: any, domain: Domain): any
---@field returned fun(callback: function, name: string, value: any, domain: Domain, width: integer?): any
---@field has_own_shape fun(predicted: any): boolean # so that code which takes any prediction gets it as it is
---@field put fun(batch: Batch, name: string, trial: integer, value: any)
---@field placeholder fun(batch: Batch, values: hunch.vec): userdata # for each trial's value
---@field trials_in_vec fun(batch: Batch): integer # that a vectorized noise model gets at once
---@field fixed fun(where: string, column: InstanceColumn, given: any): Generator
---@field called fun(column: InstanceColumn, callback: function, width: integer?): fun(batch: Batch)
---@field listed fun(problem: Problem, where: string, instances: table[], structured: boolean): Generator, Generator?

---@param problem Problem
---@param where string
---@param given table
---@param optional? "actual"|"predicted"
---@param structured? boolean
---@return table
local function check_instance(problem, where, given, optional, structured)
  local shape = problem.shape --[[@as ColumnShape]]
  local checked = instance.settings(problem, where, check.keys(where, given, problem.instance_keys))
  if optional ~= "actual" or given.actual ~= nil then
    checked.actual = shape.read_value(where, "actual", given.actual, problem.domain --[[@as Domain]])
  end
  if structured then
    instance.check_tree(where, "predicted", given.predicted)
  end
  if structured and shape.has_own_shape(given.predicted) then
    checked.predicted = tables.deep_copy(given.predicted)
  elseif optional ~= "predicted" or given.predicted ~= nil then
    checked.predicted = shape.read_value(where, "predicted", given.predicted, "real")
  end
  return checked
end

---@param scenario Scenario
---@param batch Batch
---@return table
local function describe(scenario, batch)
  local placeholder = (scenario.problem.shape --[[@as ColumnShape]]).placeholder
  local described = instance.of(scenario.settings, placeholder(batch, batch.actual))
  if batch.is_complete then
    described.predicted = batch.predictions or placeholder(batch, batch.predicted)
    for name, values in pairs(batch.columns) do
      described[name] = placeholder(batch, values)
    end
  end
  return described
end

---@param value any
---@return any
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

---Numbers become floats again when an instance is read, and lists become vecs, so they can be shown simply.
---@param problem Problem
---@param checked table
---@return table
local function simplified(problem, checked)
  local shown = tables.copy(checked)
  for _, key in ipairs(problem.list_keys) do
    if key ~= "predicted" or not problem.shape.is_structured(shown[key]) then
      shown[key] = plainly(shown[key])
    end
  end
  return shown
end

---@param own table # the start of a ColumnShape
---@return table # the same, with what all such shapes have
function columns.shape(own)
  own.check = check_instance
  own.describe = describe
  own.simplified = simplified
  own.error = instance.distance
  return own
end

---@param batch Batch
---@param trial integer
---@param predicted any
local function put_structured(batch, trial, predicted)
  batch.predictions = batch.predictions or native.values(batch.count)
  batch.first_structured = batch.first_structured or trial
  batch.predictions:keep(trial, predicted)
end

---@param problem Problem
---@param settings table
---@param made table # by the instance function
---@return string? # a warning, to follow its place, if some keys have no effect
local function warn_of_unused(problem, settings, made)
  local unused
  for key, value in next, made do
    if not (problem.is_list_key[key] or tables.equal(value, settings[key])) then
      unused = unused or {}
      unused[key] = true
    end
  end
  if not unused then
    return nil
  end
  local names = {}
  for index, key in ipairs(format.sorted_keys(unused)) do
    names[index] = ("'%s'"):format(format.visible(tostring(key)))
  end
  local pattern = "the instance function returns %s, which %s ignores: it takes only %s from there, and its "
    .. 'settings from the scenario. A hunch.problem with domain = "any" takes every key'
  return pattern:format(table.concat(names, ", "), problem.name, table.concat(problem.list_keys, ", "))
end

---@param problem Problem
---@param callback function
---@param width? integer
---@return fun(batch: Batch, trial: integer, made: any): boolean # whether its prediction is numbers
local function taker(problem, callback, width)
  local shape = problem.shape --[[@as ColumnShape]]
  local put, returned = shape.put, shape.returned
  return function(batch, trial, made)
    if type(made) ~= "table" then
      local got = native.describe(made)
      check.blame(callback, "the instance function must return { actual = ..., predicted = ... }, got %s", got)
    elseif made.actual == nil then
      check.blame(callback, "the instance %s", NO_ACTUAL)
    end
    put(batch, "actual", trial, returned(callback, "actual", made.actual, problem.domain --[[@as Domain]], width))
    local is_structured = shape.is_structured(made.predicted)
    if is_structured then
      instance.blame_tangle(callback, "predicted", made.predicted)
      put_structured(batch, trial, made.predicted)
    else
      put(batch, "predicted", trial, returned(callback, "predicted", made.predicted, "real", batch.width))
    end
    for _, column in ipairs(problem.columns) do
      local name = column.name
      if made[name] ~= nil then
        put(batch, name, trial, returned(callback, name, made[name], column.domain, batch.width))
      end
    end
    return not is_structured
  end
end

---@param made Scenario
---@param callback fun(rng: hunch.Rng): table
---@param width? integer
---@return Generator # of whole instances
local function called(made, callback, width)
  local problem, place = made.problem, check.place_of(callback)
  local take = taker(problem, callback, width)
  ---@type fun(batch: Batch)
  local function fill(batch)
    local cursor, rng, of_numbers, warning = batch.cursor, batch.rng, {}, nil
    for trial = 1, batch.count do
      cursor:move(trial)
      local given = callback(rng)
      of_numbers[trial] = take(batch, trial, given)
      if not warning then
        warning = warn_of_unused(problem, made.settings, given)
        if warning then
          batches.remark(batch, "unused_keys", trial, place .. warning)
        end
      end
    end
    if batch.predictions then
      local numbers = native.template((problem.shape --[[@as ColumnShape]]).placeholder(batch, batch.predicted))
      for trial = 1, batch.count do
        if of_numbers[trial] then
          batch.predictions:keep(trial, numbers:get(trial))
        end
      end
    end
  end
  return { scripted = true, place = place, fill = fill }
end

---@param made Scenario
---@param where string
---@param given any
---@param with_predicted boolean
---@return table # a checked instance that shares nothing with `given`
local function read_instance(made, where, given, with_predicted)
  check.type(where, "the instance", given, "table")
  if given.actual == nil then
    check.fail("%s %s", where, NO_ACTUAL)
  end
  local whole = tables.copy(given)
  for _, key in ipairs(instance.keys(made.problem)) do
    if whole[key] == nil then
      whole[key] = made.settings[key]
    elseif not tables.equal(whole[key], made.settings[key]) then
      check.fail("%s: %s differs from the scenario's, and all instances share one; sweep it instead", where, key)
    end
  end
  if not with_predicted and given.predicted ~= nil then
    check.fail("%s has a prediction, and so has the scenario; leave one out", where)
  end
  local optional = not with_predicted and "predicted" or nil
  local checked = instance.check(made.problem, where, whole, optional, true)
  local own = instance.copy(checked)
  if type(checked.predicted) == "table" then
    own.predicted = checked.predicted -- it is a copy already, and one more might change the order of `pairs`
  end
  return own
end

---@param instances table[]
---@param key string
---@return any[]
function columns.pluck(instances, key)
  local values = {}
  for index, each in ipairs(instances) do
    values[index] = each[key]
  end
  return values
end

---@param problem Problem
---@param instances table[]
---@param structured boolean
---@return Generator # of whole instances
function columns.in_turn(problem, instances, structured)
  local put = (problem.shape --[[@as ColumnShape]]).put
  ---@type fun(batch: Batch)
  local function fill(batch)
    for trial = 1, batch.count do
      local each = instances[(batch.first + trial - 1) % #instances + 1]
      for _, name in ipairs(problem.list_keys) do
        if name == "predicted" and structured then
          put_structured(batch, trial, each.predicted)
        elseif each[name] then
          put(batch, name, trial, each[name])
        end
      end
    end
  end
  return { place = native.place(), rows = #instances, structured = structured, fill = fill }
end

---@param made Scenario # gets its `actual`, and its `predicted` unless `actual` fills both
---@param where string
---@param spec table
---@param width? integer # the scenario's length key
function columns.read_generators(made, where, spec, width)
  local problem, with_predicted = made.problem, spec.predicted == nil
  if spec.instance == nil then
    made.actual = generator.actual(problem, where, spec.actual, width)
    made.predicted = generator.predicted(problem, where, spec.predicted)
  elseif type(spec.instance) == "function" then
    if not with_predicted then
      check.fail("%s: instance gives both actual and predicted, so leave those two keys out", where)
    end
    made.actual = called(made, spec.instance, width)
  else
    local instances, structured = {}, false
    for index, given in ipairs(check.array(where, "instance", spec.instance)) do
      instances[index] = read_instance(made, ("%s: instance[%d]"):format(where, index), given, with_predicted)
      structured = structured or (with_predicted and not instance.distance(instances[index]))
    end
    made.actual, made.predicted = (problem.shape --[[@as ColumnShape]]).listed(problem, where, instances, structured)
    if not with_predicted then
      made.predicted = generator.predicted(problem, where, spec.predicted)
    end
  end
end

return columns
