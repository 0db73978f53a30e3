-- A scheduler written in Lua: Wei and Zhang's two-stage schedule.
local hunch = require "hunch"
local sched = hunch.sched

local ALMOST = 1 - 1e-9 -- this share of a target counts as all of it, since sums of work are rounded

---@param jobs hunch.Job[]
---@return number[] # equal rates for the unfinished jobs
---@return integer # how many those are
local function share(jobs)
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
  return rates, unfinished
end

---@param jobs hunch.Job[]
---@return integer # the unfinished job of least prediction
local function predicted_shortest(jobs)
  local shortest
  for j, job in ipairs(jobs) do
    if not job.done and (shortest == nil or job.predicted < jobs[shortest].predicted) then
      shortest = j
    end
  end
  return shortest
end

---@param jobs hunch.Job[]
---@return boolean # whether a job has ended early, or has reached its prediction without ending
local function prediction_failed(jobs)
  for _, job in ipairs(jobs) do
    local reached = job.received >= job.predicted * ALMOST
    if job.done ~= reached then
      return true
    end
  end
  return false
end

---@param lambda number
---@param predicted hunch.vec # all above 0
---@return number # the time at which the first stage ends
local function first_stage(lambda, predicted)
  local n = #predicted
  if n == 1 then
    return 0
  end
  local pairs_of_jobs = n * (n - 1) / 2
  return lambda * n * sched.opt { actual = predicted } / pairs_of_jobs
end

---Round-robin for a while, then the predicted order; round-robin for good once a prediction fails.
---@param lambda number
---@return hunch.Scheduler
local function two_stage(lambda)
  return sched.algorithm {
    name = ("two_stage(%g)"):format(lambda),
    guarantees = function(setting)
      local plain = not (setting.release or setting.weight) and (setting.machines or 1) == 1
      if plain and setting.jobs == 2 and lambda < 1 / 3 then
        return { consistency = 1 + lambda, robustness = 1 + 1 / (1 + 6 * lambda) }
      end
      return {}
    end,
    start = function(predicted)
      local trusted = predicted:min() > 0
      local switch = trusted and first_stage(lambda, predicted) or 0

      -- Each step returns the rates and, if it wants to be asked again before a job ends, after how long.
      return function(jobs, now)
        local equal_rates, unfinished = share(jobs)
        if not trusted or prediction_failed(jobs) then
          trusted = false
          return equal_rates
        end
        local shortest = predicted_shortest(jobs)
        local work_left = jobs[shortest].predicted - jobs[shortest].received
        if now < switch * ALMOST then
          return equal_rates, math.min(switch - now, work_left * unfinished)
        end
        return { [shortest] = 1 }, work_left
      end
    end,
  }
end

return hunch.experiment {
  params = { jobs = 2, lambda = 0.1 },
  sweep = { wrong = hunch.range(0, 1, 0.1) },
  trials = 4000,
  scenario = function(p)
    local lengths = hunch.dist.uniform(1, 10)
    return sched.scenario {
      jobs = p.jobs,
      actual = lengths,
      predicted = hunch.noise.replace(p.wrong, lengths),
      algorithms = { sched.round_robin(), sched.prr(0.5), two_stage(p.lambda) },
    }
  end,
  plot = { x = "wrong", xlabel = "Share of predictions that are guesses" },
}
