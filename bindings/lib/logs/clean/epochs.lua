-- Times as plain numbers: the unit that they count in, and the placeholder that stands for a time that was never set.
local calendar = require "lib.logs.clean.calendar"
local flags = require "lib.logs.clean.flags"
local native = require "native"

local epochs = {}

local FIRST, LAST = 5e8, 2.5e9 -- seconds since 1970, from 1985 to 2049
local YEAR_ONE = -62135596800 -- which Go and .NET write for no time
local SERIAL_OF_1970 = 25569 -- a spreadsheet counts days from the end of 1899
local SCALES = { 1, 1e3, 1e6, 1e9 }

---@type table<number?, string>
epochs.FRACTIONS = { [1e3] = "milliseconds", [1e6] = "microseconds", [1e9] = "nanoseconds" }

---@param values hunch.vec
---@return number? # how many of them make a second, if they may count seconds since 1970 or parts of those
local function scale_of(values)
  if #values == 0 then
    return nil
  end
  local least, most = values:min(), values:max()
  for _, scale in ipairs(SCALES) do
    if least >= FIRST * scale and most <= LAST * scale then
      return scale
    end
  end
end

---@param values hunch.vec
---@param kind? string
---@return hunch.vec # 1 for each value at the start of 1970, or of the year 1, in any zone
local function placeholders_in(values, kind)
  if kind ~= "timestamp" then
    return values:eq(0)
  end
  return values:abs():lt(calendar.DAY) + (values - YEAR_ONE):abs():lt(calendar.DAY)
end

---@param values hunch.vec # that are no placeholders
---@param kind? string
---@return boolean # whether they are all of the present day, and not a count that starts at 0
local function is_present_day(values, kind)
  if kind == "timestamp" then
    return #values > 0 and values:min() >= FIRST
  end
  return scale_of(values) ~= nil and values:max() - values:min() < values:min() / 2
end

---@param values hunch.vec # points in time
---@param kind? string # of their cells
---@param cell_flags? hunch.vec
---@return number? per_second # if they count from 1970
---@return hunch.vec? unset # 1 for each row with a placeholder among present-day times
function epochs.survey(values, kind, cell_flags)
  if #values == 0 or values:min() >= calendar.DAY then
    return scale_of(values)
  end
  local filled = cell_flags and cell_flags:eq(flags.NONE) or native.vec(#values, 1)
  local unset = placeholders_in(values, kind) * filled
  local others = native.compress(values, filled - unset)
  if unset:sum() == 0 then
    return scale_of(others)
  elseif is_present_day(others, kind) then
    return scale_of(others), unset
  end
end

---@param values hunch.vec # in which 0 is no time
---@return boolean # whether they may be a spreadsheet's serial dates, such as 45123.5
function epochs.may_be_serial(values)
  local first, last = SERIAL_OF_1970 + FIRST / calendar.DAY, SERIAL_OF_1970 + LAST / calendar.DAY
  local most = #values > 0 and values:max() or 0
  return most >= first and most <= last and native.compress(values, values):min() >= first
end

return epochs
