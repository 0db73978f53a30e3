-- A seeded search for bad instances of any problem: structured families, then local search.
-- What it finds is a lower bound on the worst case, never a proof.
local Meter = require "lib.audit.meter"
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local errors = require "lib.base.errors"
local families = require "lib.audit.families"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local shrink = require "lib.audit.shrink"

local search = {}

local MAX_LENGTH = 10000
local MAX_REFUSALS = 300 -- in a local search; they may be slow
local SEARCH_RUNS, FINAL_RUNS = 8, 2000 -- of an algorithm that draws

---@class Hunt
---@field problem Problem
---@field settings table
---@field meter Meter
---@field rng hunch.Rng
---@field steps integer
---@field violation? Lists

---@param hunt Hunt
---@param lists Lists
---@param perfect? boolean # replace the prediction with the right one
---@return table? # a checked instance
local function build(hunt, lists, perfect)
  local problem = hunt.problem
  local actual, predicted = domains.try_list(lists.actual, problem.domain), native.vec(lists.predicted)
  if not actual then
    return nil
  end
  local made =
    instance.of(hunt.settings, problem.length and actual or actual[1], problem.length and predicted or predicted[1])
  if perfect then
    made.predicted = problem.perfect and problem.perfect(made) or made.actual
    return instance.check(problem, problem.name .. " perfect", made)
  end
  return made
end

