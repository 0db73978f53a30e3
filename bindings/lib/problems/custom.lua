-- hunch.problem: a whole problem written in Lua.
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local claims = require "lib.model.claims"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local problem = require "lib.model.problem"
local search = require "lib.audit.search"

local WHERE = "hunch.problem"
local RESERVED = { actual = true, predicted = true, instance = true, algorithms = true, seed = true, steps = true }

---Wraps a callback so that it gets a copy of the instance, and must return a cost.
---@param name string
---@param callback? function
---@return function?
local function measure(name, callback)
  return callback
    and function(checked, first, second)
      local result = callback(instance.copy(checked), first, second)
      if not (check.is_finite(result) and result >= 0) then
        check.blame(callback, "%s must return a finite number of at least 0, got %s", name, native.describe(result))
      end
      return result
    end
end

---@param callback? function
---@return function? # which gives the callback a copy of the instance
local function on_copy(callback)
  return callback and function(checked) return (callback(instance.copy(checked))) end
end

---@param callback? fun(settings: table): any
---@return (fun(settings: table): string?)?
local function checker(callback)
  return callback
    and function(settings)
      local fault = callback(instance.of(settings))
      if fault and type(fault) ~= "string" then
        check.blame(callback, "check must return a message or nothing, got %s", native.describe(fault))
      end
      return fault
    end
end

---@param made Scenario
---@param coins Coins
---@return fun(batch: Batch)
local function scorer(made, coins)
  local record = made.problem
  return function(batch)
    local instances, shared = {}, {}
    for trial = 1, batch.count do
      batch.cursor[1] = trial
      instances[trial] = problem.instance_at(made, batch, trial)
      shared[trial] = record.prepare and record.prepare(instances[trial])
      batch.opt[trial] = record.opt(instances[trial], shared[trial])
      batch.error[trial] = record.error(instances[trial])
    end
    for index, each in ipairs(made.algorithms) do
      local rng, costs = coins(index), batch.costs[index]
      for trial = 1, batch.count do
        batch.cursor[1] = trial
        costs[trial] = each.cost(instances[trial], rng, shared[trial])
      end
    end
  end
end

---@param record Problem
---@param spec any
---@return hunch.Algorithm
local function new_algorithm(record, spec)
  local made, where = claims(record, spec, "cost", "check", "methods")
  check.optional(where, spec, "function", "check")
  check.optional(where, spec, "table", "methods")
  made.cost = measure("cost", check.type(where, "cost", spec.cost, "function"))
  made.check, made.methods = checker(spec.check), {}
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
  local keys, taken = {}, setmetatable({}, { __index = RESERVED })
  ---@type fun(what: string, key: any): string
  local function claim(what, key)
    if taken[check.text(WHERE, what, key)] then
      check.fail("%s: the key '%s' is taken; choose another", WHERE, key)
    end
    taken[key] = true
    return key
  end
  if spec.length ~= nil then
    claim("length", spec.length)
  end
  check.optional(WHERE, spec, "table", "keys")
  for index, key in ipairs(next(spec.keys or {}) and check.array(WHERE, "keys", spec.keys) or {}) do
    keys[index] = claim("each key", key)
  end
  return keys
end

---@param spec hunch.ProblemSpec
---@return hunch.Problem
return function(spec)
  check.keys(WHERE, spec, { "name", "keys", "length", "domain", "check", "prepare", "opt", "error", "perfect" })
  check.optional(WHERE, spec, "function", "check", "prepare", "error", "perfect")
  local record = {
    name = check.text(WHERE, "name", spec.name),
    keys = read_keys(spec),
    length = spec.length,
    domain = spec.domain == nil and "real"
      or check.choice(WHERE, "domain", spec.domain, format.sorted_keys(domains.rules)),
    check = checker(spec.check),
    prepare = on_copy(spec.prepare),
    perfect = on_copy(spec.perfect),
    opt = measure("opt", check.type(WHERE, "opt", spec.opt, "function")),
    error = measure("error", spec.error),
    block = function(width) return math.max(1, 64 // width) end,
    scorer = scorer,
    audit = search.audit,
  }
  return problem.publish(record, { algorithm = function(given) return new_algorithm(record, given) end })
end
