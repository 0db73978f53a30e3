-- The best ski rule. The KTH log is not part of the project, so its cases are left out where it is absent.
local tools = require "tools"

local KTH = "../shared/data/swf/kth-sp2.swf"
local TENFOLD = tools.scratch .. "/kth-tenfold.swf"

local function tune(log, words)
  local command = "%s/hunch tune ski %s %s --max-robustness 3 --family optimal --force --out %s/out"
  return (tools.timed(command:format(tools.build, log, words, tools.scratch)))
end

-- Each copy's run times are a second longer than the last one's, so the copies are not the same trips again.
local function write_tenfold()
  local out <close> = assert(io.open(TENFOLD, "w"))
  for copy = 0, 9 do
    for line in io.lines(KTH) do
      local before, run_time, after = line:match "^(%s*%d+%s+%S+%s+%S+%s+)([1-9]%d*)(%s.*)$"
      if before then
        out:write(before, tonumber(run_time) + copy, after, "\n")
      end
    end
  end
end

local function on_kth(words)
  return function() return tune(KTH, words) end
end

local cases = {
  {
    "best rule: trials / a built-in's",
    "",
    "%.3f s and %.3f s for 10^8 trials",
    function()
      local script = "tests/bench/best_rule.lua --trials 100000000 --set rule="
      return tools.ratio(tools.experiment(script .. "optimal"), (tools.experiment(script .. "randomized")))
    end,
  },
}

local log = io.open(KTH)
if log then
  log:close()
  table.insert(cases, { "best rule: KTH in minutes, s", "< 2", "", on_kth "--unit 60 --buy-cost 60" })
  table.insert(cases, { "best rule: KTH in seconds, s", "< 2", "", on_kth "--buy-cost 3600" })
  table.insert(cases, { "best rule: KTH in continuous time, s", "< 2", "", on_kth "--buy-cost 10min" })
  table.insert(cases, { "best rule: buy cost 10^9, s", "", "", on_kth "--unit 1e-6 --buy-cost 1e9" })
  table.insert(cases, {
    "best rule: 10 times the rows",
    "<= 15",
    "%.2f s and %.2f s",
    function()
      write_tenfold()
      return tools.ratio(tune(TENFOLD, "--buy-cost 3600"), tune(KTH, "--buy-cost 3600"))
    end,
  })
end

return cases