---@param hunt Hunt
---@param lists Lists
---@return Lists # with one small change
local function mutate(hunt, lists)
  local rng, count = hunt.rng, #lists.actual
  local changed =
    { actual = table.move(lists.actual, 1, count, 1, {}), predicted = table.move(lists.predicted, 1, count, 1, {}) }
  local on_actual = rng:bernoulli(0.6) == 1
  local list, other = changed.actual, changed.predicted
  if not on_actual then
    list, other = other, list
  end
  local at, from, move = rng:integer(1, count), rng:integer(1, count), rng:integer(1, 7)
  local value = move == 1 and list[from]
    or move == 2 and other[at]
    or move == 3 and list[at] + 2 * rng:bernoulli(0.5) - 1
    or list[at] * rng:lognormal(0, 10.0 ^ (move - 6.5))
  value = math.max(-1e9, math.min(1e9, value))
  if on_actual and hunt.problem.domain == "whole" then
    value = math.max(0, (value + 0.5) // 1)
  elseif on_actual and hunt.problem.domain == "positive" then
    value = math.max(1e-3, value)
  end
  list[at] = value
  return changed
end

---@param hunt Hunt
---@param lists Lists
---@param perfect boolean
---@return number ratio
---@return table instance
local function try(hunt, lists, perfect)
  local made = build(hunt, lists, perfect)
  local ratio = hunt.meter:ratio(made, SEARCH_RUNS)
  if not hunt.violation and hunt.meter.record.bound and hunt.meter:violation(made, ratio) then
    local predicted = hunt.problem.length and made.predicted:totable() or { made.predicted }
    hunt.violation = { actual = lists.actual, predicted = predicted }
  end
  return ratio, made
end

---@param hunt Hunt
---@param starts Lists[]
---@param score fun(lists: Lists): number
---@return Lists best
---@return number score
local function climb(hunt, starts, score)
  local best, highest, refusals = starts[1], -math.huge, 0
  ---@type fun(lists: Lists): number
  local function consider(lists)
    local value = hunt.meter:tolerate(score, lists) or -math.huge
    refusals = refusals + (value == -math.huge and 1 or 0)
    if value > highest * (1 + 1e-12) then
      best, highest = lists, value
    end
    return value
  end
  for _, lists in ipairs(starts) do
    consider(lists)
  end
  local current, level, last_refusal = best, highest, refusals + MAX_REFUSALS
  for _ = 1, hunt.meter.draws and hunt.steps // SEARCH_RUNS or hunt.steps do
    local candidate = mutate(hunt, current)
    local value = consider(candidate)
    if value >= level then
      current, level = candidate, value
    end
    if refusals > last_refusal then
      break
    end
  end
  return best, highest
end

---An algorithm may refuse an instance that shrinking has made too small for it.
---@param test fun(lists: Lists, rounding: boolean): any
---@return fun(lists: Lists, rounding: boolean): boolean
local function unless_refused(test)
  return function(lists, rounding)
    local ok, result = errors.attempt(test, lists, rounding)
    return ok and result and true
  end
end

---@param made table
---@return table # with Lua arrays for its lists
local function readable(made)
  for _, side in ipairs { "actual", "predicted" } do
    local list = native.is_vec(made[side]) and made[side]:totable()
    for index, value in ipairs(list or {}) do
      list[index] = numbers.plain(value)
    end
    made[side] = list or numbers.plain(made[side])
  end
  return made
end

---@param hunt Hunt
---@param starts Lists[]
---@param perfect boolean
---@return number ratio
---@return table instance
---@return number margin
local function worst(hunt, starts, perfect)
  local lists, ratio = climb(hunt, starts, function(each) return (try(hunt, each, perfect)) end)
  if ratio == -math.huge then
    error(hunt.meter.skipped.first, 0)
  elseif not hunt.meter.draws then
    lists = shrink(
      lists,
      unless_refused(
        function(each, rounding)
          return hunt.meter:ratio(build(hunt, each, perfect), 1) >= ratio * (1 - (rounding and 1e-5 or 1e-12))
        end
      )
    )
  end
  local made = build(hunt, lists, perfect)
  local measured, margin = hunt.meter:ratio(made, FINAL_RUNS)
  return measured, readable(made), margin
end

---@param hunt Hunt
---@param starts Lists[]
---@return hunch.Violation?
local function find_violation(hunt, starts)
  local meter = hunt.meter
  if not hunt.violation and meter.record.bound then
    climb(hunt, starts, function(lists)
      local ratio, made = try(hunt, lists, false)
      local bound = Meter.bound(meter.record, made, ratio)
      return bound < math.huge and ratio / bound or 0
    end)
  end
  local lists = hunt.violation
  if lists and not meter.draws then
    lists = shrink(lists, unless_refused(function(each) return meter:violation(build(hunt, each)) end))
  end
  local violation = lists and Meter.new(meter.record, 1):violation(build(hunt, lists))
  return violation and readable(violation.instance) and violation
end

---@param record Algorithm
---@param where string
---@param options any
---@return hunch.Audit
function search.audit(record, where, options)
  local problem = record.problem
  check.keys(where, options, instance.keys(problem, "seed", "steps", problem.length))
  local count = problem.length and check.whole(where, problem.length, options[problem.length], 1, MAX_LENGTH) or 1
  local seed = check.seed(where, options.seed)
  local hunt = {
    problem = problem,
    settings = instance.settings(problem, where, options),
    meter = Meter.new(record, seed),
    rng = native.rng(seed ~ 1),
    steps = options.steps == nil and math.max(50, math.min(3000, 2000000 // (count * count)))
      or check.whole(where, "steps", options.steps, 0, 100000000),
  }
  algorithm.admit(record, hunt.settings)
  hunt.meter.hurried = true

  local right, wrong = {}, {}
  for _, actual in ipairs(families.actual(count, problem.domain)) do
    right[#right + 1] = { actual = actual, predicted = actual }
    for _, predicted in ipairs(families.predicted(actual)) do
      wrong[#wrong + 1] = { actual = actual, predicted = predicted }
    end
  end
  local audit = { method = "search" }
  audit.consistency, audit.consistency_instance, audit.consistency_margin = worst(hunt, right, true)
  audit.robustness, audit.robustness_instance, audit.robustness_margin = worst(hunt, wrong, false)
  if audit.consistency > audit.robustness then
    audit.robustness, audit.robustness_instance = audit.consistency, audit.consistency_instance
    audit.robustness_margin = audit.consistency_margin
  end
  audit.violation = find_violation(hunt, wrong)
  audit.skipped = hunt.meter.skipped
  audit.note = ("a lower bound on the worst case, from a search%s; not a proof%s"):format(
    problem.length and (" with %s = %d"):format(problem.length, count) or "",
    hunt.meter.draws and (". The algorithm draws, so each ratio is an estimate from %d runs"):format(FINAL_RUNS) or ""
  )
  return audit
end

return search
