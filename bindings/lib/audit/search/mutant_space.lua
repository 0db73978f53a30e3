-- Instances of any shape, as a space to search: some that are given, and wherever the problem's `mutate` leads.
local instance = require "lib.model.instance"
local native = require "native"
local raise = require "lib.base.raise"
local right = require "lib.audit.claims.right_predictions"
local tables = require "lib.base.tables"

local WORK, FEWEST_STEPS, MOST_STEPS = 1000000, 200, 16000 -- the steps are WORK / values, within these limits
local AGAIN = 0.3 -- the chance of a further mutation in one step, since some gains need two changes at once

---@class MutantSpace: Space
---@field private problem Problem
---@field private given table[]
---@field private own_error? fun(instance: table): number
local MutantSpace = { climbers = 8, enough = 1e12 }
MutantSpace.__index = MutantSpace

---@param value any
---@return integer # how many numbers and other single values it holds
local function size_of(value)
  if native.is_vec(value) then
    return #value
  elseif not tables.is_open(value) then
    return 1
  end
  local size = 0
  for _, item in next, value do
    size = size + size_of(item)
  end
  return size
end

---@param problem Problem
---@param given table[] # checked instances
---@param rng hunch.Rng
---@param own_error? fun(instance: table): number
---@return MutantSpace
function MutantSpace.new(problem, given, rng, own_error)
  local largest = 1
  for _, checked in ipairs(given) do
    largest = math.max(largest, size_of(checked))
  end
  local steps = math.max(FEWEST_STEPS, math.min(MOST_STEPS, WORK // largest))
  local space = { problem = problem, given = given, rng = rng, own_error = own_error, steps = steps }
  return setmetatable(space, MutantSpace)
end

---@return table[]
function MutantSpace:starts()
  return self.given
end

---@param checked table
---@return table
function MutantSpace:neighbour(checked)
  local problem, changed = self.problem, checked
  repeat
    changed = problem.mutate(changed, self.rng)
  until self.rng:bernoulli(AGAIN) == 0
  for _, key in ipairs(instance.keys(problem)) do
    if not tables.equal(changed[key], checked[key]) then
      raise("%s: mutate changed %s, but claims are for fixed settings; sweep it instead", problem.name, key)
    end
  end
  return changed
end

---@param checked table
---@return number?
function MutantSpace:error(checked)
  return (self.own_error or self.problem.error)(checked)
end

---@param checked table
function MutantSpace:add_start(checked)
  table.insert(self.given, checked)
end

---Without `mutate`, no instance is made up, not even by mending a prediction.
---@param checked table
---@param is_right boolean # the prediction must be
---@return table?
function MutantSpace:build(checked, is_right)
  if not is_right then
    return checked
  elseif self.problem.mutate then
    return right.make(self.problem, checked, self.own_error)
  elseif right.holds(self.problem, checked, self.own_error) then
    return checked
  end
end

return MutantSpace
