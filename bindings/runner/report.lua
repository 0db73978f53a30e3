-- Rows as text: an aligned table for people, CSV or JSON for programs.
local format = require "lib.base.format"

local report = {}

---@class Sheet
---@field columns string[]
---@field rows table[]
---@field keys? integer # how many of the first columns are swept keys

local MAX_SIDE_BY_SIDE = 12

---@param value number|string|boolean
---@return string
local function csv_cell(value)
  if type(value) ~= "string" then
    return format.value(value)
  end
  if value:find "^%s*[=+@-]" or value:find "^[\t\r]" then -- a spreadsheet would run it as a formula
    value = "'" .. value
  end
  return (value:find '[",;\t\r\n]' or value:find "^ " or value:find " $") and '"' .. value:gsub('"', '""') .. '"'
    or value
end

---@param sheet Sheet
---@return string
function report.csv(sheet)
  local lines = {}
  for number = 0, #sheet.rows do
    local cells = {}
    for index, column in ipairs(sheet.columns) do
      cells[index] = csv_cell(number == 0 and column or sheet.rows[number][column])
    end
    lines[number + 1] = table.concat(cells, ",") .. "\n"
  end
  return table.concat(lines)
end

---@param sheet Sheet
---@return string
function report.json(sheet)
  local json, lines = require "runner.json", {}
  for index, row in ipairs(sheet.rows) do
    lines[index] = "\n  " .. json.encode(json.object(row, sheet.columns))
  end
  return "[" .. table.concat(lines, ",") .. "\n]\n"
end

---@param text string
---@return integer # the columns that it takes on a terminal
local function width_of(text)
  local width = 0
  for _, code in utf8.codes(utf8.len(text) and text or text:gsub("[\x80-\xFF]", "?")) do
    local wide = code >= 0x2E80 and code <= 0xD7A3 or code >= 0xFF01 and code <= 0xFF60 or code >= 0x1F300
    width = width + (wide and 2 or code >= 0x300 and code <= 0x36F and 0 or 1)
  end
  return width
end

---@param lines string[][] # the first is the header
---@param left table<integer, boolean> # the columns that hold text
---@return string
function report.align(lines, left)
  local widths, text = {}, {}
  for _, cells in ipairs(lines) do
    for index, cell in ipairs(cells) do
      cells[index] = format.visible(cell)
      widths[index] = math.max(widths[index] or 0, width_of(cells[index]))
    end
  end
  for number, cells in ipairs(lines) do
    for index, cell in ipairs(cells) do
      local padding = (" "):rep(widths[index] - width_of(cell))
      cells[index] = left[index] and (index < #cells and cell .. padding or cell) or padding .. cell
    end
    text[number] = table.concat(cells, "  ") .. "\n"
  end
  return table.concat(text)
end

---@param column string
---@param value number|string|boolean
---@return string
local function for_people(column, value)
  if type(value) ~= "number" then
    return tostring(value)
  elseif (column:find "_ratio$" or column:find "^ci_" or column == "stderr") and value < 1e6 then
    return format.fixed("%.4f", value)
  end
  return format.short(value)
end

---@param sheet Sheet
---@param first integer
---@param count integer
---@return string? # one name for every count-th row from `first` on; it may have a swept key in it
local function heading(sheet, first, count)
  for key = 0, sheet.keys do
    local column, common = sheet.columns[key], nil
    for index = first, #sheet.rows, count do
      local row = sheet.rows[index]
      local name = column and format.generic(row.algorithm, column, row[column]) or row.algorithm
      common = (common == nil or common == name) and name
    end
    if common then
      return common
    end
  end
end

---@param sheet Sheet
---@return string[]? # the algorithms in a cell, if there are several cells and all have the same ones
local function headings(sheet)
  local rows, names = sheet.rows, {}
  ---@type fun(a: table, b: table): boolean
  local function same_cell(a, b)
    for key = 1, sheet.keys do
      if a[sheet.columns[key]] ~= b[sheet.columns[key]] then
        return false
      end
    end
    return true
  end
  local count = 1
  while rows[count + 1] and same_cell(rows[1], rows[count + 1]) do
    count = count + 1
  end
  for index, row in ipairs(rows) do
    if not same_cell(row, rows[index - (index - 1) % count]) then
      return nil
    end
  end
  for index = 1, #rows > count and #rows % count == 0 and count <= MAX_SIDE_BY_SIDE and count or 0 do
    names[#names + 1] = heading(sheet, index, count)
  end
  return #names == count and names or nil
end

---A sweep, with one column for each algorithm.
---@param sheet Sheet
---@param names string[]
---@return string
local function side_by_side(sheet, names)
  local count = #names
  local lines, left, margin, trials = { { table.unpack(sheet.columns, 1, sheet.keys) } }, {}, 0, 0
  for index, row in ipairs(sheet.rows) do
    if (index - 1) % count == 0 then
      lines[#lines + 1] = {}
      for key = 1, sheet.keys do
        lines[#lines][key], left[key] = format.value(row[sheet.columns[key]]), type(row[sheet.columns[key]]) ~= "number"
      end
    end
    table.insert(lines[#lines], for_people("mean_ratio", row.mean_ratio))
    margin, trials = math.max(margin, row.ci_high - row.mean_ratio), math.max(trials, row.trials)
  end
  table.move(names, 1, count, sheet.keys + 1, lines[1])
  return report.align(lines, left)
    .. (
      trials == 0 and "\nExact expected ratio of cost to OPT.\n"
      or ("\nMean ratio of cost to OPT. Each 95%% interval is within ±%s.\n"):format(format.fixed("%.2g", margin))
    )
end

---@param sheet Sheet
---@return string
function report.table(sheet)
  local names = (sheet.keys or 0) > 0 and headings(sheet)
  if names then
    return side_by_side(sheet, names)
  end
  local lines, left = { { table.unpack(sheet.columns) } }, {}
  for number, row in ipairs(sheet.rows) do
    lines[number + 1] = {}
    for index, column in ipairs(sheet.columns) do
      lines[number + 1][index] = index <= (sheet.keys or 0) and format.value(row[column])
        or for_people(column, row[column])
      left[index] = type(row[column]) ~= "number"
    end
  end
  return report.align(lines, left)
end

return report
