-- What an audit, or any part of one, has found out about an algorithm. It is plain data, so that the verdicts of a
-- search and of trials can leave their workers and be combined. `algorithm:audit` and `hunch audit` both show one.
local Meter = require "lib.audit.claims.meter"
local algorithm = require "lib.model.algorithm"
local goal = require "lib.audit.claims.goal"
local instance = require "lib.model.instance"
local tables = require "lib.base.tables"

local verdicts = {}

---@class Measurement
---@field ratio number
---@field margin? number # of an estimate
---@field instance? table|string # as Lua, once it has left its worker
---@field against_bound? boolean # OPT is only a lower bound there

---@class Violation: Measurement
---@field claim Claim|"opt"
---@field limit number
---@field trial? integer
---@field cell? integer
---@field hint? string # on why it may not be one after all

---@class Verdict
---@field worst { consistency: Measurement?, robustness: Measurement? } # over all that was met, violations too
---@field violations Violation[] # for each claim, at most one from a search and one from a trial
---@field omissions Omission[]
---@field claimed? hunch.Guarantees # this and the next two, unless it is of trials alone
---@field method? hunch.AuditMethod
---@field note? string # what the method covered

---@param problem Problem
---@param worst { consistency: Measurement?, robustness: Measurement? }
---@param claim "consistency"|"robustness"
---@param measured Measurement # it becomes the worst, if it is worse by more than rounding
function verdicts.add_measurement(problem, worst, claim, measured)
  if not worst[claim] or goal.breaks(problem, measured.ratio, worst[claim].ratio) then
    worst[claim] = measured
  end
end

---@param problem Problem
---@param verdict Verdict # it keeps the first violation of each kind
---@param violation Violation
function verdicts.add_violation(problem, verdict, violation)
  if violation.claim == "consistency" then
    verdicts.add_measurement(problem, verdict.worst, "consistency", violation)
  end
  if violation.claim ~= "opt" then
    verdicts.add_measurement(problem, verdict.worst, "robustness", violation)
  end
  for _, known in ipairs(verdict.violations) do
    if known.claim == violation.claim and (known.trial == nil) == (violation.trial == nil) then
      return
    end
  end
  table.insert(verdict.violations, violation)
end

---@param problem Problem
---@param parts Verdict[] # one that stands twice counts once
---@return Verdict # with the claims and the method of the first
function verdicts.combine(problem, parts)
  local first, seen = parts[1], {}
  ---@type Verdict
  local whole =
    { worst = {}, violations = {}, omissions = {}, claimed = first.claimed, method = first.method, note = first.note }
  for _, part in ipairs(parts) do
    if not seen[part] then
      seen[part] = true
      for claim, measured in pairs(part.worst) do
        verdicts.add_measurement(problem, whole.worst, claim, measured)
      end
      for _, violation in ipairs(part.violations) do
        verdicts.add_violation(problem, whole, violation)
      end
      for _, omission in ipairs(part.omissions) do
        Meter.add_omission(whole.omissions, omission)
      end
    end
  end
  return whole
end

---Makes a verdict fit to leave a worker, which a user's instance may not be.
---@param problem Problem
---@param verdict Verdict
---@param cell integer
---@return Verdict # the same one
function verdicts.export(problem, verdict, cell)
  for claim, worst in pairs(verdict.worst) do
    verdict.worst[claim] = { ratio = worst.ratio, margin = worst.margin, against_bound = worst.against_bound }
  end
  for index, violation in ipairs(verdict.violations) do
    local exported = tables.copy(violation)
    exported.instance = instance.to_lua(problem, violation.instance --[[@as table]])
    exported.cell = cell
    verdict.violations[index] = exported
  end
  return verdict
end

---@param verdict Verdict
---@return boolean # whether a consistency is claimed, but no instance with a right prediction was met
function verdicts.consistency_unchecked(verdict)
  return not verdict.worst.consistency and verdict.claimed.consistency ~= verdict.claimed.robustness
end

---A built-in algorithm's bound may give out in a setting, such as flow time, and its guarantees then do too.
---@param record Algorithm
---@param verdict Verdict
---@return boolean
function verdicts.has_claim(record, verdict)
  if record.scripted then
    return record.bound ~= nil or record.guarantees ~= nil
  end
  return verdict.claimed.consistency ~= algorithm.no_claim(record.problem)
end

return verdicts
