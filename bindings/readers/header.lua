-- Finds where a table starts: after any title lines, and with or without a header.
local encoding = require "readers.encoding"
local native = require "native"

local header = {}

---@alias Record { [integer]: string, line: integer, last: integer }

---@param record Record
---@return integer # the fields, without empty ones at the end
function header.width(record)
  local width = #record
  while record[width] == "" do
    width = width - 1
  end
  return width
end

---@param records Record[]
---@param width_of fun(record: Record): integer
---@return integer width # the most common one; the widest, among equals
---@return integer count
function header.common_width(records, width_of)
  local counts, best = { [0] = 0 }, 0
  for _, record in ipairs(records) do
    local width = width_of(record)
    counts[width] = (counts[width] or 0) + 1
    if width > 0 and (counts[width] > counts[best] or (counts[width] == counts[best] and width > best)) then
      best = width
    end
  end
  return best, best > 0 and counts[best] or 0
end

---@param record Record
---@return boolean
function header.is_comment(record)
  local text = record[1]
  return (text:find "^[#%%]" or text:find "^//") ~= nil and not (text == "#N/A" or text:find "^#%S*[!?]$")
end

---@param record Record
---@return string[]
function header.names(record)
  local names = {}
  for field = 1, header.width(record) do
    names[field] = encoding.mend(record[field]):gsub("\u{A0}", " "):match "^%s*(.*)":gsub("%s+$", "")
  end
  return names
end

---@param records Record[]
---@return table<integer, boolean> # the fields that hold numbers or times, judging by the later rows
local function numeric_fields(records)
  local votes, numeric = {}, {}
  for index = #records // 2 + 1, #records do
    for field, text in ipairs(records[index]) do
      votes[field] = (votes[field] or 0) + (native.parse_cell(text) and 1 or text == "" and 0 or -1)
    end
  end
  for field, vote in ipairs(votes) do
    numeric[field] = vote > 0 or nil
  end
  return numeric
end

---@param record Record
---@param numeric table<integer, boolean>
---@return integer numbers
---@return integer words # among the fields that should hold numbers
local function census(record, numeric)
  local numbers, words = 0, 0
  for field, text in ipairs(record) do
    if numeric[field] and native.parse_cell(text) then
      numbers = numbers + 1
    elseif numeric[field] and text ~= "" then
      words = words + 1
    end
  end
  return numbers, words
end

---@param records Record[]
---@param wanted string[] # in lower case
---@return Record? # the first record with the most of these names; it may be commented out
local function find_by_names(records, wanted)
  local best, most = nil, 0
  for _, record in ipairs(#wanted > 0 and records or {}) do
    local present, count = {}, 0
    for _, name in ipairs(header.names(record)) do
      present[name:lower()], present[name:lower():match "^[#%%/]*%s*(.*)"] = true, true
    end
    for _, name in ipairs(wanted) do
      count = count + (present[name] and 1 or 0)
    end
    if count > most or (count == most and best and header.is_comment(best) and not header.is_comment(record)) then
      best, most = record, count
    end
  end
  return best
end

---@param records Record[]
---@param wanted string[] # names that the header may have, in lower case
---@return Record? header
---@return Record? first_row # if there is no header
function header.find(records, wanted)
  local rows = {}
  for _, record in ipairs(records) do
    rows[#rows + 1] = not header.is_comment(record) and record or nil
  end
  local width, numeric = header.common_width(rows, header.width), numeric_fields(rows)
  local named = find_by_names(records, wanted)
  if named and (header.width(named) >= width or #named > 1) and census(named, numeric) == 0 then
    return named
  end
  local found, doubtful
  for _, record in ipairs(rows) do
    local numbers, words = census(record, numeric)
    if numbers > 0 and words == 0 then
      return found, doubtful or record
    elseif numbers > 0 then -- a title with a number in it, if a header follows; otherwise a bad row
      doubtful = doubtful or record
    elseif header.width(record) >= width and not next(numeric) then
      return record
    elseif header.width(record) >= width and not (found and doubtful) then
      found, doubtful = record, nil
    end
  end
  return found, doubtful or rows[1]
end

return header
