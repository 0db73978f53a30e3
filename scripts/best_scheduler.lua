-- The best scheduler for a known error, beside sprpt and the paper's three, in a busy queue.
-- Each prediction is the job's length times a log-normal factor. With no error at all, gittins has no checkpoint
-- before a job's end, and so is spjf.
local hunch = require "hunch"
local sched, dist = hunch.sched, hunch.dist

local SPREAD = 1.5 -- of the logarithm of a job's length
local MEAN_LENGTH = math.exp(SPREAD ^ 2 / 2)

return hunch.experiment {
  params = { jobs = 20000, load = 0.8 },
  sweep = { sigma = hunch.range(0, 2, 0.25) },
  trials = 10,
  scenario = function(p)
    local lengths = dist.lognormal(0, SPREAD)
    local noise = hunch.noise.multiplicative(dist.lognormal(0, p.sigma))
    return sched.scenario {
      jobs = p.jobs,
      actual = lengths,
      predicted = noise,
      release = sched.arrivals(dist.exponential(MEAN_LENGTH / p.load)),
      objective = "flow",
      algorithms = {
        sched.gittins { actual = lengths, predicted = noise, bins = 16 },
        sched.sprpt(),
        sched.round_robin(),
        sched.spjf(),
        sched.prr(0.5),
      },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ, in the logarithm", ylabel = "Flow time over OPT" },
}
