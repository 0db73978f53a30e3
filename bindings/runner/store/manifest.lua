-- What a run is: the record that manifest.json and the store keep, and how two runs differ.
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local json = require "lib.base.json"
local native = require "native"
local sweeps = require "runner.store.sweeps"
local tables = require "lib.base.tables"

local manifest = { FORMAT = 1 }

local ORDER = {
  "format_version",
  "hunch_version",
  "sampler_version",
  "command",
  "script",
  "arguments",
  "seed",
  "trials",
  "exact",
  "params",
  "sweep",
  "goal",
  "report",
  "series",
  "baseline",
  "opt_is_lower_bound",
  "inputs",
  "failures",
  "warnings",
}
local EARLIER_DEFAULT_TRIALS = 1000
local MAX_ITEMS = 1000
local MAX_DEPTH = 4
local MAX_BRIEF_BYTES = 60

---A parameter as JSON can hold it. What it cannot hold is described.
---@param value any
---@param depth integer
---@return any
local function as_data(value, depth)
  if type(value) == "number" or type(value) == "string" or type(value) == "boolean" then
    return value
  elseif native.dist_about(value) or getmetatable(value) == "hunch.algorithm" then
    return tostring(value)
  end
  local is_plain_table = type(value) == "table" and not getmetatable(value)
  if depth > MAX_DEPTH or not (is_plain_table or native.is_vec(value)) then
    return native.describe(value)
  end
  local copy = {}
  local count = 0
  for key, item in pairs(value) do
    count = count + 1
    if count > MAX_ITEMS or (type(key) ~= "string" and math.type(key) ~= "integer") then
      return native.describe(value)
    end
    copy[key] = as_data(item, depth + 1)
  end
  if count == #copy then
    return copy
  end
  local named = {}
  for key, item in pairs(copy) do
    named[tostring(key)] = item
  end
  return named
end

---@param command string
---@param params table<string, any>
---@param script? Script
---@return table
function manifest.new(command, params, script)
  local made = {
    format_version = manifest.FORMAT,
    hunch_version = native.version,
    sampler_version = native.sampler_version,
    command = command,
    params = json.object {},
    arguments = script and script.arguments,
    script = script and { name = script.path:match "[^/]*$", sha256 = native.sha256(script.text) },
  }
  for key, value in pairs(params) do
    made.params[key] = as_data(value, 1)
  end
  return made
end

---@param script Script
---@param plan Plan
---@return table
function manifest.of_run(script, plan)
  local made = manifest.new("run", plan.params, script)
  made.seed = plan.seed
  made.sweep = json.object {}
  made.trials = 0
  if plan.goal == "max" then
    made.goal = plan.goal
  end
  if plan.measures then
    made.report = plan.measures.columns
    made.series = plan.measures.series
    made.baseline = plan.measures.baseline
  end
  for _, axis in ipairs(plan.axes) do
    made.sweep[axis.key] = axis.values
  end
  for _, cell in ipairs(plan.cells) do
    made.trials = math.max(made.trials, cell.trials)
  end
  return made
end

---@param made table
---@param list? Input[]
---@return string # the text of manifest.json
function manifest.encode(made, list)
  local by_key = {}
  for _, input in ipairs(list or inputs.list) do
    local entry = { kind = input.kind, name = input.name, sha256 = input.sha256 }
    by_key[inputs.key(input)] = json.object(entry, { "kind", "name", "sha256" })
  end
  made.inputs = {}
  for index, key in ipairs(format.sorted_keys(by_key)) do
    made.inputs[index] = by_key[key]
  end
  return json.encode(json.object(made, ORDER), true) .. "\n"
end

