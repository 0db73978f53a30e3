-- hunch.run and hunch.trials: an experiment in, rows out.
local Work = require "lib.engine.work"
local check = require "lib.base.check"
local cpus = require "lib.base.cpus"
local doubts = require "lib.engine.warnings"
local drive = require "lib.engine.drive"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local grid = require "lib.engine.grid"
local limits = require "lib.base.limits"
local native = require "native"
local plans = require "lib.engine.plan"
local raise = require "lib.base.raise"
local results = require "lib.engine.results"
local series_results = require "lib.engine.series_results"
local trials = require "lib.engine.trials"

local run = {}

local ALONE_SECONDS = 0.1

---@param warning string
local function warn(warning)
  io.stderr:write("hunch: warning: ", warning, "\n")
end

---@param plan Plan
---@param workers? integer
---@return Results
local function sample(plan, workers)
  local work = Work.new(plan)
  local blocks = work:prepare()
  local driving = { workers = workers or cpus.usable(), alone_for = workers and 0 or ALONE_SECONDS }
  if driving.workers == 1 or blocks == 1 then
    driving.workers = 0
  end
  if drive(work, driving) then
    error(errors.INTERRUPT, 0)
  end
  for cell = 1, #plan.cells do
    local failure = work.failures[cell]
    if failure then
      raise("%s%s", failure.message, grid.context(plan.axes, cell, failure.trial))
    end
  end
  plans.drop_scenarios(plan)
  return results.sampled(plan, work:tallies())
end

---@param where string
---@param object any
---@param options any
---@param keys string[]
---@return Declared
---@return hunch.RunOptions
local function read_arguments(where, object, options, keys)
  local declared = experiment.record(object)
  check.that(declared and declared.scenario, where, "the first argument", "a hunch.experiment {...}", object)
  if options == nil then
    return declared, {}
  end
  check.keys(where, options, keys)
  check.optional(where, options, "table", "set")
  check.optional(where, options, "boolean", "exact")
  local checked = { set = options.set, exact = options.exact }
  local ranges = { workers = { 1, limits.workers }, trials = { 1, limits.trials }, seed = { 0, math.maxinteger } }
  for _, name in ipairs { "workers", "trials", "seed" } do
    if options[name] ~= nil then
      checked[name] = check.whole(where, name, options[name], table.unpack(ranges[name]))
    end
  end
  checked.report, checked.baseline = experiment.read_wishes(where, options)
  return declared, checked
end

---@param declared Declared
---@param options hunch.RunOptions # checked
---@return Results
function run.results(declared, options)
  local _ <close> = native.save_random(math.random)
  local plan = plans.new(declared, options)
  if options.exact then
    return results.exact(plan)
  end
  return sample(plan, options.workers)
end

---@param object hunch.Experiment
---@param options? hunch.RunOptions
---@return hunch.Row[]
---@return hunch.SeriesRow[]? # if the experiment has series
function run.experiment(object, options)
  local keys = { "set", "trials", "seed", "workers", "exact", "report", "baseline" }
  local made = run.results(read_arguments("hunch.run", object, options, keys))
  for _, warning in ipairs(made.warnings) do
    warn(warning)
  end
  for _, note in ipairs(made.notes) do
    io.stderr:write("hunch: note: ", note, "\n")
  end
  if made.lower_bound then
    warn(results.ONLY_A_BOUND[made.goal])
  end
  if not made.series then
    return made.rows
  end
  local series = {}
  for row in series_results.rows(made) do
    table.insert(series, row)
  end
  return made.rows, series
end

---@param object hunch.Experiment
---@param options? hunch.TrialsOptions
---@return fun(): hunch.TrialRow?
function run.trials(object, options)
  local _ <close> = native.save_random(math.random)
  local plan = plans.new(read_arguments("hunch.trials", object, options, { "set", "trials", "seed" }))
  trials.columns(plan)
  for _, warning in ipairs(doubts(plan, {})) do
    warn(warning)
  end
  local next_block = trials.by_block(plan, warn)
  local rows, at = {}, 0
  return function()
    if rows and at == #rows then
      local _ <close> = native.save_random(math.random)
      rows = next_block()
      at = 0
    end
    at = at + 1
    return rows and rows[at]
  end
end

return run
