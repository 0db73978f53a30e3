-- A seeded search of a space for an algorithm's worst instances. What it finds refutes; it never proves.
local Meter = require "lib.audit.claims.meter"
local algorithm = require "lib.model.algorithm"
local climb = require "lib.audit.search.climb"
local errors = require "lib.base.errors"
local goal = require "lib.audit.claims.goal"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local SEARCH_RUNS = 8 -- on each instance, for a randomized algorithm
local SHRINK_LOSS, ROUNDING_LOSS = 1e-12, 1e-5 -- the share of the ratio that a simpler instance may give up
local NOT_COUNTED = -math.huge

---Where a search looks. A point is whatever the space makes its instances from, and is never changed.
---@class Space
---@field rng hunch.Rng
---@field steps integer # of each climb
---@field climbers integer
---@field enough number # a climb stops at this height, lest its values grow until they overflow
---@field starts fun(self: Space, right: boolean): any[]
---@field neighbour fun(self: Space, point: any): any
---@field build fun(self: Space, point: any, right: boolean): table? # a checked instance, if the point has one
---@field error? fun(self: Space, checked: table): number? # this and the next, if its starts are not extreme already
---@field add_start? fun(self: Space, checked: table)
---@field shrink? fun(self: Space, checked: table, right: boolean, still_bad: function): table

---@class WorstCaseSearch
---@field space Space
---@field checker Checker
---@field meter Meter
local WorstCaseSearch = { FINAL_RUNS = 2000 }
WorstCaseSearch.__index = WorstCaseSearch

---Every instance on the way is checked against the claims.
---@param right boolean # only instances with right predictions count
---@param exact boolean # only those whose OPT is exact count
---@param rate? fun(checked: table, ratio: number): number # by default, the badness of the ratio
---@return table? # the instance that rates highest
function WorstCaseSearch:climb(right, exact, rate)
  local space, meter = self.space, self.meter
  local checked -- the instance of the latest point, if it could be built
  ---@type fun(point: any): number
  local function measure(point)
    checked = space:build(point, right)
    if not checked or (exact and Meter.against_bound(meter.record, checked)) then
      return NOT_COUNTED
    end
    local ratio = meter:ratio(checked, SEARCH_RUNS)
    self.checker:consider(checked, ratio, right)
    return rate and rate(checked, ratio) or goal.badness(self.checker.problem, ratio)
  end
  ---@type fun(point: any): number?
  local function score(point)
    checked = nil
    local ok, result = errors.attempt(measure, point)
    if ok then
      return result
    elseif meter:count_once(checked or point) then
      meter:skip("failed", result)
    end
  end
  ---@type fun(): integer
  local function count_steps()
    return meter.randomized and space.steps // SEARCH_RUNS or space.steps
  end
  local best = climb(space, space:starts(right), score, count_steps)
  return best and space:build(best, right)
end

---@param checked table
---@param right boolean
---@return table # a simpler instance that is as bad, under the same claims and with an OPT as exact
function WorstCaseSearch:simplified(checked, right)
  local meter, problem = self.meter, self.checker.problem
  if meter.randomized or not self.space.shrink then
    return checked
  end
  local badness = goal.badness(problem, (meter:ratio(checked, 1)))
  local against_bound = Meter.against_bound(meter.record, checked)
  local claimed = self.checker:guarantees(checked)
  return self.space:shrink(checked, right, function(each, rounding)
    if Meter.against_bound(meter.record, each) ~= against_bound then
      return false
    elseif not tables.equal(claimed, self.checker:guarantees(each)) then
      return false
    end
    local loss = rounding and ROUNDING_LOSS or SHRINK_LOSS
    return goal.badness(problem, (meter:ratio(each, 1))) >= badness * (1 - loss)
  end)
end

