-- A queue with predicted job lengths: Mitzenmacher's price of misprediction.
-- Jobs arrive at one machine as a Poisson process. A job's length is exponential with mean 1, and its prediction
-- is exponential with that length for its mean. Even so poor a prediction halves the wait of a busy queue.
local hunch = require "hunch"
local sched, dist = hunch.sched, hunch.dist

return hunch.experiment {
  params = { jobs = 100000 },
  sweep = { load = { 0.5, 0.6, 0.7, 0.8, 0.9 } },
  trials = 10,
  scenario = function(p)
    return sched.scenario {
      jobs = p.jobs,
      actual = dist.exponential(1),
      predicted = hunch.noise.multiplicative(dist.exponential(1)),
      release = sched.arrivals(dist.exponential(1 / p.load)),
      objective = "flow",
      algorithms = {
        sched.fifo(),
        sched.spjf { preemptive = false }, -- what the paper calls SPJF
        sched.spjf(),
        sched.sprpt(),
      },
    }
  end,
  metrics = {
    flow_time = function(trial) return trial.cost / #trial.instance.actual end,
  },
  plot = { x = "load", y = "mean_flow_time", xlabel = "Load", ylabel = "Mean flow time of a job" },
}
