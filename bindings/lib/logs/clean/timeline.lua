-- Puts a log's rows in time order, adds up those of one time, and measures the time between them.
local calendar = require "lib.logs.clean.calendar"
local cells = require "lib.logs.clean.values"
local flags = require "lib.logs.clean.flags"
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"

local timeline = {}

local NUDGE = 1e-4 -- seconds; enough to order two timestamps, and too little to pass a third
local EPSILON = 2 ^ -52
local MOST_EXACT_DIGITS = 22 -- of a power of ten in a double

---@param times hunch.vec
---@param strictly? boolean
---@return boolean
local function rises(times, strictly)
  if #times < 2 then
    return true
  end
  local least = times:diff():min()
  return least > 0 or (least == 0 and not strictly)
end

---@param times hunch.vec
---@return number # the longest step over the shortest; infinite unless the times only rise or only fall
local function unevenness(times)
  if not (rises(times) or rises(-times)) then
    return math.huge
  end
  local steps = times:unique():diff()
  return #steps == 0 and 1 or steps:max() / steps:min()
end

---Where no date proves whether the day comes first, takes the reading under which the times run more evenly.
---@param log Log
local function settle_dates(log)
  local time = log.time
  cells.clear_doubts(time)
  local known = time.flags and time.flags:eq(flags.NONE) or native.vec(log.count, 1)
  local month_first, day_first = native.compress(time.values, known), native.compress(time.swapped, known)
  if month_first:argsort() == day_first:argsort() then
    month_first, day_first = month_first:sort(), day_first:sort()
  elseif (unevenness(month_first) == math.huge) == (unevenness(day_first) == math.huge) then
    local cure = (", or keep the file's order with %s"):format(log.request.spell("time", "none"))
    raise("%s", log:about_cell(time, time.day_in_doubt, cells.DAY_IN_DOUBT .. cure))
  end
  local takes_day_first = unevenness(day_first) < unevenness(month_first)
  if takes_day_first then
    time.values = time.swapped
  end
  time.swapped = nil
  local first = takes_day_first and "day" or "month"
  log:note("%s: the dates could be read in two ways, and the %s was taken to come first", time.label, first)
end

---@param time TimeColumn
---@return boolean # whether each of its values can be read in only one way
local function is_clear(time)
  return time.values ~= nil and not time.swapped and not (time.clock and not time.clock.values)
end

---Makes the time column one list of times. To be called before any row moves.
---@param log Log
function timeline.settle(log)
  local time = log.time
  if time.optional and not is_clear(time) then
    log.time = nil
    return
  end
  if time.swapped then
    settle_dates(log)
  end
  local clock = time.clock
  if clock then
    local scale = clock.kind == "duration" and 1 or calendar.HOUR
    time.values = time.values + clock.values:clamp(0, calendar.DAY) * scale
    time.clock = nil
  end
end

---@param log Log
---@return boolean # whether every row that is left has a time, to be ordered by
local function deal_with_timeless(log)
  local time, request = log.time, log.request
  local timeless = time.flags and time.flags:ne(flags.NONE)
  if not timeless or timeless:sum() == 0 then
    return true
  end
  local is_needed = request.sum or request.fill or request.every
  if (request.every or not request.unbroken) and (is_needed or not time.lenient) then
    log:skip(cells.voids(time))
    return true
  end
  local first = native.places_in(timeless)[1]
  local in_order = rises(native.compress(time.values, 1 - timeless), request.series)
  if is_needed or not (in_order or time.tentative or time.optional) then
    local cure = request.spell("time", "none")
    log:fail_at(first, "%s has no time, so the rows cannot be put in order; mend it, or give %s", time.label, cure)
  end
  log:note("%s has no time on line %d, so the rows stay in the file's order", time.label, log:line_of(first))
  return false
end

---@param log Log
---@return boolean # whether a column that might have been anything runs like a time
local function proves_time(log)
  local time, request = log.time, log.request
  if rises(time.values, request.series) or rises(-time.values, request.series) then
    return true
  elseif request.series and time.counts_periods and #time.values:unique() < log.count then
    return true -- and its repeats will be refused
  elseif request.series then
    log:note(
      "%s repeats or is out of order, so it was not taken as the time; if it is, name it with %s",
      time.label,
      request.spell "time"
    )
  end
  return false
end

---When clocks go back, an hour comes twice. Its second run belongs after the whole of the first.
---@param times hunch.vec # in order
---@return hunch.vec? # what to sort them by; nil if no time repeats, or if one repeats for another reason
local function keys_across_clock_changes(times)
  local seconds = native.places_in(times:diff():eq(0)) + 1
  if #seconds == 0 then
    return nil
  end
  local keys = native.vec(times)
  local hour_end
  for index = #seconds, 1, -1 do
    local time = times[seconds[index]]
    local comes_thrice = index > 1 and times[seconds[index - 1]] == time
    if comes_thrice or not calendar.is_clock_change(time, "back") then
      return nil
    elseif not hour_end or hour_end - time > calendar.DAY then
      hour_end = time
    elseif hour_end - time >= calendar.HOUR then
      return nil
    end
    keys[seconds[index]] = hour_end + NUDGE * (calendar.HOUR - (hour_end - time))
  end
  return keys
