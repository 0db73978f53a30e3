-- Where a scenario's numbers come from. A generator fills one list of a batch: actual, predicted or a column.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local dist = require "lib.model.dist"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"
local reuse = require "lib.base.reuse"
local tables = require "lib.base.tables"

local generator = {}

---@class Generator
---@field fill fun(batch: Batch, rng: hunch.Rng)
---@field place string
---@field scripted? boolean # it runs the user's code
---@field unchecked? boolean # what it gives may lie outside the domain
---@field steady? boolean # it gives a fixed row the same values every time, though it may draw
---@field structured? boolean # its predictions have a shape of their own
---@field rows? integer # fixed data: the trials that it holds
---@field width? integer # fixed data: the length of each instance's list, if all have one
---@field data? hunch.vec # fixed data of one width, trial after trial
---@field lists? hunch.vec[] # fixed data of several instances
---@field dist? hunch.Dist # each value is one draw from it
---@field model? Model
---@field stated? table # for the domain "any": the settings that the scenario itself gives

---One of the lists of an instance.
---@class InstanceColumn
---@field name string
---@field domain Domain

local PREDICTED = { name = "predicted", domain = "real" }

---@type table<table, { dist: hunch.Dist, transform: fun(draws: hunch.vec): hunch.vec }>
local all_series = setmetatable({}, { __mode = "k" })
local series_class = { __name = "series", __metatable = "series" }

---@param d hunch.Dist
---@param transform fun(draws: hunch.vec): hunch.vec
---@return table # for a column: each instance's list is drawn from `d`, and then transformed
function generator.series(d, transform)
  local object = setmetatable({}, series_class)
  all_series[object] = { dist = d, transform = transform }
  return object
end

