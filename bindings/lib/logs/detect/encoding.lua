-- The encoding that a file's first bytes show, and text in Windows-1252.
local native = require "native"

local encoding = {}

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

---@param log Log
---@param head string
---@return string? # the encoding, for iconv; nil for UTF-8 and Windows-1252
function encoding.detect(log, head)
  for _, wide in ipairs(WIDE) do
    if head:find(wide[1]) then
      return wide[2]
    end
  end
  local sample = head:sub(1, SAMPLE_BYTES)
  local _, controls = sample:gsub("[\0-\8\14-\25\28-\31]", "")
  if controls > #sample * MOST_CONTROLS then
    log:fail "this is a binary file, not a text log"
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
