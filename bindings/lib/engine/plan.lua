-- Resolves an experiment and its options into cells. Every cell is checked before any trial runs.
local check = require "lib.base.check"
local columns = require "lib.engine.columns"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local limits = require "lib.base.limits"
local loop = require "lib.model.loop"
local native = require "native"
local plot_options = require "lib.plot.options"
local raise = require "lib.base.raise"
local scenario = require "lib.model.scenario"
local tables = require "lib.base.tables"

local plans = {}

local DEFAULT_TRIALS = 1000
local MANY_CELLS = 1000

---@class Cell
---@field algorithms string[]
---@field trials integer
---@field block integer # trials in a block
---@field rows? integer # of fixed data, if there are several

---All before `scenarios` is plain data, which the store keeps.
---@class Plan
---@field seed integer
---@field params table<string, any> # those that are not swept
---@field axes Axis[]
---@field cells Cell[]
---@field plot PlotOptions
---@field goal? "min"|"max"
---@field measures? Measures
---@field scenarios? Scenario[]
---@field metrics? table<string, function>
---@field series? table<string, function>
---@field reads_trials? boolean # it has metrics or series
---@field place? string # of the experiment

---@class PlanOptions
---@field set? table<string, any>
---@field trials? integer
---@field seed? integer
---@field report? string[]
---@field baseline? string

---@param declared Declared
---@param pattern string
---@param ... any
local function refuse(declared, pattern, ...)
  raise("%s%s", declared.place, pattern:format(...))
end

---@param declared Declared
---@param set table<string, any> # a list sweeps its key, and so does one value for a key that was swept
---@return table<string, any> params
---@return Axis[] axes
function plans.settle(declared, set)
  local params, sweep = tables.copy(declared.params), tables.copy(declared.sweep)
  for _, key in ipairs(format.sorted_keys(set)) do
    local value = set[key]
    local is_list = (type(value) == "table" or native.is_vec(value)) and type(params[key]) ~= "table"
    if not experiment.declares(declared, key) then
      local cure = check.suggest(key, experiment.keys(declared))
      check.fail("set: '%s' is not in params or sweep; %s", tostring(key), cure)
    elseif is_list or sweep[key] then
      params[key] = nil
      sweep[key] = experiment.axis("set", key, is_list and value or { value })
    elseif type(value) == "number" then
      params[key] = check.finite("set", key, value)
    else
      params[key] = value
    end
  end
  local axes = {}
  for index, key in ipairs(format.sorted_keys(sweep)) do
    axes[index] = { key = key, values = sweep[key] }
  end
  if grid.size(axes) > limits.cells then
    local size = format.short(grid.size(axes))
    refuse(declared, "the sweep has %s cells, and the limit is %d; use fewer values", size, limits.cells)
  end
  return params, axes
end

---@param declared Declared
---@param plan Plan
---@param cell integer
---@return Scenario
local function scenario_of(declared, plan, cell)
  local given = grid.values(plan.axes, cell)
  for key, value in pairs(plan.params) do
    given[key] = value
  end
  math.randomseed(plan.seed)
  local ok, result = errors.attempt(declared.scenario, experiment.parameters(given))
  if not ok then
    raise("%s%s", result, grid.context(plan.axes, cell))
  elseif not scenario.record(result) then
    local pattern = "scenario must return a scenario, such as hunch.ski.scenario {...}, got %s%s"
    check.blame(declared.scenario, pattern, native.describe(result), grid.context(plan.axes, cell))
  end
  return scenario.record(result)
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

---@param each Scenario
---@param trials? integer
---@return Cell
local function cell_of(each, trials)
  local about = { algorithms = {}, trials = trials or default_trials(each), block = each.block }
  for index, record in ipairs(each.algorithms) do
    about.algorithms[index] = record.name
  end
  if each.rows and each.rows > 1 then
    about.rows = each.rows
  end
  return about
end

