-- Sampled experiments and their kernels.
local tools = require "tools"
local build, scratch = tools.build, tools.scratch
local numbers, hunch, experiment, ratio = tools.numbers, tools.hunch, tools.experiment, tools.ratio

local function peer(name, work, trials)
  return numbers(
    ("OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 /usr/bin/python3 tests/bench/peers.py %s %s %d"):format(
      name,
      work,
      trials
    )
  )
end

local function against_peers(words, work, trials)
  local own = experiment(words .. " --trials " .. trials)
  local numpy, numba = peer("numpy", work, trials), peer("numba", work, trials)
  return math.min(numpy, numba) / own, own, numpy, numba
end

local SKI, JOBS = "scripts/figure3a.lua --set sigma=0:400:10", "scripts/pareto_jobs.lua"
local NOISE = "tests/bench/noise.lua --set noise="

local function demand(days, values, scale)
  return numbers(("%s/hunch run tests/bench/demand.lua %d %d %d"):format(build, days, values, scale))
end

return {
  {
    "ski: faster peer / hunch",
    ">= 4",
    "hunch %.3f s, NumPy %.3f s, Numba %.3f s",
    function() return against_peers(SKI, "ski", 2000000) end,
  },
  {
    "sched: faster peer / hunch",
    ">= 6",
    "hunch %.3f s, NumPy %.3f s, Numba %.3f s",
    function() return against_peers(JOBS, "sched", 20000) end,
  },
  {
    "workers, ski: -j 1 / -j 2",
    ">= 1.8",
    "%.2f s, %.2f s",
    function() return ratio(experiment(SKI .. " --trials 2e7"), (experiment(SKI .. " --trials 2e7", 2))) end,
  },
  {
    "workers, sched: -j 1 / -j 2",
    ">= 1.8",
    "%.2f s, %.2f s",
    function() return ratio(experiment(JOBS .. " --trials 2e5"), (experiment(JOBS .. " --trials 2e5", 2))) end,
  },
  {
    "workers: the machine's own limit",
    "",
    "%.2f s for one process, %.2f s for two with half each",
    function()
      local half = ("%s/hunch run %s --trials 1e7 -j 1 --no-plot --force --out %s/out"):format(build, SKI, scratch)
      local both = ("%s/stopwatch sh -c '%s1 >/dev/null & %s2 >/dev/null; wait'"):format(scratch, half, half)
      return ratio(experiment(SKI .. " --trials 2e7"), (numbers(both)))
    end,
  },
  {
    "noise, ski: vectorized / built in",
    "<= 1.5",
    "%.2f s, %.2f s",
    function()
      return ratio(experiment(NOISE .. "vectorized --trials 2e8"), (experiment(NOISE .. "built_in --trials 2e8")))
    end,
  },
  {
    "noise, sched: vectorized / built in",
    "<= 1.5",
    "%.2f s, %.2f s",
    function()
      local words = " --set problem=sched --trials 1e6"
      return ratio(experiment(NOISE .. "vectorized" .. words), (experiment(NOISE .. "built_in" .. words)))
    end,
  },
  {
    "noise: plain function / bare loop",
    "<= 1.5",
    "%.2f s, %.2f s",
    function() return ratio(experiment(NOISE .. "plain --trials 1e7"), (hunch "tests/bench/noise.lua 10000000")) end,
  },
  {
    "prr: 10^6 jobs / two qsorts",
    "< 1",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/prr 1000000")) end,
  },
  {
    "prr: 10^7 / 10^6 jobs",
    "<= 14",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/prr 10000000"), (numbers(scratch .. "/prr 1000000"))) end,
  },
  {
    "demand: 10^6 / 10^5 days",
    "<= 14",
    "%.4f s, %.4f s",
    function() return ratio(demand(1e6, 1e9, 1), demand(1e5, 1e9, 1)) end,
  },
  {
    "demand: peak 10^9 / peak 10",
    "",
    "%.4f s, %.4f s for one series at two scales",
    function() return ratio(demand(1e5, 10, 1e8), demand(1e5, 10, 1)) end,
  },
  {
    "memory: 10^9 / 10^4 trials",
    "<= 1.1",
    "%.1f MB, %.1f MB",
    function()
      local words = "scripts/figure3a.lua --set sigma=100 --trials "
      return ratio(select(2, experiment(words .. "1e9", 2)), (select(2, experiment(words .. "1e4", 2))))
    end,
  },
  {
    "start: figure3a.lua in ms",
    "< 50",
    "",
    function() return 1000 * hunch("scripts/figure3a.lua --no-plot --force --out " .. scratch .. "/out") end,
  },
  io.open(scratch .. "/exp_log") and {
    "exp and log: hunch / SLEEF",
    "",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/exp_log")) end,
  } or nil,
}
