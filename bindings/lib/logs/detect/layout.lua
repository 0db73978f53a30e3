-- Tries each dialect on the preview, and lays the file out by the one that fits best.
local access = require "lib.logs.formats.access"
local dialects = require "lib.logs.detect.dialects"
local format = require "lib.base.format"
local header = require "lib.logs.detect.header"
local json_lines = require "lib.logs.formats.json_lines"
local kinds = require "lib.logs.detect.column_kinds"
local raise = require "lib.base.raise"
local records = require "lib.logs.detect.records"
local sacct = require "lib.logs.formats.sacct"
local selection = require "lib.logs.columns.selection"
local swf = require "lib.logs.formats.swf"
local tables = require "lib.base.tables"

---What scan.c needs to know of a file, and what its columns mean.
---@class Layout: Syntax
---@field format "csv"|"tsv"|"list"|"swf"|"sacct"|"jsonl"|"access"
---@field names string[] # none if there is no header
---@field width integer # 0 if every cell is a row
---@field rows Record[] # those of the preview
---@field filters Filter[]
---@field roles table<"actual"|"predicted", integer> # a job log's run time and requested time
---@field wider? boolean
---@field narrower? boolean
---@field ruled? boolean
---@field header_line? string
---@field probe? integer
---@field letters? string[] # what each column holds, if a text may have the delimiter in it
---@field breaks? boolean # and a line break
---@field skips_totals? boolean # the first column holds values, so a row with "Total" there is no data
---@field padded? boolean # each row is as long as the rule, unless a text has a line break
---@field prefers_values? boolean # a row's strays are placed so that no value is empty, if they can be
---@field may_be_cut? boolean # a program wrote it, so a last line that stops early was cut
---@field lacks_keys? boolean # the names are the keys of its first lines only
---@field dates? table<integer, boolean> # the fields that hold dates, which may not be ISO 8601
---@field guessed? integer # a field whose name is a guess
---@field has_markers? boolean
---@field negative_is_unknown? boolean
---@field mark? string # the decimal mark, if the format fixes it
---@field job_id? integer
---@field run_fields? integer[] # the job's id, and the fields that tell its runs apart
---@field time? integer
---@field ends? integer[][] # sums of fields. A job ended no earlier than any of them
---@field lacks_waits? boolean # and it may have been much later
---@field minutes? integer # a field that is in minutes
---@field seconds? table<integer, boolean> # the fields whose numbers are seconds
---@field advice? string # on how to get a file with the usual columns

local ALL_TYPED = 2
local WIDE_ROW = 0.5 -- what a row counts for if it fits only with the delimiter in one of its texts

---@param trial Trial
---@param row Record
---@return number
local function fit_of(trial, row)
  local sample = trial.sample
  if trial.dialect.fits then
    return trial.dialect.fits(row) and 1 or 0
  elseif #row == sample.width then
    return 1
  elseif trial.syntax.delimiter == " " then
    local may_have_strays = sample.head ~= nil and #row > sample.width
    return may_have_strays and WIDE_ROW or 0
  elseif #row > sample.width then
    if records.width(row) <= sample.width then
      return 1
    end
    return trial.ruled and WIDE_ROW or 0
  end
  local has_holes = table.concat(sample.names, "\n"):find "\n\n" -- as where tabs align the columns
  local may_be_short = sample.head ~= nil and #row > 1 and not has_holes
  return may_be_short and 1 or 0
end

---@param sample Sample
---@return integer # ALL_TYPED if all the columns are numbers or times, 1 if some are, and otherwise 0
local function typedness(sample)
  local typed = 0
  for field = 1, sample.width do
    if records.kind_of(sample.rows, field) ~= "text" then
      typed = typed + 1
    end
  end
  return typed == sample.width and ALL_TYPED or math.min(typed, 1)
end

---@param trial Trial
---@return integer # 2 if the header is sacct's, 1 if only the rows look like its own, and otherwise 0
local function likeness_to_sacct(trial)
  if trial.dialect.format == "list" or not sacct.fits(trial.sample, trial.syntax) then
    return 0
  end
  return trial.sample.head and 2 or 1
end

