-- Time sharing on five machines, with Pareto weights and releases, after Lindermayr and Megow.
-- Following the predictions is best while they are good, and round-robin is best once they are bad. Sharing the
-- machines between the two gives up some of the gain, and so loses less. Their lambda is 1 minus ours.
-- OPT is NP-hard here, so each ratio is taken against a lower bound on it.
local hunch = require "hunch"
local sched, dist = hunch.sched, hunch.dist

return hunch.experiment {
  params = { jobs = 1000, machines = 5 },
  sweep = { sigma = { 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000 } },
  trials = 100,
  scenario = function(p)
    return sched.scenario {
      jobs = p.jobs,
      machines = p.machines,
      actual = dist.pareto(1.1, 1, 10000),
      weight = dist.pareto(2),
      release = dist.pareto(2),
      predicted = hunch.noise.additive(dist.normal(0, p.sigma)),
      algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.9), sched.prr(0.5), sched.prr(0.2) },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ", logx = true },
}
