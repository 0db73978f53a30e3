-- Runs a function that takes the values of many trials at once. Its results do not depend on how many it gets.
local batches = require "lib.model.batch"
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local native = require "native"
local tables = require "lib.base.tables"

local vectorized = {}

local ROUNDING = 1e-9
local MANY_TRIALS, FEW_NUMBERS = 32, 4

local random = math.random

---@alias VectorCall fun(batch: Batch, first: integer, last: integer): any # calls the function on those trials

---@param callback Callback
---@param call VectorCall
---@param batch Batch
---@param first integer
---@param last integer
---@return hunch.vec
local function values_of(callback, call, batch, first, last)
  return callbacks.returned_vec(callback, call(batch, first, last), last - first + 1)
end

---@param batch Batch
---@param values hunch.vec # by trial
---@return integer[] # the last trial, and those among the first with the least and the greatest value and actual value
local function telling_trials(batch, values)
  local trials = { batch.count }
  for _, list in ipairs { values, batch.width == 1 and batch.actual or nil } do
    local first = list:slice(1, MANY_TRIALS)
    tables.extend(trials, { first:argmin(), first:argmax() })
  end
  return trials
end

---A function such as `v - v:mean()` mixes its trials, and shows it when it is given one alone.
---@param callback Callback
---@param call VectorCall
---@param batch Batch
---@param values hunch.vec # that it gave for all of them, which are finite
local function check_independent(callback, call, batch, values)
  for _, trial in ipairs(telling_trials(batch, values)) do
    local among_all, alone = values[trial], values_of(callback, call, batch, trial, trial)[1]
    local agree = math.abs(alone - among_all) <= ROUNDING * math.abs(among_all)
    if not agree then
      batch.cursor:move(trial)
      local pattern = "a vectorized %s must treat each trial on its own, but one trial got %s alone, and %s among "
        .. "others; to take the lesser of two values use :clamp or :select, since :min and :sum go over all trials"
      check.blame(callback.run, pattern, callback.name, format.exact(alone), format.exact(among_all))
    end
  end
end

---Calls the function at the start of the first block's streams, and leaves them as they were.
---@param call VectorCall
---@param batch Batch
---@param first integer
---@param last integer
---@return string? # where the rng and math.random stood afterwards; nil if it failed or used neither
local function streams_after(call, batch, first, last)
  batch.cursor:move(1)
  local ok = errors.attempt(call, batch, first, last)
  local draws = batch.cursor:undo()
  return ok and draws and ("%d %d"):format(native.position(batch.rng), random(0)) or nil
end

---Trials that share a random number are not independent, so their interval would be far too narrow.
---Such a function uses as many random numbers for either half of a block as for all of it.
---@param callback Callback
---@param call VectorCall
---@param batch Batch
local function check_own_random_numbers(callback, call, batch)
  local count = math.min(batch.count, batch.block)
  local half = count // 2
  local after_all = half > 0 and streams_after(call, batch, 1, count)
  if not after_all or after_all ~= streams_after(call, batch, 1, half) then
    return
  elseif after_all == streams_after(call, batch, half + 1, count) then
    local pattern = "a vectorized %s must sample for each trial, but all its trials share the same random numbers; "
      .. "give the rng a count, as in rng:uniform(0, 1, #instance.actual), or use a plain function"
    check.blame(callback.run, pattern, callback.name)
  end
end

---A noise model may keep state, so it is not called again as a cost is. This only counts its random numbers.
---@param model Model # vectorized, for single numbers
---@param batch Batch # whose last block it has just predicted
function vectorized.warn_of_shared_noise(model, batch)
  local reached, in_block = native.position(batch.rng), (batch.count - 1) % batch.block + 1
  batch.cursor:finish()
  batch.cursor:move(batch.count)
  for _ = 1, in_block >= MANY_TRIALS and FEW_NUMBERS or 0 do
    batch.rng:uniform(0, 1)
    if native.position(batch.rng) == reached then
      local text = "%sthe vectorized model gives many trials the same random number, so the intervals are far too "
        .. "narrow; give the rng a count, as in rng:normal(0, 1, #actual)"
      batches.remark(batch, "shared_noise", 1, text:format(model.place))
    end
  end
  batch.cursor:undo()
end

---Raises the error that a block gave, at the first trial with which the function gives it.
---@param call VectorCall
---@param batch Batch
---@param first integer
---@param last integer
---@param fault any
local function raise_at_trial(call, batch, first, last, fault)
  local culprit = first
  for trial = first, last do
    batch.cursor:undo()
    batch.cursor:move(first)
    local ok, again = errors.attempt(call, batch, first, trial)
    if not ok and again == fault then
      culprit = trial
      break
    end
  end
  batch.cursor:move(culprit)
  error(fault, 0)
end

---Each block has a stream of its own, so a function that draws gets one block at a time. Any other gets them all.
---@param callback Callback
---@param call VectorCall
---@param domain Domain # of its values
---@return fun(batch: Batch, into: hunch.vec)
function vectorized.runner(callback, call, domain)
  local draws, is_checked = false, false
  ---@type fun(batch: Batch): hunch.vec?
  local function at_once(batch)
    batch.cursor:finish()
    batch.cursor:move(1)
    local ok, values = errors.attempt(values_of, callback, call, batch, 1, batch.count)
    draws = batch.cursor:undo()
    if draws then
      check_own_random_numbers(callback, call, batch)
      return nil
    elseif not ok then
      return nil
    elseif not is_checked and batch.count > 1 and not native.find_outside(values, "real") then
      is_checked = true
      values = native.vec(values) -- the function may fill the same vec again
      check_independent(callback, call, batch, values)
    end
    return values
  end
  return function(batch, into)
    local values = not draws and at_once(batch)
    if values then
      native.put(into, 0, values)
    else
      for first, last in batches.blocks(batch) do
        local ok, result = errors.attempt(call, batch, first, last)
        if not ok then
          raise_at_trial(call, batch, first, last, result)
        end
        native.put(into, first - 1, callbacks.returned_vec(callback, result, last - first + 1))
      end
    end
    local at = native.find_outside(into, domain)
    if at then
      batch.cursor:move(at)
      callbacks.refuse_value(callback, into[at], domain)
    end
  end
end

---@param scenario Scenario # of single numbers
---@param batch Batch
---@param first integer
---@param last integer
---@return table # an instance whose values are vecs. It lacks a prediction that is not numbers
function vectorized.instances(scenario, batch, first, last)
  local predicted = not batch.predictions and batch.predicted:slice(first, last) or nil
  local made = { actual = batch.actual:slice(first, last), predicted = predicted }
  for key, value in pairs(scenario.settings) do
    made[key] = tables.deep_copy(value)
  end
  return made
end

---@param scenario Scenario
---@param callback Callback # an opt, an error or a cost
---@param takes { rng: boolean?, shared: boolean? }
---@return fun(batch: Batch, into: hunch.vec)
function vectorized.of_instances(scenario, callback, takes)
  return vectorized.runner(callback, function(batch, first, last)
    if batch.predictions and callback.name == "error" then
      check.blame(callback.run, "a vectorized error takes only numbers for a prediction; use a plain function")
    end
    local trials = vectorized.instances(scenario, batch, first, last)
    local shared = takes.shared and batch.shared and table.move(batch.shared, first, last, 1, {}) or nil
    if takes.rng then
      return callback.run(trials, batch.rng, shared)
    end
    return callback.run(trials, shared)
  end, "nonnegative")
end

return vectorized
