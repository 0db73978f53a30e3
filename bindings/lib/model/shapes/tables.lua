-- The shape of a problem whose instances are any table.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local dist = require "lib.model.dist"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local BLOCK = 16 -- trials, where the instances are drawn

---@class TableShape: Shape
local shape = { has_own_settings = true }

---@param problem Problem
---@param where string
---@param given table
---@return table
function shape.check(problem, where, given)
  instance.check_tree(where, "instance", given)
  instance.settings(problem, where, given)
  return tables.deep_copy(given)
end

---@return boolean
function shape.is_structured()
  return false
end

---@param _ Problem
---@param checked table
---@return table
function shape.simplified(_, checked)
  return checked
end

---@param scenario Scenario
---@param batch Batch
---@return any # each instance, with the scenario's settings and prediction where it has none of its own
function shape.describe(scenario, batch)
  local added = instance.of(scenario.settings, nil, batch.is_complete and batch.predictions or nil)
  if not next(added) then
    return batch.instances
  end
  added[batch.instances] = true
  return added
end

---@param made Scenario
---@param spec table
---@return (fun(batch: Batch, each: any))? # warns of an instance that overrides a setting which the scenario gives
local function override_check(made, spec)
  local stated = {}
  for _, key in ipairs(format.sorted_keys(made.settings)) do
    if spec[key] ~= nil then
      table.insert(stated, key)
    end
  end
  if #stated == 0 then
    return nil
  end
  return function(batch, each)
    for _, key in ipairs(type(each) == "table" and stated or {}) do
      if rawget(each, key) ~= nil and not tables.equal(rawget(each, key), made.settings[key]) then
        local pattern = "%san instance has a %s of its own, so the scenario's has no effect on it; leave one out"
        batches.remark(batch, "override", batch.cursor:trial(), pattern:format(made.actual.place, key))
      end
    end
  end
end

---@param source function # to blame
---@param instance_for fun(rng: hunch.Rng): any
---@param look_at? fun(batch: Batch, each: any)
---@return Generator
local function called(source, instance_for, look_at)
  ---@type fun(result: any)
  local function verify(result)
    if not tables.is_open(result) then
      check.blame(source, "the instance function must return a table, got %s", native.describe(result))
    end
    instance.blame_tangle(source, "instance", result)
  end
  ---@type fun(batch: Batch)
  local function fill(batch)
    batch.instances = native.values(batch.count)
    local call = { run = instance_for, arguments = { batch.rng }, into = batch.instances }
    call.rule, call.otherwise = "table", verify
    if look_at then
      call.run = function(rng)
        local each = instance_for(rng)
        look_at(batch, each)
        return each
      end
    end
    native.each(batch.cursor, { call }, 1, batch.count)
  end
  return { scripted = true, structured = true, place = check.place_of(source), fill = fill }
end

---@param made Scenario
---@param where string
---@param list any
---@param look_at? fun(batch: Batch, each: any)
---@return Generator
local function listed(made, where, list, look_at)
  local instances = {}
  for index, given in ipairs(check.array(where, "instance", list)) do
    local here = ("%s: instance[%d]"):format(where, index)
    check.that(tables.is_open(given), here, "the instance", "a table", given)
    instances[index] = tables.deep_copy(given)
    for key, value in pairs(made.settings) do
      if rawget(given, key) == nil then
        rawset(instances[index], key, value)
      end
    end
    instance.check_tree(here, "instance", instances[index])
    instance.settings(made.problem, here, instances[index])
  end
  ---@type fun(batch: Batch)
  local function fill(batch)
    batch.instances = native.values(batch.count)
    for trial = 1, batch.count do
      local each = instances[(batch.first + trial - 1) % #instances + 1]
      batch.instances:keep(trial, each)
      if look_at then
        look_at(batch, each)
      end
    end
  end
  return { rows = #instances, structured = true, place = native.place(), fill = fill }
end

---@param made Scenario
---@param where string
---@param spec table
---@return Generator # of the instances, as far as `instance` or `actual` gives them
local function instances_of(made, where, spec)
  local actual = spec.actual
  if type(spec.instance) == "function" then
    return called(spec.instance, spec.instance, override_check(made, spec))
  elseif spec.instance ~= nil then
    return listed(made, where, spec.instance, override_check(made, spec))
  elseif actual == nil then
    check.fail("%s: instance is missing; give a function(rng) that returns a table, or a list of tables", where)
  elseif type(actual) == "function" then
    return called(actual, function(rng) return { actual = actual(rng) } end)
  elseif native.dist_about(actual) then
    ---@type fun(rng: hunch.Rng): table
    local function sample(rng)
      return { actual = actual:sample(rng) }
    end
    local sampled = called(sample, sample)
    sampled.steady = dist.is_constant(actual)
    return sampled
  end
  return listed(made, where, { { actual = actual } })
end

---@param model Model
---@return fun(actual: any, rng: hunch.Rng, solution: any): any
local function predictor(model)
  return model.callback
    or function(actual, rng)
      if model.kind == "perfect" and actual ~= nil then
        return nil -- it needs no copy of its own
      elseif type(actual) ~= "number" and not domains.try_list(actual, "real") then
        local pattern = "%sthis noise model needs a number or a list of numbers for the instance's actual, got %s; "
          .. "hunch.structured takes any value"
        raise(pattern, model.place, native.describe(actual))
      end
      return noise.apply(model, actual, rng)
    end
end

---@param scenario Scenario
---@param where string
---@param given any # a noise model, a function of the whole `actual`, or one value for all
---@return Generator
local function predictions_of(scenario, where, given)
  local model, made = noise.model_of(given), { place = native.place(), steady = true, rows = 1 }
  local predict, for_all
  if model then
    made = { place = model.place, scripted = true, steady = model.steady, model = model }
    predict = predictor(model)
    for_all = model.kind == "perfect" and native.placeholder "actual" or nil
  else
    local rule = "a noise model (wrap a distribution in hunch.noise.additive)"
    check.that(not native.dist_about(given), where, "predicted", rule, given)
    instance.check_tree(where, "predicted", given)
    for_all = native.template(tables.deep_copy(given))
  end
  ---@type fun(each: table, ...: any): any
  local function of_instance(each, ...)
    if each.predicted ~= nil then
      raise("%sthe instance has a prediction, and so has the scenario; leave one out", made.place)
    end
    return predict and predict(each.actual, ...)
  end
  made.fill = function(batch)
    generator.predict_each(batch, of_instance, batches.instances(scenario, batch), model and model.callback)
    batch.predictions = for_all --[[@as native.Template?]] or batch.predictions
  end
  return made
end

---@param made Scenario
---@param where string
---@param spec table
function shape.read_scenario(made, where, spec)
  made.actual = instances_of(made, where, spec)
  if spec.predicted ~= nil then
    made.predicted = predictions_of(made, where, spec.predicted)
  end
  made.block = made.actual.rows and 1 or BLOCK
end

return shape