---@param value any
---@return string
local function brief(value)
  local text = value == nil and "not set" or json.encode(value)
  if #text <= MAX_BRIEF_BYTES then
    return text
  end
  local cut = utf8.offset(text, 0, MAX_BRIEF_BYTES - #"...")
  return text:sub(1, cut - 1) .. "..."
end

---@param made table
---@return table<string, any> # its parameters and its swept keys
local function settings_of(made)
  local settings = {}
  for _, group in ipairs { made.params, made.sweep } do
    for key, value in pairs(group) do
      settings[key] = value
    end
  end
  return settings
end

---@param old Stored
---@param new Stored # which keeps every key of the old
---@param widens? boolean
---@return string? # how a cell that both have has changed
local function changed_cell(old, new, widens)
  local old_cells = widens and sweeps.old_cells(old, new)
  for index, cell in ipairs(new.plan.cells) do
    local earlier = old.plan.cells[index]
    if old_cells then
      earlier = old.plan.cells[old_cells[index]] or cell
    end
    if earlier.trials ~= cell.trials then
      local pattern = "a cell had %d trials (--trials %d) and now has %d"
      return pattern:format(earlier.trials, earlier.trials, cell.trials)
    elseif earlier.block ~= cell.block or not tables.equal(earlier.algorithms, cell.algorithms) then
      return "the cells now have other algorithms or sizes"
    end
  end
end

---@param list Input[]
---@return string # the same for the same contents in any order
function manifest.hash_of_inputs(list)
  local hashes = {}
  for index, input in ipairs(list) do
    hashes[index] = input.sha256
  end
  table.sort(hashes)
  return native.sha256(table.concat(hashes))
end

---@param old Stored
---@param new Stored
---@return boolean # whether it reads all that the old run read before its first trial, and perhaps more
local function loads_all(old, new)
  local known, common = {}, {}
  for _, input in ipairs(old.inputs) do
    known[inputs.key(input)] = true
  end
  for _, input in ipairs(new.early_inputs or new.inputs) do
    if known[inputs.key(input)] then
      table.insert(common, input)
    end
  end
  return manifest.hash_of_inputs(common) == old.loaded
end

---Version 0.1 ran 1,000 trials by default, whatever the rows of fixed data. A run that it began keeps that number,
---unless its sweep has changed: the results must then be those of a fresh run.
---@param old Stored
---@param new Stored # of the same run, as it would begin now
function manifest.keep_default_trials(old, new)
  if old.given.trials or new.given.trials or not sweeps.are_same(old, new) then
    return
  end
  for index, cell in ipairs(new.plan.cells) do
    local earlier = old.plan.cells[index]
    local same_rows = earlier and cell.rows and (earlier.rows or cell.rows) == cell.rows -- version 0.1 stored none
    if same_rows and earlier.trials == EARLIER_DEFAULT_TRIALS then
      cell.trials = earlier.trials
    end
  end
  new.manifest = manifest.of_run(new.script, new.plan)
end

---@param old Stored
---@param new Stored
---@param may_widen? boolean # the new run may sweep further values
---@return string[] # what keeps their work from being mixed
function manifest.differences(old, new, may_widen)
  local before, after = old.manifest, new.manifest
  local widens = may_widen and not sweeps.are_same(old, new)
  local found = {}
  ---@type fun(name: string, a: any, b: any)
  local function compare(name, a, b)
    if json.encode { a } ~= json.encode { b } then
      found[#found + 1] = ("%s was %s and is now %s"):format(name, brief(a), brief(b))
    end
  end
  if before.script.sha256 ~= after.script.sha256 then
    found[#found + 1] = ("the script %s has changed"):format(before.script.name)
    if widens then
      found[#found] = found[#found] .. " (to add values to its sweep, give them with --set)"
    end
  end
  compare("the sampler version", before.sampler_version, after.sampler_version)
  compare("the seed", before.seed, after.seed)
  if not widens then -- a new cell may have the most trials
    compare("the number of trials", before.trials, after.trials)
  end
  compare("the list of further columns", before.report, after.report)
  compare("the baseline", before.baseline, after.baseline)
  compare("the list of arguments", before.arguments, after.arguments)
  local was, is = settings_of(before), settings_of(after)
  local keys = {}
  for _, settings in ipairs { was, is } do
    for key in pairs(settings) do
      keys[key] = true
    end
  end
  for _, key in ipairs(format.sorted_keys(keys)) do
    if not (widens and sweeps.keeps(old, new, key)) then
      compare("the parameter " .. key, was[key], is[key])
    end
  end
  local hashes = {}
  for _, input in ipairs(old.inputs) do
    hashes[input.kind .. input.name] = input.sha256
  end
  for _, input in ipairs(new.inputs) do
    local earlier = hashes[input.kind .. input.name]
    if earlier and earlier ~= input.sha256 then
      local kind = input.kind == "data" and "data file" or "module"
      table.insert(found, ("the %s %s has changed"):format(kind, input.name))
    end
  end
  if #found > 0 then
    return found
  elseif old.loaded ~= new.loaded and not (widens and loads_all(old, new)) then
    return { "the script now reads other modules or data files" }
  end
  return { changed_cell(old, new, widens) }
end

return manifest
