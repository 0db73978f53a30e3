-- hunch replay: one trial of a stored run, from the stored script.
local Store = require "runner.store.init"
local console = require "runner.output.console"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local instance = require "lib.model.instance"
local manifest = require "runner.store.manifest"
local native = require "native"
local numbers = require "lib.base.numbers"
local plans = require "lib.engine.plan"
local raise = require "lib.base.raise"
local replay = require "lib.engine.replay"
local report = require "runner.output.report"
local scripts = require "runner.script"
local tables = require "lib.base.tables"
local words = require "runner.args.values"

local MAX_SHOWN = 30

---@param axis Axis
---@param wanted any # nil if no value was given
---@return integer # its place on the axis
local function choose_value(axis, wanted)
  if wanted == nil and #axis.values == 1 then
    return 1
  end
  local shown = {}
  for index, value in ipairs(axis.values) do
    if value == wanted then
      return index
    end
    shown[index] = format.value(value)
  end
  local values = format.some_of(shown, MAX_SHOWN, ", ", ", ...")
  console.misuse("choose a cell with --set %s=VALUE; the run has %s", axis.key, values)
end

---@param stored Stored
---@param assignments string[]
---@return integer cell
local function choose_cell(stored, assignments)
  local examples = {}
  for key, value in pairs(stored.manifest.params) do
    examples[key] = { value }
  end
  for _, axis in ipairs(stored.plan.axes) do
    examples[axis.key] = axis.values
  end
  local set = words.settings(assignments, examples, format.sorted_keys(examples))
  for key, value in pairs(stored.manifest.params) do
    if set[key] ~= nil and set[key] ~= value then
      console.misuse("--set %s: the run has only %s", key, format.value(value))
    end
  end
  local cell = 0
  for _, axis in ipairs(stored.plan.axes) do
    cell = cell * #axis.values + choose_value(axis, set[axis.key]) - 1
  end
  return cell + 1
end

---After a resume with further values, only some of a folder's stores may have the cell.
---@param folder string
---@param assignments string[]
---@return Stored
---@return integer cell
local function find_cell(folder, assignments)
  local first_fault
  for _, path in ipairs(folders.stores(folder)) do
    local ok, stored_or_fault, cell = pcall(function()
      local stored = Store.load(path)
      return stored, choose_cell(stored, assignments)
    end)
    if ok then
      return stored_or_fault, cell
    end
    first_fault = first_fault or stored_or_fault
  end
  if first_fault then
    error(first_fault, 0)
  end
  raise("%s holds no store of a sampled run", folder)
end

---Runs the stored script as it was run then.
---@param stored Stored
---@return Plan
local function rebuild(stored)
  native.chdir(stored.folder) -- if it has gone, a script that needs its files says so
  local declared = scripts.run(stored.script)
  if not declared then
    raise("%s no longer returns an experiment", stored.script.path)
  end
  local given = stored.given
  local plan = scripts.call(plans.new, declared, {
    set = words.settings_for(declared, given.set),
    trials = given.trials,
    seed = stored.plan.seed,
    report = given.report,
    baseline = given.baseline,
  })
  local now = Store.describe(stored.script, plan)
  now.given = given
  now.inputs = Store.current_inputs(stored)
  manifest.keep_default_trials(stored, now)
  local differences = manifest.differences(stored, now)
  if #differences > 0 then
    raise("cannot replay: %s", table.concat(differences, "; "))
  end
  return plan
end

---@param plan Plan
---@param cell integer
---@param result Replayed
---@return string
local function cost_table(plan, cell, result)
  local lines = { tables.extend({ "algorithm", "cost", "ratio" }, plan.measures and plan.measures.metrics or {}) }
  for index, name in ipairs(plan.cells[cell].algorithms) do
    local cost = result.costs[index]
    local line = { name, "failed", "" }
    if cost then
      line = { name, format.exact(cost), format.fixed("%.6f", numbers.ratio(cost, result.opt)) }
    end
    for _, value in ipairs(result.metrics[index] or {}) do
      table.insert(line, format.exact(value))
    end
    table.insert(lines, line)
  end
  return report.align(lines, { true })
end

---@param options table
---@return integer status
return function(options)
  local stored, cell = find_cell(options.dir, options.assignments)
  local trial = words.whole("--trial", options.trial, 1, stored.plan.cells[cell].trials)
  local plan = rebuild(stored)
  local result = scripts.call(replay, plan, cell, trial)

  console.print(("-- %s\n"):format(grid.context(plan.axes, cell, trial):match "^ %((.*)%)$"))
  if result.instance then
    console.print(("instance = %s\n"):format(instance.to_lua(plan.scenarios[cell].problem, result.instance)))
  end
  if result.opt then
    local bound = plan.goal == "max" and " -- only an upper bound" or " -- only a lower bound"
    local comment = result.lower_bound and bound or ""
    console.print(("opt = %s%s\n"):format(format.exact(result.opt), comment))
  end
  if result.solution ~= nil then
    local fault = instance.tangle("solution", result.solution)
    console.print(fault and ("-- %s\n"):format(fault) or ("solution = %s\n"):format(format.lua(result.solution, true)))
  end
  if result.error then
    console.print(("error = %s\n"):format(format.exact(result.error)))
  end
  if result.scored then
    console.print("\n" .. cost_table(plan, cell, result))
  end
  for _, fault in ipairs(result.faults) do
    console.say("%s", fault)
  end
  return #result.faults > 0 and 1 or 0
end
