-- hunch run
local console = require "runner.output.console"
local doubts = require "lib.engine.warnings"
local experiment = require "lib.engine.experiment"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local manifest = require "runner.store.manifest"
local parse_shard = require "runner.args.shard"
local plans = require "lib.engine.plan"
local publish = require "runner.output.publish"
local results = require "lib.engine.results"
local scripts = require "runner.script"
local words = require "runner.args.values"

local MAX_NAMED = 50

---@param plan Plan
---@return string
local function algorithm_names(plan)
  local names, seen = {}, {}
  for _, cell in ipairs(plan.cells) do
    for _, name in ipairs(cell.algorithms) do
      if not seen[name] then
        seen[name] = true
        table.insert(names, format.visible(name))
      end
    end
  end
  return format.some_of(names, MAX_NAMED, ", ", ", ...")
end

---@param plan Plan
---@param exact? boolean
---@return string
local function outline(plan, exact)
  local trials = 0.0
  for _, cell in ipairs(plan.cells) do
    trials = trials + cell.trials
  end
  local lines = {}
  for _, key in ipairs(format.sorted_keys(plan.params)) do
    lines[#lines + 1] = ("%s = %s"):format(key, format.value(plan.params[key]))
  end
  for _, axis in ipairs(plan.axes) do
    local count = #axis.values
    lines[#lines + 1] = ("%s: %s, from %s to %s"):format(
      axis.key,
      format.count(count, "value"),
      format.value(axis.values[1]),
      format.value(axis.values[count])
    )
  end
  lines[#lines + 1] = "algorithms: " .. algorithm_names(plan)
  local work = ("%s in all, seed %d"):format(format.count(trials, "trial"), plan.seed)
  table.insert(lines, ("%s, %s\n"):format(format.count(#plan.cells, "cell"), exact and "with no trials" or work))
  return table.concat(lines, "\n")
end

---@param script Script
---@param declared Declared
---@param options table
---@return Output
local function figure_output(script, declared, options)
  local params, axes = plans.settle(declared, options.set)
  if #axes > 0 then
    console.misuse("--set %s: a figure takes one value for each key", axes[1].key)
  end
  local chart = scripts.call(experiment.chart_of_figure, declared, params)
  local points = {}
  for _, curve in ipairs(chart.panels[1].curves) do
    for index, x in ipairs(curve.x) do
      points[#points + 1] = { curve = curve.name, x = x, y = curve.y[index] }
    end
  end
  return {
    sheet = { columns = { "curve", "x", "y" }, rows = points },
    chart = function() return chart end,
    manifest = manifest.new("run", params, script),
    script = script,
  }
end

---@param options table
local function check_flags(options)
  if options.force and options.resume then
    console.misuse "--force starts over and --resume continues; give only one"
  elseif (options.resume or options.shard) and not options.out then
    console.misuse("%s needs the folder: add --out DIR", options.resume and "--resume" or "--shard")
  elseif options.exact and (options.resume or options.shard) then
    console.misuse "--exact runs no trials, so it takes neither --resume nor --shard"
  end
  options.shard = parse_shard(options.shard)
end

---@param options table
---@return boolean
local function has_experiment_flags(options)
  for _, key in ipairs { "out", "trials", "seed", "exact", "dry_run", "report", "baseline" } do
    if options[key] then
      return true
    end
  end
  return #options.assignments > 0
end

---@param options table
---@return integer status
return function(options)
  check_flags(options)
  local script = scripts.read(options.script, options.arguments)
  local declared = scripts.run(script)
  if not declared then
    if experiment.latest and not experiment.latest.used then
      console.warn(experiment.latest.place .. "this experiment was not run; write `return` before it")
    elseif has_experiment_flags(options) then
      console.say("%s returned no experiment, so the options had no effect", script.path)
    end
    return 0
  end
  options.set = words.settings_for(declared, options.assignments)
  local plan, output
  if declared.scenario then
    plan = scripts.call(plans.new, declared, options)
    if options.exact then
      output = publish.of_results(plan, scripts.call(results.exact, plan), manifest.of_run(script, plan), script)
      output.manifest.exact = true
      output.manifest.trials = 0
    end
  elseif options.resume or options.shard or options.exact or options.report or options.baseline then
    local flags = "--resume, --shard, --exact, --report or --baseline"
    console.misuse("%s returns a figure, which takes no %s", script.path, flags)
  else
    output = figure_output(script, declared, options)
  end
  if options.dry_run and plan then
    console.print(outline(plan, options.exact))
    if not options.exact then
      for _, warning in ipairs(doubts(plan, {})) do
        console.warn(warning)
      end
    end
    return 0
  elseif options.dry_run then
    console.print(("a figure of %s\n"):format(format.count(#output.sheet.rows, "point")))
    return 0
  end
  local folder = folders.take(options.out, script.path, options.shard)
  if not output then
    return require "runner.sampling"(script, plan, folder, options)
  end
  folders.clear(folder, options.force, { script = script })
  publish.results(output, folder, options)
  return 0
end
