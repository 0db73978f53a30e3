-- One log-normal noise, written three ways.
local hunch = require "hunch"
local ski, sched, dist = hunch.ski, hunch.sched, hunch.dist

local noises = {
  built_in = hunch.noise.multiplicative(dist.lognormal(0, 0.5)),
  vectorized = hunch.vectorized(function(actual, rng) return actual * rng:normal(0, 0.5, #actual):exp() end),
  plain = function(actual, rng) return actual * math.exp(rng:normal(0, 0.5)) end,
}

if arg[1] then -- a bare loop of that many calls
  local noise, rng = noises.plain, hunch.rng(1)
  for _ = 1, tonumber(arg[1]) do
    noise(100.0, rng)
  end
  return
end

return hunch.experiment {
  params = { noise = "built_in", problem = "ski" },
  scenario = function(p)
    return p.problem == "ski"
        and ski.scenario {
          buy_cost = 100,
          actual = dist.integer(1, 400),
          predicted = noises[p.noise],
          algorithms = {
            ski.deterministic(1),
            ski.deterministic(0.5),
            ski.randomized(1),
            ski.randomized(math.log(1.5)),
          },
        }
      or sched.scenario {
        jobs = 50,
        actual = dist.pareto(1.1),
        predicted = noises[p.noise],
        algorithms = { sched.round_robin(), sched.spjf(), sched.prr(0.5) },
      }
  end,
}
