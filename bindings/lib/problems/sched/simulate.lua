-- Runs schedulers written in Lua. The loops are in core/arrivals/; here they are set up, and their faults worded.
local check = require "lib.base.check"
local native = require "native"
local parts = require "lib.problems.sched.parts"
local predictions = require "lib.problems.sched.predictions"
local setting = require "lib.problems.sched.setting"
local tables = require "lib.base.tables"

local simulate = {}

-- A search over many instances must give up early on a scheduler that takes tiny steps.
local HURRIED_STEPS = 2000
local HURRIED_STEPS_PER_JOB = 40

---@class Running
---@field speed number
---@field again? hunch.Priority
---@field step hunch.Step
---@field predicted? hunch.vec|any[]
---@field jobs hunch.Job[] # the released ones, in a list that the scheduler may scribble on
---@field views hunch.Job[] # the same, in a list that it never sees
---@field places? integer[] # of the released jobs in the input

---@type table<string, fun(...): string>
local FAULTS = {
  rates = function(rates)
    return "step must return a table of rates, got " .. native.describe(rates)
  end,
  duration = function(duration)
    return "step: the duration must be nil or a number of at least 0, got " .. native.describe(duration)
  end,
  job = function(number, released)
    local pattern = "step: rates are for jobs 1 to %d, got one for %s; a job that is not released cannot run"
    return pattern:format(released, native.describe(number))
  end,
  rate = function(number, rate)
    if type(rate) == "number" and rate > 1 then
      local pattern = "step: rates[%d] must be at most 1, got %s; a job runs on one machine at a time"
      return pattern:format(number, native.describe(rate))
    end
    return ("step: rates[%d] must be a number of at least 0, got %s"):format(number, native.describe(rate))
  end,
  total = function(machines, total)
    return ("step: the rates must sum to at most %d, got %.10g"):format(machines, total)
  end,
  stalled = function()
    return "the scheduler makes no progress: every unfinished job has rate 0, with no duration"
  end,
  idle = function(steps)
    local cure = "give a job a rate above 0, for a duration above 0"
    return ("the scheduler makes no progress: %d steps in a row did no work; %s"):format(steps, cure)
  end,
  tiny = function(steps)
    return ("the scheduler makes almost no progress: no job ended in %d steps; use longer durations"):format(steps)
  end,
  too_many = function()
    return "the scheduler takes more steps than a search can afford"
  end,
}

---@param again hunch.Priority
---@param steps integer
local function refuse_tiny(again, steps)
  check.blame(again, "again is too small: no job ended in %d steps; return a larger amount of work", steps)
end

---@param all Running[]
---@param step function
---@param fault string
---@param ... any
local function refuse_step(all, step, fault, ...)
  for _, running in ipairs(all) do
    if running.step == step and running.again and (fault == "idle" or fault == "tiny") then
      refuse_tiny(running.again, ...)
    end
  end
  check.blame(step, "%s", FAULTS[fault](...))
end

---@param jobs Jobs
---@return integer
local function hurried_steps(jobs)
  return HURRIED_STEPS + HURRIED_STEPS_PER_JOB * #jobs.actual
end

---The lists may be the caller's own, which a scheduler could change while the core reads them.
---@param jobs Jobs
---@return Jobs # with no predictions
local function private_copy(jobs)
  local copy = tables.copy(jobs)
  copy.predicted = nil
  return tables.deep_copy(copy)
end

---@param part Part
---@param jobs Jobs
---@param rng hunch.Rng
---@return Running
local function begin(part, jobs, rng)
  local running = { speed = part.speed, predicted = predictions.by_job(jobs), jobs = {}, views = {} }
  if part.make then
    running.again = part.again
    running.places = {}
    running.step = part.make(setting.machines(jobs), running.places, rng)
    return running
  end
  running.step = part.start(predictions.at_start(jobs, part.start), rng)
  if type(running.step) ~= "function" then
    check.blame(part.start, "start must return the step function, got %s", native.describe(running.step))
  end
  return running
end

---@param list Part[]
---@param jobs Jobs
---@param rng hunch.Rng
---@param completions? hunch.vec # to fill
---@param hurried? boolean
---@return number cost
function simulate.steps(list, jobs, rng, completions, hurried)
  local own = private_copy(jobs)
  local count = #jobs.actual
  local running = {}
  for index, part in ipairs(list) do
    running[index] = begin(part, jobs, rng)
  end
  ---@param ... any
  local function refuse(...)
    refuse_step(running, ...)
  end
  local max_steps = hurried and hurried_steps(jobs) or math.maxinteger
  return native.sched_steps(own, running, max_steps, tables.copy, refuse, completions or native.vec(count))
end

---@param priority function
---@param value any
local function refuse_priority(priority, value)
  check.blame(priority, "priority must return a number, got %s", native.describe(value))
end

---A scheduler in the priority form, as the user wrote it.
---@class PriorityForm
---@field priority hunch.Priority
---@field again? hunch.Priority
---@field preemptive boolean

---@param priority hunch.Priority
---@return hunch.Priority # which checks what that one returns
local function checked(priority)
  return function(job, rng)
    local value = priority(job, rng)
    if type(value) ~= "number" or value ~= value then
      refuse_priority(priority, value)
    end
    return value
  end
end

---@param again hunch.Priority
---@param most_calls number
---@return Due
local function due_by(again, most_calls)
  local calls = 0
  return function(job, rng)
    local received = job.received
    local more = again(job, rng)
    if type(more) ~= "number" or more ~= more or more <= 0 then
      local rule = "an amount of work above 0, or math.huge for never"
      check.blame(again, "again must return %s; got %s", rule, native.describe(more))
    end
    calls = calls + 1
    if calls > most_calls then
      check.blame(again, "%s", FAULTS.too_many())
    end
    if received + more == received then
      return native.next_after(received, math.huge)
    end
    return received + more
  end
end

---@param form PriorityForm
---@return Part[]
function simulate.as_parts(form)
  local list = parts.ranked(checked(form.priority), form.preemptive, form.again and due_by(form.again, math.huge))
  list[1].again = form.again
  return list
end

---@param form PriorityForm
---@param jobs Jobs
---@param rng hunch.Rng
---@param completions? hunch.vec # to fill
---@param hurried? boolean
---@return number cost
function simulate.priority(form, jobs, rng, completions, hurried)
  ---@param value any
  local function refuse(value)
    refuse_priority(form.priority, value)
  end
  local running = math.min(setting.machines(jobs), #jobs.actual)
  local due = form.again and due_by(form.again, hurried and running * hurried_steps(jobs) or math.huge)
  local own, predicted = private_copy(jobs), predictions.by_job(jobs)
  local cost, steps =
    native.sched_priority(own, predicted, form.priority, due, form.preemptive, rng, refuse, completions)
  if not cost then
    refuse_tiny(form.again, steps)
  end
  return cost
end

return simulate
