-- What a file's first bytes say it is.
local native = require "native"
local raise = require "lib.base.raise"
local sacct = require "lib.logs.formats.sacct"

local encoding = {}

local WORKBOOK = "a spreadsheet workbook%s; save the sheet as CSV"
local PACKED = "a binary file, compressed with %s; unpack it first (hunch reads gzip itself)"
local SIGNATURES = {
  { "^PK\3\4", WORKBOOK:format " (.xlsx, .ods) or another zip archive" },
  { "^\xD0\xCF\x11\xE0", WORKBOOK:format " (.xls)" },
  { "^%s*<%?xml", "XML, such as " .. WORKBOOK:format "" },
  { "^BZh%d1AY", PACKED:format "bzip2" },
  { "^\xFD7zXZ", PACKED:format "xz" },
  { "^%(\xB5/\xFD", PACKED:format "zstd" },
  { "^PAR1\x15", "a binary Parquet file; export it as CSV" },
  { "^SQLite format 3", "a binary SQLite database; export the table as CSV" },
  { "^%%PDF%-", "a binary PDF document, not a text log" },
}
local WIDE = {
  { "^\xFF\xFE\0\0", "UTF-32LE" },
  { "^\0\0\xFE\xFF", "UTF-32BE" },
  { "^\xFF\xFE", "UTF-16LE" },
  { "^\xFE\xFF", "UTF-16BE" },
  { "^[\t-~]\0[\t-~]\0", "UTF-16LE" },
  { "^\0[\t-~]\0[\t-~]", "UTF-16BE" },
}

local SAMPLE_BYTES = 4096
local MOST_CONTROLS = 0.02 -- the share of control characters that a text may have

---@param head string
---@return boolean
local function is_json(head)
  local text = head:gsub("\0", ""):gsub("^[\xEF\xBB\xBF\xFE\xFF%s]+", "")
  local line, ending = text:match "^([^\r\n]*)(.?)"
  if ending ~= "" and line:find "[%]}]%s*[\t,;| ]%s*[%w.]+%s*$" then
    return false -- a table with JSON in its first cell
  end
  for _, pattern in ipairs { '^{%s*["}]', '^%[%s*[%[{"%]]', "^%[%s*%-?%d[%d.eE]*%s*,", "^%[%s*[%d.]+%s*%]%s*$" } do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

---@param head string
---@return string? # what the file is and what to do, if it is not a text log
local function foreign_kind(head)
  for _, signature in ipairs(SIGNATURES) do
    if head:find(signature[1]) then
      return signature[2]
    end
  end
  if not is_json(head) then
    return nil
  elseif head:find '"jobs"' and (head:find '"meta"' or head:find '"job_id"') then
    return "JSON, which hunch does not read; " .. sacct.ADVICE
  end
  return "JSON, which hunch does not read; convert it to CSV, as with "
    .. "`jq -r '.[] | [.actual, .predicted] | @csv'` (for JSON Lines, leave out `.[] |`)"
end

---@param name string
---@param head string
---@return string? # the encoding, for iconv; nil for UTF-8 and Windows-1252
function encoding.detect(name, head)
  local kind = foreign_kind(head)
  if kind then
    raise("%s: this is %s", name, kind)
  end
  for _, wide in ipairs(WIDE) do
    if head:find(wide[1]) then
      return wide[2]
    end
  end
  local sample = head:sub(1, SAMPLE_BYTES)
  local _, controls = sample:gsub("[\0-\8\14-\25\28-\31]", "")
  if controls > #sample * MOST_CONTROLS then
    raise("%s: this is a binary file, not a text log", name)
  end
end

---@param text string
---@return string # as UTF-8; what is not valid as that is taken as Windows-1252
function encoding.mend(text)
  return utf8.len(text) and text or native.from_windows(text)
end

local windows_bytes ---@type table<string, string>?

---@param text string # UTF-8
---@return string # as a file in Windows-1252 has it, as far as it can
function encoding.to_windows(text)
  if not windows_bytes then
    windows_bytes = {}
    for byte = 0x80, 0xFF do
      windows_bytes[native.from_windows(string.char(byte))] = string.char(byte)
    end
  end
  return (text:gsub("[\xC2-\xF4][\x80-\xBF]*", windows_bytes))
end

return encoding
