-- A log while it is read: columns that stay aligned, the line of each row, and what the user is to be told.
local encoding = require "lib.logs.detect.encoding"
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local LONGEST_QUOTE = 60

---@class Log
---@field name string
---@field path string
---@field request Request
---@field layout Layout
---@field rereadable boolean # once it is open
---@field columns Column[] # those that were asked for
---@field time? TimeColumn
---@field keys Column[] # rows that agree in these are a group
---@field group_count? integer # once the groups are numbered
---@field ends? Column # when each row's actual value became known
---@field end_parts Column[] # what a job log's ends are made of, until they are
---@field sees_future? boolean # the predictions use values that were not known yet
---@field period? Period # of a series
---@field run_columns Column[] # those that tell one run of a job from another
---@field count integer # of rows
---@field origins? hunch.vec # each row's place in the file, once rows have moved or gone
---@field jumps hunch.vec # in turn, the place and the line of each row that is not on the line after the last
---@field ends_with_total boolean # the last row that was scanned is no data
---@field skipped table<string, integer>
---@field notes string[]
---@field shown integer # of the notes
---@field warnings string[] # on results that would mislead; the caller shows them beside those
local Log = {}
Log.__index = Log

---@param path string # - for stdin
---@param request Request
---@return Log
function Log.new(path, request)
  return setmetatable({
    name = path == "-" and "stdin" or path,
    path = path,
    request = request,
    keys = {},
    end_parts = {},
    skipped = {},
    notes = {},
    shown = 0,
    warnings = {},
  }, Log)
end

---@param pattern string
---@param ... any
function Log:note(pattern, ...)
  table.insert(self.notes, pattern:format(...))
end

---@param note string # that several columns may give
function Log:note_once(note)
  if not tables.has(self.notes, note) then
    table.insert(self.notes, note)
  end
end

---Writes the notes that are new since the last call.
function Log:show_notes()
  for index = self.shown + 1, #self.notes do
    if not self.request.quiet then
      io.stderr:write(("hunch: %s: %s\n"):format(self.name, self.notes[index]))
    end
  end
  self.shown = #self.notes
end

---@param pattern string
---@param ... any
function Log:warn(pattern, ...)
  table.insert(self.warnings, pattern:format(...))
end

---@param pattern string
---@param ... any
function Log:fail(pattern, ...)
  raise("%s: %s", self.name, pattern:format(...))
end

---@param row integer
---@param pattern string
---@param ... any
function Log:fail_at(row, pattern, ...)
  raise("%s:%d: %s", self.name, self:line_of(row), pattern:format(...))
end

---@param column Column
---@param cell Cell
---@param fault string
---@return string
function Log:about_cell(column, cell, fault)
  local text = encoding.mend(cell.text)
  if utf8.len(text) > LONGEST_QUOTE then
    text = text:sub(1, utf8.offset(text, LONGEST_QUOTE + 1) - 1) .. "..."
  end
  return ("%s:%d: %s: '%s' %s"):format(self.name, cell.line, column.label, format.visible(text), fault)
end

---@param row integer
---@return integer
function Log:line_of(row)
  local place = self.origins and self.origins[row] or row
  local jumps = self.jumps
  local low, high = 1, #jumps // 2
  while low < high do
    local middle = (low + high + 1) // 2
    if jumps[2 * middle - 1] <= place then
      low = middle
    else
      high = middle - 1
    end
  end
  return math.tointeger(jumps[2 * low] + place - jumps[2 * low - 1])
end

---@param key? string
---@return Column? # the one that was asked for by it
function Log:column(key)
  for _, column in ipairs(self.columns) do
    if tables.has(column.keys, key) then
      return column
    end
  end
end

---@return Column[] # those that were asked for, the time and the ends
function Log:own_columns()
  local own = table.move(self.columns, 1, #self.columns, 1, {})
  if self.time then
    table.insert(own, self.time)
  end
  if self.ends then
    table.insert(own, self.ends)
  end
  return own
end

---@return Column[] # those, the parts of their formulas, and the columns that only the reader uses
function Log:all_columns()
  local all = self:own_columns()
  for _, column in ipairs(self:own_columns()) do
    tables.extend(all, column.part_list or {})
  end
  if self.time and self.time.clock then
    table.insert(all, self.time.clock)
  end
  tables.extend(all, self.keys)
  tables.extend(all, self.end_parts)
  return tables.extend(all, self.run_columns)
end

---@return hunch.vec # 1, 2, 3 and so on, for each row
function Log:places()
  return native.vec(self.count, 1):cumsum()
end

---Replaces the rows with those at these places.
---@param places hunch.vec
function Log:take(places)
  for _, column in ipairs(self:all_columns()) do
    column.values = column.values and column.values:take(places)
    column.flags = column.flags and column.flags:take(places)
    if column.texts then
      local texts = {}
      for row = 1, #places do
        texts[row] = column.texts[places[row]]
      end
      column.texts = texts
    end
  end
  self.origins = self.origins and self.origins:take(places) or places
  self.count = #places
end

---@param reason string
---@param count integer
function Log:count_skipped(reason, count)
  self.skipped[reason] = (self.skipped[reason] or 0) + count
  self:note("skipped %s: %s", format.count(count, "row"), reason)
end

---@alias Void { mask: hunch.vec, reason: string, column: Column? } # the rows that lack a value for one reason

---Drops the rows, and counts each under its first reason. A column's voids come together, and replace its flags.
---@param voids Void[]
function Log:skip(voids)
  local keep
  for _, void in ipairs(voids) do
    if void.column then
      void.column.flags = nil
    end
    local hit = keep and void.mask * keep or void.mask
    local count = math.tointeger(hit:sum())
    if count > 0 then
      self:count_skipped(void.reason, count)
      keep = (keep or 1) - hit
    end
  end
  if keep then
    self:take(native.places_in(keep))
  end
end

return Log
