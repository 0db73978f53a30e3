-- Finds where a table starts: after any title lines, and with or without a header.
local encoding = require "lib.logs.detect.encoding"
local native = require "native"
local records = require "lib.logs.detect.records"
local row_names = require "lib.logs.detect.row_names"

local header = {}

---The table in the records of a preview.
---@class Sample
---@field head? Record
---@field names string[] # none if there is no header
---@field width integer # the header's fields, or else those of most rows
---@field rows Record[]
---@field titles integer # lines above it that are not comments
---@field starts_badly? boolean # there is no header, and the first row has words where the others have values
---@field commented? boolean # the header is written as a comment
---@field row_names? boolean # the header has no cell for the first column
---@field may_have_row_names? boolean # it would have none, if the last column were not empty

---@param text string
---@return string
local function without_mark(text)
  return text:match "^[#%%/]*%s*(.*)"
end

---@param record Record
---@return string[]
local function names_in(record)
  local names = {}
  for field = 1, records.width(record) do
    local name = encoding.mend(record[field]):gsub("\u{A0}", " ")
    name = name:match "^%s*(.*%S)" or ""
    names[field] = name:match "^%*%*(.+)%*%*$" or name -- Markdown's bold
  end
  return names
end

---@param names string[]
---@param wanted string[] # in lower case
---@return integer
function header.count_wanted(names, wanted)
  local present = {}
  for _, name in ipairs(names) do
    present[name:lower()] = true
    present[without_mark(name:lower())] = true
  end
  return #records.those(wanted, function(name)
    return present[name]
  end)
end

---@param rows Record[]
---@return table<integer, string> # the kind of each field that holds numbers or times, judging by the later rows
local function value_kinds(rows)
  local later = table.move(rows, #rows // 2 + 1, #rows, 1, {})
  local kinds = {}
  for field = 1, records.common_width(later, rawlen) do
    kinds[field] = records.value_kind(later, field)
  end
  return kinds
end

---@param record Record
---@param kinds table<integer, string>
---@return integer values
---@return integer words # among the fields that should hold values; over numbers, "7 days" is one
local function census(record, kinds)
  local values, words = 0, 0
  for field, text in ipairs(record) do
    local kind = kinds[field] and records.kind(record, field) or "empty"
    if kind == "text" or (kind == "duration" and kinds[field] == "number" and text:find "%a") then
      words = words + 1
    elseif kind ~= "empty" then
      values = values + 1
    end
  end
  return values, words
end

---@param record Record
---@return boolean # whether no cell says anything, as in NA,NA
local function is_vacant(record)
  return #records.those(record, function(text)
    return native.parse_cell(text) ~= "empty"
  end) == 0
end

---@param list Record[]
---@param wanted string[]
---@param kinds table<integer, string>
---@return Record? # the first record with the most of these names; it may be commented out
local function find_by_names(list, wanted, kinds)
  local best, most = nil, 0
  for _, record in ipairs(list) do
    if best and not records.is_comment(best) and #record == #best then
      local values, words = census(record, kinds)
      if values > 0 and words == 0 then
        break -- its rows have begun, and a later header must not make them titles
      end
    end
    local count = header.count_wanted(names_in(record), wanted)
    local is_plainer = best and records.is_comment(best) and not records.is_comment(record)
    if count > most or (count == most and is_plainer) then
      best, most = record, count
    end
  end
  return best
end

---@param rows Record[]
---@param width integer
---@param kinds table<integer, string>
---@return Record? header # the last line of words above the values
---@return Record? first_row
local function find_by_shape(rows, width, kinds)
  local found, doubtful
  for _, record in ipairs(rows) do
    local values, words = census(record, kinds)
    local is_full = records.width(record) >= width
    if words == 0 and (values > 0 or (is_full and is_vacant(record))) then
      return found, doubtful or record
    elseif values > 0 then -- a title with a number in it, if a header follows; otherwise a bad row
      doubtful = doubtful or record
    elseif is_full and not next(kinds) then
      return record
    elseif is_full and not (found and doubtful) then
      found = record
      doubtful = nil
    end
  end
  return found, doubtful or rows[1]
end

---@param list Record[]
---@param line integer
---@return Record[] above
---@return Record[] rest
local function divide(list, line)
  local above, rest = {}, {}
  for _, record in ipairs(list) do
    table.insert(record.line < line and above or rest, record)
  end
  return above, rest
