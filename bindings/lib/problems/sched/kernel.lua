-- OPT, the errors and the built-in schedulers' costs for a batch, in one call to the core.
local native = require "native"
local setting = require "lib.problems.sched.setting"
local tables = require "lib.base.tables"

---Some of a scenario's algorithms.
---@class Group
---@field indices integer[]
---@field records Scheduler[]

---@param made Scenario
---@param belongs fun(record: Scheduler): any
---@return Group
local function group_of(made, belongs)
  local group = { indices = {}, records = {} }
  for index, record in ipairs(made.algorithms) do
    if belongs(record) then
      table.insert(group.indices, index)
      table.insert(group.records, record)
    end
  end
  return group
end

---@param group Group
---@param batch Batch
---@return hunch.vec[]
local function costs_of(group, batch)
  local costs = {}
  for at, index in ipairs(group.indices) do
    costs[at] = batch.costs[index]
  end
  return costs
end

---@param made Scenario
---@param group Group # of preferential round-robins
---@return fun(batch: Batch) # fills opt, error and the group's costs, in the paper's own case
local function by_sorting(made, group)
  local lambdas = native.vec(#group.records)
  for at, record in ipairs(group.records) do
    lambdas[at] = record.lambda
  end
  local loop, width
  return function(batch)
    if width ~= batch.width then
      width = batch.width
      loop = native.sched_loop(width, made.actual.data)
    end
    loop:trials(batch.actual, batch.predicted, batch.opt, batch.error, lambdas, costs_of(group, batch))
  end
end

---Fills opt, error and the group's costs, in any setting.
---@param made Scenario
---@param group Group # of built-in schedulers
---@param batch Batch
local function by_events(made, group, batch)
  local jobs = tables.copy(made.settings)
  jobs.actual, jobs.predicted = batch.actual, batch.predicted
  jobs.release, jobs.weight = batch.columns.release, batch.columns.weight
  if native.workload_trials(jobs, batch.opt, batch.error, group.records, costs_of(group, batch)) then
    batch.lower_bound = true
  end
end

---@param made Scenario
---@return Kernel
return function(made)
  local built_in = group_of(made, function(record) return record.kind end)
  local unsortable = group_of(made, function(record) return record.kind and not record.lambda end)
  local score_sortable = by_sorting(made, group_of(made, function(record) return record.lambda end))
  local one_machine = setting.machines(made.settings) == 1
  local kernel = { takes = {} }
  for _, index in ipairs(built_in.indices) do
    kernel.takes[index] = true
  end

  kernel.run = function(batch)
    if one_machine and next(batch.columns) == nil then
      score_sortable(batch)
      if #unsortable.indices > 0 then
        by_events(made, unsortable, batch)
      end
    else
      by_events(made, built_in, batch)
    end
  end
  return kernel
end
