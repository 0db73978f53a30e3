-- hunch audit
local audit = require "lib.audit.experiment"
local audit_report = require "runner.output.audit_report"
local console = require "runner.output.console"
local cpus = require "lib.base.cpus"
local native = require "native"
local plans = require "lib.engine.plan"
local progress = require "runner.output.progress"
local raise = require "lib.base.raise"
local script = require "runner.script"
local words = require "runner.args.values"

---@param plan Plan
---@param workers integer
---@return Case[]
local function audit_cases(plan, workers)
  local counts = { done = 0, total = 0 }
  local show = progress(counts)
  local cases = audit(plan, {
    workers = workers,
    progress = counts,
    warn = function(message) console.say("%s", message) end,
    tick = function()
      show()
      return native.interrupted() ~= nil
    end,
  })
  console.overlay()
  return cases
end

---@param options table
---@return integer status
return function(options)
  local declared = script.run(script.read(options.script, options.arguments))
  if not (declared and declared.scenario) then
    raise("%s returns no experiment, so it has no algorithms to audit", options.script)
  end
  options.set = words.settings_for(declared, options.assignments)
  local plan = script.call(plans.new, declared, options)
  local report = audit_report(audit_cases(plan, options.workers or cpus.usable()), plan.axes, options.format)
  for _, warning in ipairs(report.warnings) do
    console.say("%s", warning)
  end
  console.print(report.results)
  for _, witness in ipairs(report.witnesses) do
    if options.format == "table" then
      console.print(("\n%s\n"):format(witness))
    else
      console.say("%s", witness)
    end
  end
  return #report.witnesses > 0 and 1 or 0
end
