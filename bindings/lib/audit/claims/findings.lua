-- What a part of an audit has found against one algorithm, as plain data that can leave a worker and be merged.
local Checker = require "lib.audit.claims.checker"
local Meter = require "lib.audit.claims.meter"
local instance = require "lib.model.instance"
local tables = require "lib.base.tables"

local findings = {}

---@class Findings
---@field violations Violation[] # one for each claim from the search, and one from the trials
---@field omissions Omission[]

---@return Findings
function findings.none()
  return { violations = {}, omissions = {} }
end

---@param checker Checker
---@param cell integer
---@return Findings
function findings.of(checker, cell)
  local violations = {}
  for _, claim in ipairs(Checker.CLAIMS) do
    if checker.violations[claim] then
      table.insert(violations, tables.copy(checker.violations[claim]))
    end
  end
  if checker.meter.beats_opt then
    table.insert(violations, tables.copy(checker.meter.beats_opt))
  end
  for _, violation in ipairs(violations) do
    violation.instance = instance.to_lua(checker.problem, violation.instance)
    violation.cell = cell
  end
  return { violations = violations, omissions = checker.meter.omissions }
end

---@param violations Violation[]
---@param other Violation
---@return boolean # whether one of them makes the same point
local function covers(violations, other)
  for _, violation in ipairs(violations) do
    if violation.claim == other.claim and (violation.trial == nil) == (other.trial == nil) then
      return true
    end
  end
  return false
end

---@param found Findings # it keeps the first violation of each kind
---@param later Findings
function findings.merge(found, later)
  for _, violation in ipairs(later.violations) do
    if not covers(found.violations, violation) then
      table.insert(found.violations, violation)
    end
  end
  for _, omission in ipairs(later.omissions) do
    Meter.add_omission(found.omissions, omission)
  end
end

return findings
