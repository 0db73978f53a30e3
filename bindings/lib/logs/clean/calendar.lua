-- Months and daylight saving, for times in seconds since 1970.
local native = require "native"
local raise = require "lib.base.raise"

local calendar = { MINUTE = 60, HOUR = 3600, DAY = 86400 }

local DAY = calendar.DAY
local SUNDAY = 1
local LONGEST_MONTH, SHORTEST_MONTH = 31, 28
-- The weeks, by month and first day, on whose Sunday clocks change in North America, Europe, Australia and New Zealand.
local CHANGES = {
  forward = { { 3, 8 }, { 3, 25 }, { 4, 1 }, { 9, 24 }, { 10, 1 } },
  back = { { 4, 1 }, { 10, 25 }, { 11, 1 } },
}
local FIRST_HOUR, LAST_HOUR = 1, 3

calendar.MONTH = 365.2425 * DAY / 12

---@param time number
---@return osdate
local function date_of(time)
  return os.date("!*t", math.floor(time)) --[[@as osdate]]
end

---@param time number # on a local clock
---@param direction "forward"|"back"
---@return boolean # whether it may lie in the hour that clocks leave out, or repeat
function calendar.is_clock_change(time, direction)
  local date = date_of(time)
  if date.wday ~= SUNDAY or date.hour < FIRST_HOUR or date.hour > LAST_HOUR then
    return false
  end
  for _, week in ipairs(CHANGES[direction]) do
    if date.month == week[1] and date.day >= week[2] and date.day < week[2] + 7 then
      return true
    end
  end
  return false
end

---@param time number
---@return boolean
local function ends_month(time)
  return date_of(time + DAY).day == 1
end

---@param time number
---@param other number
---@return boolean # whether they are whole months apart, give or take a zone
function calendar.share_day_of_month(time, other)
  local noon, other_noon = time + DAY / 2, other + DAY / 2
  return date_of(noon).day == date_of(other_noon).day or (ends_month(noon) and ends_month(other_noon))
end

---@param time number
---@param count integer
---@return number # the last day of a month leads to the last day of another
function calendar.add_months(time, count)
  local date = date_of(time)
  local months = date.year * 12 + date.month - 1 + count
  local latest = ends_month(time) and LONGEST_MONTH or date.day
  for day = latest, math.min(latest, SHORTEST_MONTH), -1 do
    local _, midnight = native.parse_cell(("%04d-%02d-%02d"):format(months // 12, months % 12 + 1, day))
    if midnight then
      return midnight + time % DAY
    end
  end
  raise "there is no such month"
end

return calendar
