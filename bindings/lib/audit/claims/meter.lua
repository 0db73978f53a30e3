-- Measures an algorithm's ratio on single instances, and notes what it meets on the way: that the algorithm is
-- randomized, that it beats OPT, and the cases that had to be skipped.
local algorithm = require "lib.model.algorithm"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local goal = require "lib.audit.claims.goal"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

---Cases that were skipped for one reason.
---@class Omission
---@field reason "failed"|"budget"|"lower_bound"|"too_many"|"too_slow"|"too_long"
---@field count integer
---@field first string # the first error, or else the reason in words

---@class Meter
---@field record Algorithm
---@field rng hunch.Rng
---@field randomized boolean # it has been seen to use random numbers
---@field hurried? boolean # a simulation should give up early
---@field omissions Omission[]
---@field violations table<Claim|"opt", Violation> # the first of each claim, and the first run that beat OPT
---@field private probes integer
---@field private counted table<string, true> # the instances that were skipped, by their hashes
local Meter = { SIGMAS = 5 }
Meter.__index = Meter

local UNSEEN = 15 -- an outcome that is due this often is missed as rarely as a mean is off by five standard errors

---How far an estimate may be off. Its standard error knows nothing of outcomes that were too rare to be
---sampled, but those can at best be optimal.
---@param ratio number # the mean
---@param stderr number
---@param runs integer
---@return number
function Meter.margin(ratio, stderr, runs)
  return Meter.SIGMAS * stderr + UNSEEN / runs * math.abs(ratio - 1)
end

---An optimal result breaks no bound, so the formula is not asked: where OPT is 0, it may be 0/0.
---@param record Algorithm
---@param checked table
---@param ratio number
---@return number
function Meter.bound(record, checked, ratio)
  if record.bound and goal.badness(record.problem, ratio) > 1 then
    return record.bound(checked)
  end
  return algorithm.no_claim(record.problem)
end

---@param record Algorithm
---@param checked table
---@return boolean # whether only a bound on OPT is known here
function Meter.against_bound(record, checked)
  local opt_is_bound = record.problem.opt_is_bound
  return opt_is_bound and opt_is_bound(checked) or false
end

---@param omissions Omission[]
---@param added Omission
function Meter.add_omission(omissions, added)
  for _, omission in ipairs(omissions) do
    if omission.reason == added.reason then
      omission.count = omission.count + added.count
      return
    end
  end
  table.insert(omissions, tables.copy(added))
end

---@param record Algorithm
---@param seed integer
---@return Meter
function Meter.new(record, seed)
  return setmetatable({
    record = record,
    rng = native.rng(seed),
    randomized = false,
    omissions = {},
    violations = {},
    probes = 0,
    counted = {},
  }, Meter)
end

---@param reason string
---@param first string
---@param count? integer
function Meter:skip(reason, first, count)
  Meter.add_omission(self.omissions, { reason = reason, count = count or 1, first = first })
end

---A search meets an instance again and again, in each climb, but it is one case.
---@param skipped table # an instance
---@return boolean # whether it had not been counted yet
function Meter:count_once(skipped)
  local key = native.sha256(format.lua(skipped))
  local is_new = not self.counted[key]
  self.counted[key] = true
  return is_new
end

---An audit tries instances that an algorithm may not be written for. One that raises an error is skipped.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T? result
---@return any second
function Meter:tolerate(action, ...)
  local ok, result, second = errors.attempt(action, ...)
  if ok then
    return result, second
  end
  self:skip("failed", result)
end

---Raises the first error that was skipped. It is for when nothing else is left to report.
---@param advice? string
function Meter:give_up(advice)
  for _, omission in ipairs(self.omissions) do
    if omission.reason == "failed" then
      raise("%s%s", omission.first, advice and "\n  " .. advice or "")
    end
  end
end

---Calls `action`, and notes whether it used the rng or math.random.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T
function Meter:watch(action, ...)
  if self.randomized or not self.record.scripted then
    return action(...)
  end
  self.probes = self.probes + 1
  math.randomseed(self.probes)
  local position = native.position(self.rng)
  local first = math.random(0)
  math.randomseed(self.probes)
  local result = action(...)
  self.randomized = native.position(self.rng) ~= position or math.random(0) ~= first
  return result
end

---No single run can beat OPT, however lucky.
---@param checked table
---@param cost number
---@param opt number
---@param trial? integer
function Meter:check_opt(checked, cost, opt, trial)
  local record = self.record
  if self.violations.opt or not problem.is_beyond_opt(record.problem, cost, opt) then
    return
  elseif not Meter.against_bound(record, checked) then
    local kept, ratio = tables.deep_copy(checked), numbers.ratio(cost, opt)
    self.violations.opt = { claim = "opt", limit = 1, ratio = ratio, instance = kept, trial = trial }
  end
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
  local mean = meter:watch(record.cost, checked, meter.rng, shared, meter.hurried)
  meter:check_opt(checked, mean, opt)
  if not meter.randomized then
    return numbers.ratio(mean, opt), 0
  end
  local squares = 0
  for run = 2, runs do
    local cost = record.cost(checked, meter.rng, shared, meter.hurried)
    meter:check_opt(checked, cost, opt)
    local gap = cost - mean
    mean = mean + gap / run
    squares = squares + gap * gap * (run - 1) / run
  end
  local ratio = numbers.ratio(mean, opt)
  if runs == 1 or opt == 0 or ratio == math.huge then
    return ratio, 0
  end
  return ratio, Meter.margin(ratio, math.sqrt(squares / (runs - 1) / runs) / opt, runs)
end

---@param checked table
---@param runs integer # if the algorithm is randomized
---@return number mean
---@return number margin
function Meter:ratio(checked, runs)
  local ok, mean, margin = errors.attempt(average, self, checked, runs)
  if not ok then
    raise("%s\n  on the instance %s", mean, instance.to_lua(self.record.problem, checked))
  end
  return mean, margin
end

---Finds out whether a ratio came by chance, and sets `randomized` if so.
---@param checked table
---@param ratio number
function Meter:detect_randomness(checked, ratio)
  if self.randomized or not self.record.scripted then
    return
  end
  local again = self:ratio(checked, 1)
  if goal.breaks(self.record.problem, ratio, again) or goal.breaks(self.record.problem, again, ratio) then
    self.randomized = true -- from a generator of its own
  end
end

return Meter
