-- A scheduler written in Lua: Wei and Zhang's two-stage schedule.
local hunch = require "hunch"
local sched = hunch.sched

---@param jobs hunch.Job[]
---@return number[] # equal rates for the unfinished jobs
---@return integer # how many those are
local function share(jobs)
  local rates, left = {}, 0
  for _, job in ipairs(jobs) do left = left + (job.done and 0 or 1) end
  for j, job in ipairs(jobs) do rates[j] = job.done and 0 or 1 / left end
  return rates, left
end

---Round-robin for a while, then the predicted order; round-robin for good once a prediction fails.
---@param lambda number
---@return hunch.Scheduler
local function two_stage(lambda)
  return sched.algorithm {
    name = ("two_stage(%g)"):format(lambda),
    guarantees = function(at)
      local known = at.jobs == 2 and lambda < 1 / 3
      return known and { consistency = 1 + lambda, robustness = 1 + 1 / (1 + 6 * lambda) } or {}
    end,
    start = function(predicted)
      local n, trusted = #predicted, predicted:min() > 0
      local switch = trusted and n > 1 and lambda * n * sched.opt { actual = predicted } / (n * (n - 1) / 2) or 0
      return function(jobs, now)
        local first -- the unfinished job of least prediction
        for j, job in ipairs(jobs) do
          local reached = job.received >= job.predicted * (1 - 1e-9)
          trusted = trusted and job.done == reached
          first = not job.done and (not first or job.predicted < jobs[first].predicted) and j or first
        end
        local rates, left = share(jobs)
        local due = jobs[first].predicted - jobs[first].received
        if not trusted then
          return rates
        elseif now < switch * (1 - 1e-9) then
          return rates, math.min(switch - now, due * left)
        end
        return { [first] = 1 }, due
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
