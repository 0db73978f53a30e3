-- Finds the column that says when each row happened.
local calendar = require "lib.logs.clean.calendar"
local epochs = require "lib.logs.clean.epochs"
local native = require "native"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"

local time_column = {}

---@class TimeColumn: Column
---@field tentative? boolean # numbers under a name such as "day": a time only if they prove to be in order
---@field counts_periods? boolean # it is tentative, but no other column says why its numbers should repeat
---@field is_local? boolean # timestamps with no zone, which daylight saving may move
---@field clock? Column # the time of day, if that has a column of its own
---@field swapped? hunch.vec # the values if the day comes first, where no date proves it

-- How surely a name means the time of a row.
local RANKS = { submit = 5, sure = 4, likely = 3, counted = 2, cyclic = 1, none = 0 }
local NAMES = {
  submit = "submit submitted submission arrival arrived arrive release released queued",
  sure = "ds ts timestamp datetime date epoch unix unixtime",
  likely = "time t",
  counted = "day week year period step timestep",
  cyclic = "hour month quarter minute slot",
}
-- What else speaks for a column. Each outweighs all that follow it, and the rank of its name.
local POINTS = { varies = 80, dated = 40, certain = 20, all_differ = 10 }
local DAY = calendar.DAY

---@param name string
---@return integer
local function rank_of(name)
  local word = name:lower():gsub("%b()", ""):gsub("%A", "")
  local stem = word:match "^(.+)time$" or word:match "^(.+)date$" or word:match "^(.+)at$" or word:match "^(.+)utc$"
  for class, names in pairs(NAMES) do
    if records.lists(names, word) then
      return RANKS[class]
    elseif stem and RANKS[class] >= RANKS.sure and records.lists(names, stem) then
      return RANKS[class]
    end
  end
  return (word:find "^timestamp" or word:find "^epoch") and RANKS.sure or RANKS.none
end

---@param rows Record[]
---@param field integer
---@param as_dates? boolean
---@return hunch.vec
local function values_in(rows, field, as_dates)
  local values = {}
  for _, row in ipairs(rows) do
    local _, value = native.parse_cell(row[field] or "", as_dates)
    if value then
      table.insert(values, value)
    end
  end
  return native.vec(values)
end

---@param log Log
---@param field integer
---@return boolean # whether its numbers may count seconds since 1970, or parts of those
local function has_epochs(log, field)
  local rows = log.layout.rows
  return records.kind_of(rows, field) == "number" and epochs.survey(values_in(rows, field)) ~= nil
end

---@param log Log
---@param field integer
---@return integer? score # higher for a better time column; nil if it is none
---@return boolean? tentative
local function judge(log, field)
  local rows = log.layout.rows
  local name = log.layout.names[field] or ""
  local rank = rank_of(name)
  local plain_kind = records.kind_of(rows, field)
  local varies = #records.distinct(rows, field) > 1
  local is_dated = records.kind_of(rows, field, true) == "timestamp"
  local score = rank + (varies and POINTS.varies or 0)
  if is_dated and (plain_kind ~= "number" or rank > RANKS.none) then
    return score + POINTS.dated, false
  elseif plain_kind ~= "number" and plain_kind ~= "duration" then
    return nil
  end
  local is_epoch = has_epochs(log, field)
  local says_time = name:lower():find "time" or name:lower():find "date" or name:lower():find "_at$"
  local is_count_of_periods = rank == RANKS.likely and log.request.series and plain_kind == "number"
  local is_serial = (says_time or name:lower():find "start") and varies and plain_kind == "number"
    and epochs.may_be_serial(values_in(rows, field))
  if rank >= RANKS.sure or is_count_of_periods or (is_epoch and says_time) then
    return score + POINTS.certain, false
  elseif rank > RANKS.none or is_epoch or is_serial then
    local all_differ = #records.distinct(rows, field) == #rows
    return score + (all_differ and POINTS.all_differ or 0), true
  end
end

