-- The verdict on one algorithm in one cell, from its trials and its audit.
local algorithm = require "lib.model.algorithm"
local findings = require "lib.audit.claims.findings"
local goal = require "lib.audit.claims.goal"
local tables = require "lib.base.tables"

local verdicts = {}

local NEVER_RIGHT = "no instance with a right prediction was found, so its consistency is not checked; "
  .. "give the scenario an `error` that is 0 on some trial, or a problem of your own a `perfect`"

---What a problem's `audit` found, as plain data.
---@class Examined
---@field method string
---@field note string
---@field claimed hunch.Guarantees
---@field measured { consistency: number?, robustness: number }
---@field margins { consistency: number?, robustness: number? }
---@field against_bound boolean
---@field findings Findings

---@class Verdict
---@field examined Examined
---@field measured { consistency: number?, robustness: number } # the worst of the audit and the trials
---@field margins { consistency: number?, robustness: number? } # of those
---@field against_bound boolean # so is one of those
---@field findings Findings # of the audit and the trials
---@field of_trials Findings
---@field counted table<Examined, true> # the audits that are among its findings
---@field record Algorithm
---@field options table # the settings, length and columns at which it was audited
---@field cell integer
---@field has_claim boolean
---@field checks integer # the trials that were held to a claim

---@param verdict Verdict
---@param claim "consistency"|"robustness"
---@param met { ratio: number, margin: number?, against_bound: boolean? }
local function raise_to(verdict, claim, met)
  local measured = verdict.measured[claim]
  if not measured or goal.breaks(verdict.record.problem, met.ratio, measured) then
    verdict.measured[claim] = met.ratio
    verdict.margins[claim] = met.margin
    verdict.against_bound = verdict.against_bound or met.against_bound == true
  end
end

---A measured ratio is the worst that was met anywhere, but a trial of a randomized algorithm is a single run.
---@param verdict Verdict
---@param tested Tested
local function include_trials(verdict, tested)
  if not tested.randomized then
    for claim, worst in pairs(tested.worst) do
      if worst[1] then
        raise_to(verdict, claim, worst[1])
      end
    end
  end
  for _, violation in ipairs(verdict.findings.violations) do
    if violation.claim == "consistency" then
      raise_to(verdict, "consistency", violation)
    end
    raise_to(verdict, "robustness", violation)
  end
end

---A built-in algorithm's bound may give out in a setting, such as flow time, and its guarantees then do too.
---@param record Algorithm
---@param claimed hunch.Guarantees
---@return boolean
local function has_claim(record, claimed)
  if record.scripted then
    return record.bound ~= nil or record.guarantees ~= nil
  end
  return claimed.consistency ~= algorithm.no_claim(record.problem)
end

---@param case Case # examined
---@return Verdict
function verdicts.on(case)
  local examined, record = case.examination.examined, case.record
  local claims = has_claim(record, examined.claimed)
  local verdict = {
    record = record,
    options = case.options,
    cell = case.cell,
    has_claim = claims,
    checks = claims and case.trials or 0,
    examined = examined,
    measured = tables.copy(examined.measured),
    margins = tables.copy(examined.margins),
    against_bound = examined.against_bound,
    findings = findings.none(),
    of_trials = case.tested.findings,
    counted = { [examined] = true },
  }
  findings.merge(verdict.findings, examined.findings)
  findings.merge(verdict.findings, case.tested.findings)
  include_trials(verdict, case.tested)
  if not verdict.measured.consistency and examined.claimed.consistency ~= examined.claimed.robustness then
    table.insert(verdict.findings.omissions, { reason = "never_right", count = 1, first = NEVER_RIGHT })
  end
  return verdict
end

---@param verdict Verdict # it comes to stand for both cells
---@param later Verdict
function verdicts.merge(verdict, later)
  local is_counted = verdict.counted[later.examined]
  findings.merge(verdict.findings, is_counted and later.of_trials or later.findings)
  verdict.counted[later.examined] = true
  for claim, ratio in pairs(later.measured) do
    raise_to(verdict, claim, { ratio = ratio, margin = later.margins[claim], against_bound = later.against_bound })
  end
end

return verdicts
