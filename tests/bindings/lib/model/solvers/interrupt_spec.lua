-- Ctrl-C during solves that would take far longer than the limit on CPU time.
local t = require "support.helpers"

local LONG_SOLVES = {
  -- Each new row displaces all the earlier ones.
  assignment = [[
    solve, problem = hunch.solve.assignment, {}
    for i = 1, 4000 do problem[i] = hunch.vec(4000, i):cumsum() end]],
  -- Cornuéjols and Dawande's market split.
  integers = [[
    solve, problem = hunch.solve.lp, { minimize = hunch.vec(70), upper = 1, integer = true, constraints = {} }
    for i = 1, 8 do
      local weights = hunch.rng(i):integer(0, 99, 70)
      problem.constraints[i] = weights:totable()
      problem.constraints[i].equals = weights:sum() // 2
    end]],
  simplex = [[
    solve, problem = hunch.solve.lp, { maximize = hunch.vec(20000, 1), constraints = {} }
    local rng = hunch.rng(1)
    for i = 1, 20000 do
      problem.constraints[i] = { [i] = 1, at_most = 1 }
      for _ = 1, 8 do problem.constraints[i][rng:integer(1, 20000)] = rng:uniform(0, 1) end
    end]],
}

local SCRIPT = [[
  local hunch = require "hunch"
  local solve, problem
  %s
  local function opt()
    io.open("started", "w"):close()
    solve(problem)
    io.open("finished", "w"):close()
    return 1
  end
  %s]]
local IN_A_TRIAL = [[
  local slow = hunch.problem { name = "slow", domain = "any", opt = opt }
  local algorithms = { slow.algorithm { name = "a", cost = function() return 1 end } }
  return hunch.experiment { scenario = function() return slow.scenario { actual = 1, algorithms = algorithms } end }]]

local HOSTS = {
  { command = "hunch run", ending = "opt()", status = 130 },
  { command = "hunch run", ending = IN_A_TRIAL, status = 130 },
  { command = "LD_PRELOAD=$HUNCH_PRELOAD ASAN_OPTIONS=detect_leaks=0 lua5.4", ending = "opt()", status = 1 },
}
local COMMAND = [[
  ulimit -t 8
  %s "$PWD/a.lua" &
  until [ -e started ]; do sleep 0.02; done
  sleep 0.7; kill -INT $!; wait $!]]

describe("Ctrl-C stops a long solve, and leaves no process:", function()
  for name, setup in pairs(LONG_SOLVES) do
    it(name, function()
      for _, host in ipairs(HOSTS) do
        local here = t.folder { ["a.lua"] = SCRIPT:format(setup, host.ending) }
        local result = here.sh(COMMAND:format(host.command))
        t.contains(result.err, "interrupted")
        assert.equal(host.status, result.status)
        assert.is_nil(here.read "finished")
        assert.equal("", here.sh('sleep 0.2; pgrep -f "$PWD/[a].lua"').out)
      end
    end)
  end
end)
