-- Scheduling 50 new Pareto jobs in each trial, as the paper's text describes.
local hunch = require "hunch"
local sched, dist = hunch.sched, hunch.dist

return hunch.experiment {
  params = { jobs = 50, shape = 1.1 },
  sweep = { sigma = hunch.range(0, 20, 1) },
  trials = 1000,
  seed = 1,
  scenario = function(p)
    return sched.scenario {
      jobs = p.jobs,
      actual = dist.pareto(p.shape),
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.5) },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ" },
}