---@param log Log
---@return integer? field
---@return boolean? tentative
local function search(log)
  local named = log:column(log.request.timed_by)
  if named or log.layout.time then
    return named and named.field or log.layout.time
  end
  local is_measure = {}
  for _, column in ipairs(log.columns) do
    local is_studied = column.keys[1] == "actual" or column.keys[1] == "predicted"
    is_measure[column.field] = column.needed and is_studied
  end
  if log.ends then
    is_measure[log.ends.field] = true
  end
  local best, best_is_tentative
  local highest = -1
  for field = 1, log.layout.width do
    local score, tentative = judge(log, field)
    if score and score > highest and not is_measure[field] and log.layout.width > 1 then
      best, highest, best_is_tentative = field, score, tentative
    end
  end
  return best, best_is_tentative
end

---@param log Log
---@param dates integer
---@return Column? # the column beside one of bare dates, if it has the time of day
local function find_clock(log, dates)
  local rows = log.layout.rows
  local field = dates + 1
  local name = (log.layout.names[field] or ""):lower()
  local is_named = name == "time" or name == "clock" or name == "hour"
  local kind = records.kind_of(rows, field)
  if not is_named or not (kind == "duration" or (kind == "number" and name == "hour")) then
    return nil
  elseif values_in(rows, field):max() > (kind == "number" and DAY / calendar.HOUR or DAY) then
    return nil
  elseif (values_in(rows, dates, true) % DAY):sum() == 0 then
    local clock = selection.column(log, field)
    clock.as_numbers = true
    clock.as_clocks = true
    return clock
  end
end

---@param log Log
---@param field integer|string
---@return TimeColumn
local function describe(log, field)
  local rows = log.layout.rows
  local column = selection.time_column(log, field)
  if column.as_dates then
    local zoned = records.those(rows, function(row)
      return (row[field] or ""):find ":%d%d[.,%d]* ?[-+ZUG]"
    end)
    column.is_local = #zoned == 0
    column.clock = find_clock(log, field)
  end
  return column
end

---@param log Log
local function note_unreadable(log)
  for field, name in ipairs(log.layout.names) do
    local is_named = rank_of(name) >= RANKS.likely or name:lower() == "month"
    if is_named and records.kind_of(log.layout.rows, field, true) == "text" then
      local label = selection.column(log, field).label
      log:note("%s cannot be read as times, so the rows stay in the file's order; write them as YYYY-MM-DD", label)
      return
    end
  end
end

---@param log Log
local function note_newest_first(log)
  local field, tentative = search(log)
  if not field or tentative then
    return
  end
  local steps = values_in(log.layout.rows, field, true):diff()
  if #steps > 1 and steps:max() <= 0 and steps:min() < 0 then
    local label = selection.column(log, field).label
    log:note("the newest row comes first, going by %s; %s puts them in order", label, log.request.spell "time")
  end
end

---@param log Log
---@return TimeColumn? # if the request depends on time
function time_column.choose(log)
  local request = log.request
  local gaps = records.those(log.columns, function(column)
    return column.gaps
  end)[1]
  if request.time == "none" and not selection.find(log, "none") then
    return nil
  elseif request.time then
    return describe(log, (selection.require_value(log, request.time)))
  elseif gaps then
    return describe(log, gaps.field)
  end
  local needs_order = request.order == "needed" or request.series or request.sum or request.every
  if not (needs_order or request.order == "preferred") then
    if request.order == "noted" then
      note_newest_first(log)
    end
    return nil
  end
  local field, tentative = search(log)
  if not field then
    note_unreadable(log)
    return nil
  end
  local column = describe(log, field)
  column.optional = not needs_order
  if column.clock and column.optional then
    column.clock.optional = true
    column.clock.lenient = true
  end
  column.lenient = not request.every -- which skips a row with no time, and must not skip a bad one
  column.tentative = tentative and not (request.sum or request.every)
  local time_names = records.those(log.layout.names, function(name)
    return rank_of(name) > RANKS.none
  end)
  local has_labels = log.layout.width > #log.columns + 1
  column.counts_periods = #time_names == 1 and rank_of(time_names[1]) == RANKS.counted and has_labels
  return column
end

---@param log Log
---@return string? # the name of the column that says when each job arrived
function time_column.submit_name(log)
  for field, name in ipairs(log.layout.names) do
    if rank_of(name) == RANKS.submit and records.kind_of(log.layout.rows, field, true) ~= "text" then
      return name
    end
  end
end

return time_column
