-- Measures an algorithm's ratio on single instances. Bounds speak of expected cost, so an algorithm
-- that draws is run many times, and exceeds a limit only when chance cannot explain it.
local algorithm = require "lib.model.algorithm"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local native = require "native"
local numbers = require "lib.base.numbers"

---@class Meter
---@field record Algorithm
---@field rng hunch.Rng
---@field draws boolean # it has been seen to draw
---@field hurried? boolean # a simulation should give up early
---@field skipped? { count: integer, first: string }
---@field private probes integer
---@field private budget integer # runs left for settling doubtful cases
local Meter = { SIGMAS = 5 }
Meter.__index = Meter

---@param ratio number
---@param limit number
---@return boolean # whether the ratio is above the limit by more than rounding
function Meter.above(ratio, limit)
  return ratio > limit * (1 + 1e-9)
end

---An optimal result breaks no bound, so the formula is not asked: where OPT is 0, it may be 0/0.
---@param record Algorithm
---@param checked table
---@param ratio number
---@return number
function Meter.bound(record, checked, ratio)
  return ratio > 1 and algorithm.bound(record, checked) or math.huge
end

---@param record Algorithm
---@param seed integer
---@return Meter
function Meter.new(record, seed)
  return setmetatable({ record = record, rng = native.rng(seed), draws = false, probes = 0, budget = 400000 }, Meter)
end

---An audit tries instances that an algorithm may not be written for. One that raises an error is passed over.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T?
function Meter:tolerate(action, ...)
  local ok, result = errors.attempt(action, ...)
  if ok then
    return result
  end
  self.skipped = self.skipped or { count = 0, first = result }
  self.skipped.count = self.skipped.count + 1
end

---Calls `action`, and notes whether it used the rng or math.random.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T
function Meter:watch(action, ...)
  if self.draws or not self.record.scripted then
    return action(...)
  end
  self.probes = self.probes + 1
  math.randomseed(self.probes)
  local position, first = native.position(self.rng), math.random(0)
  math.randomseed(self.probes)
  local result = action(...)
  self.draws = native.position(self.rng) ~= position or math.random(0) ~= first
  return result
end

---@param meter Meter
---@param checked table
---@param runs integer
---@return number mean
---@return number margin
local function average(meter, checked, runs)
  local record = meter.record
  local shared = record.problem.prepare and record.problem.prepare(checked)
  local opt = record.problem.opt(checked, shared)
  local mean, squares = meter:watch(record.cost, checked, meter.rng, shared, meter.hurried), 0
  runs = meter.draws and runs or 1
  for run = 2, runs do
    local gap = record.cost(checked, meter.rng, shared, meter.hurried) - mean
    mean, squares = mean + gap / run, squares + gap * gap * (run - 1) / run
  end
  return numbers.ratio(mean, opt),
    squares > 0 and opt > 0 and Meter.SIGMAS * math.sqrt(squares / (runs - 1) / runs) / opt or 0
end

---@param checked table
---@param runs integer # if the algorithm draws
---@return number mean
---@return number margin # five standard errors
function Meter:ratio(checked, runs)
  local ok, mean, margin = errors.attempt(average, self, checked, runs)
  if not ok then
    error(("%s\n  on the instance %s"):format(mean, format.lua(checked)), 0)
  end
  return mean, margin
end

---@param checked table
---@param ratio? number # a first measurement
---@return hunch.Violation? # if the algorithm exceeds its bound here
function Meter:violation(checked, ratio)
  ratio = ratio or self:ratio(checked, 1)
  local bound, margin = Meter.bound(self.record, checked, ratio), 0
  if not Meter.above(ratio, bound) then
    return nil
  end
  for _, runs in ipairs(self.draws and { 20, 400, 8000 } or {}) do
    if self.budget < runs then
      return nil
    end
    self.budget = self.budget - runs
    ratio, margin = self:ratio(checked, runs)
    if not Meter.above(ratio, bound) then
      return nil
    end
  end
  return Meter.above(ratio - margin, bound) and { instance = checked, ratio = ratio, bound = bound } or nil
end

return Meter
