-- steps.lua JOBS prints the CPU seconds of round-robin in the step form, and how many of them its own function took.
local hunch = require "hunch"

local inside = 0

local function step(jobs)
  local began = os.clock()
  local unfinished = 0
  for _, job in ipairs(jobs) do
    if not job.done then
      unfinished = unfinished + 1
    end
  end
  local rates = {}
  for j, job in ipairs(jobs) do
    rates[j] = job.done and 0 or 1 / unfinished
  end
  inside = inside + (os.clock() - began)
  return rates
end

local lengths = hunch.rng(1):uniform(1, 100, tonumber(arg[1]))
local round_robin = hunch.sched.algorithm { name = "round_robin", start = function() return step end }
local began = os.clock()
round_robin:cost { actual = lengths, predicted = lengths }
print(os.clock() - began, inside)
