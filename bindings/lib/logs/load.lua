-- Reads a log: a preview settles its layout, one pass collects its columns, and then they are cleaned.
local Log = require "lib.logs.log"
local Preview = require "lib.logs.detect.preview"
local cells = require "lib.logs.clean.values"
local choose_layout = require "lib.logs.detect.choice"
local clean = require "lib.logs.clean.steps"
local domains = require "lib.base.domains"
local filters = require "lib.logs.columns.filters"
local format = require "lib.base.format"
local groups = require "lib.logs.clean.groups"
local inputs = require "lib.base.inputs"
local kinds = require "lib.logs.detect.column_kinds"
local records = require "lib.logs.detect.records"
local runs = require "lib.logs.clean.duplicate_jobs"
local selection = require "lib.logs.columns.selection"
local time_column = require "lib.logs.columns.time_column"

---Chooses the columns and the filters, and adds them to the layout for the scan.
---@param log Log
local function prepare(log)
  local layout, request = log.layout, log.request
  if request.may_lack and not selection.find(log, request.columns[request.may_lack]) then
    request.columns[request.may_lack] = nil
  end
  log.columns = selection.columns(log)
  groups.prepare(log)
  log.time = time_column.choose(log)
  log.run_columns = runs.columns(layout)
  layout.filters = filters.of(log)
  layout.columns = records.those(log:all_columns(), function(column)
    return not column.terms
  end)
  for _, column in ipairs(layout.columns) do
    if not column.as_dates then
      column.mark = request.decimal or layout.mark
    end
    if column.field == layout.guessed then
      log:note_once(("column %d was taken as nginx's %s"):format(column.field, layout.names[column.field]))
    end
  end
  layout.holds = layout.letters and kinds.for_reading(layout.letters, layout.columns)
  layout.blank_is_row = request.unbroken and layout.width == 1 and #layout.names == 1
end

---@param log Log
---@param found table # what the scan counted
local function note_repairs(log, found)
  if found.headers > 0 then
    local times = format.count(found.headers, "time")
    log:note("the header repeats %s, as where files are joined; they were read as one", times)
  end
  if found.cut_rows > 0 then
    log:count_skipped("the last line is cut short", found.cut_rows)
  end
  if found.keys > log.layout.width and not log.request.columns then
    log:note("%s first came after the first MiB, and went unread", format.count(found.keys - log.layout.width, "key"))
  end
  if found.prose > 0 then
    log:note("skipped %s of text outside the table", format.count(found.prose, "line"))
  end
  if found.stretched > 0 then
    local delimiter = log.layout.delimiter == " " and "blank" or ("'%s'"):format(log.layout.delimiter)
    log:note("%s had an extra %s, taken as part of a text", format.count(found.stretched, "row"), delimiter)
  end
  if found.joined > 0 then
    log:note("%s went on with a text of the line before", format.count(found.joined, "line"))
  end
  if found.shortened > 0 then
    log:note("%s had too few cells; the last ones were taken as empty", format.count(found.shortened, "row"))
  end
end

---In a column of names, "total" may be a name too. There, only a last row that no other row is like is a total.
---@param log Log
---@param found table # what the scan counted
---@return boolean # whether the last row is a total that is still to be skipped
local function note_totals(log, found)
  if found.skipped_totals > 0 then
    log:count_skipped("totals", found.skipped_totals)
  end
  if found.total_line == 0 or found.totals == found.rows then
    return false
  elseif found.totals > 1 then
    log:note("line %d looks like a total, but was read as data; remove it if it is one", found.total_line)
  end
  return found.totals == 1
end

---@param path string # - for stdin
---@param request Request
---@return Log # in which each column has its `content`
return function(path, request)
  if request.fill then
    request.series = true
  end
  if request.series then
    request.unbroken = true
  end
  local log = Log.new(path, request)
  local preview <close> = Preview.open(log)
  choose_layout(log, preview)
  prepare(log)

  local found = preview.reader:scan(log.layout)
  log.layout.columns = nil
  log.count = found.rows
  log.jumps = found.jumps
  note_repairs(log, found)
  filters.report(log, log.layout.filters)
  log.ends_with_total = note_totals(log, found)
  clean(log)
  for _, column in ipairs(log.columns) do
    column.content = cells.content(log, column)
    domains.excuses[column.content] = column.excuse
  end

  inputs.add { kind = "data", name = inputs.name_of(path), path = path, sha256 = found.sha256 }
  log:show_notes()
  return log
end
