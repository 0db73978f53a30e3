-- The periods of a series: rounds times down to them, finds those that have no row, and fills them in.
local calendar = require "lib.logs.clean.calendar"
local flags = require "lib.logs.clean.flags"
local format = require "lib.base.format"
local native = require "native"
local quantities = require "lib.logs.clean.quantities"
local time_words = require "lib.logs.time_words"
local timeline = require "lib.logs.clean.timeline"
local units = require "lib.base.units"

local periods = {}

local MOST_FILLED = native.max_filled
local MOST_COUNTED = 2 ^ 48 -- periods; beyond that, rounding may join neighbours
local SHORT_SHARE = 0.1 -- a period is about as long as the shortest tenth of the steps
local ABOUT = 1.5 -- up to so many periods are one, such as a day of 25 hours or a month of 31 days
local MONTH_SLACK = 3 * calendar.DAY
local MONTH_NOUNS = { [1] = "month", [3] = "quarter", [12] = "year" }

---@class Period
---@field length number
---@field noun string
---@field months? integer

---@param time TimeColumn
---@param steps hunch.vec
---@return Period
local function period_of(time, steps)
  local sorted = native.compress(steps, steps:gt(0)):sort()
  local short = sorted[math.ceil(#sorted * SHORT_SHARE)]
  local single = native.compress(sorted, sorted:lt(short * ABOUT))
  local length = single[#single // 2 + 1]
  if time.kind ~= "timestamp" then
    return { length = length, noun = time.per_second and time_words.period(length / time.per_second) or "period" }
  end
  local months = math.floor(length / calendar.MONTH + 0.5)
  local is_monthly = months >= 1 and math.abs(length - months * calendar.MONTH) <= MONTH_SLACK
  if is_monthly and calendar.share_day_of_month(time.values[1], time.values[#time.values]) then
    local noun = MONTH_NOUNS[months] or months .. "-month period"
    return { length = months * calendar.MONTH, noun = noun, months = months }
  end
  return { length = length, noun = time_words.period(length) }
end

---@param log Log
---@return Period # that the request gives
local function given_period(log)
  local time, every = log.time, log.request.every
  if not every.in_seconds then
    local noun = time.per_second and time_words.period(every.length / time.per_second)
    return { length = every.length, noun = noun or "period" }
  elseif not time.per_second then
    quantities.take_as_seconds(log, time, log.request.spell "every")
    time.per_second = 1
  end
  return { length = units.length(time.per_second + 0.0, every.length), noun = time_words.period(every.length) }
end

---Rounds each time down to a multiple of the request's period.
---@param log Log
function periods.round_down(log)
  local time, spell = log.time, log.request.spell
  if not time then
    log:fail("%s rounds times down, but there is no time column; name it with %s", spell "every", spell "time")
  end
  log.period = given_period(log)
  local counts = units.counts(time.values, log.period.length):floor()
  if log.count > 0 and counts:abs():max() > MOST_COUNTED then
    log:fail("%s is too short for the times of %s", spell "every", time.label)
  end
  time.values = units.length(counts, log.period.length)
  for _, column in ipairs(log.columns) do
    if column.field == time.field and column.values then
      column.values = native.vec(time.values)
    end
  end
end

---@param log Log
---@param steps hunch.vec
---@param period Period
---@return hunch.vec # how many periods are missing after each row but the last
local function count_missing(log, steps, period)
  local time = log.time
  local missing = (steps / period.length - ABOUT):ceil():clamp(0)
  if not time.is_local or period.length > calendar.HOUR then
    return missing
  end
  for _, row in ipairs(native.places_in(steps:eq(period.length + calendar.HOUR))) do
    if calendar.is_clock_change(time.values[row] + period.length, "forward") then
      missing[row] = 0
      log:note("the hour after line %d was taken as the start of daylight saving, and not as a gap", log:line_of(row))
    end
  end
  return missing
end

---@param log Log
---@param period Period
---@param later hunch.vec # for each row, how many periods it lies after the row that it copies
local function set_times(log, period, later)
  local time = log.time
  if period.months then
    for _, row in ipairs(native.places_in(later)) do
      time.values[row] = calendar.add_months(time.values[row], math.tointeger(later[row]) * period.months)
    end
  else
    time.values = time.values + later * period.length
  end
  for _, column in ipairs(log.columns) do
    if column.field == time.field and column.values and not column.gaps then
      column.values = later:gt(0):select(time.values, column.values)
    end
  end
end

---@param log Log
---@param period Period
---@param missing hunch.vec
local function insert_rows(log, period, missing)
  local starts = native.vec({ 0 }):concat((missing + 1):cumsum()) + 1
  local places = native.vec(math.tointeger(starts[#starts]), 1):cumsum()
  local copied = starts:count_below(places + 1)
  local later = places - starts:take(copied)
  log.run_columns = {}
  log:take(copied)
  set_times(log, period, later)
  for _, column in ipairs(log.columns) do
    local is_time = column.field == log.time.field
    if column.values and not is_time and log.request.fill == "zero" then
      column.values = later:gt(0):select(0, column.values)
    elseif column.texts and not column.values and (is_time or log.request.fill == "zero") then
      for _, row in ipairs(native.places_in(later)) do
        column.texts[row] = ""
      end
    end
  end
end

---@param log Log
---@return string
local function filling(log)
  return log.request.fill == "zero" and "with zeros" or "with the last values"
end

---@param log Log
---@param period Period
local function note_sparse(log, period)
  local name = period.noun == "period" and "step of " .. format.short(period.length) or period.noun
  local note = "each row was guessed to be one %s, which leaves most periods with no row; if the rows are events, "
    .. "give the period with %s, and add them up with %s"
  log:note(note, name, log.request.spell "every", log.request.spell "sum")
end

---Counts the missing periods, and fills them in if that is asked for.
---@param log Log # in time order
function periods.complete(log)
  local steps = timeline.steps(log.time.values)
  if #steps == 0 or steps:max() <= 0 or steps:max() == math.huge then
    return
  end
  local period = log.period or period_of(log.time, steps)
  log.period = period
  local missing = count_missing(log, steps, period)
  local total = missing:sum()
  if total == 0 then
    return
  end
  local count = format.count(total, period.noun)
  if total > log.count and not log.request.every then
    note_sparse(log, period)
  end
  local first = native.places_in(missing)[1]
  if not log.request.fill then
    log:note(
      "%s %s missing, the first after line %d; the rows were taken as consecutive, but %s or %s fills them in",
      count,
      total == 1 and "is" or "are",
      log:line_of(first),
      log.request.spell("fill", "zero"),
      log.request.spell("fill", "last")
    )
  elseif total > MOST_FILLED then
    local fault = "%s are missing, and at most %d can be filled in; check %s, or give a longer period with %s"
    log:fail_at(first, fault, count, MOST_FILLED, log.time.label, log.request.spell "every")
  else
    insert_rows(log, period, missing)
    log:note("filled in %s that had no row, %s", count, filling(log))
  end
end

---Fills in the cells that have no value. The first row has none such.
---@param log Log
---@param column Column
function periods.fill_cells(log, column)
  local count = column.flags and column.flags:ne(flags.NONE):sum() or 0
  if count == 0 then
    return
  end
  if log.request.fill == "last" then -- for zero there is nothing to do: such a cell's value is 0
    local known = column.flags:eq(flags.NONE)
    column.values = native.compress(column.values, known):take(known:cumsum())
  end
  column.flags = nil
  log:note("filled in %s of %s, %s", format.count(count, "empty cell"), column.label, filling(log))
end

return periods
