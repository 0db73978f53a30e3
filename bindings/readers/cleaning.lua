-- Settles what the scan left open: bad cells, doubtful decimal marks and unusable rows.
local encoding = require "readers.encoding"
local format = require "lib.base.format"
local native = require "native"

local cleaning = {}

local EMPTY, MARKER, IN_DOUBT = 1, 2, { ["."] = 3, [","] = 4 } -- the flags of columns.c
local FAULTS = {
  text = "is not a number, a duration or a timestamp",
  mark = "does not have the decimal mark of the other numbers; mend it, or check the decimal option",
  kind = "is not like the cells above it: numbers, durations and timestamps cannot share a column",
}

---@param file string
---@param column Column
---@param cell { line: integer, text: string }
---@param fault string
---@return string
local function about(file, column, cell, fault)
  local text = encoding.mend(cell.text)
  text = utf8.len(text) > 60 and text:sub(1, utf8.offset(text, 61) - 1) .. "..." or text
  return ("%s:%d: %s: '%s' %s"):format(file, cell.line, column.label, format.visible(text), fault)
end

---@param file string
---@param columns Column[]
function cleaning.refuse_bad_cells(file, columns)
  for _, column in ipairs(columns) do
    column.excuse = column.bad and about(file, column, column.bad, FAULTS[column.bad.why])
    if column.excuse and column.needed then
      error(column.excuse, 0)
    end
  end
end

---@param columns Column[]
---@param delimiter string
---@param column Column
---@return string? # the decimal mark for a column that proves none itself
local function borrowed_mark(columns, delimiter, column)
  local marks = {}
  for _, other in ipairs(columns) do
    marks[string.char(other.mark or 0)] = true
  end
  if marks["."] and marks[","] then
    return nil
  elseif marks[","] then -- points are decimal marks in most files, so one comma elsewhere does not overrule them
    return (delimiter == ";" or not column["."]) and "," or nil
  end
  return (marks["."] or (delimiter ~= ";" and not column[","])) and "." or nil
end

---@param file string
---@param layout Layout
---@param columns Column[]
function cleaning.settle_marks(file, layout, columns)
  for _, column in ipairs(columns) do
    local doubt = column.flags and column.mark == 0 and (column[","] or column["."])
    local mark = doubt and borrowed_mark(columns, layout.delimiter, column)
    if mark then
      column.values = column.flags:eq(IN_DOUBT[mark]):select(column.values / 1000, column.values)
    elseif doubt then
      column.values, column.excuse =
        nil,
        about(
          file,
          column,
          doubt,
          "is ambiguous: its mark may be a decimal mark or a thousands separator; "
            .. "give the decimal mark with the decimal option (--decimal . or --decimal ,)"
        )
      if column.needed then
        error(column.excuse, 0)
      end
    end
  end
end

---@param layout Layout
---@param column Column
---@return { mask: hunch.vec, reason: string }[]
local function unusable(layout, column)
  local list, values = {}, column.values
  if column.empty then
    list[#list + 1] = { mask = column.flags:eq(EMPTY), reason = "an empty cell in " .. column.label }
  end
  if column.marker then
    list[#list + 1] = {
      mask = column.flags:eq(MARKER),
      reason = ("no value, such as %s, in %s"):format(column.marker.text, column.label),
    }
  end
  if layout.format == "swf" then
    list[#list + 1] = { mask = values:lt(0), reason = "an unknown value (-1 or another negative) in " .. column.label }
  end
  local is_time = column.field == layout.roles.actual or column.field == layout.roles.predicted
  if is_time or (layout.format == "sacct" and #layout.names == 0 and column.durations == 1) then
    list[#list + 1] = { mask = values:eq(0), reason = "a zero time in " .. column.label }
  end
  return list
end

---@param layout Layout
---@param columns Column[]
---@param skip fun(reason: string, count: integer, first: integer) # told of each reason, with its first row
---@return hunch.vec? # 1 for each row to keep; nil to keep all
function cleaning.rows_to_keep(layout, columns, skip)
  local keep
  for _, column in ipairs(columns) do
    for _, rule in ipairs(column.needed and unusable(layout, column) or {}) do
      local hit = keep and rule.mask * keep or rule.mask
      local count = math.tointeger(hit:sum())
      if count > 0 then
        skip(rule.reason, count, native.find_outside(1 - hit, "positive"))
        keep = (keep or 1) - hit
      end
    end
  end
  return keep
end

---@param file string
---@param column Column
---@param keep? hunch.vec
---@return hunch.vec|string[]
function cleaning.content(file, column, keep)
  if column.values and not column.needed and column.flags then
    local flags = keep and native.compress(column.flags, keep) or column.flags
    if (flags:eq(EMPTY) + flags:eq(MARKER)):sum() > 0 then
      column.values, column.excuse =
        nil,
        about(
          file,
          column,
          column.empty or column.marker,
          "is no value; list the column in the columns option to skip such rows"
        )
    end
  end
  if column.values then
    return keep and native.compress(column.values, keep) or column.values
  end
  local texts = {}
  for row, text in ipairs(column.texts) do
    texts[#texts + 1] = (not keep or keep[row] == 1) and encoding.mend(text) or nil
  end
  return texts
end

return cleaning
