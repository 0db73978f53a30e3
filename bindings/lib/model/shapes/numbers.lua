-- The shape of a problem whose actual and predicted values are single numbers.
local check = require "lib.base.check"
local columns = require "lib.model.shapes.columns"
local domains = require "lib.base.domains"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"

---@class NumberShape: ColumnShape
local shape = columns.shape { read_value = domains.number, is_vectorizable = true }

---@param predicted any
---@return boolean
function shape.is_structured(predicted)
  return type(predicted) == "table" or native.is_vec(predicted)
end

shape.has_own_shape = shape.is_structured

---@param _ Batch
---@param values hunch.vec
---@return userdata
function shape.placeholder(_, values)
  return native.placeholder(values)
end

---@param batch Batch
---@param name string
---@param trial integer
---@param value number
function shape.put(batch, name, trial, value)
  batch[name][trial] = value
end

---@param callback function
---@param name string
---@param value any
---@param domain Domain
---@return number
function shape.returned(callback, name, value, domain)
  if not domains.fits(domain, value) then
    check.blame(callback, "%s must be %s, got %s", name, domains.rules[domain], native.describe(value))
  end
  return value
end

---@param batch Batch
---@return integer
function shape.trials_in_vec(batch)
  return batch.block
end

---@param where string
---@param column InstanceColumn
---@param given number|hunch.List
---@return Generator # which goes through the values in turn
function shape.fixed(where, column, given)
  local name = column.name
  if type(given) == "number" then
    given = { domains.number(where, name, given, column.domain) }
  end
  local data = generator.data(where, column, given)
  return {
    place = native.place(),
    data = data,
    rows = #data,
    width = 1,
    fill = function(batch) native.cycle(batch[name], batch.first, data) end,
  }
end

---@param column InstanceColumn
---@param callback fun(rng: hunch.Rng): any
---@return fun(batch: Batch)
function shape.called(column, callback)
  ---@type fun(result: any)
  local function refuse(result)
    local rule = domains.rules[column.domain]
    check.blame(callback, "the %s function must return %s, got %s", column.name, rule, native.describe(result))
  end
  return function(batch)
    local call = { run = callback, arguments = { batch.rng }, rule = "real", otherwise = refuse }
    call.into = batch[column.name]
    native.each(batch.cursor, { call }, 1, batch.count)
  end
end

---@param problem Problem
---@param where string
---@param instances table[]
---@param structured boolean
---@return Generator actual
---@return Generator? predicted
function shape.listed(problem, where, instances, structured)
  if structured then
    return columns.in_turn(problem, instances, true)
  end
  local actual = generator.actual(problem, where, columns.pluck(instances, "actual"))
  if instances[1].predicted == nil then
    return actual
  end
  return actual, generator.predicted(problem, where, columns.pluck(instances, "predicted"))
end

---@param made Scenario
---@param where string
---@param spec table
function shape.read_scenario(made, where, spec)
  columns.read_generators(made, where, spec)
  local actual, predicted = made.actual, made.predicted
  if actual.rows and predicted and (predicted.rows or 1) > 1 then
    instance.check_lengths(where, "predicted", actual.rows, predicted.rows)
  end
  made.width = 1
  made.block = made.problem.block(1)
end

return shape
