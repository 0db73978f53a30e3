-- JSON Lines: an object on each line, whose top-level keys are the columns.
local encoding = require "lib.logs.detect.encoding"
local raise = require "lib.base.raise"
local records = require "lib.logs.detect.records"

local json_lines = { FORMAT = "jsonl" }

---@param preview Preview
---@return integer? # that of the first object, if the file is JSON Lines
function json_lines.first_line(preview)
  local first = preview.lines[1]
  ---@type fun(line: Record): boolean
  local function is_object(line)
    return line[1]:find '^{%s*["}]' ~= nil and line[1]:sub(-1) == "}"
  end
  if first and is_object(first) then
    return first.line
  end
  return records.first_of_most(preview.lines, is_object)
end

---@param layout Layout
---@param keys string[]
---@param are_all boolean
local function set_keys(layout, keys, are_all)
  for field, key in ipairs(keys) do
    keys[field] = encoding.mend(key)
  end
  layout.names = keys
  layout.width = #keys
  layout.lacks_keys = not are_all
end

---@param log Log
---@param preview Preview
---@return Layout
function json_lines.layout(log, preview)
  local layout = { format = json_lines.FORMAT, delimiter = "", mark = ".", roles = {}, filters = {} }
  local rows, fault = preview:split(layout)
  if fault and not rows[1] then
    raise("%s", fault)
  end
  layout.rows = rows
  set_keys(layout, preview.reader:json_keys(layout))
  if layout.width == 0 then
    log:fail "the file is empty: it has no keys"
  end
  return layout
end

---Reads the whole file for its keys.
---@param layout Layout
---@param preview Preview # of the same file, and of no use afterwards
function json_lines.find_all_keys(layout, preview)
  set_keys(layout, preview.reader:json_keys(layout, true), true)
end

return json_lines
