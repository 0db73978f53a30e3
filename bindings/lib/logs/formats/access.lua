-- The access logs of Apache and nginx: the common and combined formats, with any further fields at either end.
local native = require "native"
local raise = require "lib.base.raise"
local records = require "lib.logs.detect.records"

local access = { FORMAT = "access" }

local BEFORE_TIME = { "user", "ident", "client", "host" } -- the nearest first
local REQUEST = '%[%d%d+[-/][^%[%]]+%] ".-" %d%d%d [-%d]'
local COMBINED = '%] ".-" %d%d%d [-%d]+ ".-" "'
local LONGEST_JUDGED = 4096 -- bytes of a line, so that the patterns stay fast

---@param line Record
---@param pattern string
---@return boolean
local function has(line, pattern)
  return line.text:sub(1, LONGEST_JUDGED):find(pattern) ~= nil
end

---@param preview Preview
---@return integer? # that of the first request, if the file is an access log
function access.first_line(preview)
  return records.first_of_most(preview.lines, function(line)
    return has(line, '^[^"\t;|]* ' .. REQUEST)
  end)
end

---@param row Record
---@return integer?
local function time_field(row)
  for field, text in ipairs(row) do
    if text:find ":" and native.parse_cell(text, true) == "timestamp" then
      return field
    end
  end
end

---@param rows Record[]
---@param time integer
---@return string[] # of the fields that have a fixed meaning
local function usual_names(rows, time)
  local names = {}
  for field = 1, time - 1 do
    names[field] = time > 3 and BEFORE_TIME[time - field] or ""
  end
  table.insert(names, "time")
  if rows[1][time]:find " " then
    table.insert(names, "zone")
  end
  for _, name in ipairs { "request", "status", "bytes" } do
    table.insert(names, name)
  end
  local combined = records.those(rows, function(row)
    return has(row, COMBINED)
  end)
  if combined[1] then
    table.insert(names, "referer")
    table.insert(names, "user_agent")
  end
  return names
end

---@param rows Record[]
---@param field integer
---@return boolean # whether it has seconds as nginx writes them
local function has_milliseconds(rows, field)
  local texts = records.distinct(rows, field)
  local others = records.those(texts, function(text)
    return text ~= "" and not text:find "^%d%d?%d?%d?%d?%.%d%d%d$"
  end)
  return #others == 0
end

---A further field such as rt=0.020 is named by its key. Of the rest, only the first that has seconds gets a name.
---@param layout Layout
---@param rows Record[]
local function name_further_fields(layout, rows)
  local widest = rows[1]
  for _, row in ipairs(rows) do
    widest = #row > #widest and row or widest
  end
  local has_keys = false
  for field = #layout.names + 1, #widest do
    local key = widest[field]:match "^([%w_]+)=$"
    has_keys = has_keys or key ~= nil
    layout.names[field] = key or ""
    if not has_keys and not layout.guessed and has_milliseconds(rows, field) then
      layout.names[field] = "request_time"
      layout.guessed = field
      layout.seconds[field] = true
    end
  end
end

---@param log Log
---@param preview Preview
---@return Layout
function access.layout(log, preview)
  local layout = { format = access.FORMAT, delimiter = "", mark = ".", roles = {}, filters = {}, seconds = {} }
  local lines, fault = preview:split(layout)
  local time -- the least, since a user's name may have blanks
  for _, line in ipairs(lines) do
    local field = time_field(line)
    if field and (not time or field < time) then
      time = field
    end
  end
  if not time then
    raise("%s", fault or log.name .. ": there is no request with a time such as [01/May/2024:10:00:00 +0200]")
  end
  local rows = records.those(lines, function(line)
    return time_field(line) == time
  end)
  layout.names = usual_names(rows, time)
  name_further_fields(layout, rows)
  layout.time = time
  layout.dates = { [time] = true }
  layout.before_time = time - 1
  layout.logged = #layout.names
  table.insert(layout.names, "method")
  table.insert(layout.names, "path")
  layout.width = #layout.names
  layout.rows = preview:split(layout)
  return layout
end

return access
