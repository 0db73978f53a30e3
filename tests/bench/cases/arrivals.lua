-- Scheduling with arrivals, in CPU time. "released" is PRR in the paper's own case.
local tools = require "tools"

local BUILT_IN = { "fifo", "spjf", "spjf_nonpreemptive", "sprpt", "round_robin", "prr" }

local function seconds(words)
  return (tools.numbers(("%s/hunch run tests/bench/arrivals.lua %s"):format(tools.build, words)))
end

local benchmarks = {}

local function compare(name, target, slower, faster)
  local function measure() return tools.ratio(seconds(slower), seconds(faster)) end
  table.insert(benchmarks, { "arrivals, " .. name, target, "%.3f s, %.3f s", measure })
end

local function add(work, target)
  compare(work .. " / released", target, work .. " 1e6 0.9", "released 1e6 0.9")
  compare(work .. ", 4 machines / released", target, work .. " 1e6 0.9 4", "released 1e6 0.9")
  for _, load in ipairs { "0.9", "2" } do
    compare(("%s, load %s: 10^6 / 10^5"):format(work, load), "<= 14", work .. " 1e6 " .. load, work .. " 1e5 " .. load)
  end
end

for _, work in ipairs(BUILT_IN) do
  add(work, "<= 4")
end
add("priority", "<= 15")
compare("gittins / sprpt", "<= 4", "gittins 1e6 0.9", "sprpt 1e6 0.9")
compare("gittins / sprpt, 4 machines", "<= 4", "gittins 1e6 0.9 4", "sprpt 1e6 0.9 4")
compare("gittins, capped / prr", "", "capped_gittins 1e6 0.9", "prr 1e6 0.9")
for _, load in ipairs { "0.9", "2" } do
  compare(("gittins, load %s: 10^6 / 10^5"):format(load), "<= 14", "gittins 1e6 " .. load, "gittins 1e5 " .. load)
end
compare("prr, load 2: 10^7 / 10^6", "<= 14", "prr 1e7 2", "prr 1e6 2")

table.insert(benchmarks, {
  "steps: all / the user's function",
  "<= 1.5",
  "%.2f s, %.2f s",
  function() return tools.ratio(tools.numbers(tools.build .. "/hunch run tests/bench/steps.lua 3000")) end,
})

return benchmarks
