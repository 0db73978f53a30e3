-- Resolves an experiment and its options into cells. Every cell is checked before any trial runs.
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local limits = require "lib.base.limits"
local native = require "native"
local scenario = require "lib.model.scenario"
local tables = require "lib.base.tables"

local plan = {}

local DEFAULT_TRIALS = 1000

---@class Cell
---@field algorithms string[]
---@field trials integer
---@field block integer # trials in a block

---All but `scenarios` is plain data, which the store keeps.
---@class Plan
---@field seed integer
---@field params table<string, any> # those that are not swept
---@field axes Axis[]
---@field cells Cell[]
---@field plot table
---@field scenarios? Scenario[]

---@param declared Declared
---@param set table<string, any> # a list sweeps its key, and so does one value for a key that was swept
---@return table<string, any> params
---@return Axis[] axes
function plan.settle(declared, set)
  local params, sweep, axes = tables.copy(declared.params), tables.copy(declared.sweep), {}
  for _, key in ipairs(format.sorted_keys(set)) do
    local value = set[key]
    local list = (type(value) == "table" or native.is_vec(value)) and type(params[key]) ~= "table"
    if not experiment.declares(declared, key) then
      check.fail(
        "set: '%s' is not in params or sweep; %s",
        tostring(key),
        check.suggest(key, experiment.keys(declared))
      )
    elseif list or sweep[key] then
      params[key], sweep[key] = nil, experiment.axis("set", key, list and value or { value })
    elseif type(value) == "number" then
      params[key] = check.finite("set", key, value)
    else
      params[key] = value
    end
  end
  for index, key in ipairs(format.sorted_keys(sweep)) do
    axes[index] = { key = key, values = sweep[key] }
  end
  if grid.size(axes) > limits.cells then
    error(
      ("%sthe sweep has %s cells, and the limit is %d; use fewer values"):format(
        declared.place,
        format.short(grid.size(axes)),
        limits.cells
      ),
      0
    )
  end
  return params, axes
end

---@param declared Declared
---@param made Plan
---@param cell integer
---@return Scenario
local function scenario_of(declared, made, cell)
  local given = grid.values(made.axes, cell)
  for key, value in pairs(made.params) do
    given[key] = value
  end
  math.randomseed(made.seed)
  local ok, result = errors.attempt(declared.scenario, experiment.parameters(given))
  if not ok then
    error(result .. grid.context(made.axes, cell), 0)
  end
  return scenario.record(result)
    or check.blame(
      declared.scenario,
      "scenario must return a scenario, such as hunch.ski.scenario {...}, got %s%s",
      native.describe(result),
      grid.context(made.axes, cell)
    )
end

---@param each Scenario
---@return integer # whole passes over its fixed data, and just one if there is nothing to draw
local function default_trials(each)
  local rows = each.rows or 1
  if each.all_fixed then
    return rows
  end
  return (DEFAULT_TRIALS + rows - 1) // rows * rows
end

---@param declared Declared
---@param options { set: table<string, any>?, trials: integer?, seed: integer? }
---@return Plan
function plan.new(declared, options)
  local made = { seed = options.seed or declared.seed, plot = declared.plot, cells = {}, scenarios = {} }
  made.params, made.axes = plan.settle(declared, options.set or {})
  for cell = 1, math.tointeger(grid.size(made.axes)) do
    local each, names = scenario_of(declared, made, cell), {}
    for index, record in ipairs(each.algorithms) do
      names[index] = record.name
    end
    local trials = options.trials or declared.trials or default_trials(each)
    made.scenarios[cell], made.cells[cell] = each, { algorithms = names, trials = trials, block = each.block }
  end
  return made
end

---@param cell Cell
---@return integer
function plan.blocks(cell)
  return (cell.trials + cell.block - 1) // cell.block
end

return plan
