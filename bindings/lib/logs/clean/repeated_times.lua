-- Refuses a series in which a time comes twice, and looks for the column that tells such rows apart.
local Preview = require "lib.logs.detect.preview"
local encoding = require "lib.logs.detect.encoding"
local format = require "lib.base.format"
local native = require "native"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"
local tables = require "lib.base.tables"

local MOST_COMPARED = 1000

---The scan kept only the columns that were asked for, so this reads the file again. Of a pipe, the preview is left.
---@param log Log
---@param lines table<integer, boolean>
---@return Record[]
local function rows_on(log, lines)
  if not log.rereadable then
    return records.those(log.layout.rows, function(row)
      return lines[row.line]
    end)
  end
  local layout = tables.copy(log.layout)
  layout.only_lines = lines
  layout.columns = {}
  for field = 1, layout.width do
    layout.columns[field] = { field = field, as_text = true }
  end
  local preview <close> = Preview.open(log)
  local rows = {}
  for row = 1, preview.reader:scan(layout).rows do
    rows[row] = {}
    for field, column in ipairs(layout.columns) do
      rows[row][field] = column.texts[row]
    end
  end
  return rows
end

---@param log Log
---@return integer[] # the fields that may name a series, the likeliest first: text, then those with few values
local function candidates(log)
  local is_taken = { [log.time.field] = true }
  for _, column in ipairs(log.columns) do
    is_taken[column.field] = is_taken[column.field] or column.needed
  end
  local rows = log.layout.rows
  local fields, variety = {}, {}
  for field = 1, log.layout.width do
    if not is_taken[field] and log.layout.names[field] ~= "" then
      table.insert(fields, field)
      variety[field] = #records.distinct(rows, field) + (records.kind_of(rows, field) == "text" and 0 or #rows)
    end
  end
  table.sort(fields, function(a, b)
    return variety[a] < variety[b] or (variety[a] == variety[b] and a < b)
  end)
  return fields
end

---@param log Log
---@param rows Record[]
---@return integer[] # fields that together tell as many of the rows apart as any can
local function telling_fields(log, rows)
  local telling, keys = {}, {}
  local groups = 1
  for _, field in ipairs(candidates(log)) do
    local longer, seen = {}, {}
    local count = 0
    for index, row in ipairs(rows) do
      longer[index] = (keys[index] or "") .. "\0" .. (row[field] or "")
      if not seen[longer[index]] then
        seen[longer[index]] = true
        count = count + 1
      end
    end
    if count > groups then
      table.insert(telling, field)
      groups, keys = count, longer
    end
  end
  table.sort(telling)
  return telling
end

---@param log Log
---@param lines table<integer, boolean>
---@return string
local function explain(log, lines)
  local spell = log.request.spell
  local rows = rows_on(log, lines)
  local fields = telling_fields(log, rows)
  local verb = #fields == 1 and "tells" or "tell"
  if #rows < 2 then
    rows = log.layout.rows
    fields = { candidates(log)[1] }
    verb = "may tell"
  end
  if #fields == 0 or #rows == 0 then
    local cures = ("Add them up with %s, or keep the file's order with %s"):format(spell "sum", spell("time", "none"))
    return ("No other column tells them apart, for %s to choose by. %s"):format(spell "where", cures)
  end
  local labels, choices = {}, {}
  for index, field in ipairs(fields) do
    local condition = ("%s=%s"):format(log.layout.names[field] or field, encoding.mend(rows[1][field] or ""))
    labels[index] = selection.column(log, field).label
    choices[index] = spell("where", format.visible(condition))
  end
  return ("Here %s %s them apart: choose one series, as with %s, or add them up with %s (%s ignores time)"):format(
    table.concat(labels, " and "),
    verb,
    table.concat(choices, " "),
    spell "sum",
    spell("time", "none")
  )
end

---@param log Log # in time order
return function(log)
  local times = log.time.values
  if log.count < 2 or log.time.repeats_hours then
    return
  end
  local first = native.places_in(times:diff():eq(0))[1]
  if not first then
    return
  end
  local sharing = native.places_in(times:eq(times[first]))
  local lines = {}
  for index = 1, math.min(#sharing, MOST_COMPARED) do
    lines[log:line_of(sharing[index])] = true
  end
  log:fail_at(
    first + 1,
    "the times repeat: %s is the same as on line %d, but a series has one row for each period. %s",
    log.time.label,
    log:line_of(first),
    explain(log, lines)
  )
end
