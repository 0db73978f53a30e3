-- Idle periods and predictions within groups.
local tools = require "tools"

local GROUPS = 10000
local PLAIN = "--predicted lag:1"
local GROUPED = "--predicted lag:1 --by func"
local WITH_ENDS = "--predicted mean:3 --by func --end start+duration"

local function eval(rows, words)
  local path = ("%s/requests-%d.csv"):format(tools.scratch, rows)
  if not tools.exists(path) then
    tools.hunch(("tests/bench/write_requests.lua %s %d %d"):format(path, rows, GROUPS))
  end
  local command = "%s/hunch eval ski %s --actual gaps:start --unit 1s --buy-cost 60 %s"
  return (tools.timed(command:format(tools.build, path, words)))
end

local function against(rows, words, other_rows, other_words)
  return function() return tools.ratio(eval(rows, words), eval(other_rows, other_words)) end
end

return {
  { "groups: 10^4 in 10^6 rows / plain gaps", "<= 3", "%.2f s and %.2f s", against(1e6, GROUPED, 1e6, PLAIN) },
  { "groups: with ends and means / plain gaps", "<= 3", "%.2f s and %.2f s", against(1e6, WITH_ENDS, 1e6, PLAIN) },
  { "groups: 10^7 rows / 10^6", "<= 13", "%.2f s and %.2f s", against(1e7, GROUPED, 1e6, GROUPED) },
  { "groups: the same with ends and means", "<= 13", "%.2f s and %.2f s", against(1e7, WITH_ENDS, 1e6, WITH_ENDS) },
}
