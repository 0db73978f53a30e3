-- The interface that every problem meets, and the public face that it gets for it.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local scenario = require "lib.model.scenario"

local problem = {}

---@class Problem
---@field name string
---@field keys string[] # the settings, which an instance has beside actual and predicted
---@field instance_keys string[]
---@field length? string # the scenario's key for the length of the lists; nil if they are single numbers
---@field domain Domain # of the actual values
---@field check? fun(settings: table): string?
---@field prepare? fun(instance: table): any # work that OPT and the algorithms share
---@field opt fun(instance: table, shared: any): number
---@field error fun(instance: table): number
---@field perfect? fun(instance: table): any # the right prediction, if that is not `actual`
---@field block fun(width: integer): integer
---@field scorer fun(scenario: Scenario, coins: Coins): fun(batch: Batch) # fills opt, error and costs
---@field loop? fun(blocks: Blocks): function? # a quicker way to the tally of a subtree of full blocks
---@field exact? fun(scenario: Scenario): table[]
---@field audit fun(record: Algorithm, where: string, options: any): hunch.Audit

---@alias Coins fun(algorithm: integer): hunch.Rng # starts an algorithm's stream for the block

---@param made Scenario
---@param batch Batch
---@param trial integer
---@return table # one trial of the batch
function problem.instance_at(made, batch, trial)
  local settings = made.settings
  if not made.problem.length then
    return instance.of(settings, batch.actual[trial], batch.predicted[trial])
  elseif batch.count == 1 then
    return instance.of(settings, batch.actual, batch.predicted)
  end
  local first, last = (trial - 1) * batch.width + 1, trial * batch.width
  return instance.of(settings, batch.actual:slice(first, last), batch.predicted:slice(first, last))
end

---Completes a problem, and adds opt, error and scenario to its public table.
---@generic T: table
---@param record table
---@param public T
---@return T
function problem.publish(record, public)
  record.instance_keys = instance.keys(record, "actual", "predicted")
  record.error = record.error or instance.distance

  ---@param given table
  ---@return number
  function public.opt(given)
    local checked = instance.check(record, record.name .. ".opt", given, "predicted")
    if record.prepare and not checked.predicted then
      checked.predicted = record.length and native.vec(checked.actual) or checked.actual
    end
    return numbers.result(record.name .. ".opt", record.opt(checked, record.prepare and record.prepare(checked)))
  end

  ---@param given table
  ---@return number
  function public.error(given)
    return numbers.result(record.name .. ".error", record.error(instance.check(record, record.name .. ".error", given)))
  end

  ---@param spec table
  ---@return hunch.Scenario
  function public.scenario(spec)
    return scenario.new(record, spec)
  end

  return check.public(public)
end

return problem
