-- For a character that no installed font has, gnuplot's PDF and PNG draw a box that covers the whole figure.
-- This finds such characters in a script, and puts a question mark in their place for all but the SVG.
local files = require "lib.base.files"
local format = require "lib.base.format"
local run_program = require "lib.plot.gnuplot.program"
local text = require "lib.plot.text"

local NOT_ASCII = "[\xC2-\xF4][\x80-\xBF]+"
local MAX_LISTED = 10

-- Western letters and small Greek ones, which are not worth asking about, and marks that are never drawn.
local SAFE = { { 0xA0, 0x17F }, { 0x3B1, 0x3C9 }, { 0x200B, 0x200F }, { 0xFE00, 0xFE0F } }

---@param folder string
---@return integer[][]? # the ranges of characters that fonts have; nil if fontconfig will not say
local function installed(folder)
  local _, status = run_program(folder, "fc-list", "--format", "%{charset}\n")
  local listing = status == 0 and files.read(folder .. "/log")
  if not listing then
    return nil
  end
  local ranges = {}
  for first, last in listing:gmatch "(%x+)%-?(%x*)" do
    table.insert(ranges, { tonumber(first, 16), tonumber(last, 16) or tonumber(first, 16) })
  end
  return ranges
end

---@param script string
---@return string[] # each character that a font may lack, once
local function doubtful(script)
  local chars, seen = {}, {}
  for char in script:gmatch(NOT_ASCII) do
    if not seen[char] and not text.among(SAFE, utf8.codepoint(char)) then
      seen[char] = true
      table.insert(chars, char)
    end
  end
  return chars
end

---@param script string # in which only the text between double quotes is more than ASCII
---@param folder string # to work in
---@return string script
---@return string? note
return function(script, folder)
  local chars = doubtful(script)
  local ranges = #chars > 0 and installed(folder)
  if not ranges then
    return script
  end
  local lacking, stand_ins = {}, {}
  for _, char in ipairs(chars) do
    if not text.among(ranges, utf8.codepoint(char)) then
      table.insert(lacking, char)
      stand_ins[char] = ('".(kind eq "svg" ? "%s" : "?")."'):format(char)
    end
  end
  if #lacking == 0 then
    return script
  end
  local note = "no installed font has %s, so the PDF and the PNG have ? instead; install one, such as Noto"
  return script:gsub(NOT_ASCII, stand_ins), note:format(format.some_of(lacking, MAX_LISTED, " "))
end
