-- An audit's verdicts in each of the output formats. Cells that would give the same row share one.
local algorithm = require "lib.model.algorithm"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local latex = require "runner.output.tables.latex"
local markdown = require "runner.output.tables.markdown"
local messages = require "runner.output.audit_messages"
local report = require "runner.output.report"
local result_of = require "lib.audit.result"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local HEADINGS =
  { "algorithm", "at", "consistency: claimed", "measured", "robustness: claimed", "measured", "method", "verdict" }
local FLUSH_LEFT = { true, true, [7] = true, [8] = true }
local COLUMNS = { -- of CSV and JSON
  "algorithm", "at", "cell", "cells",
  "claimed_consistency", "consistency", "consistency_margin",
  "claimed_robustness", "robustness", "robustness_margin",
  "method", "lower_bound", "verdict", "skipped",
  "violation_claim", "violation_bound", "violation_ratio", "violation_instance", "note",
}
local AGAINST_BOUND = {
  min = "*: OPT is only a lower bound on some of these instances, so the measured ratio may be above "
    .. "the true one. No ratio against a lower bound counts as a violation.",
  max = "*: OPT is only an upper bound on some of these instances, so the measured ratio may be below "
    .. "the true one. No ratio against an upper bound counts as a violation.",
}
local GAINS = "Ratios are gain / OPT, so the worst is the least, and a claim is a lower limit."
local SHARED_ROWS = "A row stands for all cells whose audits agree, and names the first."

---@class AuditRow
---@field case Case # the first that it stands for
---@field cells integer # that it stands for
---@field verdict Verdict # on all of them
---@field result hunch.Audit # of that verdict
---@field label string

---@param case Case
---@param claim "consistency"|"robustness"
---@return number?
local function claim_of(case, claim)
  local limit = case.of_search.claimed[claim]
  if limit ~= algorithm.no_claim(case.record.problem) then
    return limit
  end
end

---@param case Case
---@return string # such as "buy_cost = 100"
local function settings_of(case)
  return format.lua(case.options):match "^{ (.*) }$" or ""
end

---@param name string
---@param case Case
---@param result hunch.Audit
---@param word hunch.Verdict
---@return string[] # its fields under the headings
local function line_of(name, case, result, word)
  local line = { name, settings_of(case) }
  for _, claim in ipairs { "consistency", "robustness" } do
    local limit, ratio = claim_of(case, claim), result[claim]
    table.insert(line, limit and messages.ratio(limit) or "none")
    table.insert(line, ratio and messages.ratio(ratio, result[claim .. "_margin"]) or "unknown")
  end
  return tables.extend(line, { result.method .. (result.lower_bound and "*" or ""), word })
end

---The luck of a cell's trials does not earn it a row. A shared row shows the worst trial of any of its cells.
---@param cases Case[]
---@return AuditRow[]
local function rows_of(cases)
  local rows, parts_by_key = {}, {}
  for _, case in ipairs(cases) do
    local record, parts = case.record, { case.of_search, case.of_trials }
    local word = result_of(record, verdicts.combine(record.problem, parts)).verdict
    local key = format.lua(line_of(record.name, case, result_of(record, case.of_search), word))
    if parts_by_key[key] then
      tables.extend(parts_by_key[key], parts)
    else
      parts_by_key[key] = parts
      table.insert(rows, { case = case, parts = parts })
    end
  end
  for _, row in ipairs(rows) do
    row.cells = #row.parts // 2
    row.verdict = verdicts.combine(row.case.record.problem, row.parts)
    row.result = result_of(row.case.record, row.verdict)
  end
  return rows
end

---Adds the cell to a name that stands for several rows at the same settings.
---@param rows AuditRow[]
---@param axes Axis[]
---@return boolean # whether such a row stands for more cells than it names
local function label(rows, axes)
  local counts, keys, names_too_few = {}, {}, false
  for index, row in ipairs(rows) do
    keys[index] = format.lua { row.case.record.name, row.case.options }
    counts[keys[index]] = (counts[keys[index]] or 0) + 1
  end
  for index, row in ipairs(rows) do
    row.label = format.visible(row.case.record.name)
    if counts[keys[index]] > 1 then
      row.label = row.label .. grid.context(axes, row.case.cell)
      names_too_few = names_too_few or row.cells > 1
    end
  end
  return names_too_few
end

---@param cases Case[]
---@param rows AuditRow[]
---@return string[]
local function notes_on(cases, rows)
  local notes, seen, checks = {}, {}, 0.0
  ---@type fun(note: string)
  local function add(note)
    if not seen[note] then
      seen[note] = true
      table.insert(notes, note)
    end
  end
  for _, case in ipairs(cases) do
    add(("%s: %s"):format(case.of_search.method, case.of_search.note))
    if verdicts.has_claim(case.record, case.of_search) then
      checks = checks + case.trials
    end
  end
  for _, row in ipairs(rows) do
    if row.result.lower_bound then
      add(AGAINST_BOUND[row.case.record.problem.goal])
    end
    if row.case.record.problem.goal == "max" then
      add(GAINS)
    end
  end
  add(("Bounds were also checked on sampled trials: %s."):format(format.count(checks, "check")))
  return notes
end

---@param row AuditRow
---@param axes Axis[]
---@return table # by COLUMNS
local function values_of(row, axes)
  local case, result = row.case, row.result
  local values = {
    algorithm = case.record.name,
    at = settings_of(case),
    cell = table.concat(grid.settings(axes, case.cell), ", "),
    cells = row.cells,
    claimed_consistency = claim_of(case, "consistency"),
    claimed_robustness = claim_of(case, "robustness"),
    lower_bound = result.lower_bound == true,
    skipped = result.skipped and result.skipped.count or 0,
  }
  for key, value in pairs(result.violation or result.beats_opt or {}) do
    values["violation_" .. key] = value
  end
  for _, column in ipairs(COLUMNS) do
    if values[column] == nil then
      values[column] = result[column]
    end
  end
  return values
end

---@param rows AuditRow[]
---@param notes string[]
---@param axes Axis[]
---@param output_format string
---@return string|fun(): string?
local function render(rows, notes, axes, output_format)
  if output_format == "csv" or output_format == "json" then
    local sheet = { columns = COLUMNS, rows = {} }
    for index, row in ipairs(rows) do
      sheet.rows[index] = values_of(row, axes)
    end
    return report[output_format](sheet)
  end
  local lines = { tables.copy(HEADINGS) }
  for _, row in ipairs(rows) do
    table.insert(lines, line_of(row.label, row.case, row.result, row.result.verdict))
  end
  if output_format == "table" then
    return ("%s\n%s\n"):format(report.align(lines, FLUSH_LEFT), table.concat(notes, "\n"))
  end
  lines[1][4], lines[1][6] = "consistency: measured", "robustness: measured" -- LaTeX may part them from the claims
  for index, note in ipairs(notes) do
    notes[index] = note:find "%.$" and note or note .. "."
  end
  local typeset = output_format == "latex" and latex or markdown
  return typeset { { lines = lines, left = FLUSH_LEFT, labels = 2, shown = {}, note = table.concat(notes, " ") } }
end

---@param cases Case[]
---@param axes Axis[]
---@param output_format string
---@return { results: string|(fun(): string?), warnings: string[], witnesses: string[] }
return function(cases, axes, output_format)
  local rows = rows_of(cases)
  local notes = notes_on(cases, rows)
  if label(rows, axes) then
    table.insert(notes, SHARED_ROWS)
  end
  return {
    results = render(rows, notes, axes, output_format),
    warnings = messages.warnings(rows),
    witnesses = messages.witnesses(rows, axes),
  }
end
