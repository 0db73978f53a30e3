-- hunch.run: an experiment in, result rows out.
local Work = require "lib.engine.work"
local check = require "lib.base.check"
local drive = require "lib.engine.drive"
local experiment = require "lib.engine.experiment"
local grid = require "lib.engine.grid"
local limits = require "lib.base.limits"
local native = require "native"
local plans = require "lib.engine.plan"
local rows = require "lib.engine.rows"

local run = {}

local WHERE = "hunch.run"
local ALONE_SECONDS = 0.1

---@param plan Plan
---@param workers? integer
---@return hunch.Row[]
local function sample(plan, workers)
  local work, count = Work.new(plan), workers or native.cpus()
  local blocks = work:prepare()
  local options = { workers = count > 1 and blocks > 1 and count or 0, alone_for = workers and 0 or ALONE_SECONDS }
  if drive(work, options) then
    error("interrupted!", 0)
  end
  for cell = 1, #plan.cells do
    local failure = work.failures[cell]
    if failure then
      error(failure.message .. grid.context(plan.axes, cell, failure.trial), 0)
    end
  end
  return rows.sampled(plan, work:tallies())
end

---@param object hunch.Experiment
---@param options? hunch.RunOptions
---@return hunch.Row[]
function run.experiment(object, options)
  local declared = experiment.record(object)
  check.that(declared and declared.scenario, WHERE, "the first argument", "a hunch.experiment {...}", object)
  options = options == nil and {} or check.keys(WHERE, options, { "set", "trials", "seed", "workers", "exact" })
  check.optional(WHERE, options, "table", "set")
  check.optional(WHERE, options, "boolean", "exact")
  ---@type fun(name: string, lowest: integer, highest: integer): integer?
  local function whole(name, lowest, highest)
    return options[name] ~= nil and check.whole(WHERE, name, options[name], lowest, highest) or nil
  end
  local workers = whole("workers", 1, limits.workers)
  local plan = plans.new(declared, {
    set = options.set,
    trials = whole("trials", 1, limits.trials),
    seed = whole("seed", 0, math.maxinteger),
  })
  return options.exact and rows.exact(plan) or sample(plan, workers)
end

return run
