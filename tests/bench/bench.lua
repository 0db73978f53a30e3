-- bench.lua BUILD [PATTERN] runs hunch and its peers in turn, and prints the median of each figure.
-- Each file in cases/ returns a list of benchmarks: a name, a target, a text for the details, and a function
-- that gives the figure and the details.
package.path = "tests/bench/?.lua;" .. package.path
local tools = require "tools"

local pattern = arg[2] or ""
local ROUNDS = tonumber(os.getenv "ROUNDS" or 9)

local BENCHMARKS = {}
for path in io.popen("ls tests/bench/cases/*.lua"):lines() do
  for _, benchmark in ipairs(dofile(path)) do
    table.insert(BENCHMARKS, benchmark)
  end
end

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
    tools.prefix = (name:find "^workers" or name:find "^start") and "" or tools.ONE_CPU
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
