-- The shape of the error, not only its size, decides which scheduler is best.
local hunch = require "hunch"
local models = require "models.errors"
local sched = hunch.sched

return hunch.experiment {
  params = { jobs = 50 },
  sweep = {
    model = { "biased", "lognormal", "heavy_tailed", "ar1", "adversarial" },
    size = hunch.range(0, 3, 0.5),
  },
  trials = 2000,
  scenario = function(p)
    return sched.scenario {
      jobs = p.jobs,
      actual = hunch.dist.pareto(0.5, 1, 10000),
      predicted = models[p.model](p.size),
      algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.5) },
    }
  end,
  plot = { x = "size", xlabel = "Size of the error", logy = true },
}
