-- hunch.problem: a whole problem written in Lua.
local algorithm = require "lib.model.algorithm"
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"
local problem = require "lib.model.problem"
local recall = require "lib.model.recall"
local tables = require "lib.base.tables"

local WHERE = "hunch.problem"
local KEYS = {
  "name",
  "keys",
  "length",
  "domain",
  "goal",
  "check",
  "prepare",
  "opt",
  "solve",
  "opt_is_bound",
  "error",
  "perfect",
  "mutate",
}
local RESERVED = {
  actual = "an instance, for its actual value",
  predicted = "an instance, for its prediction",
  instance = "a scenario, for its whole instances",
  algorithms = "a scenario, for its list of algorithms",
  seed = "an audit, for the seed of its search",
  steps = "an audit, for the steps of its search",
}
local NOT_VECTORIZABLE = { "check", "prepare", "solve", "opt_is_bound", "perfect", "mutate" }
local VALUES_IN_BLOCK = 64
local KEPT_SOLUTIONS = 64

---@param record Problem
---@param spec any
---@return hunch.Algorithm
local function new_algorithm(record, spec)
  local made, where = claims(record, spec, "cost", "check", "methods")
  check.optional(where, spec, "function", "check")
  check.optional(where, spec, "table", "methods")
  local cost = callbacks.read(where, "cost", spec.cost, record.shape)
  made.cost = callbacks.measure(cost)
  made.structured = not cost.vectorized
  made.check = spec.check and callbacks.checker(spec.check)
  made.methods = {}
  for _, name in ipairs(format.sorted_keys(spec.methods or {})) do
    local method = check.type(where, "methods." .. tostring(name), spec.methods[name], "function")
    made.methods[check.text(where, "a method's name", name)] = function(self, called, given, rng)
      return method(instance.copy(algorithm.instance(self, called, given)), algorithm.coins(called, rng))
    end
  end
  return algorithm.new(made)
end

---@param spec table
---@return string[] # the settings, each with a name of its own
local function read_keys(spec)
  local keys, taken = {}, tables.copy(RESERVED)
  ---@type fun(what: string, key: any, taker: string): string
  local function take(what, key, taker)
    if taken[check.text(WHERE, what, key)] then
      check.fail("%s: the key '%s' is taken by %s; choose another", WHERE, key, taken[key])
    end
    taken[key] = taker
    return key
  end
  if spec.length ~= nil then
    take("length", spec.length, "this problem's length")
  end
  check.optional(WHERE, spec, "table", "keys")
  if spec.keys and next(spec.keys) then
    for index, key in ipairs(check.array(WHERE, "keys", spec.keys)) do
      keys[index] = take("each key", key, ("this problem's keys[%d]"):format(index))
    end
  end
  return keys
end

---@param record Problem
---@param callback fun(instance: table, rng: hunch.Rng): table
---@return fun(checked: table, rng: hunch.Rng): table
local function mutator(record, callback)
  return function(checked, rng)
    local neighbour = callback(instance.copy(checked), rng)
    if not tables.is_open(neighbour) then
      check.blame(callback, "mutate must return an instance, got %s", native.describe(neighbour))
    end
    for _, key in ipairs(record.keys) do
      if neighbour[key] == nil then
        neighbour[key] = checked[key]
      end
    end
    return instance.check(record, check.place_of(callback) .. "mutate's result", neighbour, nil, true)
  end
end

---An audit measures an instance many times, with other algorithms and predictions, so this keeps the latest answers.
---@param solve fun(checked: table): number
---@return fun(checked: table): number
local function opt_from(solve)
  local latest = {}
  ---@type fun(each: table): number
  local function opt_alone(each)
    return (solve(each))
  end
  return function(checked)
    local without_prediction = setmetatable(tables.copy(checked), getmetatable(checked))
    without_prediction.predicted = nil
    local opt = recall(latest, without_prediction, opt_alone)
    latest[KEPT_SOLUTIONS + 1] = nil
    return opt
  end
end

---@param record table # gains `opt`, and perhaps `solve` and `opt_is_bound`
---@param spec table
---@param shape Shape
local function read_optimum(record, spec, shape)
  if spec.solve == nil then
    record.opt = callbacks.measure(callbacks.read(WHERE, "opt", spec.opt, shape))
  elseif spec.opt ~= nil then
    check.fail("%s: opt and solve both give OPT; keep solve if it needs no prediction, and otherwise opt", WHERE)
  else
    record.solve = { name = "solve", run = check.type(WHERE, "solve", spec.solve, "function") }
    record.opt = opt_from(callbacks.measure(record.solve))
  end
  local is_bound = spec.opt_is_bound
  if type(is_bound) == "function" then
    record.opt_is_bound = callbacks.on_copy(is_bound)
  elseif is_bound ~= nil then
    check.that(type(is_bound) == "boolean", WHERE, "opt_is_bound", "true, false or a function(instance)", is_bound)
    record.opt_is_bound = is_bound and problem.always or nil
  end
end

---@param spec hunch.ProblemSpec
---@return hunch.Problem
return function(spec)
  check.keys(WHERE, spec, KEYS)
  for _, key in ipairs(NOT_VECTORIZABLE) do
    if noise.vectorized_function(spec[key]) then
      check.fail("%s: %s cannot be vectorized, only opt, error and cost; give a plain function", WHERE, key)
    end
  end
  check.optional(WHERE, spec, "function", "check", "prepare", "perfect", "mutate")
  local record = {
    name = check.text(WHERE, "name", spec.name),
    keys = read_keys(spec),
    length = spec.length,
    domain = "real",
    is_users = true,
    check = spec.check and callbacks.checker(spec.check),
    prepare = spec.prepare and callbacks.on_copy(spec.prepare),
    perfect = spec.perfect and callbacks.on_copy(spec.perfect),
    block = function(width) return math.max(1, VALUES_IN_BLOCK // width) end,
    audit = function(...) return require("lib.audit.search.init").audit(...) end,
  }
  if spec.domain ~= nil then
    record.domain = check.choice(WHERE, "domain", spec.domain, { "any", "nonnegative", "positive", "real", "whole" })
  end
  if spec.goal ~= nil then
    record.goal = check.choice(WHERE, "goal", spec.goal, { "min", "max" })
  end
  if record.domain == "any" and spec.length ~= nil then
    check.fail('%s: with domain = "any" an instance is any table, so leave length out', WHERE)
  end
  local shape = problem.shape_of(record)
  read_optimum(record, spec, shape)
  if spec.error ~= nil then
    record.error = callbacks.measure(callbacks.read(WHERE, "error", spec.error, shape))
  end
  record.mutate = spec.mutate and mutator(record, spec.mutate)
  return problem.publish(record, { algorithm = function(given) return new_algorithm(record, given) end })
end
