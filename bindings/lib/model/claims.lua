-- What an algorithm written in Lua declares about itself: its name, bound and guarantees.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"
local tables = require "lib.base.tables"

local CLAIMS = { "consistency", "robustness" }

---@param value any
---@return boolean
local function is_ratio(value)
  return type(value) == "number" and value > 0
end

---@param declared any
---@return string? fault
local function guarantees_fault(declared)
  if type(declared) ~= "table" then
    return "guarantees must be { consistency = ..., robustness = ... }, got " .. native.describe(declared)
  end
  for key, value in pairs(declared) do
    if key ~= CLAIMS[1] and key ~= CLAIMS[2] then
      return ("guarantees has the unknown key '%s'; %s"):format(tostring(key), check.suggest(key, CLAIMS))
    elseif not is_ratio(value) then
      return ("%s must be a number above 0, got %s"):format(key, native.describe(value))
    end
  end
end

---@param where string
---@param declared any
---@return (fun(settings: table): number, number)?
local function read_guarantees(where, declared)
  if declared == nil then
    return nil
  elseif type(declared) ~= "function" then
    local fault = guarantees_fault(declared)
    if fault then
      check.fail("%s: %s", where, fault)
    end
    declared = tables.copy(declared)
  end
  return function(settings)
    local claim = declared
    if type(declared) == "function" then
      claim = declared(instance.of(settings))
      local fault = guarantees_fault(claim)
      if fault then
        check.blame(declared, "%s", fault)
      end
    end
    return claim.consistency or claim.robustness or math.huge, claim.robustness or math.huge
  end
end

---@param where string
---@param declared any
---@return (fun(instance: table): number)?
local function read_bound(where, declared)
  if declared == nil then
    return nil
  elseif type(declared) ~= "function" then
    check.that(is_ratio(declared), where, "bound", "a function(instance) or a number above 0", declared)
    return function() return declared end
  end
  return function(checked)
    local bound = declared(instance.copy(checked))
    return is_ratio(bound) and bound
      or check.blame(declared, "bound must return a number above 0, got %s", native.describe(bound))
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
  return {
    problem = problem,
    scripted = true,
    name = check.text(where, "name", spec.name),
    bound = read_bound(where, spec.bound),
    guarantees = read_guarantees(where, spec.guarantees),
  },
    where
end
