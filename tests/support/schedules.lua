-- What the scheduling specs share: random instances, and the algorithms' definitions, simulated literally.
local hunch = require "hunch"
local sched = hunch.sched

local schedules = {}

-- Eighths and powers of two have exact sums and many ties. The other half of the instances have neither.
function schedules.random(rng, most_jobs)
  local count = rng:integer(1, most_jobs)
  local exact = rng:uniform(0, 1) < 0.5
  local function draw(lowest, highest)
    if exact then
      return rng:integer(8 * lowest, 8 * highest, count) / 8
    end
    return rng:uniform(lowest, highest, count)
  end
  local jobs = { actual = draw(0.125, 2), machines = math.max(1, rng:integer(-1, 4)) }
  jobs.predicted = jobs.actual + draw(-1, 1) * rng:integer(0, 2)
  if rng:uniform(0, 1) < 0.7 then
    jobs.release = draw(0, rng:integer(1, count))
  end
  if rng:uniform(0, 1) < 0.6 then
    jobs.weight = 2 ^ (exact and rng:integer(-2, 4, count) or draw(-2, 4))
  end
  return jobs
end

-- Each rule takes the released, unfinished jobs and the number of machines, and gives a rate for each job.
local rules = {}
schedules.rules = rules

local function least(key)
  return function(active, machines)
    table.sort(active, function(a, b)
      if key(a) == key(b) then
        return a.place < b.place
      end
      return key(a) < key(b)
    end)
    local rates = {}
    for rank, job in ipairs(active) do
      rates[job] = rank <= machines and 1 or 0
    end
    return rates
  end
end

schedules.least = least
rules.fifo = least(function(job) return job.release end)
rules.spjf = least(function(job) return job.predicted / job.weight end)
rules.sprpt = least(function(job) return (job.predicted - job.received) / job.weight end)
rules.spjf_nonpreemptive = least(function(job) return job.received > 0 and -math.huge or job.predicted / job.weight end)
rules.opt = least(function(job) return (job.actual - job.received) / job.weight end)

function rules.round_robin(active, machines)
  table.sort(active, function(a, b) return a.weight > b.weight end)
  local rates = {}
  for rank, job in ipairs(active) do
    local weight = 0
    for later = rank, #active do
      weight = weight + active[later].weight
    end
    rates[job] = math.min(1, machines * job.weight / weight)
    machines = machines - rates[job]
  end
  return rates
end

function schedules.prr(lambda)
  return function(active, machines)
    local favour, share = rules.spjf(active, machines), rules.round_robin(active, machines)
    local rates = {}
    for _, job in ipairs(active) do
      rates[job] = lambda * favour[job] + (1 - lambda) * share[job]
    end
    return rates
  end
end

-- Gives the sum of w C, and the completion times. `again`, if given, is how much more work a job may receive before
-- the rule is asked again.
function schedules.literal(rule, instance, again)
  local jobs = {}
  for place = 1, #instance.actual do
    jobs[place] = {
      place = place,
      actual = instance.actual[place],
      predicted = instance.predicted[place],
      release = instance.release and instance.release[place] or 0,
      weight = instance.weight and instance.weight[place] or 1,
      received = 0,
    }
  end
  local now, cost, ends = 0, 0, {}
  repeat
    local active, next_event = {}, math.huge
    for _, job in ipairs(jobs) do
      if job.release > now + 1e-11 then
        next_event = math.min(next_event, job.release)
      elseif not ends[job.place] then
        table.insert(active, job)
      end
    end
    local rates = rule(active, instance.machines or 1)
    for _, job in ipairs(active) do
      next_event = math.min(next_event, now + (job.actual - job.received) / rates[job])
      if again then
        next_event = math.min(next_event, now + again(job) / rates[job])
      end
    end
    for _, job in ipairs(active) do
      job.received = job.received + rates[job] * (next_event - now)
      if job.received > job.actual - 1e-11 then
        ends[job.place] = next_event
        cost = cost + job.weight * next_event
      end
    end
    now = next_event
  until now == math.huge
  return cost, ends
end

-- The built-in schedulers by name, less prr.
function schedules.built_in()
  local by_name = {}
  local all = { sched.fifo(), sched.spjf(), sched.spjf { preemptive = false }, sched.sprpt(), sched.round_robin() }
  for _, algorithm in ipairs(all) do
    by_name[algorithm.name] = algorithm
  end
  return by_name
end

-- Round-robin in the step form. It cannot see the number of machines, so it is told.
function schedules.lua_round_robin(machines, claims)
  local spec = claims or {}
  spec.name = "lua_round_robin"
  spec.start = function()
    return function(jobs)
      local active = {}
      for j, job in ipairs(jobs) do
        if not job.done then
          table.insert(active, { number = j, weight = job.weight })
        end
      end
      local rates = {}
      for job, rate in pairs(rules.round_robin(active, machines)) do
        rates[job.number] = rate
      end
      return rates
    end
  end
  return sched.algorithm(spec)
end

return schedules
