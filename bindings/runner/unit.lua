-- The flag --unit, which turns a log's seconds into a problem's days or periods.
local console = require "runner.console"
local native = require "native"
local words = require "runner.words"

local unit = {}

local SECONDS = {
  ms = 0.001,
  s = 1,
  sec = 1,
  second = 1,
  m = 60,
  min = 60,
  minute = 60,
  h = 3600,
  hour = 3600,
  d = 86400,
  day = 86400,
  w = 604800,
  week = 604800,
}
local DIVISION_ERROR = 2 ^ -50 -- relative; 0.6 / 0.2 is 3, and not a little less

---@param text string
---@return number?
local function seconds_of(text)
  if text:find ":" then
    local kind, seconds = native.parse_cell(text)
    return kind == "duration" and seconds or nil
  end
  local count, name = text:lower():match "^([%d.]*)%s*(%a+)$"
  if not name then
    return words.number(text)
  end
  local each = SECONDS[name] or SECONDS[name:match "^(.+)s$"]
  local times = count == "" and 1 or words.number(count)
  if each and times then
    return times * each
  end
end

---@param text? string # such as 3600, 1h, hour or 01:00:00
---@return number? seconds
function unit.parse(text)
  if not text then
    return nil
  end
  local seconds = seconds_of(text)
  if not seconds or seconds <= 0 then
    console.misuse("--unit takes a length above 0, such as 3600, 1h or 5min; got '%s'", text)
  end
  return seconds
end

---@param values hunch.vec
---@param length? number # nil leaves the values as they are
---@param domain? string # for "whole", a unit that has begun counts in full
---@return hunch.vec
function unit.apply(values, length, domain)
  if not length then
    return values
  end
  local quotients = values / length
  if domain == nil then
    return quotients
  end
  quotients = quotients:round(quotients:abs() * DIVISION_ERROR)
  if domain == "whole" then
    return quotients:lt(0):select(quotients, quotients:ceil()) -- or -0.5 would pass as 0
  end
  return quotients
end

return unit
