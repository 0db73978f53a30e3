-- Lengths of time as a user writes them in a flag or a formula.
local native = require "native"
local units = require "lib.base.units"

local durations = {}

local SECONDS = {
  ns = 1e-9,
  us = 1e-6,
  ["µs"] = 1e-6,
  ms = 1e-3,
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

---@param text string # such as 1h, hour or 01:00:00
---@return number? seconds # nil for anything else, also for a plain number
function durations.parse(text)
  if text:find ":" then
    local kind, seconds = native.parse_cell(text)
    return kind == "duration" and seconds or nil
  end
  local count, name = text:lower():match "^([%d.]*)%s*(%S+)$"
  local each = name and (SECONDS[name] or SECONDS[name:match "^(.+)s$"])
  local times = count == "" and 1 or tonumber(count)
  if each and times then
    return units.length(times + 0.0, each)
  end
end

return durations
