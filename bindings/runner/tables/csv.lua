-- Rows as CSV, with numbers that read back exactly.
local format = require "lib.base.format"

local csv = {}

---@param value? number|string|boolean
---@return string
local function cell(value)
  if value == nil then
    return ""
  elseif type(value) ~= "string" then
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

---@param values (number|string|boolean|nil)[]
---@param count integer
---@return string # with its newline
function csv.line(values, count)
  local cells = {}
  for index = 1, count do
    cells[index] = cell(values[index])
  end
  return table.concat(cells, ",") .. "\n"
end

---@param sheet Sheet
---@return string
function csv.sheet(sheet)
  local count = #sheet.columns
  local lines = { csv.line(sheet.columns, count) }
  for _, row in ipairs(sheet.rows) do
    local values = {}
    for index, column in ipairs(sheet.columns) do
      values[index] = row[column]
    end
    table.insert(lines, csv.line(values, count))
  end
  return table.concat(lines)
end

return csv
