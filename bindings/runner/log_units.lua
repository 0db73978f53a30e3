-- Notes where the columns of a log may not be in one unit. Plain numbers are never converted.
local console = require "runner.console"
local time_column = require "readers.time_column"

local log_units = {}

local FRACTIONS = { [1e3] = "milliseconds", [1e6] = "microseconds", [1e9] = "nanoseconds" }

---@param log Log
---@param column Column
---@return boolean # whether its cells or the format say so
function log_units.is_in_seconds(log, column)
  local seconds = log.layout.seconds or {}
  return column.kind == "duration" or column.kind == "timestamp" or seconds[column.field] == true
end

---@param log Log
---@param lengths Column[] # of time, as the actual values and the predictions are
---@param moments Column[] # such as the releases
function log_units.note(log, lengths, moments)
  local in_seconds, plain = {}, {}
  ---@type fun(column: Column, may_be_epochs?: boolean)
  local function judge(column, may_be_epochs)
    local per_second = may_be_epochs and time_column.epoch_scale(log, column.field)
    local fraction = FRACTIONS[per_second]
    if log_units.is_in_seconds(log, column) or per_second == 1 then
      table.insert(in_seconds, column)
    elseif fraction then
      local note = "%s: %s: the times look like %s since 1970, so other times and --unit must be in %s too"
      console.say(note, log.name, column.label, fraction, fraction)
    else
      table.insert(plain, column)
    end
  end
  for _, column in ipairs(lengths) do
    judge(column, column.gaps)
  end
  for _, column in ipairs(moments) do
    judge(column, true)
  end
  if #in_seconds == 0 then
    return
  end
  for _, column in ipairs(plain) do
    local note = "%s: %s: the plain numbers were taken as seconds, to go with %s"
    console.say(note, log.name, column.label, in_seconds[1].label)
  end
end

return log_units
