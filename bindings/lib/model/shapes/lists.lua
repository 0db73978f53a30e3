-- The shape of a problem whose actual and predicted values are lists of one length, with perhaps further lists.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local columns = require "lib.model.shapes.columns"
local domains = require "lib.base.domains"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"

---@class ListShape: ColumnShape
local shape = columns.shape { read_value = domains.list }

---A list with numbers in it is meant as a list of numbers, even if one of them is wrong.
---@param predicted any
---@return boolean
function shape.is_structured(predicted)
  if type(predicted) ~= "table" then
    return false
  end
  for key, item in next, predicted do
    if math.type(key) ~= "integer" or type(item) == "table" or native.is_vec(item) then
      return true
    end
  end
  return false
end

---@param predicted any
---@return boolean
function shape.has_own_shape(predicted)
  local is_one_for_all = type(predicted) == "number"
  return is_one_for_all or shape.is_structured(predicted)
end

local check_values = shape.check

---@param problem Problem
---@param where string
---@param given table
---@param optional? "actual"|"predicted"
---@param structured? boolean
---@return table
function shape.check(problem, where, given, optional, structured)
  local checked = check_values(problem, where, given, optional, structured)
  if checked.actual and native.is_vec(checked.predicted) then
    instance.same_length(where, checked.actual, checked.predicted)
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

---@param batch Batch
---@param values hunch.vec
---@return userdata
function shape.placeholder(batch, values)
  return native.placeholder(values, batch.width)
end

---Where each trial has a length of its own, a batch has one trial, and `actual` sets its width.
---@param batch Batch
---@param name string
---@param trial integer
---@param list hunch.vec
function shape.put(batch, name, trial, list)
  if name == "actual" and #list ~= batch.width then
    batch.width = #list
    batch.actual = native.vec(#list)
    batch.predicted = native.vec(#list)
  end
  instance.check_lengths("scenario", name, batch.width, #list)
  native.put(batches.room_for(batch, name), (trial - 1) * batch.width, list)
end

---@param callback function
---@param name string
---@param value any
---@param domain Domain
---@param width? integer
---@return hunch.vec
function shape.returned(callback, name, value, domain, width)
  local list, fault = domains.try_list(value, domain)
  if not list then
    check.blame(callback, "%s%s", name, fault)
  elseif width and #list ~= width then
    check.blame(callback, "%s must be of length %d, got %d", name, width, #list)
  end
  return list --[[@as hunch.vec]]
end

---@return integer
function shape.trials_in_vec()
  return 1
end

---@param where string
---@param column InstanceColumn
---@param given hunch.List[]
---@return Generator # which goes through the lists in turn
local function fixed_lists(where, column, given)
  local name, lists = column.name, {}
  for index, list in ipairs(check.array(where, name, given)) do
    lists[index] = native.vec(domains.list(where, ("%s[%d]"):format(name, index), list, column.domain))
  end
  ---@type fun(batch: Batch)
  local function fill(batch)
    for trial = 1, batch.count do
      shape.put(batch, name, trial, lists[(batch.first + trial - 1) % #lists + 1])
    end
  end
  return { place = native.place(), rows = #lists, lists = lists, fill = fill }
end

---@param where string
---@param column InstanceColumn
---@param given any # one list for every trial, or several
---@return Generator
function shape.fixed(where, column, given)
  if type(given) == "table" and domains.is_list(given[1]) then
    return fixed_lists(where, column, given)
  end
  local data = generator.data(where, column, given)
  ---@type fun(batch: Batch)
  local function fill(batch)
    instance.check_lengths(where, column.name, batch.width, #data)
    native.cycle(batches.room_for(batch, column.name), 0, data)
  end
  return { place = native.place(), data = data, rows = 1, width = #data, fill = fill }
end

---@param column InstanceColumn
---@param callback fun(rng: hunch.Rng): any
---@param width? integer # the scenario's length key
---@return fun(batch: Batch)
function shape.called(column, callback, width)
  local name = column.name
  local what = ("the %s function's result"):format(name)
  return function(batch)
    local length = width
    if name ~= "actual" then
      length = batch.width
    end
    for trial = 1, batch.count do
      batch.cursor:move(trial)
      shape.put(batch, name, trial, shape.returned(callback, what, callback(batch.rng), column.domain, length))
    end
  end
end

---@param problem Problem
---@param _ string
---@param instances table[]
---@param structured boolean
---@return Generator
function shape.listed(problem, _, instances, structured)
  local made = columns.in_turn(problem, instances, structured)
  made.lists = columns.pluck(instances, "actual")
  return made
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
---@param where string
---@param actual Generator
---@param name string
---@param other? Generator
---@param width? integer # the scenario's length key
local function check_against_actual(where, actual, name, other, width)
  if not other then
    return
  elseif actual.rows and other.rows and (other.rows > 1 or name == "predicted") then
    instance.check_lengths(where, name, actual.rows, other.rows)
  end
  for row = 1, math.max(actual.rows or 1, other.rows or 1) do
    local length, other_length = length_in(actual, row) or width, length_in(other, row)
    if length and other_length then
      instance.check_lengths(where, name, length, other_length)
    end
  end
end

---@param made Scenario
---@param where string
---@param width? integer
local function check_lengths(made, where, width)
  for row = 1, width and made.actual.rows or 0 do
    local length = length_in(made.actual, row) or width
    if length ~= width then
      check.fail("%s: %s is %d, but actual has %d values", where, made.problem.length, width, length)
    end
  end
  check_against_actual(where, made.actual, "predicted", made.predicted, width)
  for _, column in ipairs(made.problem.columns) do
    check_against_actual(where, made.actual, column.name, made.columns[column.name], width)
  end
end

---@param made Scenario
---@param where string
---@param spec table
function shape.read_scenario(made, where, spec)
  local problem, width = made.problem, nil
  if spec[problem.length] ~= nil then
    width = check.whole(where, problem.length, spec[problem.length], 1, native.max_length)
  end
  columns.read_generators(made, where, spec, width)
  for _, column in ipairs(problem.columns) do
    local given = spec[column.name]
    if given ~= nil and spec.instance ~= nil then
      check.fail("%s: instance gives the whole instance, so put %s there", where, column.name)
    elseif given ~= nil then
      made.columns = next(made.columns) and made.columns or {} -- the empty one is shared
      made.columns[column.name] = generator.of_column(problem, where, column, given, width)
    end
  end
  check_lengths(made, where, width)
  made.width = made.actual.dist and width or made.actual.width
  local lengths_vary = not made.width or (made.predicted and made.predicted.lists)
  made.block = lengths_vary and 1 or problem.block(made.width)
end

return shape
