-- Error models: how a prediction comes from an actual value.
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
---@field fill? fun(out: hunch.vec, actual: hunch.vec, rng: hunch.Rng, cursor: hunch.vec, width: integer)
---@field place string
---@field scripted? boolean # it runs the user's code
---@field steady? boolean # it gives an actual value the same prediction every time
---@field needs_whole_block? boolean # its first predictions depend on how many are asked for
---@field callback? fun(actual: any, rng: hunch.Rng): any # of a plain function or a structured model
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
  model.fill(out, list, rng, native.vec(1), #list)
  return is_number and out[1] or out
end

---@param self hunch.Noise
---@param actual any
---@param rng hunch.Rng
---@param ... any # ignored
---@return any predicted
local function apply(self, actual, rng, ...)
  native.warn_ignored("noise:apply", ...)
  local model = models[self]
  check.that(model, "noise:apply", "self", "a noise model (a method is called with a colon)", self)
  check.that(native.is_rng(rng), "noise:apply", "rng", "a hunch.rng", rng)
  if model.kind ~= "structured" then
    return noise.apply(model, actual, rng)
  end
  local list = type(actual) == "table" and domains.try_list(actual, "real")
  return model.callback(list or tables.deep_copy(actual), rng)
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
---@return fun(out: hunch.vec, rng: hunch.Rng, cursor: hunch.vec) fill
---@return boolean scripted
function noise.filler(d)
  local sampler = native.dist_about(d).sampler
  if sampler then
    return function(out, rng, cursor) native.map(out, cursor, sampler, rng) end, true
  end
  return function(out, rng) native.dist_fill(d, rng, out) end, false
end

---@return hunch.Noise
function public.perfect()
  return publish { kind = "perfect", steady = true, fill = function(out, actual) native.put(out, 0, actual) end }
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
    fill = function(out, actual, rng, cursor)
      draw(out, rng, cursor)
      native.perturb(out, actual, multiply)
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
    fill = function(out, actual, rng, cursor)
      local replaced = rng:bernoulli(probability, #out)
      draw(out, rng, cursor)
      native.put(out, 0, replaced:select(out, actual))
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
    fill = function(out, actual, rng, cursor, width)
      native.map_lists(out, cursor, callback, actual, width, rng, mend)
    end,
  }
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
  return {
    kind = "function",
    callback = value,
    scripted = true,
    place = check.place_of(value),
    fill = function(out, actual, rng, cursor)
      local bad, result = native.map(out, cursor, value, actual, rng)
      if bad then
        check.blame(value, "the predicted function must return a finite number, got %s", native.describe(result))
      end
    end,
  }
end

check.public(public)

return noise