end

---@param comment Record
---@return Record # without its mark, which between blanks may be a field of its own
local function uncommented(comment)
  local head = { line = comment.line, last = comment.last, text = comment.text }
  table.move(comment, 1, #comment, 1, head)
  head[1] = without_mark(head[1])
  local mark_is_field = comment.text:find "^%s*[#%%/]+[ \t]+[^%s,;|]"
  if head[1] == "" and mark_is_field and not comment.text:find "^%s*[#%%/]+\t" then
    table.remove(head, 1)
  elseif head[1] == "" then
    head[1] = comment[1]
  end
  return head
end

---numpy's savetxt writes a header as it was typed, whatever the delimiter of the rows.
---@param comment Record
---@param width integer
---@param wanted string[]
---@return Record # split at any usual delimiter, if that gives one name to each column and more of the wanted ones
local function as_typed(comment, width, wanted)
  local head = { line = comment.line, last = comment.last, text = comment.text }
  for name in without_mark(comment.text):gmatch "[^,;%s]+" do
    table.insert(head, name)
  end
  if #head ~= width or header.count_wanted(head, wanted) <= header.count_wanted(comment, wanted) then
    return comment
  end
  head[1] = "#" .. head[1]
  return head
end

---@param list Record[]
---@param wanted string[]
---@return Record[]
local function with_typed_headers(list, wanted)
  local width = records.common_width(records.without_comments(list), rawlen)
  local mended = {}
  for index, record in ipairs(list) do
    mended[index] = records.is_comment(record) and as_typed(record, width, wanted) or record
  end
  return mended
end

---With no other header, the line just above the rows is one if it is a comment of their width, or one cell short.
---@param list Record[]
---@param first Record
---@param delimiter string
---@return Record?
local function find_just_above(list, first, delimiter)
  local above, rest = divide(list, first.line)
  local last = above[#above]
  if not last or #records.those(last, records.is_value) > 0 then
    return nil
  elseif records.is_comment(last) then
    return #first > 1 and #uncommented(last) == #first and last or nil
  end
  if row_names.judge(last, records.without_comments(rest), delimiter) == "sure" then
    return last
  end
end

---@param list Record[]
---@param wanted string[]
---@param delimiter string
---@return Record? header
---@return Record? first_row # if there is no header
local function find(list, wanted, delimiter)
  local rows = records.without_comments(list)
  local width = records.common_width(rows, records.width)
  local kinds = value_kinds(rows)
  local named = find_by_names(list, wanted, kinds)
  if named and (records.width(named) >= width or #named > 1) and census(named, kinds) == 0 then
    return named
  end
  local head, first = find_by_shape(rows, width, kinds)
  if first and not head then
    head = find_just_above(list, first, delimiter)
  end
  return head, first
end

---@param list Record[]
---@param wanted string[] # names that the header may have, in lower case
---@param delimiter string
---@param has_header? boolean # if the user has said
---@return Sample? # nil if there is neither a header nor a row
function header.sample(list, wanted, delimiter, has_header)
  local head, first = find(with_typed_headers(list, wanted), wanted, delimiter)
  local plain = records.without_comments(list)
  if has_header == false then
    head = nil
    first = plain[1]
  elseif has_header then
    local is_sure = head and (not records.is_comment(head) or header.count_wanted(names_in(head), wanted) > 0)
    head = is_sure and head or plain[1]
  end
  if not (head or first) then
    return nil
  end
  local titles, rows = divide(plain, (head or first).line)
  local sample = { names = {}, rows = rows, titles = #titles }
  if not head then
    sample.width = records.common_width(rows, rawlen)
    sample.starts_badly = select(2, census(first, value_kinds(rows))) > 0
    return sample
  end
  sample.rows = records.those(rows, function(row)
    return row.text ~= head.text or row.text == ""
  end)
  sample.commented = records.is_comment(head)
  sample.head = sample.commented and uncommented(head) or head
  sample.names = names_in(sample.head)
  sample.width = #sample.head
  local verdict = row_names.judge(sample.head, sample.rows, delimiter)
  if verdict == "padded" then
    sample.may_have_row_names = sample.rows[1][1] == "1"
  elseif verdict == "sure" then
    sample.row_names = true
    sample.width = sample.width + 1
    table.insert(sample.names, 1, "")
  end
  return sample
end

return header
