-- Progress on stderr: a bar on a terminal, and in a log plain lines that grow rarer.
local console = require "runner.console"
local native = require "native"

local BAR = 30

---@param seconds number
---@return string
local function clock(seconds)
  local whole = math.ceil(math.min(seconds, 1e12))
  return whole >= 3600 and ("%d:%02d:%02d"):format(whole // 3600, whole // 60 % 60, whole % 60)
    or ("%d:%02d"):format(whole // 60, whole % 60)
end

---@param work { done: number, total: number } # read anew at each call
---@return fun() # call it often
return function(work)
  local terminal, began = native.isatty(2) and os.getenv "TERM" ~= "dumb", native.now()
  local due = terminal and 0.5 or 2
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
    else
      console.say("%s", state:match "%S.*")
    end
    due = elapsed + (terminal and 0.2 or math.min(elapsed, 300))
  end
end
