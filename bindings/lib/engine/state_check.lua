-- Notices callbacks that keep state between trials, or sample from an rng of the script's own. A process keeps the
-- numbers of the first trials that it runs of a cell. Near the cell's end it repeats some, in an isolated copy
-- of itself, and compares. Only numbers that reach the results count, so a cache or a counter passes.
local Blocks = require "lib.engine.block"
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local isolated = require "lib.engine.isolated"
local measure = require "lib.engine.measure"
local metrics = require "lib.engine.metrics"
local native = require "native"

local KEPT_TRIALS = 64 -- blocks are kept until they hold this many
local KEPT_VALUES = 1 << 16 -- of one quantity in a block, since an instance may be huge
local SHARE = 0.03 -- of a cell's time, at most
local FREE_SECONDS = 0.004 -- on top of that, so that a short cell is checked too
local FIRST_CREDIT = 0.02 -- seconds
local CHARGE = 2 -- times the wait for a check, since this process pays for the fork again in page faults
local SLACK = 1.5 -- a repeat may be this much slower than the trials were
local GRACE_SECONDS = 0.02 -- before a repeat that is slower still is ended
local ROUNDING = 1e-9

local WARNING = "%s%s when a trial was repeated, so a callback keeps state between trials, or uses a clock or an rng "
  .. "of the script's own. The results then depend on -j, shards and resuming, and their intervals are wrong; keep "
  .. "what is learnt inside one instance, and sample from the rng that the callback is given"

---The seconds that checks may still take, by the callbacks' places. Sweeps and nested runs meet the same ones often.
---@type table<string, number>
local credits = {}

---One number for each trial of a block, or for each of its values.
---@class Quantity
---@field values hunch.vec
---@field place string # of the callback to blame
---@field what string # in words
---@field name? string # to follow those
---@field width? integer # values in a trial, if there are several

---@class KeptBlock
---@field index integer
---@field count integer
---@field quantities Quantity[]

---@class StateCheck
---@field private plan Plan
---@field private scenario Scenario
---@field private code string # the key of its credit
---@field private kept? KeptBlock[] # nil if the credit is used up, in which case the cell only adds to it
---@field private kept_trials integer
---@field private trials number # that this process has run of the cell
---@field private seconds number # that they took
local StateCheck = {}
StateCheck.__index = StateCheck

---@param plan Plan
---@param scenario Scenario
---@return string # equal for cells whose callbacks are written in the same places
local function code_of(plan, scenario)
  local code = scenario.place .. scenario.actual.place .. (scenario.predicted and scenario.predicted.place or "")
  for _, record in ipairs(scenario.algorithms) do
    code = code .. record.place
  end
  if plan.metrics then
    for _, name in ipairs(plan.measures.metrics) do
      code = code .. check.place_of(metrics.callback(plan, name).run)
    end
  end
  for _, name in ipairs(plan.series and plan.measures.series or {}) do
    code = code .. check.place_of(plan.series[name])
  end
  return code
end

---@param plan Plan
---@param scenario Scenario
---@return StateCheck? # nil if no code of the user's runs in a trial
function StateCheck.new(plan, scenario)
  if not (scenario.scripted or plan.reads_trials) then
    return nil
  end
  local code = code_of(plan, scenario)
  local self = { plan = plan, scenario = scenario, code = code, kept_trials = 0, trials = 0, seconds = 0 }
  credits[code] = credits[code] or FIRST_CREDIT
  if credits[code] > 0 then
    self.kept = {}
  end
  return setmetatable(self, StateCheck)
end

