-- Generators for a problem whose instances are any table.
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

local any = {}

---@param settings table
---@param given table
---@return table # a copy, with the scenario's settings where it has none of its own
local function with_settings(settings, given)
  local made = tables.deep_copy(given)
  for key, value in pairs(settings) do
    if rawget(made, key) == nil then
      rawset(made, key, value)
    end
  end
  return made
end

---@param place string
---@param stated table # the settings that the scenario itself gives
---@param each table
---@return string? # a warning, if the instance has another value for one
local function warn_of_override(place, stated, each)
  for _, key in ipairs(format.sorted_keys(stated)) do
    if not tables.equal(each[key], stated[key]) then
      local pattern = "%san instance has a %s of its own, so the scenario's has no effect on it; leave one out"
      return pattern:format(place, key)
    end
  end
end

---@param made table # a generator, but for `fill`
---@param instance_for fun(trial: integer, rng: hunch.Rng): table # the trial counts from 1 in the cell
---@return Generator
local function of_instances(made, instance_for)
  made.place = made.place or native.place()
  made.structured = true
  made.fill = function(batch, rng)
    batch.instances = {}
    for trial = 1, batch.count do
      batches.point_at(batch, trial)
      local each = instance_for(batch.first + trial, rng)
      batch.instances[trial] = each
      local warning = made.stated and warn_of_override(made.place, made.stated, each)
      if warning then
        batches.remark(batch, "override", trial, warning)
      end
    end
  end
  return made
end

---@param settings table
---@param callback function # to blame
---@param draw fun(rng: hunch.Rng): any
---@return Generator
local function called(settings, callback, draw)
  return of_instances({ scripted = true, place = check.place_of(callback) }, function(_, rng)
    local made = draw(rng)
    local fault = instance.tangle("instance", made)
    if not tables.is_open(made) then
      check.blame(callback, "the instance function must return a table, got %s", native.describe(made))
    elseif fault then
      check.blame(callback, "%s", fault)
    end
    return with_settings(settings, made)
  end)
end

---@param problem Problem
---@param where string
---@param settings table
---@param list any
---@return Generator
local function listed(problem, where, settings, list)
  local instances = {}
  for index, given in ipairs(check.array(where, "instance", list)) do
    local here = ("%s: instance[%d]"):format(where, index)
    check.that(tables.is_open(given), here, "the instance", "a table", given)
    instances[index] = instance.check(problem, here, with_settings(settings, given))
  end
  return of_instances({ rows = #instances }, function(trial) return instances[(trial - 1) % #instances + 1] end)
end

---@param problem Problem
---@param where string
---@param settings table
---@param spec table # the scenario's
---@return Generator
local function generator_of(problem, where, settings, spec)
  local actual = spec.actual
  if type(spec.instance) == "function" then
    return called(settings, spec.instance, spec.instance)
  elseif spec.instance ~= nil then
    return listed(problem, where, settings, spec.instance)
  elseif actual == nil then
    check.fail("%s: instance is missing; give a function(rng) that returns a table, or a list of tables", where)
  elseif type(actual) == "function" then
    return called(settings, actual, function(rng) return { actual = actual(rng) } end)
  elseif native.dist_about(actual) then
    local made = { scripted = true, steady = dist.is_constant(actual) }
    return of_instances(made, function(_, rng) return instance.of(settings, actual:sample(rng)) end)
  end
  return listed(problem, where, settings, { { actual = actual } })
end

---@param problem Problem
---@param where string
---@param settings table
---@param spec table # the scenario's
---@return Generator # of the instances, as far as `instance` or `actual` gives them
function any.instances(problem, where, settings, spec)
  local made = generator_of(problem, where, settings, spec)
  for key, value in pairs(settings) do
    if spec[key] ~= nil then
      made.stated = made.stated or {}
      made.stated[key] = value
    end
  end
  return made
end

---@param model Model
---@param actual any
---@param rng hunch.Rng
---@return any
local function predict(model, actual, rng)
  if model.callback then
    return generator.predict_whole(model, tables.deep_copy(actual), rng)
  elseif model.kind == "perfect" and actual ~= nil then
    return actual
  elseif type(actual) ~= "number" and not domains.try_list(actual, "real") then
    local pattern = "%sthis noise model needs a number or a list of numbers for the instance's actual, got %s; "
      .. "hunch.structured takes any value"
    raise(pattern, model.place, native.describe(actual))
  end
  return noise.apply(model, actual, rng)
end

---@param where string
---@param given any # a noise model, a function of the whole `actual`, or one value for all
---@return Generator # which adds `predicted` to each instance
function any.predicted(where, given)
  local model = noise.model_of(given)
  local made = { place = native.place(), steady = true }
  if model then
    made = { place = model.place, scripted = true, steady = model.steady }
  else
    local rule = "a noise model (wrap a distribution in hunch.noise.additive)"
    check.that(not native.dist_about(given), where, "predicted", rule, given)
    local fault = instance.tangle("predicted", given)
    if fault then
      check.fail("%s: %s", where, fault)
    end
    given = tables.deep_copy(given)
    made.rows = 1
  end
  made.model = model
  made.fill = function(batch, rng)
    for trial = 1, batch.count do
      batches.point_at(batch, trial)
      local each = batch.instances[trial]
      if each.predicted ~= nil then
        raise("%sthe instance has a prediction, and so has the scenario; leave one out", made.place)
      end
      each = setmetatable(tables.copy(each), getmetatable(each))
      if model then
        each.predicted = predict(model, each.actual, rng)
      else
        each.predicted = given
      end
      batch.instances[trial] = each
    end
  end
  return made
end

return any
