-- Settles what the scan left open in single cells: bad ones, doubtful decimal marks and dates, and missing values.
local calendar = require "lib.logs.clean.calendar"
local encoding = require "lib.logs.detect.encoding"
local flags = require "lib.logs.clean.flags"
local format = require "lib.base.format"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local cells = {}

local FAULTS = {
  text = "is not a number, a duration or a timestamp",
  mark = "does not have the decimal mark of the other numbers; mend it, or check the decimal option",
  order = "does not have the day and the month in the order of the other dates",
  unit = "is not a number with the unit of the cells above it; only units of time may be mixed, or k, M and G",
  kind = "is not like the cells above it: numbers, durations and timestamps cannot share a column",
}
local MARK_IN_DOUBT = "is ambiguous: its mark may be a decimal mark or a thousands separator; "
  .. "give the decimal mark with the decimal option (for eval and tune, --decimal . or --decimal ,)"

cells.DAY_IN_DOUBT = "is ambiguous: the day or the month may come first; write the dates as YYYY-MM-DD"

---Makes the column text, or fails if it has to be numbers.
---@param log Log
---@param column Column
---@param cell Cell
---@param fault string
local function give_up(log, column, cell, fault)
  column.values = nil
  column.flags = nil
  column.excuse = log:about_cell(column, cell, fault)
  if not (column.as_text or column.optional) then
    raise("%s", column.excuse)
  end
end

---@param proved table<string, boolean> # the marks of the other columns
---@param delimiter string
---@param column Column
---@return string? # the decimal mark for a column that proves none itself
local function borrowed_mark(proved, delimiter, column)
  if proved["."] and proved[","] then
    return nil
  elseif proved[","] then -- points are decimal marks in most files, so one comma elsewhere does not overrule them
    if delimiter == ";" or not column["."] then
      return ","
    end
  elseif proved["."] or (delimiter ~= ";" and not column[","]) then
    return "."
  end
end

---Numbers such as 600 and 1.800 together may be thousands, whatever the delimiter.
---@param log Log
---@param column Column
local function note_odd_decimals(log, column)
  if column["."] and column.flags:eq(flags.NONE):sum() > 0 then
    local cure = log.request.spell("decimal", ",")
    local example = column["."].text
    log:note("%s: the point in %s was read as a decimal mark; for thousands, give %s", column.label, example, cure)
  end
end

---@param log Log
local function settle_marks(log)
  local proved = {}
  for _, column in ipairs(log:all_columns()) do
    if column.values and column.mark then
      proved[column.mark] = true
    end
  end
  for _, column in ipairs(log:all_columns()) do
    local doubt = column[","] or column["."]
    if doubt and column.flags and not column.mark then
      local mark = borrowed_mark(proved, log.layout.delimiter, column)
      if mark then
        if column.needed and mark == "." and not proved["."] then
          note_odd_decimals(log, column)
        end
        column.values = column.flags:eq(flags.IN_DOUBT[mark]):select(column.values / 1000, column.values)
        cells.clear_doubts(column)
      else
        give_up(log, column, doubt, MARK_IN_DOUBT)
      end
    end
  end
end

---@param column Column
function cells.clear_doubts(column)
  if column.empty or column.marker then
    column.flags = column.flags:le(flags.MARKER) * column.flags
  else
    column.flags = nil
  end
end

---@param log Log
---@param column Column
local function flag_unknowns(log, column)
  if not column.values or column.as_text or column.as_keys or log.count == 0 then
    return
  end
  local least = column.values:min()
  if least < 0 and log.layout.negative_is_unknown then
    column.flags = column.values:lt(0):select(flags.UNKNOWN, column.flags or flags.NONE)
    column.values = column.values:clamp(0)
  elseif least == -1 and column.needed then
    local count = column.values:eq(-1):sum()
    if count == column.values:lt(0):sum() then
      log:note("%s is -1 in %d of the rows, which often means unknown; it was read as a value", column.label, count)
    end
  end
end

---@param log Log
---@return Column[] # those that were asked for, the ends, and the parts of every formula
local function with_parts(log)
  local list = {}
  for _, column in ipairs(log:own_columns()) do
    if column ~= log.time then
      table.insert(list, column)
    end
    tables.extend(list, column.part_list or {})
  end
  return list
end

---@param log Log
---@param column Column
local function note_units(log, column)
  if column.unit then
    column.unit = format.visible(encoding.mend(column.unit))
    log:note_once(("%s: the numbers are in %s"):format(column.label, column.unit))
  end
  if column.multiplied then
    log:note_once(column.label .. ": k, M and G were read as powers of 1000")
  end
  if column.may_be_milli and log.request.series and not column.is_moment then
    log:fail("%s: the unit m is ambiguous: it may be minutes or thousandths; write min, or leave it out", column.label)
  elseif column.may_be_milli then
    log:note_once(column.label .. ": the unit m was read as minutes")
  end
end

---@param log Log
function cells.settle(log)
  for _, column in ipairs(log:all_columns()) do
    if column.bad then
      give_up(log, column, column.bad, FAULTS[column.bad.why])
    end
  end
  settle_marks(log)
  for _, column in ipairs(with_parts(log)) do
    if column.swapped then
      give_up(log, column, column.day_in_doubt, cells.DAY_IN_DOUBT)
    end
    if column.values and column.field == log.layout.minutes then
      column.values = column.values * calendar.MINUTE
    end
    note_units(log, column)
    if column.cut_short and column.needed then
      log:note("%s: sacct cut the seconds off its longest times, and they were taken as 0", column.label)
    end
    if column.short_clock and column.needed and not column.has_own_unit and log.layout.format ~= "sacct" then
      log:note("%s: times such as 12:30 were read as minutes and seconds", column.label)
    end
  end
  for _, column in ipairs(log:all_columns()) do
    flag_unknowns(log, column)
  end
end

---@param column Column
---@return Void[]
function cells.voids(column)
  local voids = {}
  if not column.flags then
    return voids
  end
  ---@type fun(flag: integer, reason: string)
  local function add(flag, reason)
    table.insert(voids, { mask = column.flags:eq(flag), reason = reason .. " in " .. column.label, column = column })
  end
  if column.empty then
    local word = column.empty.text:match "^[!-~]+$"
    add(flags.EMPTY, word and ("an empty cell, such as %s,"):format(word) or "an empty cell")
  end
  if column.marker then
    add(flags.MARKER, column.lenient and "no time" or ("no value, such as %s,"):format(column.marker.text))
  end
  if #column.flags > 0 and column.flags:max() == flags.UNKNOWN then
    add(flags.UNKNOWN, "an unknown value (-1 or another negative)")
  end
  return voids
end

---@param log Log
---@param column Column
---@return hunch.vec|string[] # text, if a cell that is left has no value
function cells.content(log, column)
  if column.texts and column.flags and column.flags:sum() > 0 then
    local fault = "is no value; list the column in the columns option to skip such rows"
    give_up(log, column, column.empty or column.marker, fault)
  end
  if column.values then
    return column.values
  end
  for row, text in ipairs(column.texts) do
    column.texts[row] = encoding.mend(text)
  end
  return column.texts
end

return cells
