-- Figure 3b of the paper: scheduling 50 jobs as the predictions get worse.
local hunch = require "hunch"
local sched = hunch.sched

-- The paper's jobs are not published. These were constructed to have the statistics of its Table 1.
local JOBS = {
  1, 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 9, 10, 10, 12, 12, 14, 16, 16, 20, 21, 30, 32, 56, 56, 56, 70, 101, 144,
  158, 269, 336, 344, 352, 417, 718, 770, 1539, 1848, 2491, 3865, 6127, 12374, 14853, 17267, 21594, 22352,
}

return hunch.experiment {
  sweep = { sigma = hunch.range(0, 10000, 1000) },
  trials = 1000,
  seed = 1,
  scenario = function(p)
    return sched.scenario {
      actual = JOBS,
      predicted = hunch.noise.additive(hunch.dist.normal(0, p.sigma)),
      algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.5) },
    }
  end,
  plot = { x = "sigma", xlabel = "Prediction error σ" },
}