---@param trial Trial
---@return number[] # in which an earlier number outweighs all the later ones
local function score_of(trial)
  local sample = trial.sample
  local fitting = 0
  for _, row in ipairs(sample.rows) do
    fitting = fitting + fit_of(trial, row)
  end
  if sample.starts_badly then
    fitting = fitting - fit_of(trial, sample.rows[1])
  end
  local is_table = trial.dialect.format ~= "list"
  local mostly_fits = fitting * 2 >= #sample.rows
  local has_header = sample.head ~= nil and not sample.commented
  return {
    likeness_to_sacct(trial),
    mostly_fits and trial.named or 0,
    fitting,
    is_table and typedness(sample) or ALL_TYPED,
    has_header and 1 or 0,
  }
end

---@param score number[]
---@param other number[]
---@return boolean
local function is_higher(score, other)
  for index, part in ipairs(score) do
    if part ~= other[index] then
      return part > other[index]
    end
  end
  return false
end

---@param preview Preview
---@param sample Sample
---@return boolean # whether a rule stands above the rows
local function is_ruled(preview, sample)
  local rule, row = preview.rules[1], sample.rows[1]
  return rule ~= nil and (row == nil or rule.line < row.line)
end

---@param preview Preview
---@param request Request
---@param dialect Dialect
---@param syntax Syntax
---@return Trial? # nil if there is no row
---@return string? fault
local function try(preview, request, dialect, syntax)
  local wanted, several = selection.wanted_names(request)
  local list, fault = preview:split(syntax)
  local sample
  if dialect.flow then
    local rows = records.without_comments(list)
    sample = rows[1] and { names = {}, width = 0, rows = rows, titles = 0 }
  else
    sample = header.sample(list, tables.extend(tables.copy(sacct.NAMES), wanted), syntax.delimiter, request.header)
  end
  if not sample then
    return nil, fault
  end
  return {
    dialect = dialect,
    syntax = syntax,
    sample = sample,
    lines = records.without_comments(preview.lines),
    request = request,
    named = header.count_wanted(sample.names, wanted),
    several = several,
    ruled = is_ruled(preview, sample),
    fault = #list < 2 and fault or nil,
  }
end

