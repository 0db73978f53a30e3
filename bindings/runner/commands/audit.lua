-- hunch audit
local audit = require "lib.audit.experiment"
local console = require "runner.console"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local plans = require "lib.engine.plan"
local report = require "runner.report"
local script = require "runner.script"
local words = require "runner.words"

---@param ratio number
---@param infinite string
---@return string
local function shown(ratio, infinite)
  return ratio == math.huge and infinite or format.fixed("%.8g", ratio)
end

---@param verdicts Verdict[]
---@param plan Plan
---@return string[] # the algorithms' names, with the cell where one name stands for several
local function labels(verdicts, plan)
  local counts, keys, names = {}, {}, {}
  for index, verdict in ipairs(verdicts) do
    keys[index] = verdict.record.name .. format.lua(verdict.options)
    counts[keys[index]] = (counts[keys[index]] or 0) + 1
  end
  for index, verdict in ipairs(verdicts) do
    local cell = counts[keys[index]] > 1 and grid.context(plan.axes, verdict.cell) or ""
    names[index] = format.visible(verdict.record.name) .. cell
  end
  return names
end

---@param options table
---@return integer status
return function(options)
  local declared = script.run(script.read(options.script, options.arguments))
  if not (declared and declared.scenario) then
    console.fail("%s returns no experiment, so it has no algorithms to audit", options.script)
  end
  options.set = words.settings_for(declared, options.assignments)
  local plan = script.call(plans.new, declared, options)
  local verdicts = script.call(audit, plan)
  local names = labels(verdicts, plan)

  local lines = {
    { "algorithm", "at", "consistency: claimed", "measured", "robustness: claimed", "measured", "method", "verdict" },
  }
  local notes, seen, violations, trials = {}, {}, {}, 0
  for index, verdict in ipairs(verdicts) do
    local found, claimed, name = verdict.audit, verdict.claimed, names[index]
    lines[#lines + 1] = {
      name,
      format.lua(verdict.options):sub(3, -3),
      shown(claimed.consistency, "none"),
      shown(found.consistency, "unbounded"),
      shown(claimed.robustness, "none"),
      shown(found.robustness, "unbounded"),
      found.method,
      #verdict.violations > 0 and "VIOLATED"
        or found.skipped and "incomplete"
        or (verdict.record.bound or verdict.record.guarantees) and "not refuted"
        or "no claim",
    }
    notes[#notes + 1], seen[found.note] =
      not seen[found.note] and ("%s: %s\n"):format(found.method, found.note:gsub("^exact ", "")) or nil, true
    trials = trials + verdict.trials
    if found.skipped then
      console.say(
        "%s: passed over %s where it failed; the first: %s",
        name,
        format.count(found.skipped.count, "case"),
        found.skipped.first
      )
    end
    for _, each in ipairs(verdict.violations) do
      violations[#violations + 1] = ("\n%s violates its %s of %s: its ratio is %s%s on\n  %s\n"):format(
        name,
        each.claim,
        shown(each.limit, "none"),
        shown(each.ratio, "unbounded, and grows with actual,"),
        each.context or "",
        format.lua(each.instance)
      )
    end
  end
  console.print(table.concat {
    report.align(lines, { true, true, [7] = true, [8] = true }),
    "\n",
    table.concat(notes),
    ("Bounds were also checked on sampled trials: %s.\n"):format(format.count(trials, "check")),
    table.concat(violations),
  })
  return #violations > 0 and 1 or 0
end
