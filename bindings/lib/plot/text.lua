-- How much room a text takes, and how to break or shorten it.
local format = require "lib.base.format"
local native = require "native"

local text = {}

local SLACK = 1e-9 -- widths that are added in another order differ by rounding

-- In ems, for DejaVu Sans, which is among the widest of the fonts that "sans" may mean.
local NARROW_EMS, USUAL_EMS, CAPITAL_EMS, WIDE_EMS = 0.37, 0.63, 0.72, 1.0

---@param ranges integer[][]
---@param code integer
---@return boolean
function text.among(ranges, code)
  for _, range in ipairs(ranges) do
    if code >= range[1] and code <= range[2] then
      return true
    end
  end
  return false
end

---@param words string
---@return integer # the columns that it takes on a terminal
function text.cells(words)
  if not words:find "[\x80-\xFF]" then
    return #words
  end
  return native.text_columns(format.as_utf8(words))
end

---@param words string
---@return number # about how wide it is in a figure
function text.ems(words)
  local ems = 0
  for char in words:gmatch(utf8.charpattern) do
    if #char > 1 then
      ems = ems + math.min(text.cells(char) * CAPITAL_EMS, WIDE_EMS)
    elseif char:find "[fijlrtIJ .,:;!'|/()-]" then
      ems = ems + NARROW_EMS
    elseif char:find "[mwMW%%@]" then
      ems = ems + WIDE_EMS
    elseif char:find "[%u#&+<=>^~]" then
      ems = ems + CAPITAL_EMS
    else
      ems = ems + USUAL_EMS
    end
  end
  return ems
end

---@param words string # UTF-8
---@param room number
---@param width_of fun(words: string): number
---@return integer # the byte at which the second line starts, or one past the end
local function first_break(words, room, width_of)
  local width, natural = 0, nil
  for at, char in words:gmatch("()(" .. utf8.charpattern .. ")") do
    if at > 1 and (char == " " or char == "(" or words:find("^[,/_-]%a", at - 1)) then
      natural = at
    end
    width = width + width_of(char)
    if width > room + SLACK and at > 1 then
      return natural or at
    end
  end
  return #words + 1
end

---@param lines string[]
---@param width_of fun(words: string): number
---@return number
function text.widest(lines, width_of)
  local widest = 0
  for _, line in ipairs(lines) do
    widest = math.max(widest, width_of(line))
  end
  return widest
end

---@param words string # UTF-8
---@param width_of fun(words: string): number
---@return number # the least room in which no word is broken
function text.widest_word(words, width_of)
  local widest = 0
  for word in words:gmatch "%(?[^ (]+" do
    widest = math.max(widest, width_of(word))
  end
  return widest
end

---Breaks at a blank, a bracket or a hyphen where it can, and inside a word where it must.
---@param words string # UTF-8
---@param room number
---@param width_of fun(words: string): number
---@return string[] # at least one line
function text.wrap(words, room, width_of)
  if width_of(words) <= room then
    return { words }
  end
  local lines, rest = {}, words
  repeat
    local at = first_break(rest, room, width_of)
    table.insert(lines, rest:sub(1, at - 1))
    rest = rest:match("^ *(.*)", at)
  until rest == ""
  return lines
end

return text
