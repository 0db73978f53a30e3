-- hunch replay: one trial of a stored run, from the stored script.
local Store = require "runner.store"
local console = require "runner.console"
local folders = require "runner.folder"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local manifest = require "runner.manifest"
local native = require "native"
local numbers = require "lib.base.numbers"
local plans = require "lib.engine.plan"
local replay = require "lib.engine.replay"
local report = require "runner.report"
local scripts = require "runner.script"
local words = require "runner.words"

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
    elseif index <= MAX_SHOWN then
      table.insert(shown, format.value(value))
    end
  end
  if #axis.values > MAX_SHOWN then
    table.insert(shown, "...")
  end
  console.misuse("choose a cell with --set %s=VALUE; the run has %s", axis.key, table.concat(shown, ", "))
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

---Runs the stored script as it was run then.
---@param stored Stored
---@return Plan
local function rebuild(stored)
  native.chdir(stored.folder) -- if it has gone, a script that needs its files says so
  local declared = scripts.run(stored.script)
  if not declared then
    console.fail("%s no longer returns an experiment", stored.script.path)
  end
  local plan = scripts.call(
    plans.new,
    declared,
    { set = words.settings_for(declared, stored.given.set), trials = stored.given.trials, seed = stored.plan.seed }
  )
  local now = Store.describe(stored.script, plan)
  now.inputs = Store.current_inputs(stored)
  local differences = manifest.differences(stored, now)
  if #differences > 0 then
    console.fail("cannot replay: %s", table.concat(differences, "; "))
  end
  return plan
end

---@param options table
---@return integer status
return function(options)
  local path = options.dir .. "/" .. folders.STORE
  if not native.kind(path) then
    local shard = folders.shards(options.dir)[1]
    if not shard then
      console.fail("%s holds no store of a sampled run", options.dir)
    end
    path = options.dir .. "/" .. folders.store_name(shard)
  end
  local stored = Store.load(path)
  local cell = choose_cell(stored, options.assignments)
  local trial = words.whole("--trial", options.trial, 1, stored.plan.cells[cell].trials)
  local result = scripts.call(replay, rebuild(stored), cell, trial)

  local lines = { { "algorithm", "cost", "ratio" } }
  local faults = { result.fault }
  for index, cost in ipairs(result.costs) do
    local name = stored.plan.cells[cell].algorithms[index]
    if type(cost) == "string" then
      table.insert(faults, cost)
      table.insert(lines, { name, "failed", "" })
    else
      table.insert(lines, { name, format.exact(cost), format.fixed("%.6f", numbers.ratio(cost, result.opt)) })
    end
  end
  console.print(("-- %s\n"):format(grid.context(stored.plan.axes, cell, trial):match "^ %((.*)%)$"))
  if result.instance then
    console.print(("instance = %s\n"):format(format.lua(result.instance)))
  end
  if result.opt then
    console.print(("opt = %s\nerror = %s\n"):format(format.exact(result.opt), format.exact(result.error)))
  end
  if #result.costs > 0 then
    console.print("\n" .. report.align(lines, { true }))
  end
  for _, fault in ipairs(faults) do
    console.say("%s", fault)
  end
  return #faults > 0 and 1 or 0
end
