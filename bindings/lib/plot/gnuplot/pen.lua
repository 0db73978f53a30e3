-- Writes lines of a gnuplot script, with places given in the page's ems.
local format = require "lib.base.format"

---@class Pen
---@field page Page
---@field lines string[]
local Pen = {}
Pen.__index = Pen

---@param page Page
---@return Pen
function Pen.new(page)
  return setmetatable({ page = page, lines = {} }, Pen)
end

---@param chars string
---@return string
local function in_octal(chars)
  return (chars:gsub(".", function(char) return ("\\%03o"):format(char:byte()) end))
end

---A gnuplot expression for a text. Octal escapes keep quotes, backticks and macros from ever being seen as such; the
---digits after one are escaped too, or gnuplot would read the first as part of it.
---
---gnuplot's SVG leaves "]]>" and "&#x" as they are, which is not XML. The variables `gt` and `amp` have what to write
---for their > and & on each terminal. Likewise `backslash` starts a "\U+" that gnuplot must not take for a code point.
---@param words string # printable
---@return string
function Pen.quote(words)
  local escaped = words:gsub('["\\`@]%d*', in_octal)
  return '"' .. escaped:gsub("%]%]>", ']]".gt."'):gsub("&#", '".amp."#'):gsub("\\134U%+", '".backslash."U+') .. '"'
end

---@param value number
---@return string # never an integer, which gnuplot would divide as one
function Pen.number(value)
  return format.fixed("%.15e", value)
end

---@param value number
---@return string
function Pen.short(value)
  return format.fixed("%.4f", value)
end

---@param pattern string
---@param ... any
function Pen:say(pattern, ...)
  table.insert(self.lines, pattern:format(...))
end

---@param x number
---@param y number
---@return string # a place on the page, or a distance
function Pen:at(x, y)
  return ("screen %s, %s"):format(Pen.short(x / self.page.width), Pen.short(y / self.page.height))
end

---@param words string
---@param place string
---@param manner string # such as "center" or "right rotate by 35"
function Pen:label(words, place, manner)
  self:say("set label %s at %s %s front", Pen.quote(words), place, manner)
end

---@param x number
---@param y number
---@param dx number
---@param dy number
---@param manner? string # that of the axes by default
function Pen:stroke(x, y, dx, dy, manner)
  local from, to = self:at(x, y), self:at(x + dx, y + dy)
  self:say("set arrow from %s to %s nohead %s", from, to, manner or "front lc 'black' lw 0.7")
end

return Pen
