-- What is proven of the schedulers in each setting. docs/scheduling.md has the table.
local algorithm = require "lib.model.algorithm"
local native = require "native"
local setting = require "lib.problems.sched.setting"
local tables = require "lib.base.tables"

local bounds = {}

---@class Proven
---@field bound fun(jobs: Jobs): number
---@field guarantees fun(given: SchedSetting): number, number

---A release or a weight that all jobs share brings a ratio no further from 1.
---@param given SchedSetting
---@return boolean # whether the theorems of Kumar, Purohit and Svitkina hold
local function is_papers_case(given)
  return setting.machines(given) == 1 and not setting.differ(given.release) and not setting.differ(given.weight)
end

---Lindermayr and Megow's ratios.
---@param given SchedSetting
---@return number spjf # with right predictions
---@return number round_robin
local function side_ratios(given)
  if setting.differ(given.release) then
    return 2, 3
  elseif setting.machines(given) > 1 then
    return 2, 2
  end
  return 1, 2
end

---@param lambda number
---@return Proven
function bounds.preferential(lambda)
  local trust = math.abs(lambda) -- a ratio over -0 would be negative
  return {
    guarantees = function(given)
      if given.objective == "flow" then
        return math.huge, math.huge
      elseif is_papers_case(given) then
        return native.sched_guarantees(lambda)
      end
      local spjf, round_robin = side_ratios(given)
      local robustness = round_robin / (1 - trust)
      return math.min(spjf / trust, robustness), robustness
    end,

    bound = function(jobs)
      if jobs.objective == "flow" then
        return math.huge
      elseif is_papers_case(jobs) then
        return native.sched_bound(jobs.actual, jobs.predicted, lambda)
      end
      local spjf, round_robin = side_ratios(jobs)
      local inversions = native.workload_inversions(jobs)
      if inversions > 0 then -- a lower bound in place of OPT only makes this larger
        local excess = inversions / (setting.machines(jobs) * native.workload_opt(jobs))
        local overflowed = excess ~= excess or excess == 0
        spjf = overflowed and math.huge or spjf + excess
      end
      return math.min(spjf / trust, round_robin / (1 - trust))
    end,
  }
end

---For a scheduler that is SPJF as long as no job arrives while another runs. Nothing else is claimed of it.
---@return Proven
function bounds.like_spjf()
  local spjf = bounds.preferential(1)
  return {
    guarantees = function(given)
      if setting.differ(given.release) then
        return math.huge, math.huge
      end
      return spjf.guarantees(given)
    end,

    bound = function(jobs)
      return setting.differ(jobs.release) and math.huge or spjf.bound(jobs)
    end,
  }
end

---@generic T: SchedSetting
---@param given T
---@param speed number
---@return T # as a part sees it on its own clock
local function on_clock(given, speed)
  if not native.is_vec(given.release) then
    return given
  end
  local seen = tables.copy(given)
  seen.release = given.release * speed
  return seen
end

---Lemma 3.1 of the paper, for a side that is monotonic. On a slower clock the releases come sooner, which
---lowers OPT for completion time, but can raise it without limit for flow time.
---@param side Scheduler
---@param speed number
---@param given SchedSetting
---@param ratio_of fun(side: Scheduler, given: SchedSetting): number
---@return number
local function slowed_ratio(side, speed, given, ratio_of)
  if speed == 1 then
    return ratio_of(side, given)
  elseif speed == 0 or not side.monotonic or given.objective == "flow" then
    return math.huge
  end
  return ratio_of(side, on_clock(given, speed)) / speed
end

---@param first Scheduler
---@param second Scheduler
---@param lambda number # the speed of the first
---@return Proven
function bounds.combined(first, second, lambda)
  ---@type fun(given: SchedSetting, ratio_of: fun(side: Scheduler, given: SchedSetting): number): number
  local function least(given, ratio_of)
    return math.min(slowed_ratio(first, lambda, given, ratio_of), slowed_ratio(second, 1 - lambda, given, ratio_of))
  end
  return {
    guarantees = function(given)
      local consistency = least(given, function(side, seen) return algorithm.guarantees(side, seen).consistency end)
      local robustness = least(given, function(side, seen) return algorithm.guarantees(side, seen).robustness end)
      return consistency, robustness
    end,

    bound = function(jobs)
      return least(jobs, algorithm.bound)
    end,
  }
end

return bounds