---@param log Log
---@param preview Preview
---@return Trial
local function best_trial(log, preview)
  local request = log.request
  local best, highest, first_fault
  for _, dialect in ipairs(dialects.open_to(request.format, request.delimiter or preview.declared)) do
    for _, syntax in ipairs(dialect.syntaxes(preview)) do
      local trial, fault = try(preview, request, dialect, syntax)
      first_fault = first_fault or fault
      if trial and dialect.suits(trial) then
        local score = score_of(trial)
        if not best or is_higher(score, highest) then
          best, highest = trial, score
        end
      end
    end
  end
  if not best then
    best = try(preview, request, dialects.SINGLE, dialects.SINGLE.syntaxes(preview)[1])
  end
  local fault = first_fault or (best and best.fault)
  if fault and (not best or best.fault or best.dialect.format == "list") then
    raise("%s", fault)
  elseif not best and preview.lines[1] then
    log:fail("the file is empty but for comments, as far as line %d", preview.lines[#preview.lines].line)
  elseif not best then
    log:fail "the file is empty: it has no rows of data"
  end
  return best
end

---@param row Record
---@return boolean # whether it is 0,1,2 and so on, as pandas names columns that have no names
local function counts_from_zero(row)
  local first = row[1] == "" and 2 or 1
  for field = first, #row do
    if row[field] ~= tostring(field - first) then
      return false
    end
  end
  return #row > first
end

---@param log Log
---@param sample Sample
local function note_guesses(log, sample)
  if sample.titles > 0 then
    log:note("skipped %s above the table", format.count(sample.titles, "title line"))
  end
  if sample.row_names then
    log:note "the header is one cell short, so the first column was taken as the names of the rows"
  elseif sample.may_have_row_names then
    local cure = "if the first column is R's row names, give it a name"
    log:note("each row ends with a delimiter that the header lacks; %s", cure)
  end
  local option = log.request.spell "header"
  if log.request.header ~= nil then
    return
  elseif ("\n" .. table.concat(sample.names, "\n")):find "\n%d" then
    log:note("line %d was taken as the header; if it is a row, say so with %s", sample.head.line, option)
  elseif not sample.head and counts_from_zero(sample.rows[1]) then
    log:note("line %d was taken as a row; if it is a header of numbers, say so with %s", sample.rows[1].line, option)
  end
end

---@param log Log
---@param trial Trial
---@return Layout
local function as_flow(log, trial)
  local start = records.those(trial.sample.rows, records.all_numbers)[1]
  if start ~= trial.sample.rows[1] then
    log:note("skipped the lines before line %d", start.line)
  end
  local layout = tables.copy(trial.syntax)
  layout.skip = start.line - 1
  layout.width = 0
  layout.rows = {}
  return layout
end

---@param sample Sample
---@param delimiter string
---@return integer
local function width_of(sample, delimiter)
  if sample.head then -- the last columns may have no names
    return math.max(#sample.names, math.min(sample.width, (records.common_width(sample.rows, records.width))))
  end
  local widest = 0
  for _, row in ipairs(sample.rows) do
    widest = math.max(widest, records.width(row))
  end
  return delimiter == " " and widest or math.min(widest, sample.width)
end

---@param sample Sample
---@param width integer
---@return integer? # a column that starts with a digit in the first row, but not in the header
local function find_probe(sample, width)
  local row = sample.rows[1] or {}
  for field = 1, math.min(width, sample.width, #row) do
    if row[field]:find "^%d" and not (sample.names[field] or ""):find "^%d" then
      return field
    end
  end
end

---@param trial Trial
---@return Layout
local function as_table(trial)
  local sample = trial.sample
  local layout = tables.copy(trial.syntax)
  local first_row = sample.rows[1] and sample.rows[1].line or math.huge
  layout.rows = sample.rows
  layout.width = width_of(sample, layout.delimiter)
  layout.skip = sample.head and sample.head.last or first_row - 1
  if sample.head and not records.all_numbers(sample.head) then -- a row may well be 0,1 too
    layout.header_line = sample.head.text
  end
  layout.probe = find_probe(sample, layout.width)
  layout.skips_totals = records.value_kind(sample.rows, 1, true) ~= nil
  layout.ruled = trial.ruled
  layout.narrower = layout.delimiter ~= " " and not layout.ruled
  if layout.width == 1 then
    layout.comment = "#"
  end
  local text_is_bare = layout.ruled or layout.delimiter == " "
  if text_is_bare and sample.head and layout.width == sample.width and layout.width > 1 then
    layout.letters = kinds.observe(sample, kinds.text)
  end
  return layout
end

---@param preview Preview
---@param request Request
---@param start integer
---@return boolean # whether a line above that one names a wanted column, so that the file is a table after all
local function has_header_above(preview, request, start)
  local words = {}
  for _, line in ipairs(preview.lines) do
    if line.line >= start then
      break
    end
    for word in line.text:gmatch '[^,;|"%s]+' do
      table.insert(words, word)
    end
  end
  return header.count_wanted(words, (selection.wanted_names(request))) > 0
end

---@param log Log
---@param preview Preview
---@param layout_of fun(log: Log, preview: Preview): Layout
---@param start? integer # the line of the first event
---@return Layout
local function as_events(log, preview, layout_of, start)
  if start then
    local titles = records.those(records.without_comments(preview.lines), function(line)
      return line.line < start
    end)
    if titles[1] then
      log:note("skipped %s above line %d", format.count(#titles, "line"), start)
    end
    preview.skip = start - 1
  end
  return layout_of(log, preview)
end

---@param log Log
---@param preview Preview
---@return Layout
return function(log, preview)
  local request = log.request
  local is_open = not (request.format or request.delimiter or preview.declared)
  if request.format == "swf" or (is_open and swf.fits(log, preview)) then
    return swf.layout(preview)
  end
  local start = is_open and json_lines.first_line(preview) or nil
  if start or request.format == json_lines.FORMAT then
    return as_events(log, preview, json_lines.layout, start)
  end
  start = is_open and access.first_line(preview) or nil
  if request.format == access.FORMAT or (start and not has_header_above(preview, request, start)) then
    return as_events(log, preview, access.layout, start)
  end
  local trial = best_trial(log, preview)
  if trial.dialect.check then
    trial.dialect.check(log, trial)
  end
  local layout
  if trial.dialect.flow then
    layout = as_flow(log, trial)
  else
    layout = as_table(trial)
    note_guesses(log, trial.sample)
  end
  layout.format = trial.dialect.format
  layout.names = trial.sample.names
  layout.roles = {}
  layout.filters = {}
  if request.format == "sacct" or (not request.format and sacct.fits(trial.sample, trial.syntax)) then
    sacct.apply(layout, trial.sample)
  end
  return layout
end
