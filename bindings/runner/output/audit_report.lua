-- An audit's verdicts as text. Cells that would give the same row share one.
local algorithm = require "lib.model.algorithm"
local align = require "runner.output.tables.align"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local verdicts = require "lib.audit.claims.verdict"

local HEADINGS =
  { "algorithm", "at", "consistency: claimed", "measured", "robustness: claimed", "measured", "method", "verdict" }
local DIGITS = 8
local FLUSH_LEFT = { true, true, [7] = true, [8] = true }
local AGAINST_BOUND = "*: OPT is only a lower bound on some of these instances, so the measured ratio may be above "
  .. "the true one. No ratio against a lower bound counts as a violation.\n"
local GAINS = "Ratios are gain / OPT, so the worst is the least, and a claim is a lower limit.\n"
local SHARED_ROWS = "A row stands for all cells whose audits agree, and names the first.\n"

---@class Row
---@field verdict Verdict # of its first cell, with the others merged in
---@field shared boolean # it stands for several cells
---@field label string

---@param ratio? number
---@param margin? number # an estimate ends where the second digit of this stands
---@return string
local function shown(ratio, margin)
  if not ratio then
    return "unknown"
  elseif ratio == math.huge then
    return "unbounded"
  elseif margin and margin > 0 then
    local decimals = math.max(0, 1 - math.floor(math.log(margin, 10)))
    if decimals < DIGITS then
      return format.fixed("%." .. decimals .. "f", ratio)
    end
  end
  return format.fixed("%." .. DIGITS .. "g", ratio)
end

---@param problem Problem
---@param limit number
---@return string
local function shown_limit(problem, limit)
  return limit == algorithm.no_claim(problem) and "none" or shown(limit)
end

---@param options table
---@return string # such as "buy_cost = 100"
local function shown_options(options)
  return format.lua(options):match "^{ (.*) }$" or ""
end

---@param verdict Verdict
---@return string
local function word_for(verdict)
  local record, violations = verdict.record, verdict.findings.violations
  for _, violation in ipairs(violations) do
    if violation.claim ~= "opt" then
      return "VIOLATED"
    end
  end
  if #violations > 0 then
    return record.problem.goal == "max" and "ABOVE OPT" or "BELOW OPT"
  elseif #verdict.findings.omissions > 0 then
    return "incomplete"
  end
  return verdict.has_claim and "not refuted" or "no claim"
end

---@param name string
---@param verdict Verdict
---@param found Verdict|Examined # whose measurements to show
---@return string[]
local function line_of(name, verdict, found)
  local problem, examined = verdict.record.problem, verdict.examined
  return {
    name,
    shown_options(verdict.options),
    shown_limit(problem, examined.claimed.consistency),
    shown(found.measured.consistency, found.margins.consistency),
    shown_limit(problem, examined.claimed.robustness),
    shown(found.measured.robustness, found.margins.robustness),
    examined.method .. (found.against_bound and "*" or ""),
    word_for(verdict),
  }
end

---The luck of a cell's trials does not earn it a row. A shared row shows the worst trial of any of its cells.
---@param list Verdict[]
---@return Row[]
local function merged(list)
  local rows, by_text = {}, {}
  for _, verdict in ipairs(list) do
    local text = format.lua(line_of(verdict.record.name, verdict, verdict.examined))
    local row = by_text[text]
    if row then
      row.shared = true
      verdicts.merge(row.verdict, verdict)
    else
      by_text[text] = { verdict = verdict, shared = false }
      table.insert(rows, by_text[text])
    end
  end
  return rows
end

---Adds the cell to a name that stands for several rows at the same settings.
---@param rows Row[]
---@param axes Axis[]
---@return boolean # whether such a row stands for more cells than it names
local function label(rows, axes)
  local counts, keys, names_too_few = {}, {}, false
  for index, row in ipairs(rows) do
    keys[index] = format.lua { row.verdict.record.name, row.verdict.options }
    counts[keys[index]] = (counts[keys[index]] or 0) + 1
  end
  for index, row in ipairs(rows) do
    row.label = format.visible(row.verdict.record.name)
    if counts[keys[index]] > 1 then
      row.label = row.label .. grid.context(axes, row.verdict.cell)
      names_too_few = names_too_few or row.shared
    end
  end
  return names_too_few
end

---@param row Row
---@param violation Violation
---@param axes Axis[]
---@return string
local function accusation(row, violation, axes)
  local problem = row.verdict.record.problem
  local limit = shown(violation.limit)
  local ratio = shown(violation.ratio, violation.margin)
  if limit == ratio then
    limit = format.exact(violation.limit)
    ratio = format.exact(violation.ratio)
  elseif violation.margin and violation.margin > 0 then
    ratio = ("%s ± %s"):format(ratio, shown(violation.margin, violation.margin))
  end
  local charge = ("violates its %s of %s"):format(violation.claim, limit)
  if violation.claim == "opt" then
    local fault = problem.goal == "max" and "a gain above OPT" or "a cost below OPT"
    charge = ("has %s, so its cost function or the problem's opt is wrong"):format(fault)
  end
  local context = ""
  if violation.trial or violation.cell ~= row.verdict.cell then
    context = grid.context(axes, violation.cell, violation.trial)
  end
  local hint = violation.hint and violation.hint .. "\n" or ""
  return ("\n%s %s: its ratio is %s%s on\n  %s\n%s"):format(row.label, charge, ratio, context, violation.instance, hint)
end

---@param row Row
---@param omission Omission
---@return string
local function excuse(row, omission)
  local cases = format.count(omission.count, "case")
  if omission.reason == "failed" then
    return ("%s: skipped %s where it failed; the first: %s"):format(row.label, cases, omission.first)
  elseif omission.reason == "never_right" then
    return ("%s: %s"):format(row.label, omission.first)
  end
  return ("%s: skipped %s: %s"):format(row.label, cases, omission.first)
end

---@param list Verdict[]
---@return string[]
local function notes_on(list)
  local notes, seen = {}, {}
  ---@type fun(note: string)
  local function add(note)
    if not seen[note] then
      seen[note] = true
      table.insert(notes, note)
    end
  end
  local checks = 0.0
  for _, verdict in ipairs(list) do
    add(("%s: %s\n"):format(verdict.examined.method, verdict.examined.note:gsub("^exact ", "")))
    checks = checks + verdict.checks
  end
  for _, verdict in ipairs(list) do
    if verdict.against_bound then
      add(AGAINST_BOUND)
    end
    if verdict.record.problem.goal == "max" then
      add(GAINS)
    end
  end
  add(("Bounds were also checked on sampled trials: %s.\n"):format(format.count(checks, "check")))
  return notes
end

---@param list Verdict[]
---@param axes Axis[]
---@return { text: string, excuses: string[], refuted: boolean }
return function(list, axes)
  local rows, notes = merged(list), notes_on(list)
  if label(rows, axes) then
    table.insert(notes, SHARED_ROWS)
  end
  local lines, accusations, excuses = { HEADINGS }, {}, {}
  for _, row in ipairs(rows) do
    table.insert(lines, line_of(row.label, row.verdict, row.verdict))
    for _, violation in ipairs(row.verdict.findings.violations) do
      table.insert(accusations, accusation(row, violation, axes))
    end
    for _, omission in ipairs(row.verdict.findings.omissions) do
      table.insert(excuses, excuse(row, omission))
    end
  end
  local text = table.concat { align.terminal(lines, FLUSH_LEFT), "\n", table.concat(notes), table.concat(accusations) }
  return { text = text, excuses = excuses, refuted = #accusations > 0 }
end
