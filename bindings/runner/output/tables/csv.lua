-- Rows as CSV, with numbers that read back exactly.
local format = require "lib.base.format"

local csv = {}

local MAX_REMEMBERED = 4096

---@param value number|string|boolean
---@return string
local function spell(value)
  if type(value) ~= "string" then
    return format.value(value)
  end
  if value:find "^%s*[=+@-]" or value:find "^[\t\r]" then -- a spreadsheet would run it as a formula
    value = "'" .. value
  end
  if value:find '[",;\t\r\n]' or value:find "^ " or value:find " $" then
    return '"' .. value:gsub('"', '""') .. '"'
  end
  return value
end

-- Most values in a sweep have stood in a line not long before, and spelling one is the slow part.
local remembered, remembered_count = {}, 0

---@param value? number|string|boolean
---@return string
local function cell(value)
  if value == nil then
    return ""
  elseif value ~= value or math.type(value) == "integer" then
    return spell(value)
  elseif not remembered[value] then
    if remembered_count == MAX_REMEMBERED then
      remembered, remembered_count = {}, 0
    end
    remembered[value] = spell(value)
    remembered_count = remembered_count + 1
  end
  return remembered[value]
end

---@param columns string[]
---@param row? table # nil for the header
---@return string # with its newline
function csv.line(columns, row)
  local cells = {}
  for index = 1, #columns do
    if row then
      cells[index] = cell(row[columns[index]])
    else
      cells[index] = cell(columns[index])
    end
  end
  return table.concat(cells, ",") .. "\n"
end

---@param columns string[]
---@param next_row fun(): table?
---@return fun(): string? # gives the header, and then each row's line
function csv.stream(columns, next_row)
  local started = false
  return function()
    if not started then
      started = true
      return csv.line(columns)
    end
    local row = next_row()
    return row and csv.line(columns, row)
  end
end

---@param sheet Sheet
---@return fun(): string? # gives the header, and then each row's line
function csv.lines(sheet)
  local number = 0
  return csv.stream(sheet.columns, function()
    number = number + 1
    return sheet.rows[number]
  end)
end

return csv
