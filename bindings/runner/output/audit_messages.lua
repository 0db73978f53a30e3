-- The sentences that go with an audit's table: its violations with their witnesses, and what it left unchecked.
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local messages = {}

local DIGITS = 8
local NEVER_RIGHT = "no instance with a right prediction was found, so its consistency is not checked; "
  .. "give the scenario an `error` that is 0 on some trial, or a problem of your own a `perfect`"

---@param ratio number
---@param margin? number # an estimate ends where the second digit of this stands
---@return string
function messages.ratio(ratio, margin)
  if ratio == math.huge then
    return "unbounded"
  elseif margin and margin > 0 then
    local decimals = math.max(0, 1 - math.floor(math.log(margin, 10)))
    if decimals < DIGITS then
      return format.fixed("%." .. decimals .. "f", ratio)
    end
  end
  return format.fixed("%." .. DIGITS .. "g", ratio)
end

---@param row AuditRow
---@param violation Violation
---@param axes Axis[]
---@return string
local function describe(row, violation, axes)
  local limit = messages.ratio(violation.limit)
  local ratio = messages.ratio(violation.ratio, violation.margin)
  if limit == ratio then
    limit = format.exact(violation.limit)
    ratio = format.exact(violation.ratio)
  elseif violation.margin and violation.margin > 0 then
    ratio = ("%s ± %s"):format(ratio, messages.ratio(violation.margin, violation.margin))
  end
  local fault = ("violates its %s of %s"):format(violation.claim, limit)
  if violation.claim == "opt" then
    local beyond = row.case.record.problem.goal == "max" and "a gain above OPT" or "a cost below OPT"
    fault = ("has %s, so its cost function or the problem's opt is wrong"):format(beyond)
  end
  local context = ""
  if violation.trial or violation.cell ~= row.case.cell then
    context = grid.context(axes, violation.cell, violation.trial)
  end
  return ("%s %s: its ratio is %s%s"):format(row.label, fault, ratio, context)
end

---@param verdict Verdict
---@param violation Violation
---@return boolean # whether a search found it, and a trial shows the same on the same instance
local function repeats_trial(verdict, violation)
  for _, other in ipairs(verdict.violations) do
    if other.trial and other.claim == violation.claim and other.instance == violation.instance then
      return not violation.trial
    end
  end
  return false
end

---@param rows AuditRow[]
---@param axes Axis[]
---@return string[] # for each instance that shows a violation: a line for each that it shows, and then the instance
function messages.witnesses(rows, axes)
  local witnesses, by_instance = {}, {}
  for _, row in ipairs(rows) do
    for _, violation in ipairs(row.verdict.violations) do
      local witness = by_instance[violation.instance]
      if not witness then
        witness = { instance = violation.instance, lines = {}, hints = {} }
        by_instance[violation.instance] = witness
        table.insert(witnesses, witness)
      end
      if not repeats_trial(row.verdict, violation) then
        table.insert(witness.lines, describe(row, violation, axes))
      end
      if violation.hint and not tables.has(witness.hints, violation.hint) then
        table.insert(witness.hints, violation.hint)
      end
    end
  end
  local texts = {}
  for index, witness in ipairs(witnesses) do
    local text = ("%s on\n  %s"):format(table.concat(witness.lines, ", and\n"), witness.instance)
    texts[index] = table.concat(tables.extend({ text }, witness.hints), "\n")
  end
  return texts
end

---@param rows AuditRow[]
---@return string[]
function messages.warnings(rows)
  local warnings = {}
  for _, row in ipairs(rows) do
    for _, omission in ipairs(row.verdict.omissions) do
      local cases = format.count(omission.count, "case")
      local cause = omission.reason == "failed" and " where it failed; the first" or ""
      table.insert(warnings, ("%s: skipped %s%s: %s"):format(row.label, cases, cause, omission.first))
    end
    if verdicts.consistency_unchecked(row.verdict) then
      table.insert(warnings, ("%s: %s"):format(row.label, NEVER_RIGHT))
    end
  end
  return warnings
end

return messages