---@param batch Batch # measured
---@return Quantity[] # copies, each before those that it may have changed
function StateCheck:quantities(batch)
  local scenario, list = self.scenario, {}
  ---@type fun(values: hunch.vec, place: string, what: string, name: string?)
  local function add(values, place, what, name)
    table.insert(list, { values = values:slice(1, KEPT_VALUES), place = place, what = what, name = name })
  end
  add(batch.opt, scenario.place, "the instance or its OPT")
  if scenario.predicted and scenario.predicted.scripted and not scenario.structured then
    add(batch.predicted, scenario.predicted.place, "the prediction")
    list[#list].width = batch.width
  end
  add(batch.error, scenario.place, "the prediction or its error")
  for index, record in ipairs(scenario.algorithms) do
    add(batch.costs[index], record.place, "the cost of ", record.name)
  end
  for _, by_metric in ipairs(batch.metrics) do
    for index, values in ipairs(by_metric) do
      local name = self.plan.measures.metrics[index]
      add(values, check.place_of(metrics.callback(self.plan, name).run), "the metric ", name)
    end
  end
  for _, by_series in ipairs(batch.series) do
    for index, series in ipairs(by_series) do
      local name = self.plan.measures.series[index]
      add(series.checksums, check.place_of(self.plan.series[name]), "the series ", name)
    end
  end
  return list
end

---@return boolean # whether it should keep the next batch
function StateCheck:wants_more()
  return self.kept ~= nil and self.kept_trials < KEPT_TRIALS
end

---@param batch Batch # measured
function StateCheck:keep(batch)
  local wanted = math.ceil((KEPT_TRIALS - self.kept_trials) / batch.block) * batch.block
  local kept = { index = batch.first // batch.block, count = math.min(batch.count, wanted) }
  kept.quantities = self:quantities(batch)
  self.kept_trials = self.kept_trials + kept.count
  table.insert(self.kept, kept)
end

---Call it after each task.
---@param trials number
---@param seconds number
function StateCheck:count(trials, seconds)
  self.trials = self.trials + trials
  self.seconds = self.seconds + seconds
end

---@param blocks Blocks
---@param kept KeptBlock
---@param count integer # its first trials, to repeat
---@return Remark? # on the first number that has changed
function StateCheck:repeat_block(blocks, kept, count)
  local batch = blocks:draw_first(kept.index, count, kept.count)
  measure(blocks, self.plan)
  for index, now in ipairs(self:quantities(batch)) do
    local before = kept.quantities[index].values:slice(1, #now.values)
    local changed = (now.values - before):abs():gt(before:abs() * ROUNDING)
    local at = native.find_outside(1 - changed, "positive")
    if at then
      local change = now.what .. format.visible(now.name or "") .. " changed"
      return { trial = batch.first + (at - 1) // (now.width or 1) + 1, text = WARNING:format(now.place, change) }
    end
  end
end

---@param blocks Blocks
---@param trials integer
---@return Remark?
function StateCheck:repeat_first(blocks, trials)
  for _, kept in ipairs(self.kept) do
    local count = math.min(trials, kept.count)
    local remark = self:repeat_block(blocks, kept, count)
    if remark and count < kept.count then
      -- A callback with no rng may use math.random after the others, whose calls then depend on the count.
      native.limit_cpu(GRACE_SECONDS + SLACK * self.seconds)
      return self:repeat_block(blocks, kept, kept.count)
    elseif remark or count == trials then
      return remark
    end
    trials = trials - count
  end
end

---It changes the callbacks' state, so it must run in isolation.
---@param trials integer
---@return Remark?
function StateCheck:find_change(trials)
  local blocks = Blocks.new(self.scenario, self.plan.seed)
  -- A counter that has just come full circle shows only after one more step, so one trial goes first.
  local ok, result = xpcall(self.repeat_first, errors.explain, self, blocks, 1)
  if ok and not result and trials > 1 then
    ok, result = xpcall(self.repeat_first, errors.explain, self, blocks, trials - 1)
  end
  if ok then
    return result
  end
  local change = ("an error was raised (%s)"):format(format.visible(result --[[@as string]]))
  return { trial = blocks:trial(), text = WARNING:format(self.scenario.place, change) }
end

---Call it once, near the cell's end.
---@param total number # the cell's trials that the run had to do, in all its workers
---@return Remark? # a warning
function StateCheck:conclude(total)
  local per_trial = self.seconds / self.trials
  local earned = SHARE * per_trial * total
  credits[self.code] = credits[self.code] + earned
  local wanted = math.min(math.max(KEPT_TRIALS, total * SHARE / SLACK), self.kept_trials + 1)
  local trials = math.floor(math.min(wanted, (earned + FREE_SECONDS) / SLACK / per_trial))
  if not self.kept or trials == 0 or credits[self.code] <= 0 then -- cells that share a task began together
    return nil
  end
  local began = native.now()
  local remark = isolated(function() return self:find_change(trials) end, earned + GRACE_SECONDS)
  credits[self.code] = credits[self.code] - CHARGE * (native.now() - began)
  return remark
end

return StateCheck
