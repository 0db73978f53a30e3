-- Error models: how a prediction comes from an actual value.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local dist = require "lib.model.dist"
local domains = require "lib.base.domains"
local native = require "native"
local reuse = require "lib.base.reuse"
local tables = require "lib.base.tables"

local noise = { public = {} }
local public = noise.public

---@class Model
---@field kind "perfect"|"additive"|"multiplicative"|"replace"|"function"|"vectorized"|"structured"
---@field fill? fun(batch: Batch, trials_in_vec: integer) # its predictions, from its actual values
---@field place string
---@field scripted? boolean # it runs the user's code
---@field steady? boolean # it gives an actual value the same prediction every time
---@field needs_whole_block? boolean # its first predictions depend on how many are asked for
---@field callback? fun(actual: any, rng: hunch.Rng, solution: any): any # of a plain function or a structured model
---@field vectorized? function
---@field identity? string # equal only for equal models
---@field dist? hunch.Dist
---@field probability? number

---@type table<table, Model>
local models = setmetatable({}, { __mode = "k" })

---@param model Model # of numbers
---@param actual number|hunch.List
---@param rng hunch.Rng
---@return number|hunch.vec predicted
function noise.apply(model, actual, rng)
  local is_number = type(actual) == "number"
  local list = domains.list("noise:apply", "actual", is_number and { actual } or actual, "real")
  local out = native.vec(#list)
  model.fill(batches.on_stream(list, out, #list, rng), 1)
  return is_number and out[1] or out
end

---@param self hunch.Noise
---@param actual any
---@param rng hunch.Rng
---@param ... any # a solution, for a structured model
---@return any predicted
local function apply(self, actual, rng, ...)
  local model = models[self]
  check.that(model, "noise:apply", "self", "a noise model (a method is called with a colon)", self)
  check.that(native.is_rng(rng), "noise:apply", "rng", "a hunch.rng", rng)
  if model.kind ~= "structured" then
    native.warn_ignored("noise:apply", ...)
    return noise.apply(model, actual, rng)
  end
  local list = type(actual) == "table" and domains.try_list(actual, "real")
  return model.callback(list or tables.deep_copy(actual), rng, ...)
end

local class = { __name = "noise model", __metatable = "noise model", __index = check.public { apply = apply } }

---@param model table
---@return hunch.Noise
local function publish(model)
  local object = setmetatable({}, class)
  model.place = model.place or native.place()
  models[object] = model
  return object
end

---@param d hunch.Dist
---@return fun(out: hunch.vec, batch: Batch, first: integer, last: integer) fill # the values of those trials
---@return boolean scripted
function noise.filler(d)
  local sampler = native.dist_about(d).sampler
  if not sampler then
    return function(out, batch, first, last)
      batch.cursor:sample(d, out, batch.width, first, last, batch.kept_draws)
    end, false
  end
  return function(out, batch, first, last)
    local call = { run = sampler, arguments = { batch.rng }, into = out, otherwise = tonumber }
    native.each(batch.cursor, { call }, first, last, batch.width)
  end, true
end

---@return hunch.Noise
function public.perfect()
  return publish {
    kind = "perfect",
    steady = true,
    fill = function(batch) native.put(batch.predicted, 0, batch.actual) end,
  }
end

---@param kind "additive"|"multiplicative"
---@param d any
---@param identity? string
---@return hunch.Noise
local function make_perturbation(kind, d, identity)
  dist.check("noise." .. kind, "the argument", d)
  local draw, scripted = noise.filler(d)
  local multiply = kind == "multiplicative"
  return publish {
    kind = kind,
    identity = identity,
    dist = d,
    steady = dist.is_constant(d),
    scripted = scripted,
    fill = function(batch)
      draw(batch.predicted, batch, 1, batch.count)
      native.perturb(batch.predicted, batch.actual, multiply)
    end,
  }
end

---@param kind "additive"|"multiplicative"
---@param d any
---@return hunch.Noise
local function perturbation(kind, d)
  local of_draws = native.dist_identity(d)
  local identity = of_draws and kind .. of_draws
  return reuse(identity, make_perturbation, kind, d, identity)
end

---@param d hunch.Dist
---@param ... any # ignored
---@return hunch.Noise
function public.additive(d, ...)
  native.warn_ignored("noise.additive", ...)
  return perturbation("additive", d)
end

---@param d hunch.Dist
---@param ... any # ignored
---@return hunch.Noise
function public.multiplicative(d, ...)
  native.warn_ignored("noise.multiplicative", ...)
  return perturbation("multiplicative", d)
end

---@param probability number
---@param d hunch.Dist
---@param ... any # ignored
---@return hunch.Noise
function public.replace(probability, d, ...)
  native.warn_ignored("noise.replace", ...)
  check.fraction("noise.replace", "probability", probability)
  dist.check("noise.replace", "the second argument", d)
  local draw, scripted = noise.filler(d)
  return publish {
    kind = "replace",
    needs_whole_block = true,
    dist = d,
    probability = probability,
    steady = probability == 0 or (probability == 1 and dist.is_constant(d)),
    scripted = scripted,
    fill = function(batch)
      local out, width = batch.predicted, batch.width
      local replaced = native.vec(#out)
      for first, last in batches.blocks(batch) do
        native.put(replaced, (first - 1) * width, batch.rng:bernoulli(probability, (last - first + 1) * width))
        draw(out, batch, first, last)
      end
      native.put(out, 0, replaced:select(out, batch.actual))
    end,
  }
end

---@param callback fun(actual: hunch.vec, rng: hunch.Rng): hunch.List
---@return hunch.Noise
function noise.vectorized(callback)
  check.type("hunch.vectorized", "the argument", callback, "function")
  ---@type fun(result: any, length: integer): hunch.vec
  local function mend(result, length)
    local list, fault = domains.try_list(result, "real")
    if fault then
      check.blame(callback, "a vectorized model's result%s", fault)
    elseif #list ~= length then
      check.blame(
        callback,
        "a vectorized model must return one value for each actual value, got length %d for %d",
        #list,
        length
      )
    end
    return list
  end
  return publish {
    kind = "vectorized",
    needs_whole_block = true,
    scripted = true,
    place = check.place_of(callback),
    vectorized = callback,
    fill = function(batch, trials)
      native.map_lists(batch.cursor, batch.predicted, callback, batch.actual, batch.width, trials, batch.rng, mend)
    end,
  }
end

---@param value any
---@return function? # the one that `hunch.vectorized` made it of
function noise.vectorized_function(value)
  return models[value] and models[value].vectorized
end

---@param callback fun(actual: any, rng: hunch.Rng): any
---@return hunch.Noise
function noise.structured(callback)
  check.type("hunch.structured", "the argument", callback, "function")
  return publish { kind = "structured", scripted = true, place = check.place_of(callback), callback = callback }
end

---@param value any
---@return Model? # for a noise model or a plain function
function noise.model_of(value)
  if type(value) ~= "function" then
    return models[value]
  end
  ---@type fun(result: any)
  local function refuse(result)
    check.blame(value, "the predicted function must return a finite number, got %s", native.describe(result))
  end
  return {
    kind = "function",
    callback = value,
    scripted = true,
    place = check.place_of(value),
    fill = function(batch)
      local call = { run = value, into = batch.predicted, rule = "real", otherwise = refuse }
      call.arguments = { native.placeholder(batch.actual), batch.rng }
      native.each(batch.cursor, { call }, 1, batch.count, batch.width)
    end,
  }
end

check.public(public)

return noise
