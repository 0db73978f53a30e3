-- Plain data as bytes, for workers and the store: numbers, text, booleans, vecs, and tables of those.
-- A value is a letter for its type and then its content, in little-endian order.
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"

local pack = {}

---@param value any
---@param parts string[]
local function write(value, parts)
  local kind = math.type(value) or type(value)
  if kind == "integer" then
    table.insert(parts, string.pack("<c1i8", "i", value))
  elseif kind == "float" then
    table.insert(parts, string.pack("<c1d", "d", value))
  elseif kind == "string" then
    table.insert(parts, string.pack("<c1s8", "s", value))
  elseif kind == "boolean" then
    table.insert(parts, value and "y" or "n")
  elseif native.is_vec(value) then
    table.insert(parts, "v")
    write(value:totable(), parts)
  elseif kind == "table" then
    table.insert(parts, "{")
    for key, item in pairs(value) do
      write(key, parts)
      write(item, parts)
    end
    table.insert(parts, "}")
  else
    raise("%s cannot be sent or stored", format.value(value))
  end
end

---@param value any
---@return string
function pack.encode(value)
  local parts = {}
  write(value, parts)
  return table.concat(parts)
end

local CONTENTS = { i = "<i8", d = "<d", s = "<s8" }

---@param bytes string
---@param at integer
---@return any value
---@return integer after
local function read(bytes, at)
  local letter = bytes:sub(at, at)
  at = at + 1
  if CONTENTS[letter] then
    return string.unpack(CONTENTS[letter], bytes, at)
  elseif letter == "y" or letter == "n" then
    return letter == "y", at
  elseif letter == "v" then
    local list, after = read(bytes, at)
    return native.vec(list), after
  end
  assert(letter == "{", "the packed data is damaged")
  local made = {}
  while bytes:sub(at, at) ~= "}" do
    local key, item_at = read(bytes, at)
    made[key], at = read(bytes, item_at)
  end
  return made, at + 1
end

---@param bytes string
---@return any
function pack.decode(bytes)
  return (read(bytes, 1))
end

return pack
