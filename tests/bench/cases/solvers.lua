-- hunch.solve against SciPy on the same input, in CPU time.
local tools = require "tools"

local INPUT = tools.scratch .. "/solver-input"

local function seconds_of_both(work)
  local answer, seconds = tools.numbers(("%s/hunch run tests/bench/solvers.lua %s %s"):format(tools.build, work, INPUT))
  local expected, peer = tools.numbers(("/usr/bin/python3 tests/bench/solver_peers.py %s %s"):format(work, INPUT))
  assert(math.abs(answer - expected) <= 1e-9 * expected, "hunch and SciPy disagree on " .. work)
  return seconds, peer
end

local function against_scipy(name, work)
  local function measure() return tools.ratio(seconds_of_both(work)) end
  return { ("solvers: %s / SciPy"):format(name), "<= 1.5", "%.3f s, %.3f s", measure }
end

return {
  against_scipy("uniform assignment", "uniform"),
  against_scipy("assignment with ties", "ties"),
  against_scipy("assignment on a line", "line"),
  against_scipy("matching", "matching"),
  { "solvers: k-server OPT, s", "< 0.5", "SciPy's solve: %.3f s", function() return seconds_of_both "k_server" end },
}
