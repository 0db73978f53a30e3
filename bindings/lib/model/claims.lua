-- What an algorithm written in Lua declares about itself: its name, bound and guarantees.
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local tables = require "lib.base.tables"

local CLAIMS = { "consistency", "robustness" }
local RULES = {
  min = "a number above 0",
  max = 'a number from 0 to 1 (with goal = "max" a ratio is gain / OPT, so a gain of OPT / c is 1 / c)',
}

---@param problem Problem
---@param value any
---@return boolean
local function is_ratio(problem, value)
  if type(value) ~= "number" then
    return false
  elseif problem.goal == "max" then
    return value >= 0 and value <= 1 + 1e-9
  end
  return value > 0
end

---@param problem Problem
---@param declared any
---@return string? fault
local function guarantees_fault(problem, declared)
  if type(declared) ~= "table" then
    return "guarantees must be { consistency = ..., robustness = ... }, got " .. native.describe(declared)
  end
  for _, key in ipairs(format.sorted_keys(declared)) do
    if not tables.has(CLAIMS, key) then
      return ("guarantees has the unknown key '%s'; %s"):format(tostring(key), check.suggest(key, CLAIMS))
    elseif not is_ratio(problem, declared[key]) then
      return ("%s must be %s, got %s"):format(key, RULES[problem.goal], native.describe(declared[key]))
    end
  end
end

---@param problem Problem
---@param claim hunch.Guarantees
---@return number consistency
---@return number robustness
local function both(problem, claim)
  local robustness = claim.robustness or algorithm.no_claim(problem)
  return claim.consistency or robustness, robustness
end

---@param problem Problem
---@param where string
---@param declared any
---@return (fun(settings: table): number, number)?
local function read_guarantees(problem, where, declared)
  if declared == nil then
    return nil
  elseif type(declared) ~= "function" then
    local fault = guarantees_fault(problem, declared)
    if fault then
      check.fail("%s: %s", where, fault)
    end
    local consistency, robustness = both(problem, declared)
    return function() return consistency, robustness end
  end
  return function(settings)
    local claim = declared(instance.copy(instance.of(settings)))
    local fault = guarantees_fault(problem, claim)
    if fault then
      check.blame(declared, "%s", fault)
    end
    return both(problem, claim)
  end
end

---@param problem Problem
---@param where string
---@param declared any
---@return (fun(instance: table): number)?
local function read_bound(problem, where, declared)
  local rule = RULES[problem.goal]
  if declared == nil then
    return nil
  elseif type(declared) ~= "function" then
    check.that(is_ratio(problem, declared), where, "bound", "a function(instance) or " .. rule, declared)
    return function() return declared end
  end
  return function(checked)
    local bound = declared(instance.copy(checked))
    if problem.goal == "max" and type(bound) == "number" and bound < 0 then
      return 0 -- a formula such as 1 - error / OPT runs out, and then claims nothing
    elseif not is_ratio(problem, bound) then
      check.blame(declared, "bound must return %s, got %s", rule, native.describe(bound))
    end
    return bound
  end
end

---Starts the record of an algorithm from the user's table.
---@param problem Problem
---@param spec any
---@param ... string # the problem's own keys
---@return table record
---@return string where
return function(problem, spec, ...)
  local where = problem.name .. ".algorithm"
  check.keys(where, spec, { "name", "bound", "guarantees", ... })
  local record = {
    problem = problem,
    scripted = true,
    structured = true,
    made_from = tables.copy(spec),
    name = check.text(where, "name", spec.name),
    bound = read_bound(problem, where, spec.bound),
    guarantees = read_guarantees(problem, where, spec.guarantees),
  }
  return record, where
end
