-- R and pandas write each row's name first, and may give it no cell in the header.
local records = require "lib.logs.detect.records"

local row_names = {}

local FEWEST_COUNTED = 3
local COUNTERS = "# i k n t no nr num number idx index rank row job run trial step period hour day week month"

---@param rows Record[]
---@param field integer
---@return integer[]? # if each row has a whole number there
local function whole_numbers(rows, field)
  local numbers = {}
  for index, row in ipairs(rows) do
    if not row[field]:find "^%d+$" then
      return nil
    end
    numbers[index] = tonumber(row[field])
  end
  return numbers
end

---@param numbers? integer[]
---@return boolean
local function rise(numbers)
  if not numbers then
    return false
  end
  for index = 2, #numbers do
    if numbers[index] <= numbers[index - 1] then
      return false
    end
  end
  return true
end

---@param rows Record[]
---@return boolean # whether their first cells count them from 0 or 1, in any order
local function are_counted(rows)
  local numbers = whole_numbers(rows, 1)
  if not numbers or #numbers < FEWEST_COUNTED then
    return false
  end
  table.sort(numbers)
  return numbers[1] <= 1 and rise(numbers) and numbers[#numbers] - numbers[1] == #numbers - 1
end

---@param head Record
---@param rows Record[]
---@return boolean # whether the first name is one for a count, which the second field is not
local function names_the_count(head, rows)
  local name = head[1]:lower()
  if name:find "^jobid" then
    return true
  end
  local is_counter = name:find "id$" ~= nil or records.lists(COUNTERS, name)
  return is_counter and not rise(whole_numbers(rows, 2))
end

---@param row Record
---@return boolean # as in "1",600, where only R's row name is a number in quotes
local function quotes_first_number(row)
  local quoted = row.text:match '^"%d+"(.*)'
  if not quoted then
    return false
  end
  local _, quoted_values = quoted:gsub('"[%d.,]+"', "")
  return quoted_values + 1 < #records.those(row, tonumber)
end

---@param rows Record[]
---@param delimiter string
---@return boolean # whether a delimiter inside a text would explain a further field as well
local function may_have_strays(rows, delimiter)
  if not delimiter:find "^[\t ,;]$" then
    return true
  elseif delimiter ~= " " then
    return false
  end
  for field = 2, #rows[1] do
    if records.kind_of(rows, field - 1) == "text" and records.kind_of(rows, field) == "text" then
      return true
    end
  end
  return false
end

---@param head Record
---@param rows Record[]
---@param delimiter string
---@return boolean # whether all are longer than the header, and start with what may be their names
local function may_have_names(head, rows, delimiter)
  local longer = records.those(rows, function(row)
    return #row > #head
  end)
  if #rows == 0 or #longer < #rows or #records.distinct(rows, 1) < #rows then
    return false
  end
  local by_one = records.those(rows, function(row)
    return #row == #head + 1
  end)
  local is_even = #by_one == #rows
  local is_quoted = head.text:find '^"' ~= nil and rows[1].text:find '^"' ~= nil
  if is_quoted then
    return is_even
  elseif #head == 1 then
    return false
  elseif are_counted(rows) and not names_the_count(head, rows) then
    return is_even or delimiter == " "
  elseif not is_even or head[1]:find "^JobID" or may_have_strays(rows, delimiter) then
    return false
  end
  return records.kind_of(rows, 1) ~= "number" or rise(whole_numbers(rows, 1))
end

---@param head Record
---@param rows Record[]
---@param delimiter string
---@return "sure"|"padded"|nil # "padded" if each row may as well end with a delimiter that the header lacks
function row_names.judge(head, rows, delimiter)
  if not may_have_names(head, rows, delimiter) then
    return nil
  end
  local is_padded = records.common_width(rows, records.width) <= records.width(head)
  if is_padded and not quotes_first_number(rows[1]) then
    return "padded"
  end
  return "sure"
end

return row_names