---@param where string
---@param column InstanceColumn
---@param given hunch.List[]
---@return Generator
local function fixed_lists(where, column, given)
  local name, lists = column.name, {}
  for index, list in ipairs(check.array(where, name, given)) do
    lists[index] = native.vec(domains.list(where, ("%s[%d]"):format(name, index), list, column.domain))
  end
  return {
    place = native.place(),
    rows = #lists,
    lists = lists,
    fill = function(batch)
      for trial = 1, batch.count do
        batches.put(batch, name, trial, lists[(batch.first + trial - 1) % #lists + 1])
      end
    end,
  }
end

---@param problem Problem
---@param where string
---@param column InstanceColumn
---@param given number|hunch.List|hunch.List[]
---@return Generator
local function fixed(problem, where, column, given)
  local name = column.name
  if problem.length and type(given) == "table" and domains.is_list(given[1]) then
    return fixed_lists(where, column, given)
  elseif type(given) == "number" and not problem.length then
    given = { domains.number(where, name, given, column.domain) }
  end
  local data = native.vec(domains.list(where, name, given, column.domain))
  if #data == 0 then
    check.fail("%s: %s is empty; give it at least one value", where, name)
  end
  local made = { place = native.place(), data = data }
  if problem.length then -- one instance, for every trial
    made.rows = 1
    made.width = #data
    made.fill = function(batch)
      if batch.width ~= #data then
        check.fail("%s: actual and %s must be of one length, got %d and %d", where, name, batch.width, #data)
      end
      native.cycle(batches.room_for(batch, name), 0, data)
    end
  else
    made.rows = #data
    made.width = 1
    made.fill = function(batch) native.cycle(batch[name], batch.first, data) end
  end
  return made
end

---@param about table # from `native.dist_about`
---@param domain Domain
---@return boolean
local function stays_within(about, domain)
  if domain == "real" then
    return true
  elseif domain == "whole" then
    return about.lowest >= 0 and about.whole
  elseif domain == "nonnegative" then
    return about.lowest >= 0
  end
  local only_nears_zero = about.lowest == 0 and about.highest > 0 and not about.whole -- as a continuous one does
  return about.lowest > 0 or only_nears_zero
end

---@param where string
---@param column InstanceColumn
---@param d hunch.Dist
---@return Generator
local function make_drawn(where, column, d)
  local about, name = native.dist_about(d), column.name
  if not (about.sampler or stays_within(about, column.domain)) then
    check.fail(
      "%s: each %s value must be %s, but %s can give others; choose another distribution, or "
        .. "round or clamp its draws in a function(rng)",
      where,
      name,
      domains.rules[column.domain],
      tostring(d)
    )
  end
  local may_underflow = column.domain == "positive" and about.lowest == 0
  local draw, scripted = noise.filler(d)
  return {
    dist = d,
    scripted = scripted,
    steady = dist.is_constant(d),
    place = native.place(),
    unchecked = scripted or about.highest == math.huge or may_underflow,
    fill = function(batch, rng) draw(batches.room_for(batch, name), rng, batch.cursor) end,
  }
end

---@param where string
---@param column InstanceColumn
---@param d hunch.Dist
---@return Generator # which other scenarios may have too
local function drawn(where, column, d)
  local identity = native.dist_identity(d)
  local key = identity and ("%s in %s from "):format(column.name, column.domain) .. identity
  return reuse(key, make_drawn, where, column, d)
end

---@param problem Problem
---@param where string
---@param column InstanceColumn
---@param series { dist: hunch.Dist, transform: function }
---@return Generator
local function transformed(problem, where, column, series)
  local draws = drawn(where, column, series.dist)
  return {
    scripted = draws.scripted,
    steady = draws.steady,
    place = draws.place,
    unchecked = true,
    fill = function(batch, rng)
      draws.fill(batch, rng)
      local values = batches.room_for(batch, column.name)
      local bad = draws.unchecked and native.find_outside(values, column.domain)
      if bad then
        return -- the transform might hide it from the check that follows
      end
      for trial = 1, batch.count do
        batches.put(batch, column.name, trial, series.transform(batches.part(problem, batch, values, trial)))
      end
    end,
  }
end

---@param callback function
---@param name string
---@param result any
---@param domain Domain
---@param width? integer
---@return hunch.vec
function generator.returned_list(callback, name, result, domain, width)
  local list, fault = domains.try_list(result, domain)
  if fault then
    check.blame(callback, "%s%s", name, fault)
  elseif width and #list ~= width then
    check.blame(callback, "%s must be of length %d, got %d", name, width, #list)
  end
  return list
end

---@param problem Problem
---@param column InstanceColumn
---@param callback fun(rng: hunch.Rng): any
---@param width? integer
---@return Generator
local function called(problem, column, callback, width)
  local name, domain = column.name, column.domain
  local made = { scripted = true, unchecked = true, place = check.place_of(callback) }
  if problem.length then
    local what = ("the %s function's result"):format(name)
    made.fill = function(batch, rng)
      local length = batch.width
      if name == "actual" then
        length = width
      end
      for trial = 1, batch.count do
        batches.point_at(batch, trial)
        batches.put(batch, name, trial, generator.returned_list(callback, what, callback(rng), domain, length))
      end
    end
  else
    made.fill = function(batch, rng)
      local bad, result = native.map(batch[name], batch.cursor, callback, rng)
      if bad then
        local rule = domains.rules[domain]
        check.blame(callback, "the %s function must return %s, got %s", name, rule, native.describe(result))
      end
    end
  end
  return made
end

---@param problem Problem
---@param where string
---@param column InstanceColumn
---@param given any
---@param width? integer # the scenario's length key
---@return Generator
function generator.of_column(problem, where, column, given, width)
  if type(given) == "function" then
    return called(problem, column, given, width)
  elseif native.dist_about(given) then
    return drawn(where, column, given)
  elseif all_series[given] and column.name ~= "actual" then
    return transformed(problem, where, column, all_series[given])
  end
  local is_data = type(given) == "number" or domains.is_list(given)
  check.that(is_data, where, column.name, "a distribution, fixed data or a function(rng)", given)
  return fixed(problem, where, column, given)
end

---@param problem Problem
---@param where string
---@param given any
---@param width? integer # the scenario's length key
---@return Generator
function generator.actual(problem, where, given, width)
  local made = generator.of_column(problem, where, { name = "actual", domain = problem.domain }, given, width)
  if made.dist and problem.length and not width then
    check.fail("%s: with a distribution for actual, say how many to draw: %s = N", where, problem.length)
  end
  return made
end

---@param model Model # of the kind "structured"
---@param actual any # which the callback may keep
---@param rng hunch.Rng
---@return any # a prediction that nothing else holds
function generator.predict_whole(model, actual, rng)
  local predicted = model.callback(actual, rng)
  local fault = instance.tangle("predicted", predicted)
  if predicted == nil or predicted ~= predicted then
    check.blame(model.callback, "a structured model must return a prediction, got %s", native.describe(predicted))
  elseif fault then
    check.blame(model.callback, "%s", fault)
  end
  return tables.deep_copy(predicted)
end

---@param problem Problem
---@param model Model
---@return Generator
local function modelled(problem, model)
  local made = { model = model, scripted = model.scripted, place = model.place, steady = model.steady }
  if model.kind == "structured" then
    made.structured = true
    made.fill = function(batch, rng)
      batch.predictions = {}
      for trial = 1, batch.count do
        batches.point_at(batch, trial)
        local actual = tables.deep_copy(batches.part(problem, batch, batch.actual, trial))
        batch.predictions[trial] = generator.predict_whole(model, actual, rng)
      end
    end
    return made
  end
  local fill = model.fill
  local together = problem.length and "width" or "count" -- one instance's list, or else many trials
  made.unchecked = model.kind ~= "perfect"
  made.fill = function(batch, rng) fill(batch.predicted, batch.actual, rng, batch.cursor, batch[together]) end
  return made
end

---@param problem Problem
---@param where string
---@param given any
---@return Generator
function generator.predicted(problem, where, given)
  local model = noise.model_of(given)
  if model then
    local key = model.identity and problem.name .. tostring(problem.length) .. model.place .. model.identity
    return reuse(key, modelled, problem, model)
  end
  local hint = native.dist_about(given) and " (wrap a distribution in hunch.noise.additive)" or ""
  local is_data = type(given) == "number" or domains.is_list(given)
  check.that(is_data, where, "predicted", "a noise model, fixed data or a function(actual, rng)" .. hint, given)
  return fixed(problem, where, PREDICTED, given)
end

return generator