---@param claim "consistency"|"robustness"
---@param exact boolean
---@return Worst?
function WorstCaseSearch:climb_for(claim, exact)
  local right = claim == "consistency"
  local checked = self:climb(right, exact)
  if not checked then
    return nil
  end
  checked = self:simplified(checked, right)
  local ratio, margin = self.meter:ratio(checked, WorstCaseSearch.FINAL_RUNS)
  local found = { ratio = ratio, margin = margin, instance = checked }
  self.checker:check_worst(claim, found)
  return found
end

---A ratio against a lower bound on OPT refutes nothing, so a claim is then also tried where OPT is exact.
---@param claim "consistency"|"robustness"
---@return Worst?
function WorstCaseSearch:worst(claim)
  local found = self:climb_for(claim, false)
  if found and Meter.against_bound(self.meter.record, found.instance) then
    local limit = self.checker:guarantees(found.instance)[claim]
    if limit ~= algorithm.no_claim(self.checker.problem) then
      self:climb_for(claim, true)
    end
  end
  return found
end

---Sampled predictions are often good, and no small step leads from them to where a bad one does harm. So a first climb
---rewards the error too, and its best point becomes one more start.
function WorstCaseSearch:mislead()
  local space, problem = self.space, self.checker.problem
  if not (space.add_start and space.steps > 0 and space:error(space:starts(false)[1])) then
    return
  end
  local misled = self:climb(false, false, function(checked, ratio)
    return goal.badness(problem, ratio) * math.sqrt(space:error(checked) or 0)
  end)
  if misled then
    space:add_start(misled)
  end
end

function WorstCaseSearch:climb_for_bound()
  local record = self.meter.record
  if record.bound and not self.checker.violations.bound then
    self:climb(false, true, function(checked, ratio)
      return goal.excess(record.problem, ratio, Meter.bound(record, checked, ratio))
    end)
  end
end

function WorstCaseSearch:simplify_violation()
  local meter, violation = self.meter, self.checker.violations.bound
  if not violation or meter.randomized or not self.space.shrink then
    return
  end
  local record = meter.record
  local simpler = self.space:shrink(violation.instance, false, function(each)
    local ratio = meter:ratio(each, 1)
    local broken = goal.breaks(record.problem, ratio, Meter.bound(record, each, ratio))
    return broken and not Meter.against_bound(record, each)
  end)
  if not meter.randomized then -- it may use random numbers only on the simpler instances
    violation.instance = simpler
    violation.ratio = meter:ratio(simpler, 1)
    violation.limit = Meter.bound(record, simpler, violation.ratio)
  end
end

---Its instances are costly, so a randomized algorithm is run often only on those that seem to break a claim.
---@param worst { consistency: Worst?, robustness: Worst? } # it gains any start that is worse
function WorstCaseSearch:try_starts(worst)
  local problem = self.checker.problem
  for _, right in ipairs { true, false } do
    local checked = self:climb(right, false)
    if checked and not self.meter.randomized then
      local found = { ratio = self.meter:ratio(checked, 1), margin = 0, instance = checked }
      verdicts.add_measurement(problem, worst, "robustness", found)
      if right then
        verdicts.add_measurement(problem, worst, "consistency", found)
      end
    end
  end
end

---@param space Space
---@param checker Checker
---@param longer? Space # of which only the starts are tried
---@return { consistency: Worst?, robustness: Worst? } # nothing if the algorithm failed everywhere
function WorstCaseSearch.run(space, checker, longer)
  local search = setmetatable({ space = space, checker = checker, meter = checker.meter }, WorstCaseSearch)
  local consistency = search:worst "consistency"
  search:mislead()
  local robustness = search:worst "robustness"
  if consistency then
    local problem = checker.problem
    if not robustness or goal.badness(problem, consistency.ratio) > goal.badness(problem, robustness.ratio) then
      robustness = consistency
      checker:check_worst("robustness", robustness)
    end
  end
  search:climb_for_bound()
  local worst = { consistency = consistency, robustness = robustness }
  if longer then
    setmetatable({ space = longer, checker = checker, meter = checker.meter }, WorstCaseSearch):try_starts(worst)
  end
  checker:settle()
  search:simplify_violation()
  return worst
end

return WorstCaseSearch
