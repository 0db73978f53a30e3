-- Progress on stderr: a bar on a terminal, and in a log plain lines that grow rarer.
local console = require "runner.output.console"
local native = require "native"

local STDERR = 2
local BAR = 30
local FIRST_BAR_SECONDS = 0.5
local BAR_SECONDS = 0.2
local FIRST_LINE_SECONDS = 2
local MAX_LINE_SECONDS = 300
local MAX_CLOCK_SECONDS = 1e12 -- keeps a wild estimate within an integer
local MINUTE = 60
local HOUR = 60 * MINUTE

---@param seconds number
---@return string
local function clock(seconds)
  local whole = math.ceil(math.min(seconds, MAX_CLOCK_SECONDS))
  if whole < HOUR then
    return ("%d:%02d"):format(whole // MINUTE, whole % MINUTE)
  end
  return ("%d:%02d:%02d"):format(whole // HOUR, whole % HOUR // MINUTE, whole % MINUTE)
end

---@param work { done: number, total: number } # read anew at each call
---@return fun() # call it often
return function(work)
  local terminal = native.isatty(STDERR) and os.getenv "TERM" ~= "dumb"
  local began = native.now()
  local due = terminal and FIRST_BAR_SECONDS or FIRST_LINE_SECONDS
  return function()
    local elapsed = native.now() - began
    if elapsed < due then
      return
    end
    local share = work.total > 0 and math.min(work.done / work.total, 1) or 1
    local state = ("%3d%% done, %s elapsed, ETA %s"):format(
      math.floor(100 * share),
      clock(elapsed // 1),
      share > 0 and clock(elapsed * (1 - share) / share) or "unknown"
    )
    if terminal then
      local filled = math.floor(BAR * share)
      console.overlay(("[%s%s] %s"):format(("#"):rep(filled), ("."):rep(BAR - filled), state))
      due = elapsed + BAR_SECONDS
    else
      console.say("%s", state:match "%S.*")
      due = elapsed + math.min(elapsed, MAX_LINE_SECONDS)
    end
  end
end