end

---@param log Log
---@return hunch.vec # the places of the rows, in time order
local function time_order(log)
  local time = log.time
  local places = log:places()
  local steps = time.values:diff()
  if steps:lt(0):sum() > steps:gt(0):sum() then -- newest first, so among equal times too
    places = log.count + 1 - places
  end
  places = places:take(time.values:take(places):argsort())
  if log.request.series and time.is_local and not (log.request.sum or log.request.every) then
    local keys = keys_across_clock_changes(time.values:take(places))
    if keys then
      time.repeats_hours = true
      log:note("%s repeats the hour in which daylight saving ends; those rows were kept as they follow", time.label)
      return places:take(keys:argsort())
    end
  end
  return places
end

---Leaves the log without a time column if it turns out to have none.
---@param log Log
function timeline.order(log)
  if not deal_with_timeless(log) or (log.time.tentative and not proves_time(log)) then
    log.time = nil
  elseif not rises(log.time.values, log.request.series) then
    local places = time_order(log)
    if not rises(places) then
      log:take(places)
      log:note("the rows were put in time order, by %s", log.time.label)
    end
  end
end

---@param texts string[]
---@param groups hunch.vec
---@return string[] # each group's text, which is empty where its rows differ
local function shared_texts(texts, groups)
  local shared = {}
  for row, text in ipairs(texts) do
    local group = groups[row]
    shared[group] = (shared[group] or text) == text and text or ""
  end
  return shared
end

---Adds up the rows of equal time. A sum lacks a value if one of its rows does.
---@param log Log
function timeline.sum(log)
  local starts = native.vec({ 1 }):concat(log.time.values:diff():ne(0))
  local groups = starts:cumsum()
  local count = math.tointeger(groups[#groups])
  local sums = {}
  for _, column in ipairs(log.columns) do
    local is_amount = column.values and column.field ~= log.time.field and column.kind ~= "timestamp"
    local sum = { texts = column.texts and shared_texts(column.texts, groups) }
    if is_amount then
      sum.values = column.values:sum_by(groups, count)
      if native.find_outside(sum.values, "real") then
        log:fail("%s: a sum is too large for a number", column.label)
      end
    end
    if column.flags then
      local lacking = column.flags:ne(flags.NONE):sum_by(groups, count):gt(0)
      sum.flags = lacking * column.flags:max()
    end
    sums[column] = sum
  end
  local sizes = native.vec(log.count, 1):sum_by(groups, count)
  local spread = ""
  if sizes:min() < sizes:max() then
    spread = (", of %d to %d rows each"):format(sizes:min(), sizes:max())
  end
  if count == log.count and not log.request.every then
    local note = "%s added nothing up, since no two rows have the same time; %s or the like makes periods to add up"
    log:note(note, log.request.spell "sum", log.request.spell("every", "1min"))
  else
    log:note("added up %s into %s%s", format.count(log.count, "row"), format.count(count, "time"), spread)
  end
  if sizes:min() < sizes:max() and log.request.fill == "last" then
    log:note("a row that is missing from a sum counts as 0; %s fills in whole sums", log.request.spell("fill", "last"))
  end
  log.run_columns = {}
  log:take(native.places_in(starts))
  for column, sum in pairs(sums) do
    column.values = sum.values or column.values
    column.flags = sum.flags
    column.texts = sum.texts
  end
end

---Times since 1970 are only good to a few tenths of a microsecond, and 0.1 s must not become 0.1000001 s.
---@param values hunch.vec # sums or differences of times
---@param largest number # the size of those times
---@return hunch.vec # without the digits that the times do not have
function timeline.without_noise(values, largest)
  if largest == 0 then
    return values
  end
  local noise = 2 * largest * EPSILON
  local digits = math.floor(-math.log(noise, 10))
  if digits < 1 or digits > MOST_EXACT_DIGITS then
    return values
  end
  return (values * 10 ^ digits):round() / 10 ^ digits
end

---@param times hunch.vec
---@return hunch.vec # from each to the next
function timeline.steps(times)
  local steps = times:diff()
  if #steps == 0 then
    return steps
  end
  return timeline.without_noise(steps, times:abs():max())
end

---Turns each `gaps` column into the time from its row to the next. The last row has none, and goes.
---@param log Log
---@param columns Column[]
function timeline.gaps(log, columns)
  local steps = {}
  for _, column in ipairs(columns) do
    steps[column] = timeline.steps(column.values)
    if native.find_outside(steps[column], "real") then
      log:fail("%s: a gap is too large for a number", column.label)
    end
  end
  log:take(log:places():slice(1, log.count - 1))
  for column, values in pairs(steps) do
    column.values = values
    column.label = "the gaps of " .. column.label
  end
end

return timeline
