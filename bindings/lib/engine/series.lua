-- The stages that tally the user's series of a scored batch. No trial's list is kept: it goes into the moments of its
-- block at once, and blocks merge along the same tree as the scores.
local Trials = require "lib.engine.trial_tables"
local check = require "lib.base.check"
local format = require "lib.base.format"
local limits = require "lib.base.limits"
local native = require "native"

---One series of one algorithm.
---@class Series
---@field private run fun(trial: hunch.Trial): any
---@field private subject string # for messages
---@field private trials Trials
---@field private length? integer # in the first trial that it met
---@field private first_trial? integer # that one
local Series = {}
Series.__index = Series

---@class SeriesOfBatch
---@field moments string
---@field checksums hunch.vec # by trial

---@param pattern string
---@param ... any
function Series:refuse(pattern, ...)
  check.blame(self.run, "%s %s", self.subject, pattern:format(...))
end

---@param list any
---@param trial integer
function Series:check_length(list, trial)
  local length, description = native.list_length(list)
  if not length then
    self:refuse("must be a list of numbers, got %s", description)
  elseif length == 0 then
    self:refuse "is an empty list; return at least one number in every trial"
  elseif length > limits.series then
    self:refuse("has %d values, and the limit is %d; return only every tenth, or fewer", length, limits.series)
  elseif not self.length then
    self.length, self.first_trial = length, trial
  elseif length ~= self.length then
    local pattern = "has %s, but had %d in trial %d; pad or cut the lists to one length"
    self:refuse(pattern, format.count(length, "value"), self.length, self.first_trial)
  end
end

---@param batch Batch
---@param described table # its trials
---@param checksums hunch.vec
---@param block integer # in the batch, from 0
---@return string # the moments
function Series:of_block(batch, described, checksums, block)
  local accumulator
  ---@type fun(trial: hunch.Trial): number
  local function run(trial)
    local list = self.run(trial)
    self:check_length(list, batch.first + batch.cursor:trial())
    accumulator = accumulator or native.series_accumulator(self.length)
    local checksum, index = accumulator:add(list)
    if not checksum then
      self:refuse("must have only finite numbers, got %s at index %d", native.describe(list[index]), index)
    end
    return checksum --[[@as number]]
  end
  local call = { run = run, arguments = { described }, into = checksums, rule = "real" }
  call.otherwise = function() self:refuse "is too large for a double; scale the values down" end
  native.each(batch.cursor, { call }, block * batch.block + 1, math.min((block + 1) * batch.block, batch.count))
  return accumulator:moments()
end

---@param batch Batch # scored
---@return SeriesOfBatch
function Series:of_batch(batch)
  local described, checksums = self.trials:describe(batch), native.vec(batch.count)
  ---@type fun(start: integer, count: integer): string
  local function subtree(start, count)
    if count == 1 then
      return self:of_block(batch, described, checksums, start)
    end
    local half = 1
    while 2 * half < count do
      half = 2 * half
    end
    local earlier = subtree(start, half)
    return native.merge_series(earlier, subtree(start + half, count - half)) --[[@as string]]
  end
  return { moments = subtree(0, (batch.count + batch.block - 1) // batch.block), checksums = checksums }
end

---@param scenario Scenario
---@param plan Plan
---@return Stage[] # which fill `batch.series`
return function(scenario, plan)
  local list = {}
  for algorithm, record in ipairs(scenario.algorithms) do
    for index, name in ipairs(plan.measures and plan.measures.series or {}) do
      local series = setmetatable({
        run = plan.series[name],
        subject = format.visible(("the series %s of %s"):format(name, record.name)),
        trials = Trials.new(scenario, algorithm),
      }, Series)
      ---@type fun(batch: Batch)
      local function run(batch)
        batch.series[algorithm] = batch.series[algorithm] or {}
        batch.series[algorithm][index] = series:of_batch(batch)
      end
      table.insert(list, { run = run, purpose = native.purpose("series:" .. name) })
    end
  end
  return list
end
