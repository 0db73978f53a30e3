-- Whole sweeps, against the peers and against the release.
local tools = require "tools"
local experiment, released, ratio = tools.experiment, tools.released, tools.ratio

local SWEEPS = {
  ski = { words = "scripts/figure3a.lua --set sigma=0:400:10", trials = 2000000 },
  sched = { words = "scripts/pareto_jobs.lua", trials = 20000 },
}
local GRID = "tests/bench/grid.lua"
local TENFOLD_GRID = GRID .. " --set sigma=1:1000:1"
local CPU_FLAGS = { avx2 = "avx2", avx512 = "avx512dq" }

local function peer(name, work)
  local command = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 /usr/bin/python3 tests/bench/peers.py %s %s %d"
  return tools.numbers(command:format(name, work, SWEEPS[work].trials))
end

local function lacks_avx2()
  return tools.lacks_cpu "avx2"
end

local function lacks_avx2_or_release()
  return lacks_avx2() or tools.lacks_release()
end

local function against_peers(work, simd, target)
  return {
    ("%s, %s: best peer / hunch"):format(work, simd),
    target,
    "hunch %.3f s, sharing %.3f s, Numba %.3f s, NumPy %.3f s",
    function()
      local own = experiment(("%s --trials %d"):format(SWEEPS[work].words, SWEEPS[work].trials))
      local sharing, numba, numpy = peer("sharing", work), peer("numba", work), peer("numpy", work)
      return math.min(sharing, numba, numpy) / own, own, sharing, numba, numpy
    end,
    simd = simd,
    obstacle = function() return tools.lacks_cpu(CPU_FLAGS[simd]) end,
  }
end

local function against_release(name, target, words)
  return {
    name .. ": release / hunch",
    target,
    "%.3f s, %.3f s",
    function() return ratio(released(words), (experiment(words))) end,
    simd = "avx2",
    obstacle = lacks_avx2_or_release,
  }
end

local function with_measure(name, flags, target)
  local words = ("%s --trials %d"):format(SWEEPS.ski.words, SWEEPS.ski.trials)
  return {
    ("report: with %s / without"):format(name),
    target,
    "%.2f s, %.3f s",
    function() return ratio(experiment(words .. " " .. flags), (experiment(words))) end,
  }
end

local function with_two_workers(work, trials)
  local words = ("%s --trials %s"):format(SWEEPS[work].words, trials)
  return {
    ("workers, %s: -j 1 / -j 2"):format(work),
    ">= 1.8",
    "%.2f s, %.2f s",
    function() return ratio(experiment(words), (experiment(words, 2))) end,
    simd = "avx2",
    every_cpu = true,
    obstacle = lacks_avx2,
  }
end

-- Two processes that share nothing show how much of a second CPU there is to be had.
local function two_processes()
  local half = ("%s/hunch run %s --trials 5e7 -j 1 --no-plot --force"):format(tools.build, SWEEPS.ski.words)
  local first = ("%s --out %s/out1 >/dev/null"):format(half, tools.scratch)
  local second = ("%s --out %s/out2 >/dev/null"):format(half, tools.scratch)
  local whole = experiment(SWEEPS.ski.words .. " --trials 1e8")
  return ratio(whole, (tools.timed(("sh -c '%s & %s; wait'"):format(first, second))))
end

return {
  against_peers("ski", "avx2", ">= 1.8"),
  against_peers("sched", "avx2", ">= 4.5"),
  against_peers("ski", "avx512", ">= 1.8"),
  against_peers("sched", "avx512", ">= 4.5"),
  against_release("one cell, ski", ">= 1", "scripts/figure3a.lua --set sigma=100 --trials 1e8"),
  against_release("one cell, sched", ">= 1", "scripts/pareto_jobs.lua --set sigma=10 --trials 5e5"),
  against_release("vectorized noise", "", "tests/bench/noise.lua --set noise=vectorized --trials 1e8"),
  against_release("plain noise", "", "tests/bench/noise.lua --set noise=plain --trials 1e7"),
  against_release("grid of 10^4 cells", ">= 3", GRID),
  {
    "grid of 10^4 cells: peak MB",
    "< 60",
    "",
    function() return select(2, experiment(GRID)) end,
    simd = "avx2",
    obstacle = lacks_avx2,
  },
  {
    "grid: 10^5 / 10^4 cells",
    "<= 12",
    "%.2f s, %.2f s",
    function() return ratio(experiment(TENFOLD_GRID), (experiment(GRID))) end,
    simd = "avx2",
    obstacle = lacks_avx2,
  },
  with_measure("total_ratio", "--report total_ratio", "<= 3"),
  with_measure("a baseline", "--baseline 'deterministic(1)'", "<= 3"),
  with_measure("p99_ratio", "--report p99_ratio", "<= 8"),
  with_two_workers("ski", "1e8"),
  with_two_workers("sched", "5e5"),
  {
    "workers: the machine's own limit",
    "",
    "%.2f s for one process, %.2f s for two with half each",
    two_processes,
    simd = "avx2",
    every_cpu = true,
    obstacle = lacks_avx2,
  },
}
