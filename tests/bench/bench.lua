-- bench.lua BUILD [PATTERN] runs hunch and its peers in turn, and prints the median of each figure.
-- Each file in cases/ returns a list of benchmarks: a name, a target, a text for the details, and a function
-- that gives the figure and the details. A benchmark may also have these fields:
--   simd        the HUNCH_SIMD to run it with
--   every_cpu   true if it is not to be held to one CPU
--   obstacle    a function that says why it cannot run here, if it cannot
package.path = "tests/bench/?.lua;" .. package.path
local tools = require "tools"

local PATTERN = arg[2] or ""
local ROUNDS = tonumber(os.getenv "ROUNDS" or 9)
local LINE = "%-44s %8s  %-7s %-6s %s"

local COMPARISONS = {
  ["<"] = function(figure, limit) return figure < limit end,
  ["<="] = function(figure, limit) return figure <= limit end,
  [">"] = function(figure, limit) return figure > limit end,
  [">="] = function(figure, limit) return figure >= limit end,
}

local function misses(figure, target)
  if target == "" then
    return false
  end
  local sign, limit = target:match "^([<>]=?) (%S+)$"
  assert(sign, "a target is written like >= 1.5, got " .. target)
  return not COMPARISONS[sign](figure, tonumber(limit))
end

local function median(rounds, column)
  local list = {}
  for index, round in ipairs(rounds) do
    list[index] = round[column]
  end
  table.sort(list)
  local lower, upper = list[(#list + 1) // 2], list[#list // 2 + 1]
  return (lower + upper) / 2
end

local function medians_of(measure)
  local rounds = {}
  for round = 1, ROUNDS do
    rounds[round] = { measure() }
  end
  local medians = {}
  for column = 1, #rounds[1] do
    medians[column] = median(rounds, column)
  end
  return medians
end

local function run(benchmark)
  local name, target, details, measure = table.unpack(benchmark)
  local obstacle = benchmark.obstacle and benchmark.obstacle()
  if obstacle then
    print(LINE:format(name, "", target, "", "skipped: " .. obstacle))
    return
  end
  tools.run_under(benchmark)
  local medians = medians_of(measure)
  local figure = table.remove(medians, 1)
  local verdict = misses(figure, target) and "MISSED" or ""
  print(LINE:format(name, ("%.2f"):format(figure), target, verdict, details:format(table.unpack(medians))))
end

for path in io.popen("ls tests/bench/cases/*.lua"):lines() do
  for _, benchmark in ipairs(dofile(path)) do
    if benchmark[1]:find(PATTERN) then
      run(benchmark)
    end
  end
end
