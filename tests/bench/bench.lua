-- bench.lua BUILD [PATTERN] runs hunch and its peers in turn, and prints the median of each figure.
local build, pattern = arg[1], arg[2] or ""
local ROUNDS = tonumber(os.getenv "ROUNDS" or 9)
local scratch = build .. "/bench"

-- Virtual CPUs can differ in speed, so both sides of a one-thread comparison run on the same one.
local ONE_CPU = ("taskset -c %s env "):format(
  assert(io.open "/proc/self/status"):read("a"):match "Cpus_allowed_list:%s*(%d+)"
)
local prefix

-- The numbers on the last line that the command prints.
local function numbers(command)
  local pipe = assert(io.popen(prefix .. command .. " 2>" .. scratch .. "/stderr"))
  local output, list = pipe:read "a", {}
  assert(pipe:close(), "failed: " .. command)
  for word in output:match("([^\n]*)\n$"):gmatch "%S+" do
    list[#list + 1] = tonumber(word)
  end
  return table.unpack(list)
end

-- Seconds and peak megabytes of the whole process.
local function hunch(words)
  return numbers(("%s/stopwatch %s/hunch run %s"):format(scratch, build, words))
end

local function experiment(words, workers)
  return hunch(("%s -j %d --no-plot --force --out %s/out"):format(words, workers or 1, scratch))
end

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

local function ratio(a, b)
  return a / b, a, b
end

local SKI, JOBS = "scripts/figure3a.lua --set sigma=0:400:10", "scripts/pareto_jobs.lua"
local NOISE, LOG = "tests/bench/noise.lua --set noise=", scratch .. "/log.csv"

local function demand(days, values, scale)
  return numbers(("%s/hunch run tests/bench/demand.lua %d %d %d"):format(build, days, values, scale))
end

local function log_size()
  local file = io.open(LOG) or hunch("tests/bench/write_log.lua " .. LOG .. " 10000000") and io.open(LOG)
  return file:seek "end" / 1e6, file:close()
end

-- Each has a name, a target, a text for its details, and a function that gives the figure and the details.
local BENCHMARKS = {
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
  {
    "read: 10^7 rows in MB/s",
    ">= 100",
    "%.0f MB; peak %.0f MB for two columns, %.0f MB for one",
    function()
      local size = log_size()
      local seconds, memory = hunch("tests/bench/read_log.lua " .. LOG .. " actual predicted")
      return size / seconds, size, memory, select(2, hunch("tests/bench/read_log.lua " .. LOG .. " actual"))
    end,
  },
  io.open(scratch .. "/exp_log") and {
    "exp and log: hunch / SLEEF",
    "",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/exp_log")) end,
  } or nil,
}

local function median(rounds, column)
  local list = {}
  for index, round in ipairs(rounds) do
    list[index] = round[column]
  end
  table.sort(list)
  return (list[(#list + 1) // 2] + list[#list // 2 + 1]) / 2
end

for _, benchmark in ipairs(BENCHMARKS) do
  local name, target, details, measure = table.unpack(benchmark)
  if name:find(pattern) then
    local rounds, medians = {}, {}
    prefix = (name:find "^workers" or name:find "^start") and "" or ONE_CPU
    for round = 1, ROUNDS do
      rounds[round] = { measure() }
    end
    for column = 1, #rounds[1] do
      medians[column] = median(rounds, column)
    end
    local missed = target ~= "" and not load("return ... " .. target)(medians[1])
    print(
      ("%-36s %8.2f  %-7s %-6s %s"):format(
        name,
        medians[1],
        target,
        missed and "MISSED" or "",
        details:format(table.unpack(medians, 2))
      )
    )
  end
end
