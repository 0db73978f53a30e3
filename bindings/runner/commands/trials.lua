-- hunch trials: every trial of an experiment as a line of CSV, written as soon as its block is done.
local console = require "runner.output.console"
local doubts = require "lib.engine.warnings"
local plans = require "lib.engine.plan"
local raise = require "lib.base.raise"
local report = require "runner.output.report"
local scripts = require "runner.script"
local trials = require "lib.engine.trials"
local words = require "runner.args.values"

---@param rows hunch.TrialRow[]
---@param columns string[]
---@return string
local function lines_of(rows, columns)
  local lines = {}
  for number, row in ipairs(rows) do
    lines[number] = report.csv_line(columns, row)
  end
  return table.concat(lines)
end

---@param plan Plan
local function stream(plan)
  local columns = trials.columns(plan)
  for _, warning in ipairs(doubts(plan, {})) do
    console.warn(warning)
  end
  local next_block = trials.by_block(plan, console.warn)
  local text = report.csv_line(columns)
  while text and console.stream(text) do
    local rows = next_block()
    text = rows and lines_of(rows, columns)
  end
end

---@param options table
---@return integer status
return function(options)
  local declared = scripts.run(scripts.read(options.script, options.arguments))
  if not (declared and declared.scenario) then
    raise("%s returns no experiment, so it has no trials", options.script)
  end
  options.set = words.settings_for(declared, options.assignments)
  scripts.call(stream, scripts.call(plans.new, declared, options))
  return 0
end
