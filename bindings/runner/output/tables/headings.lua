-- Whether a sweep's algorithms can stand side by side, and under which names.
local format = require "lib.base.format"

local MAX_SIDE_BY_SIDE = 12

---@param sheet Sheet
---@param a table
---@param b table
---@return boolean
local function same_cell(sheet, a, b)
  for key = 1, sheet.keys do
    if a[sheet.columns[key]] ~= b[sheet.columns[key]] then
      return false
    end
  end
  return true
end

---@param sheet Sheet
---@return integer? # the rows in a cell, if there are several cells and all have as many
local function rows_per_cell(sheet)
  local rows, count = sheet.rows, 1
  while rows[count + 1] and same_cell(sheet, rows[1], rows[count + 1]) do
    count = count + 1
  end
  if #rows <= count or #rows % count ~= 0 then
    return nil
  end
  for index, row in ipairs(rows) do
    local first_of_cell = rows[index - (index - 1) % count]
    if not same_cell(sheet, row, first_of_cell) then
      return nil
    end
  end
  return count
end

---@param rows table[]
---@param key? string # a swept key, whose value in a name is replaced with the key itself
---@return string? # the name that all the rows then have
local function common_name(rows, key)
  local common
  for _, row in ipairs(rows) do
    local name = key and format.generic(row.algorithm, key, row[key]) or row.algorithm
    if common and name ~= common then
      return nil
    end
    common = name
  end
  return common
end

---@param sheet Sheet
---@param first integer
---@param count integer
---@return string? # one name for every count-th row from `first` on
local function heading(sheet, first, count)
  local rows = {}
  for index = first, #sheet.rows, count do
    table.insert(rows, sheet.rows[index])
  end
  local name = common_name(rows)
  for key = 1, sheet.keys do
    name = name or common_name(rows, sheet.columns[key])
  end
  return name
end

---@param sheet Sheet
---@return string[]? # the algorithms in a cell, if there are several cells and all have the same ones
return function(sheet)
  if (sheet.keys or 0) == 0 then
    return nil
  end
  local count = rows_per_cell(sheet)
  if not count or count > MAX_SIDE_BY_SIDE then
    return nil
  end
  local names = {}
  for index = 1, count do
    names[index] = heading(sheet, index, count)
    if not names[index] then
      return nil
    end
  end
  return names
end
