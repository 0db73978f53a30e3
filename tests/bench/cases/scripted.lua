-- A user's own problem, rule or metric, against plain code that does the same. These are CPU times.
local tools = require "tools"

local SCRIPT = "tests/bench/scripted.lua"

local function cpu_seconds(work, words)
  local command = "env WORK=%s %s/hunch run %s %s -j 1 --no-plot --force --out %s/out"
  return (select(3, tools.timed(command:format(work, tools.build, SCRIPT, words or "", tools.scratch))))
end

local PEERS = {
  Python = function() return tools.numbers "/usr/bin/python3 tests/bench/scripted_peers.py plain" end,
  NumPy = function() return tools.numbers "/usr/bin/python3 tests/bench/scripted_peers.py arrays" end,
  ["bare loop"] = function(work) return (select(3, tools.hunch(SCRIPT .. " " .. work))) end,
  ["one cell"] = function(work) return cpu_seconds(work, "--set sigma=50") end,
}

local function against(peer, work, target)
  local function measure() return tools.ratio(cpu_seconds(work), (PEERS[peer](work))) end
  return { ("scripted: %s / %s"):format(work, peer), "<= " .. target, "%.3f s, %.3f s", measure }
end

return {
  against("Python", "numbers", 1),
  against("NumPy", "vectorized", 1),
  against("bare loop", "any", 2.5),
  against("bare loop", "shops", 4),
  against("Python", "metric", 1),
  against("NumPy", "vectorized_metric", 1),
  against("Python", "rule", 0.15),
  against("bare loop", "buy_days", 1.5),
  against("one cell", "solve", 1.3),
}
