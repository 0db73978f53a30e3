-- arrivals.lua WORK JOBS LOAD [MACHINES] prints the CPU seconds of one scheduler on a Poisson queue. WORK is a key of
-- `SCHEDULERS`, "gittins", "capped_gittins", "opt", or "released" for PRR on the same jobs without their releases.
-- Many machines get weights too.
local hunch = require "hunch"
local sched = hunch.sched

local work, count, load, machines = arg[1], tonumber(arg[2]), tonumber(arg[3]), tonumber(arg[4] or 1)
local REPEATS = 3

local SCHEDULERS = {
  fifo = sched.fifo(),
  spjf = sched.spjf(),
  spjf_nonpreemptive = sched.spjf { preemptive = false },
  sprpt = sched.sprpt(),
  round_robin = sched.round_robin(),
  prr = sched.prr(0.5),
  released = sched.prr(0.5),
  priority = sched.algorithm { name = "priority", priority = function(job) return job.predicted - job.received end },
}

-- Fitting takes a while, so these are made only when they are asked for.
local function gittins()
  return sched.gittins {
    actual = hunch.dist.exponential(1),
    predicted = hunch.noise.multiplicative(hunch.dist.exponential(1)),
  }
end
if work == "gittins" then
  SCHEDULERS.gittins = gittins()
elseif work == "capped_gittins" then
  SCHEDULERS.capped_gittins = sched.combine(gittins(), sched.round_robin(), 0.5)
end

local rng = hunch.rng(1)
local jobs = { actual = rng:exponential(1, count) }
jobs.predicted = jobs.actual * rng:exponential(1, count)
if work ~= "released" then
  jobs.release = rng:exponential(1, count):cumsum() / (load * machines)
  jobs.machines = machines
  jobs.objective = "flow"
  if machines > 1 then
    jobs.weight = rng:uniform(1, 10, count)
  end
end

local least = math.huge
for _ = 1, REPEATS do
  collectgarbage()
  local began = os.clock()
  if work == "opt" then
    sched.opt(jobs)
  else
    SCHEDULERS[work]:cost(jobs)
  end
  least = math.min(least, os.clock() - began)
end
print(least)
