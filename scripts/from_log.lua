-- An experiment on a log: what if users padded their time limits less, or more?
local hunch = require "hunch"
local sched = hunch.sched

local log = hunch.read(hunch.beside "data/synthetic_jobs.csv")
local padding = hunch.dist.empirical(log.predicted / log.actual)

return hunch.experiment {
  sweep = { power = hunch.range(0, 3, 0.25) },
  trials = 1000,
  scenario = function(p)
    return sched.scenario {
      jobs = 50,
      actual = hunch.dist.empirical(log.actual),
      predicted = hunch.vectorized(function(actual, rng)
        local factors = padding:sample(rng, #actual)
        return actual * factors ^ p.power
      end),
      algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.5) },
    }
  end,
  plot = { x = "power", xlabel = "Power of the padding factor (1 is as logged)" },
}
