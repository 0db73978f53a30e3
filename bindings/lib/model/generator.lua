-- Where a scenario's numbers come from. A generator fills one list of a batch: actual, predicted or a column.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local dist = require "lib.model.dist"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"
local reuse = require "lib.base.reuse"

local generator = {}

---@class Generator
---@field fill fun(batch: Batch)
---@field place string
---@field scripted? boolean # it runs the user's code
---@field unchecked? boolean # what it gives may lie outside the domain
---@field steady? boolean # it gives a fixed row the same values every time, though it may draw
---@field structured? boolean # its predictions have a shape of their own
---@field takes_many_trials? boolean # its model is a function of the user's that gets a whole block
---@field rows? integer # fixed data: the trials that it holds
---@field width? integer # fixed data: the length of each instance's list, if all have one
---@field data? hunch.vec # fixed data of one width, trial after trial
---@field lists? hunch.vec[] # fixed data of several instances
---@field dist? hunch.Dist # each value is one draw from it
---@field model? Model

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
---@param given any
---@return hunch.vec # fixed data, which nothing else holds
function generator.data(where, column, given)
  local data = native.vec(domains.list(where, column.name, given, column.domain))
  if #data == 0 then
    check.fail("%s: %s is empty; give it at least one value", where, column.name)
  end
  return data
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
  local about, name = assert(native.dist_about(d)), column.name
  if not (about.sampler or stays_within(about, column.domain)) then
    check.fail(
      "%s: each %s value must be %s, but %s can give others; choose another distribution, or "
        .. "round or clamp its samples in a function(rng)",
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
    fill = function(batch) draw(batches.room_for(batch, name), batch, 1, batch.count) end,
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

---@param where string
---@param column InstanceColumn
---@param series { dist: hunch.Dist, transform: function }
---@return Generator
local function transformed(where, column, series)
  local draws = drawn(where, column, series.dist)
  ---@type fun(batch: Batch)
  local function fill(batch)
    draws.fill(batch)
    local values = batches.room_for(batch, column.name)
    if draws.unchecked and native.find_outside(values, column.domain) then
      return -- the transform might hide it from the check that follows
    end
    for before = 0, #values - 1, batch.width do
      native.put(values, before, series.transform(values:slice(before + 1, before + batch.width)))
    end
  end
  return { scripted = draws.scripted, steady = draws.steady, place = draws.place, unchecked = true, fill = fill }
end

---@param problem Problem
---@param where string
---@param column InstanceColumn
---@param given any
---@param width? integer # the scenario's length key
---@return Generator
function generator.of_column(problem, where, column, given, width)
  local shape = problem.shape --[[@as ColumnShape]]
  if type(given) == "function" then
    local fill = shape.called(column, given, width)
    return { scripted = true, unchecked = true, place = check.place_of(given), fill = fill }
  elseif native.dist_about(given) then
    return drawn(where, column, given)
  elseif all_series[given] and column.name ~= "actual" then
    return transformed(where, column, all_series[given])
  end
  local is_data = type(given) == "number" or domains.is_list(given)
  check.that(is_data, where, column.name, "a distribution, fixed data or a function(rng)", given)
  return shape.fixed(where, column, given)
end

---@param problem Problem
---@param where string
---@param given any
---@param width? integer # the scenario's length key
---@return Generator
function generator.actual(problem, where, given, width)
  local column = { name = "actual", domain = problem.domain --[[@as Domain]] }
  local made = generator.of_column(problem, where, column, given, width)
  if made.dist and problem.length and not width then
    check.fail("%s: with a distribution for actual, say how many to sample: %s = N", where, problem.length)
  end
  return made
end

---Gives a batch predictions of any shape.
---@param batch Batch
---@param predict fun(from: any, rng: hunch.Rng, solution: any): any
---@param from any # a placeholder or a template
---@param source? function # the user's, which must return a prediction
function generator.predict_each(batch, predict, from, source)
  batch.predictions, batch.first_structured = native.values(batch.count), 1
  local call = { run = predict, arguments = { from, batch.rng, batch.solutions }, into = batch.predictions }
  if source then
    call.rule = "value"
    call.otherwise = function(predicted)
      if predicted == nil or predicted ~= predicted then
        check.blame(source, "a structured model must return a prediction, got %s", native.describe(predicted))
      end
      instance.blame_tangle(source, "predicted", predicted)
    end
  end
  native.each(batch.cursor, { call }, 1, batch.count)
end

---@param shape ColumnShape
---@param model Model
---@return Generator
local function modelled(shape, model)
  local made = { model = model, scripted = model.scripted, place = model.place, steady = model.steady }
  if model.kind == "structured" then
    made.structured = true
    made.fill = function(batch)
      generator.predict_each(batch, model.callback, shape.placeholder(batch, batch.actual), model.callback)
    end
  else
    made.unchecked = model.kind ~= "perfect"
    made.takes_many_trials = model.vectorized and shape.is_vectorizable
    made.fill = function(batch) model.fill(batch, shape.trials_in_vec(batch)) end
  end
  return made
end

---@param problem Problem
---@param where string
---@param given any
---@return Generator
function generator.predicted(problem, where, given)
  local shape, model = problem.shape, noise.model_of(given)
  ---@cast shape ColumnShape
  if model then
    return reuse(model.identity and tostring(shape) .. model.place .. model.identity, modelled, shape, model)
  end
  local hint = native.dist_about(given) and " (wrap a distribution in hunch.noise.additive)" or ""
  local is_data = type(given) == "number" or domains.is_list(given)
  check.that(is_data, where, "predicted", "a noise model, fixed data or a function(actual, rng)" .. hint, given)
  return shape.fixed(where, PREDICTED, given)
end

return generator
