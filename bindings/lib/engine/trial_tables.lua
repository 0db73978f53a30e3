-- The table that a plain metric gets for a trial. Most metrics read a few of its fields, and an instance may be large,
-- so it starts with those that the metric has read before. Any other is added when it is first asked for.
local batches = require "lib.model.batch"
local native = require "native"

local TRIAL = "(trial)" -- the key of its place in the batch

---@class Trials
---@field private scenario Scenario
---@field private algorithm integer
---@field private is_read table<string, true>
local Trials = {}
Trials.__index = Trials

---@param scenario Scenario
---@param algorithm integer
---@return Trials
function Trials.new(scenario, algorithm)
  return setmetatable({ scenario = scenario, algorithm = algorithm, is_read = {} }, Trials)
end

---@param batch Batch
---@return userdata? # for each trial's error, or nil
local function error_placeholder(batch)
  if not batch.no_error then
    return native.placeholder(batch.error)
  elseif batch.no_error == batches.EVERY_TRIAL then
    return nil
  end
  local errors = {}
  for trial = 1, batch.count do
    errors[trial] = batches.error_of(batch, trial)
  end
  return native.placeholder(errors)
end

---@param batch Batch
---@return table<string, any> # the fields of a hunch.Trial, as placeholders
function Trials:fields(batch)
  local costs = batch.costs[self.algorithm]
  return {
    algorithm = self.scenario.algorithms[self.algorithm].name,
    cost = native.placeholder(costs),
    opt = native.placeholder(batch.opt),
    ratio = native.placeholder(native.ratios(costs, batch.opt)),
    error = error_placeholder(batch),
    instance = batches.instances(self.scenario, batch),
    details = batch.details and batch.details[self.algorithm],
    solution = batch.solutions,
  }
end

---@param fields table<string, any>
---@param is_read table<string, true>
---@return table # a metatable
local function class_of(fields, is_read)
  local class, templates = {}, {}

  ---@type fun(trial: table, key: any): any
  function class.__index(trial, key)
    if fields[key] == nil then
      return nil
    end
    is_read[key] = true
    templates[key] = templates[key] or native.template(fields[key])
    local value = templates[key]:get(rawget(trial, TRIAL))
    rawset(trial, key, value)
    return value
  end

  ---@type fun(trial: table): function, table
  function class.__pairs(trial)
    for key in pairs(fields) do
      local _ = trial[key]
    end
    trial[TRIAL] = nil
    return next, setmetatable(trial, nil)
  end
  return class
end

---@param batch Batch # scored
---@return table # a hunch.Trial, for `native.each`
function Trials:describe(batch)
  batch.is_lent = true -- since the metric may keep the table
  local fields = self:fields(batch)
  local described = { [TRIAL] = native.placeholder(native.vec(batch.count, 1):cumsum()) }
  for key in pairs(self.is_read) do
    described[key] = fields[key]
  end
  return setmetatable(described, class_of(fields, self.is_read))
end

return Trials
