-- Checks measured ratios against an algorithm's claims. Claims speak of expected cost, so an instance on which a
-- randomized algorithm exceeds one is only a candidate. Candidates are settled together at the end, the worst first.
local Meter = require "lib.audit.claims.meter"
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local goal = require "lib.audit.claims.goal"
local instance = require "lib.model.instance"
local native = require "native"
local result_of = require "lib.audit.result"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local STAGES = { 20, 400, 8000 } -- the runs on a candidate; only the last stage can confirm a violation
local BUDGET = 400000 -- runs in all
local MAX_CANDIDATES = BUDGET // #STAGES // STAGES[1] -- more could not be run even once
local OUT_OF_BUDGET = ("it is randomized, and the budget of %d runs was spent on worse cases"):format(BUDGET)
local UNDECIDED = "OPT is only %s bound there, so a ratio beyond the claim settles nothing"

---@alias Claim "consistency"|"robustness"|"bound"

---@class Worst: Measurement
---@field instance table

---@class Candidate
---@field key string # equal for equal instances
---@field instance? table # a trial's is sampled again when it is needed
---@field trial? integer
---@field limits table<Claim, number>
---@field excess number
---@field times integer # that it was met

---@class Checker
---@field meter Meter
---@field problem Problem
---@field seed integer
---@field settings table
---@field violations table<Claim|"opt", Violation> # the meter's
---@field candidates Candidate[]
---@field private searched Verdict # what `conclude` was told
---@field private no_claims hunch.Guarantees
---@field private by_key table<string, Candidate>
---@field private by_shape table<integer|string, hunch.Guarantees>
local Checker = { CLAIMS = { "consistency", "robustness", "bound", "opt" } }
Checker.__index = Checker

---@param record Algorithm
---@param seed integer
---@param settings table
---@return Checker
function Checker.new(record, seed, settings)
  local none = algorithm.no_claim(record.problem)
  local meter = Meter.new(record, seed)
  return setmetatable({
    no_claims = { consistency = none, robustness = none },
    meter = meter,
    problem = record.problem,
    seed = seed,
    settings = settings,
    violations = meter.violations,
    candidates = {},
    searched = { worst = {}, violations = {}, omissions = {} },
    by_key = {},
    by_shape = {},
  }, Checker)
end

---@param record Algorithm
---@param where string
---@param options table # of `algorithm:audit`
---@return Checker
function Checker.of_options(record, where, options)
  local settings = instance.settings(record.problem, where, options)
  algorithm.admit(record, settings)
  return Checker.new(record, check.seed(where, options.seed), settings)
end

---An algorithm with a bound can be audited without its guarantees, which may need more than the settings hold.
---@param settings table
---@return hunch.Guarantees
function Checker:claimed_at(settings)
  local record = self.meter.record
  if record.bound then
    return self.meter:tolerate(algorithm.guarantees, record, settings) or self.no_claims
  end
  return algorithm.guarantees(record, settings)
end

