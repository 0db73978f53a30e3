-- hunch tune sched, as a whole process with its figure. arrivals.lua has the scheduler itself.
local tools = require "tools"

local KTH = "../shared/data/swf/kth-sp2.swf"

local function lacks_log()
  if not tools.exists(KTH) then
    return "the KTH log is not here"
  end
end

local function on_kth(name, words)
  local command = ("%s/hunch tune sched %s %s --force --out %s/out"):format(tools.build, KTH, words, tools.scratch)
  local function measure() return (tools.timed(command)) end
  return { "gittins: tune KTH" .. name .. ", s", "< 3", "", measure, obstacle = lacks_log }
end

return {
  on_kth("", "--release submit_time"),
  on_kth(" at load 0.9", "--release submit_time --load 0.9"),
  on_kth(" with a limit", "--family gittins --max-robustness 3"),
}
