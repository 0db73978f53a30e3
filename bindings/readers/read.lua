-- hunch.read: a log as named columns.
local check = require "lib.base.check"
local cleaning = require "readers.cleaning"
local domains = require "lib.base.domains"
local encoding = require "readers.encoding"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local layout_of = require "readers.layout"
local native = require "native"
local selection = require "readers.selection"

local read = { FORMATS = { "csv", "tsv", "list", "swf", "sacct" } }

local WHERE = "hunch.read"
local KEYS = { "columns", "text", "format", "delimiter", "decimal", "encoding", "header", "skip", "gaps", "quiet" }

---@class Log
---@field name string
---@field layout Layout
---@field columns Column[] # each with its `content`
---@field info hunch.ReadInfo
---@field line_of fun(row: integer): integer # of a row that was kept

---@param options any
---@return table # a checked copy
local function read_options(options)
  local given = options == nil and {} or check.keys(WHERE, options, KEYS)
  local checked = { wanted = {} }
  for _, key in ipairs(KEYS) do
    checked[key] = given[key]
  end
  check.optional(WHERE, given, "boolean", "header", "quiet")
  check.optional(WHERE, given, "string", "delimiter", "encoding")
  check.optional(WHERE, given, "table", "columns", type(given.text) ~= "boolean" and "text" or nil)
  for key, choices in pairs { format = read.FORMATS, decimal = { ".", "," }, gaps = { "skip", "error" } } do
    if given[key] ~= nil then
      check.choice(WHERE, key, given[key], choices)
    end
  end
  check.that(
    not given.delimiter or given.delimiter:find "^[\t !#-/:-@[-`{-~]$",
    WHERE,
    "delimiter",
    "one character, such as , or ;",
    given.delimiter
  )
  checked.skip = given.skip ~= nil and check.whole(WHERE, "skip", given.skip, 0, 1000000) or 0
  check.that(not given.columns or next(given.columns), WHERE, "columns", "a list that is not empty", given.columns)
  local textual = type(given.text) == "table" and given.text or {}
  for _, list in ipairs { given.columns or { "actual", "predicted" }, textual } do
    for _, column in pairs(list) do
      check.that(
        type(column) == "string" or check.is_finite(column),
        WHERE,
        "each column",
        "a name or a number",
        column
      )
      checked.wanted[#checked.wanted + 1] = type(column) == "string" and column:lower() or nil
      checked.several = checked.several or (tonumber(column) or 0) > 1
    end
  end
  return checked
end

---@param jumps table<integer, integer> # the line of each row that is not on the line after the last
---@param row integer
---@return integer
local function line_of(jumps, row)
  local from = row
  while not jumps[from] do
    from = from - 1
  end
  return jumps[from] + row - from
end

---@param log Log
---@param found table # what the scan counted
---@param note fun(message: string)
local function note_repairs(log, found, note)
  if found.stretched > 0 then
    note(
      ("%s had a stray '|', taken as part of column %d"):format(
        format.count(found.stretched, "row"),
        log.layout.elastic
      )
    )
  end
  if found.total_line > 0 then
    note(("line %d looks like a total, but was read as data; remove it if it is one"):format(found.total_line))
  end
  if found.shortened > 0 then
    note(("%s had too few cells; the last ones were taken as empty"):format(format.count(found.shortened, "row")))
  end
  for _, column in ipairs(log.columns) do
    if column.short_clock == 1 and column.needed and log.layout.format ~= "sacct" then
      note(column.label .. ": times such as 12:30 were read as minutes and seconds")
    end
  end
end

---@param path string
---@param given? hunch.ReadOptions
---@return Log
function read.log(path, given)
  check.that(type(path) == "string" and path ~= "" and not path:find "\0", WHERE, "the path", "a file name or -", path)
  local options, name = read_options(given), path == "-" and "stdin" or path
  local info = { skipped = {}, notes = {} }
  ---@type fun(message: string)
  local function note(message)
    info.notes[#info.notes + 1] = message
  end

  local reader <close> = native.reader(name)
  local head = reader:open(path ~= "-" and path or nil)
  reader:decode(options.encoding or encoding.detect(name, head))
  local layout = layout_of {
    reader = reader,
    name = name,
    options = options,
    wanted = options.wanted,
    skip = options.skip,
    note = note,
  }
  local log = { name = name, layout = layout, info = info, columns = selection.columns(layout, name, options) }
  for _, column in ipairs(log.columns) do
    column.given_mark = (options.decimal or layout.format == "swf" and "." or "\0"):byte()
  end
  layout.columns, layout.blank_is_row =
    log.columns, options.gaps == "error" and layout.width == 1 and #layout.names == 1
  local found = reader:scan(layout)
  cleaning.refuse_bad_cells(name, log.columns)
  cleaning.settle_marks(name, layout, log.columns)
  note_repairs(log, found, note)

  ---@type fun(reason: string, count: integer, first: integer?)
  local function skip(reason, count, first)
    if options.gaps == "error" and first then
      error(
        ("%s:%d: a gap in the series: %s. Skipping the row would shift the later ones, so fill it in"):format(
          name,
          line_of(found.jumps, first),
          reason
        ),
        0
      )
    end
    info.skipped[reason] = count
    note(("skipped %s: %s"):format(format.count(count, "row"), reason))
  end
  if found.steps > 0 then
    skip("job steps", found.steps)
  end
  local keep = cleaning.rows_to_keep(layout, log.columns, skip)
  for _, column in ipairs(log.columns) do
    column.values = column.field == layout.minutes and column.values and column.values * 60 or column.values
    column.content = cleaning.content(name, column, keep)
    domains.excuses[column.content] = column.excuse
  end
  info.format, info.rows, info.names = layout.format, #log.columns[1].content, { table.unpack(layout.names) }
  log.line_of = function(row)
    return line_of(found.jumps, keep and math.tointeger(keep:cumsum():count_below({ row })[1]) + 1 or row)
  end
  inputs.add { kind = "data", name = inputs.name_of(path), path = path, sha256 = found.sha256 }
  for _, message in ipairs(options.quiet and {} or info.notes) do
    io.stderr:write(("hunch: %s: %s\n"):format(name, message))
  end
  return log
end

---@param path string
---@param options? hunch.ReadOptions
---@return table<string|integer, hunch.vec|string[]> columns
---@return hunch.ReadInfo
function read.public(path, options)
  local log = read.log(path, options)
  local result, by_field, folded, name, layout = {}, {}, {}, log.name, log.layout
  for _, column in ipairs(log.columns) do
    by_field[column.field] = column.content
    for _, key in ipairs(#column.keys > 0 and column.keys or { column.field }) do
      result[key], folded[selection.fold(tostring(key))] = column.content, column.content
    end
  end
  for _, column in ipairs(log.columns) do -- a name that two columns share must not pick one in silence
    for _, key in ipairs(column.keys) do
      if result[key] ~= column.content then
        result[key], folded[selection.fold(key)] = nil, nil
      end
    end
  end
  layout.columns = nil
  return setmetatable(result, {
    __index = function(_, key)
      if type(key) ~= "string" then
        return by_field[key]
      end
      return folded[selection.fold(key)]
        or by_field[selection.require(layout, name, key)]
        or check.fail("%s: the column '%s' was not read; add it to the columns option", name, key)
    end,
  }),
    log.info
end

return read