---Guarantees may depend on the length and the columns, which may differ from one instance to the next.
---@param checked table
---@return hunch.Guarantees
function Checker:guarantees(checked)
  local problem = self.problem
  if problem.shape.has_own_settings and #problem.keys > 0 then
    local settings = {}
    for _, key in ipairs(problem.keys) do
      settings[key] = checked[key]
    end
    if not tables.equal(settings, self.settings) then
      return self:claimed_at(settings)
    end
  end
  local shape = problem.length and #checked.actual or 0
  for index = 1, #problem.columns do
    if checked[problem.columns[index].name] then
      shape = shape .. " " .. index
    end
  end
  if not self.by_shape[shape] then
    local settings = tables.copy(self.settings)
    if problem.length then
      settings[problem.length] = math.max(1, #checked.actual)
    end
    for _, column in ipairs(problem.columns) do
      settings[column.name] = checked[column.name] and true
    end
    self.by_shape[shape] = self:claimed_at(settings)
  end
  return self.by_shape[shape]
end

---@param checked table
---@param ratio number
---@param right boolean # the prediction is
---@return table<Claim, number>? # what is claimed of this instance, if the ratio breaks any of it
function Checker:limits_if_broken(checked, ratio, right)
  local problem, claimed = self.problem, self:guarantees(checked)
  local bound = self.no_claims.robustness
  if not self.violations.bound then
    bound = Meter.bound(self.meter.record, checked, ratio)
  end
  local inconsistent = right and goal.breaks(problem, ratio, claimed.consistency)
  if not (inconsistent or goal.breaks(problem, ratio, claimed.robustness) or goal.breaks(problem, ratio, bound)) then
    return nil
  end
  local limits = { robustness = claimed.robustness, bound = bound }
  if right and claimed.consistency ~= claimed.robustness then
    limits.consistency = claimed.consistency
  end
  return limits
end

---@param limits table<Claim, number>
---@param ratio number
---@return boolean # whether it breaks one that is not refuted yet
function Checker:breaks_any(limits, ratio)
  for claim, limit in pairs(limits) do
    if not self.violations[claim] and goal.breaks(self.problem, ratio, limit) then
      return true
    end
  end
  return false
end

---@param limits table<Claim, number>
---@param ratio number
---@param margin? number
---@return number # over the tightest limit that is not refuted yet; 0 if there is none
function Checker:excess(limits, ratio, margin)
  local highest = 0
  for claim, limit in pairs(limits) do
    if not self.violations[claim] then
      highest = math.max(highest, goal.excess(self.problem, ratio, limit, margin))
    end
  end
  return highest
end

---@param case { instance: table, limits: table<Claim, number>, trial: integer? }
---@param ratio number
---@param margin number
function Checker:confirm(case, ratio, margin)
  for claim, limit in pairs(case.limits) do
    if not self.violations[claim] and goal.breaks(self.problem, ratio, limit, margin) then
      self.violations[claim] = {
        claim = claim,
        limit = limit,
        ratio = ratio,
        margin = margin,
        instance = tables.deep_copy(case.instance),
        trial = case.trial,
      }
    end
  end
end

---@param candidates Candidate[]
local function sort_worst_first(candidates)
  table.sort(candidates, function(a, b)
    if a.excess ~= b.excess then
      return a.excess > b.excess
    end
    return a.key < b.key
  end)
end

---Skips the candidates that the budget could never reach.
function Checker:trim()
  sort_worst_first(self.candidates)
  while #self.candidates > MAX_CANDIDATES do
    self.by_key[table.remove(self.candidates).key] = nil
    self.meter:skip("budget", OUT_OF_BUDGET)
  end
end

---@param candidate Candidate
function Checker:add(candidate)
  local known = self.by_key[candidate.key]
  if known then
    known.times = known.times + candidate.times
    known.excess = math.max(known.excess, candidate.excess)
    return
  end
  self.by_key[candidate.key] = candidate
  table.insert(self.candidates, candidate)
  if #self.candidates >= 2 * MAX_CANDIDATES then
    self:trim()
  end
end

---@param checked table
---@param ratio number # of a few runs, or of one
---@param right boolean # the prediction is
---@param trial? integer # if it is a sampled trial
---@return boolean? # true if it is skipped, since OPT is only a bound there
function Checker:consider(checked, ratio, right, trial)
  local meter = self.meter
  local limits = self:limits_if_broken(checked, ratio, right)
  if not (limits and self:breaks_any(limits, ratio)) then
    return
  elseif Meter.against_bound(meter.record, checked) then
    if trial or meter:count_once(checked) then
      meter:skip("lower_bound", UNDECIDED:format(self.problem.goal == "max" and "an upper" or "a lower"))
    end
    return true
  end
  meter:detect_randomness(checked, ratio)
  local case = { instance = checked, limits = limits, trial = trial }
  if not meter.randomized then
    return self:confirm(case, ratio, 0)
  end
  case.key = native.sha256(instance.to_lua(self.problem, checked))
  case.excess = self:excess(limits, ratio)
  case.times = 1
  if trial then
    case.instance = nil
  end
  self:add(case)
end

---Runs each candidate again. One that was met often is owed more runs, since its bad outcomes may be rare.
---@param candidates Candidate[]
---@param stage integer
---@param allowance integer # runs
---@return Candidate[] # those that still exceed a limit
---@return integer # the runs that were spent
function Checker:rerun(candidates, stage, allowance)
  local meter, remaining, spent = self.meter, {}, 0
  local most_runs = math.min(STAGES[#STAGES], allowance // math.max(1, #candidates))
  sort_worst_first(candidates)
  for _, candidate in ipairs(candidates) do
    local runs = math.max(STAGES[stage], math.min(STAGES[1] * candidate.times, most_runs))
    local open = self:excess(candidate.limits, 1) > 0
    if open and spent + runs > allowance then
      meter:skip("budget", OUT_OF_BUDGET)
    elseif open then
      spent = spent + runs
      local ratio, margin = meter:tolerate(meter.ratio, meter, candidate.instance, runs)
      if ratio and stage == #STAGES then
        self:confirm(candidate, ratio, margin)
      elseif ratio and self:breaks_any(candidate.limits, ratio) then
        -- A steady excess goes before a lucky one.
        candidate.excess = self:excess(candidate.limits, ratio, margin / Meter.SIGMAS)
        table.insert(remaining, candidate)
      end
    end
  end
  return remaining, spent
end

---Each stage has an equal share of what is left of the budget, so the worst candidates always reach the last.
function Checker:settle()
  self:trim()
  local candidates, budget = self.candidates, BUDGET
  self.candidates = {}
  self.by_key = {}
  for stage = 1, #STAGES do
    local spent
    candidates, spent = self:rerun(candidates, stage, budget // (#STAGES - stage + 1))
    budget = budget - spent
  end
end

---Checks the worst case that an audit found against its claim. It takes the place of a milder violation.
---@param claim "consistency"|"robustness"
---@param found Worst
function Checker:check_worst(claim, found)
  local limit = self:guarantees(found.instance)[claim]
  if goal.breaks(self.problem, found.ratio, limit, found.margin) then
    if not Meter.against_bound(self.meter.record, found.instance) then
      self.violations[claim] =
        { claim = claim, limit = limit, ratio = found.ratio, margin = found.margin, instance = found.instance }
    end
  end
end

---@return Verdict # on all that it has met so far
function Checker:verdict()
  local verdict = verdicts.combine(self.problem, { self.searched })
  verdict.omissions = self.meter.omissions
  for _, claim in ipairs(Checker.CLAIMS) do
    if self.violations[claim] then
      verdicts.add_violation(self.problem, verdict, self.violations[claim])
    end
  end
  return verdict
end

---Ends a problem's `audit`.
---@param worst { consistency: Worst?, robustness: Worst? }
---@param method hunch.AuditMethod
---@param note string # what the method covered
---@param advice? string # for when the algorithm fails everywhere
---@return hunch.Audit
function Checker:conclude(worst, method, note, advice)
  local record = self.meter.record
  if not worst.robustness then
    self.meter:give_up(advice)
  end
  for _, found in pairs(worst) do
    found.against_bound = Meter.against_bound(record, found.instance)
  end
  local claimed = self:guarantees(worst.robustness.instance)
  self.searched = { worst = worst, violations = {}, omissions = {}, claimed = claimed, method = method, note = note }
  return result_of(record, self:verdict())
end

return Checker
