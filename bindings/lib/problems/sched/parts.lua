-- The built-in schedulers and the priority form as step functions, for when they are parts of a combination.
local native = require "native"
local tables = require "lib.base.tables"

local parts = {}

local ROUNDING = 1e-12 -- as in core/arrivals/timeline.h

---The work received at which a running job's priority is due to be asked again. It is more than the job has now.
---@alias Due fun(job: hunch.Job, rng: hunch.Rng): number

---It has either `start`, which is the user's, or `make`, which is told more than a user's code may know.
---@class Part
---@field speed number
---@field ignores_predictions? boolean
---@field again? hunch.Priority # the user's, if its steps come from that
---@field start? fun(predicted: any, rng: hunch.Rng): hunch.Step
---@field make? fun(machines: number, places: integer[], rng: hunch.Rng): hunch.Step # places: each job's, in the input

---@param numbers integer[]
---@param jobs hunch.Job[]
---@return integer[]
local function unfinished(numbers, jobs)
  local kept = {}
  for _, j in ipairs(numbers) do
    if not jobs[j].done then
      kept[#kept + 1] = j
    end
  end
  return kept
end

---@param active integer[]
---@param jobs hunch.Job[]
---@param machines number
---@return table<integer, number> # rates in proportion to weight, each capped at 1, with the surplus shared again
local function fill_machines(active, jobs, machines)
  local rates, sharing = {}, active
  while true do
    local weight = 0
    for _, j in ipairs(sharing) do
      weight = weight + jobs[j].weight
    end
    local uncapped = {}
    for _, j in ipairs(sharing) do
      local share = machines * (jobs[j].weight / weight)
      rates[j] = math.min(1, share)
      if share <= 1 then
        uncapped[#uncapped + 1] = j
      end
    end
    if #uncapped == #sharing then
      return rates
    end
    machines = math.max(0, machines - (#sharing - #uncapped))
    sharing = uncapped
  end
end

---@param machines number
---@return hunch.Step
local function round_robin(machines)
  local active, seen = {}, 0
  return function(jobs)
    active = unfinished(active, jobs)
    for j = seen + 1, #jobs do
      table.insert(active, j)
    end
    seen = #jobs
    return fill_machines(active, jobs, machines)
  end
end

---@param running integer[]
---@param jobs hunch.Job[]
---@param dues table<integer, number>
local function round_to_dues(running, jobs, dues)
  for _, j in ipairs(running) do
    if jobs[j].received >= dues[j] * (1 - ROUNDING) then
      jobs[j].received = dues[j]
    end
  end
end

---@param running integer[]
---@param jobs hunch.Job[]
---@param due Due
---@param rng hunch.Rng
---@return table<integer, number> dues # of the running jobs
---@return number duration # until the first of them
local function ask_when_due(running, jobs, due, rng)
  local dues, duration = {}, math.huge
  for _, j in ipairs(running) do
    local received = jobs[j].received
    dues[j] = due(jobs[j], rng)
    duration = math.min(duration, dues[j] - received)
  end
  return dues, duration
end

---The jobs of least priority run, as in core/arrivals/priority.c.
---@param priority fun(job: hunch.Job, rng: hunch.Rng, number: integer): number
---@param preemptive boolean
---@param due? Due
---@return Part[]
function parts.ranked(priority, preemptive, due)
  ---@type fun(machines: number, places: integer[], rng: hunch.Rng): hunch.Step
  local function make(machines, places, rng)
    local waiting, running, seen = native.heap(), {}, 0
    local dues, duration = {}, nil
    return function(jobs)
      running = unfinished(running, jobs)
      if due then
        round_to_dues(running, jobs, dues)
      end
      if preemptive then
        for _, j in ipairs(running) do
          native.heap_push_with_tie(waiting, priority(jobs[j], rng, j), j, places[j])
        end
        running = {}
      end
      for j = seen + 1, #jobs do
        native.heap_push_with_tie(waiting, priority(jobs[j], rng, j), j, places[j])
      end
      seen = #jobs
      while #running < machines and #waiting > 0 do
        local _, j = waiting:pop()
        if not jobs[j].done then -- another part may have ended it
          table.insert(running, j)
        end
      end
      local rates = {}
      for _, j in ipairs(running) do
        rates[j] = 1
      end
      if due then
        dues, duration = ask_when_due(running, jobs, due, rng)
      end
      return rates, duration
    end
  end
  return { { make = make, speed = 1 } }
end

---@param mixed Part[]
---@param side Part[]
---@param speed number
local function add_side(mixed, side, speed)
  for _, part in ipairs(side) do
    local slowed = tables.copy(part)
    slowed.speed = part.speed * speed
    if slowed.speed > 0 then
      table.insert(mixed, slowed)
    end
  end
end

---The parts of one scheduler at speed `lambda`, beside those of another at speed 1 - `lambda`.
---@param first Part[]
---@param second Part[]
---@param lambda number
---@return Part[]
function parts.mix(first, second, lambda)
  local mixed = {}
  add_side(mixed, first, lambda)
  add_side(mixed, second, 1 - lambda)
  return mixed
end

---@param preemptive boolean
---@return Part[]
function parts.spjf(preemptive)
  return parts.ranked(function(job) return job.predicted / job.weight end, preemptive)
end

---@return Part[]
function parts.sprpt()
  return parts.ranked(function(job) return (job.predicted - job.received) / job.weight end, true)
end

---@param ranks native.SchedRanks
---@param ignores_predictions boolean
---@return Part[]
function parts.gittins(ranks, ignores_predictions)
  ---@type fun(job: hunch.Job): number, number
  local function ask(job)
    return ranks:ask(ignores_predictions and 0 or job.predicted, job.received, job.weight)
  end
  ---@type fun(job: hunch.Job): number
  local function due(job)
    local _, checkpoint = ask(job)
    return checkpoint
  end
  local list = parts.ranked(function(job) return (ask(job)) end, true, due)
  list[1].ignores_predictions = ignores_predictions
  return list
end

---@return Part[]
function parts.fifo()
  local list = parts.ranked(function(_, _, number) return number end, false) -- jobs are numbered in order of release
  list[1].ignores_predictions = true
  return list
end

---@param lambda number
---@return Part[]
function parts.prr(lambda)
  return parts.mix(parts.spjf(true), { { make = round_robin, speed = 1, ignores_predictions = true } }, lambda)
end

---@param list Part[]
---@return boolean # whether they all do
function parts.ignore_predictions(list)
  for _, part in ipairs(list) do
    if not part.ignores_predictions then
      return false
    end
  end
  return true
end

return parts
