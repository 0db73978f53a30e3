-- A batch: the trials of one block, as generators fill them in and scorers read them.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local native = require "native"

local batches = {}

---Trials lie one after another in `actual`, `predicted` and each column. No callback ever gets these vecs.
---@class Batch
---@field index integer # the block, from 0
---@field first integer # the trials before it
---@field count integer
---@field width integer
---@field actual hunch.vec
---@field predicted hunch.vec
---@field columns table<string, hunch.vec> # those of the problem's further lists that it has
---@field predictions? any[] # by trial, in place of `predicted`, if they have a shape of their own
---@field instances? table[] # by trial, in place of all those, for the domain "any"
---@field opt hunch.vec
---@field error hunch.vec
---@field costs hunch.vec[]
---@field details? any[][] # by algorithm and trial: the second value of a Lua `cost`, if a metric may want it
---@field metrics? hunch.vec[][] # by algorithm and metric
---@field lower_bound? boolean # some OPT in it is only a lower bound
---@field no_error? table<integer, true> # the trials that have no defined error
---@field remarks? table<string, Remark>
---@field cursor hunch.vec # [1] is the item at work, so that an error can name its trial
---@field stride integer # items in a trial
---@field has_actual boolean # the actual values are drawn

---Something that was noticed, and the first trial in which it was.
---@class Remark
---@field trial integer
---@field text? string # a warning for the user

---@param batch Batch
---@param key string # a cell keeps one remark for each key
---@param trial integer # in the batch
---@param text? string
function batches.remark(batch, key, trial, text)
  batch.remarks = batch.remarks or {}
  batch.remarks[key] = batch.remarks[key] or { trial = batch.first + trial, text = text }
end

---@param batch Batch
---@param trial integer
---@return number? # nil where no error is defined
function batches.error_of(batch, trial)
  if not (batch.no_error and batch.no_error[trial]) then
    return batch.error[trial]
  end
  return nil
end

---Says that this trial is at work, whatever the stride.
---@param batch Batch
---@param trial integer
function batches.point_at(batch, trial)
  batch.cursor[1] = (trial - 1) * batch.stride + 1
end

---@param batch Batch
---@param name string # "actual", "predicted" or a column
---@return hunch.vec # where its values go
function batches.room_for(batch, name)
  if name == "actual" or name == "predicted" then
    return batch[name]
  end
  batch.columns[name] = batch.columns[name] or native.vec(#batch.actual)
  return batch.columns[name]
end

---Sets one trial's list. Where each trial has a length of its own, a batch has one trial, and `actual` sets its width.
---@param batch Batch
---@param name string
---@param trial integer
---@param list hunch.vec
function batches.put(batch, name, trial, list)
  if name == "actual" and #list ~= batch.width then
    batch.width = #list
    batch.actual = native.vec(#list)
    batch.predicted = native.vec(#list)
  elseif #list ~= batch.width then
    check.fail("scenario: actual and %s must be of one length, got %d and %d", name, batch.width, #list)
  end
  native.put(batches.room_for(batch, name), (trial - 1) * batch.width, list)
end

---@param problem Problem
---@param batch Batch
---@param values hunch.vec # of the whole batch
---@param trial integer
---@return number|hunch.vec # which may be the batch's own
function batches.part(problem, batch, values, trial)
  if not problem.length then
    return values[trial]
  elseif batch.count == 1 then
    return values
  end
  return values:slice((trial - 1) * batch.width + 1, trial * batch.width)
end

---@param scenario Scenario
---@param batch Batch
---@param trial integer
---@return table # one trial of the batch, which must not be changed
function batches.instance_at(scenario, batch, trial)
  if batch.instances then
    return batch.instances[trial]
  end
  local problem = scenario.problem
  local predicted = batch.predictions and batch.predictions[trial]
  if predicted == nil then
    predicted = batches.part(problem, batch, batch.predicted, trial)
  end
  local made = instance.of(scenario.settings, batches.part(problem, batch, batch.actual, trial), predicted)
  for name, values in pairs(batch.columns) do
    made[name] = batches.part(problem, batch, values, trial)
  end
  return made
end

return batches