---@param declared Declared
---@param wishes Wishes
local function check_columns(declared, wishes)
  for _, column in ipairs(wishes.report or {}) do
    local objection = columns.objection(column, wishes)
    if objection then
      local place = wishes.report == declared.report and declared.place or native.place()
      raise("%sreport: '%s' %s", place, column, objection)
    end
  end
  for _, column in ipairs(plot_options.columns(declared.plot)) do
    local objection = columns.objection(column.name, wishes, experiment.keys(declared))
    if objection and not experiment.declares(declared, column.name) then
      refuse(declared, "plot: %s: '%s' %s", column.axis, column.name, objection)
    end
  end
end

---@param declared Declared
---@param plan Plan # with its cells
---@param wishes Wishes
---@return Measures?
local function measures_of(declared, plan, wishes)
  local measures = columns.measures(wishes, function(name) return experiment.declares(declared, name) end)
  if not measures then
    return nil
  end
  local key = columns.clashing_key(plan.axes, measures.columns) or columns.clashing_key(plan.axes, measures.metrics)
  if key then
    refuse(declared, "the swept key '%s' is named like a result column or a metric; give one another name", key)
  end
  key = measures.series and columns.clashing_key(plan.axes, columns.OF_SERIES)
  if key then
    refuse(declared, "the swept key '%s' is named like a column of series.csv; give it another name", key)
  end
  for cell, about in ipairs(plan.cells) do
    if wishes.baseline and not tables.has(about.algorithms, wishes.baseline) then
      local pattern = "the baseline '%s' is not among the algorithms%s; %s (:named gives one a name for all cells)"
      local cure = check.suggest(wishes.baseline, about.algorithms)
      refuse(declared, pattern, wishes.baseline, grid.context(plan.axes, cell), cure)
    end
  end
  return measures
end

---@param declared Declared
---@param options PlanOptions
---@return Plan
function plans.new(declared, options)
  declared.used = true
  local plan = {
    seed = options.seed or declared.seed,
    plot = declared.plot,
    metrics = declared.metrics,
    series = declared.series,
    reads_trials = (declared.metrics or declared.series) ~= nil,
    place = declared.place,
    cells = {},
    scenarios = {},
  }
  local wishes = {
    report = options.report or declared.report,
    baseline = options.baseline or declared.baseline,
    metrics = declared.metrics,
    series = declared.series,
    plot = declared.plot,
  }
  plan.params, plan.axes = plans.settle(declared, options.set or {})
  check_columns(declared, wishes)
  plot_options.check(plan.plot, plan.axes, declared.place)
  for cell = 1, math.tointeger(grid.size(plan.axes)) do
    local each = scenario_of(declared, plan, cell)
    plan.goal = plan.goal or each.problem.goal
    if each.problem.goal ~= plan.goal then
      local context = grid.context(plan.axes, cell)
      refuse(declared, "some cells minimize and others maximize%s; make them two experiments", context)
    end
    plan.scenarios[cell] = each
    local about, before = cell_of(each, options.trials or declared.trials), plan.cells[cell - 1]
    plan.cells[cell] = tables.equal(about, before) and before or about -- most cells of a grid can share one
  end
  wishes.goal = plan.goal
  plan.measures = measures_of(declared, plan, wishes)
  return plan
end

---Frees the scenarios once every trial has run, so that the rows of a large grid can take their place.
---@param plan Plan
function plans.drop_scenarios(plan)
  plan.scenarios = nil
  if #plan.cells >= MANY_CELLS then
    collectgarbage()
  end
end

---A loop keeps no costs, so it serves no metric.
---@param plan Plan
---@param each Scenario
---@return boolean # whether its problem's own loop may be asked to run it
function plans.has_loop(plan, each)
  return each.problem.loop ~= nil and not plan.reads_trials and loop.fits(each)
end

---@param cell Cell
---@return integer
function plans.blocks(cell)
  return (cell.trials + cell.block - 1) // cell.block
end

---@param cell Cell
---@param block integer # from 0
---@return integer
function plans.trials_in(cell, block)
  return math.min(cell.block, cell.trials - block * cell.block)
end

return plans
