-- Questions about the records of a preview.
local native = require "native"

local records = {}

---@generic T
---@param list T[]
---@param test fun(item: T): any
---@return T[]
function records.those(list, test)
  local kept = {}
  for _, item in ipairs(list) do
    if test(item) then
      table.insert(kept, item)
    end
  end
  return kept
end

---@param list string # words with spaces between them
---@param word string
---@return boolean
function records.lists(list, word)
  return word ~= "" and (" " .. list .. " "):find(" " .. word .. " ", 1, true) ~= nil
end

---@param record Record
---@return integer # the fields, without empty ones at the end
function records.width(record)
  local width = #record
  while record[width] == "" do
    width = width - 1
  end
  return width
end

---@param list Record[]
---@param width_of fun(record: Record): integer
---@return integer width # the most common one; the widest, among equals
---@return integer count
function records.common_width(list, width_of)
  local counts = {}
  local best, most = 0, 0
  for _, record in ipairs(list) do
    local width = width_of(record)
    counts[width] = (counts[width] or 0) + 1
    if counts[width] > most or (counts[width] == most and width > best) then
      best, most = width, counts[width]
    end
  end
  return best, most
end

---@param record Record
---@return boolean
function records.is_comment(record)
  local text = record[1]
  local is_error_value = text == "#N/A" or text == "#NA" or text:find "^#%S*[!?]$"
  local has_mark = text:find "^[#%%]" or text:find "^//"
  return has_mark ~= nil and not is_error_value
end

---@param list Record[]
---@return Record[]
function records.without_comments(list)
  return records.those(list, function(record)
    return not records.is_comment(record)
  end)
end

---@param record Record
---@param field integer
---@param as_dates? boolean # also read dates that are not ISO 8601
---@return native.FieldKind
function records.kind(record, field, as_dates)
  return (native.parse_cell(record[field] or "", as_dates, record.with_units))
end

---@param lines Record[]
---@param test fun(line: Record): any
---@return integer? # the number of the first that passes, if half of those that are no comments do
function records.first_of_most(lines, test)
  local plain = records.without_comments(lines)
  local passing = records.those(plain, test)
  if passing[1] and #passing * 2 >= #plain then
    return passing[1].line
  end
end

---@param text string
---@return boolean # whether it is a number or a time
function records.is_value(text)
  return select(2, native.parse_cell(text)) ~= nil
end

---@param record Record
---@return boolean # whether it has a number, and otherwise only empty cells
function records.all_numbers(record)
  local has_number = false
  for _, text in ipairs(record) do
    local kind = native.parse_cell(text)
    if kind == "number" then
      has_number = true
    elseif kind ~= "empty" then
      return false
    end
  end
  return has_number
end

---@param list Record[]
---@param field integer
---@param as_dates? boolean # also read dates that are not ISO 8601
---@return string kind # of most of the field's cells that are not empty; "empty" if all are
---@return boolean # whether all of those are of that kind
function records.kind_of(list, field, as_dates)
  local counts = { text = 0, number = 0, duration = 0, timestamp = 0, empty = 0 }
  for _, record in ipairs(list) do
    local kind = records.kind(record, field, as_dates)
    counts[kind] = counts[kind] + 1
  end
  local filled = #list - counts.empty
  if filled == 0 then
    return "empty", true
  end
  local best = "number"
  for _, kind in ipairs { "duration", "timestamp" } do
    if counts[kind] > counts[best] then
      best = kind
    end
  end
  if counts.text * 2 >= filled then
    best = "text"
  end
  return best, counts[best] == filled
end

---@param list Record[]
---@param field integer
---@param as_dates? boolean
---@return string? kind # as `kind_of` gives it, if the field holds numbers or times
---@return boolean? unanimous
function records.value_kind(list, field, as_dates)
  local kind, unanimous = records.kind_of(list, field, as_dates)
  if kind ~= "text" and kind ~= "empty" then
    return kind, unanimous
  end
end

---@param list Record[]
---@param field integer
---@return string[] # the field's different texts, in their order
function records.distinct(list, field)
  local texts, seen = {}, {}
  for _, record in ipairs(list) do
    local text = record[field] or ""
    if not seen[text] then
      seen[text] = true
      table.insert(texts, text)
    end
  end
  return texts
end

return records
