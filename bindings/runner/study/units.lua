-- Notes where the columns of a log may not be in one unit.
local epochs = require "lib.logs.clean.epochs"
local quantities = require "lib.logs.clean.quantities"

---@param log Log
---@param length Column
---@param moment? Column
---@param unit string
local function warn_of_divided_releases(log, length, moment, unit)
  if moment and moment.since_1970 and not length.per_second then
    local text = "--unit %s divides the times of %s too, so it does not give the plain numbers of %s a unit; "
      .. "for that, multiply each such column by a duration, as in COL*1ms or COL*1min"
    log:warn(text, unit, moment.label, length.label)
  end
end

---@param log Log
---@param lengths Column[]
---@param seconds_for? string
local function refuse_other_units(log, lengths, seconds_for)
  quantities.refuse_mixed_units(log, lengths)
  for _, column in ipairs(lengths) do
    if column.unit and seconds_for then
      log:fail("%s is in %s, which is no unit of time, so it cannot go with %s", column.label, column.unit, seconds_for)
    end
  end
end

---@param log Log
---@param unit? string # --unit, as it was given
---@param seconds_for? string # a flag that is in seconds, if the columns must go with it
return function(log, unit, seconds_for)
  local times, predicted = { assert(log:column "actual") }, log:column "predicted"
  if predicted and not predicted.is_derived then
    table.insert(times, predicted)
  end
  refuse_other_units(log, times, seconds_for)
  local moment = log:column(log.request.timed_by)
  if moment then
    table.insert(times, moment)
  end
  local plain, in_seconds = {}, nil
  for _, column in ipairs(times) do
    local fraction = epochs.FRACTIONS[column.per_second]
    if fraction then
      local note = "%s: the times look like %s since 1970, so other times must be in %s too; "
        .. "a --unit with a name, such as 1s, converts them"
      log:note(note, column.label, fraction, fraction)
    elseif column.per_second then
      in_seconds = in_seconds or column.label
    else
      table.insert(plain, column)
    end
  end
  if log.request.series and seconds_for and not in_seconds then
    log:warn("--unit %s divides the demand itself, as if it were seconds of work; it does not set the period", unit)
  else
    in_seconds = in_seconds or seconds_for
  end
  if in_seconds then
    for _, column in ipairs(plain) do
      quantities.take_as_seconds(log, column, in_seconds)
    end
  end
  if unit then
    warn_of_divided_releases(log, times[1], moment, unit)
  end
end
