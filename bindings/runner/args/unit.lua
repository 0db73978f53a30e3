-- The flag --unit, which turns a log's seconds into a problem's days or periods.
local console = require "runner.output.console"
local native = require "native"
local units = require "lib.base.units"
local words = require "runner.args.values"

local unit = {}

---@param text? string # such as 3600, 1h, hour or 01:00:00
---@return number? length
---@return boolean? # whether it is a duration, and so in seconds
function unit.parse(text)
  if not text then
    return nil
  end
  local seconds = native.parse_duration(text)
  local length = seconds or words.number(text)
  if not length or length <= 0 or length == math.huge then
    console.misuse("--unit takes a length above 0, such as 3600, 1h or 5min; got '%s'", text)
  end
  return length, seconds ~= nil
end

---@param values hunch.vec
---@param length? number # nil leaves the values as they are
---@param domain? string # for "whole", a unit that has begun counts in full
---@return hunch.vec
---@return boolean? # whether any value was rounded up
function unit.apply(values, length, domain)
  if not length then
    return values
  elseif domain == nil then
    return values / length
  end
  local quotients = units.counts(values, length)
  if domain == "whole" then
    local whole = quotients:lt(0):select(quotients, quotients:ceil()) -- or -0.5 would pass as 0
    return whole, whole ~= quotients
  end
  return quotients
end

return unit
