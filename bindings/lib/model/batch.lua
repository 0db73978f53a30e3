-- A batch: the trials of one block or of several, as the stages of a trial hand them on.
local native = require "native"

local batches = {}

---Trials lie one after another in `actual`, `predicted` and each column. No callback ever gets these vecs.
---@class Batch
---@field first integer # the trials before it
---@field count integer
---@field block integer # trials in a block, each of which has random streams of its own
---@field width integer # values in a trial
---@field cursor native.Cursor # the trial at work, so that an error can name it
---@field rng hunch.Rng # on the stream of the cursor's block
---@field kept_draws? table # where the cursor keeps draws for later cells, which have the same seed
---@field actual hunch.vec
---@field predicted hunch.vec
---@field columns table<string, hunch.vec> # those of the problem's further lists that it has
---@field predictions? native.Template # in place of `predicted`, if they have a shape of their own
---@field first_structured? integer # the first trial whose prediction has
---@field instances? native.Template # in place of `actual`, if an instance is any table
---@field has_actual? boolean # the actual values are there
---@field is_complete? boolean # so is the rest of each instance
---@field template? native.Template # of the instances, as far as they are there
---@field solutions? native.Template # from the problem's `solve`
---@field shared? any[] # by trial, from its `prepare`
---@field opt hunch.vec
---@field error hunch.vec
---@field costs hunch.vec[]
---@field details? native.Template[] # by algorithm: the second value of a Lua `cost`, if a metric may want it
---@field metrics hunch.vec[][] # by algorithm and metric
---@field series SeriesOfBatch[][] # by algorithm and series
---@field is_lent? boolean # a metric may still read its vecs, so the next batch needs others
---@field lower_bound? boolean # some OPT in it is only a bound
---@field no_error? table<integer, true> # the trials that have no defined error
---@field remarks? table<string, Remark>

---Something that was noticed, and the first trial in which it was.
---@class Remark
---@field trial integer
---@field text? string # a warning for the user

---For `no_error`.
---@type table<integer, true>
batches.EVERY_TRIAL = setmetatable({}, { __index = function() return true end })

---@param actual hunch.vec
---@param predicted hunch.vec
---@param width integer
---@param rng hunch.Rng # which it takes as it is
---@return Batch # for work outside a run. It has no scores
function batches.on_stream(actual, predicted, width, rng)
  local count = width > 0 and #actual // width or 1
  local batch = { first = 0, count = count, block = math.max(count, 1), width = width, columns = {} }
  batch.actual, batch.predicted = actual, predicted
  batch.rng, batch.cursor = rng, native.cursor(rng)
  return batch
end

---Goes through the blocks, and moves the cursor to each.
---@param batch Batch
---@return fun(): integer?, integer # its first trial and its last
function batches.blocks(batch)
  local last = 0
  return function()
    local first = last + 1
    if first > batch.count then
      return nil, last
    end
    last = math.min(last + batch.block, batch.count)
    batch.cursor:move(first)
    return first, last
  end
end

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

---@param scenario Scenario
---@param batch Batch
---@return native.Template # which gives each trial's instance, as a new copy each time
function batches.instances(scenario, batch)
  batch.template = batch.template or native.template(scenario.problem.shape.describe(scenario, batch))
  return batch.template
end

---@param scenario Scenario
---@param batch Batch
---@param trial integer
---@return table
function batches.instance_at(scenario, batch, trial)
  return batches.instances(scenario, batch):get(trial)
end

return batches
