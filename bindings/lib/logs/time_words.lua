-- Lengths of time in words, for messages.
local format = require "lib.base.format"
local units = require "lib.base.units"

local time_words = {}

local UNITS = {
  { name = "day", seconds = 86400 },
  { name = "hour", seconds = 3600 },
  { name = "minute", seconds = 60 },
  { name = "second", seconds = 1 },
}
local WEEK = 7 * 86400

---@param seconds number
---@return string # such as "hour" or "5-minute period"
function time_words.period(seconds)
  if seconds == WEEK then
    return "week"
  end
  for _, unit in ipairs(UNITS) do
    local count = units.count(seconds, unit.seconds)
    if count == 1 then
      return unit.name
    elseif count % 1 == 0 then
      return ("%s-%s period"):format(format.exact(count), unit.name)
    end
  end
  return ("%s-second period"):format(format.short(seconds))
end

---@param seconds number # above 0
---@return string # such as "11 hours 55 minutes"
function time_words.length(seconds)
  local parts = {}
  for _, unit in ipairs(UNITS) do
    local count = units.count(seconds, unit.seconds)
    if unit.seconds > 1 then
      count = math.floor(count)
    end
    if count > 0 then
      table.insert(parts, ("%s %s%s"):format(format.short(count), unit.name, count == 1 and "" or "s"))
      seconds = seconds - count * unit.seconds
    end
  end
  return table.concat(parts, " ")
end

return time_words
