-- What a file's first bytes say it is.
local native = require "native"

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

---@param name string
---@param head string
---@return string? # the encoding, for iconv; nil for UTF-8 and Windows-1252
function encoding.detect(name, head)
  for _, signature in ipairs(SIGNATURES) do
    if head:find(signature[1]) then
      error(("%s: this is %s"):format(name, signature[2]), 0)
    end
  end
  for _, wide in ipairs(WIDE) do
    if head:find(wide[1]) then
      return wide[2]
    end
  end
  local sample = head:sub(1, 4096)
  if select(2, sample:gsub("[\0-\8\14-\25\28-\31]", "")) > #sample // 50 then
    error(name .. ": this is a binary file, not a text log", 0)
  end
end

---@param text string
---@return string # as UTF-8; what is not valid as that is taken as Windows-1252
function encoding.mend(text)
  return utf8.len(text) and text or native.from_windows(text)
end

return encoding
