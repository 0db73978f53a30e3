-- A verdict as the table that `algorithm:audit` returns. Each row of `hunch audit` is made from one too.
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local PRECEDENCE = { bound = 1, robustness = 2, consistency = 3 } -- for the one violation that is shown

---@param problem Problem
---@param measured Measurement
---@return any # its instance, with Lua arrays for its lists, and whole numbers that print as such
local function readable(problem, measured)
  local copy = tables.deep_copy(measured.instance)
  if type(copy) ~= "table" then
    return copy
  end
  return problem.shape.simplified(problem, copy)
end

---@param record Algorithm
---@param verdict Verdict
---@return hunch.Audit
return function(record, verdict)
  local problem = record.problem
  local result = { method = verdict.method, note = verdict.note }
  if verdict.method == "exact" then
    result.note = "exact " .. verdict.note
  end
  for claim, worst in pairs(verdict.worst) do
    result[claim] = worst.ratio
    result[claim .. "_margin"] = worst.margin or 0
    result[claim .. "_instance"] = readable(problem, worst)
    if worst.against_bound then
      result.lower_bound = true
    end
  end
  for _, found in ipairs(verdict.violations) do
    if found.claim == "opt" then
      result.beats_opt = result.beats_opt or { instance = readable(problem, found), ratio = found.ratio }
    elseif not result.violation or PRECEDENCE[found.claim] < PRECEDENCE[result.violation.claim] then
      result.violation =
        { claim = found.claim, instance = readable(problem, found), ratio = found.ratio, bound = found.limit }
    end
  end
  for _, omission in ipairs(verdict.omissions) do
    result.skipped = result.skipped or { count = 0, first = omission.first }
    result.skipped.count = result.skipped.count + omission.count
  end
  if result.violation then
    result.verdict = "VIOLATED"
  elseif result.beats_opt then
    result.verdict = problem.goal == "max" and "ABOVE OPT" or "BELOW OPT"
  elseif result.skipped or verdicts.consistency_unchecked(verdict) then
    result.verdict = "incomplete"
  else
    result.verdict = verdicts.has_claim(record, verdict) and "not refuted" or "no claim"
  end
  return result
end
