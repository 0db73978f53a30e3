-- Numbers and names as text, the same in every locale.
local native = require "native"
local tables = require "lib.base.tables"

local format = {}

---`string.format` for one number, with a point for the decimal mark.
---@param pattern string
---@param number number
---@return string
function format.fixed(pattern, number)
  local text = pattern:format(number)
  if text:find(".", 1, true) then
    return text
  end
  return (text:gsub("[^%w+-]+", "."))
end

---The shortest text that reads back as the same number.
---@param number number
---@return string
function format.exact(number)
  if number ~= number then
    return "nan"
  elseif math.type(number) == "integer" or (number % 1 == 0 and math.abs(number) <= 2 ^ 53) then
    return ("%d"):format(number)
  end
  return native.shortest(number)
end

---@param number number
---@return string # six digits, for people
function format.short(number)
  if number % 1 == 0 and math.abs(number) < 1e15 then
    return format.exact(number)
  end
  return format.fixed("%.6g", number)
end

---@param value number|string|boolean
---@return string
function format.value(value)
  return type(value) == "number" and format.exact(value) or tostring(value)
end

---@param count integer
---@param noun string
---@return string # such as "1 job" or "2 jobs"
function format.count(count, noun)
  return ("%s %s%s"):format(format.exact(count), noun, count == 1 and "" or "s")
end

---@param names string[]
---@param most integer
---@param separator string
---@param rest? string # a pattern for how many are left out
---@return string # such as "a, b and 7 more"
function format.some_of(names, most, separator, rest)
  local listed = table.concat(names, separator, 1, math.min(#names, most))
  return #names > most and listed .. (rest or " and %d more"):format(#names - most) or listed
end

---@param name string
---@param key string
---@param value any
---@return string # such as prr(lambda) for prr(0.1), if the key lambda has the value 0.1
function format.generic(name, key, value)
  if type(value) ~= "number" then
    return name
  end
  local spellings = { [format.short(value)] = key, [format.exact(value)] = key }
  return (name:gsub("[%d.]+e?[-+]?%d*", spellings))
end

---@param text string
---@return string # as it is if it is UTF-8, and otherwise read as Latin-1
function format.as_utf8(text)
  if utf8.len(text) then
    return text
  end
  return (text:gsub("[\x80-\xFF]", function(byte) return utf8.char(byte:byte()) end))
end

local ESCAPES = { ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }

---@param char string
---@return string
local function escaped(char)
  return ESCAPES[char] or ("\\x%02x"):format(char:byte())
end

---Text on one line, with no control character left for a terminal to act on.
---@param text string
---@return string
function format.visible(text)
  return (text:gsub("[\0-\31\127]", escaped))
end

---@param word string
---@return string # the word as a shell must be given it
function format.shell(word)
  return word:find "^[%w_./=:,+-]+$" and word or "'" .. word:gsub("'", "'\\''") .. "'"
end

---Lua's own order of keys changes from run to run, and its `<` follows the locale.
---@param map table<string, any>
---@return string[] # the keys in alphabetical order
function format.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do
    table.insert(keys, key)
  end
  local locale = os.setlocale(nil, "collate")
  os.setlocale("C", "collate")
  table.sort(keys, function(a, b)
    local lower_a, lower_b = tostring(a):lower(), tostring(b):lower()
    return lower_a < lower_b or (lower_a == lower_b and tostring(a) < tostring(b))
  end)
  os.setlocale(locale, "collate")
  return keys
end

local KEYWORDS = " and break do else elseif end false for function goto if in local nil not or repeat return then true "
  .. "until while "

---@param key any
---@return boolean # whether Lua takes it without brackets
local function is_name(key)
  local is_word = type(key) == "string" and key:find "^[A-Za-z_][A-Za-z0-9_]*$" ~= nil
  return is_word and not KEYWORDS:find(" " .. key .. " ", 1, true)
end

---@param key any
---@return string # what follows a table to reach this key, such as ".size" or "[2]"
function format.index(key)
  return is_name(key) and "." .. key or "[" .. format.lua(key) .. "]"
end

---@param number number
---@param keep_type? boolean
---@return string
local function number_as_lua(number, keep_type)
  if number ~= number then
    return "0 / 0"
  end
  local text = format.exact(number):gsub("inf", "math.huge")
  if keep_type and math.type(number) == "float" and text:find "^%-?%d+$" then
    return text .. ".0"
  end
  return text
end

---@param value any
---@param keep_types? boolean
---@param open table<table, true> # the tables that hold this value
---@return string
local function as_lua(value, keep_types, open)
  local is_vec = native.is_vec(value)
  if type(value) == "string" then
    return (("%q"):format(value):gsub("\\\n", "\\n"))
  elseif type(value) == "number" then
    return number_as_lua(value, keep_types)
  elseif type(value) == "boolean" or value == nil then
    return tostring(value)
  elseif open[value] then
    return "nil --[[ a cycle ]]"
  elseif not (is_vec or tables.is_open(value)) then
    return ("nil --[[ %s ]]"):format(native.describe(value))
  end
  open[value] = true
  local items, others = {}, is_vec and {} or tables.copy(value)
  for index, item in ipairs(value) do
    items[index] = as_lua(item, keep_types and not is_vec, open)
    others[index] = nil
  end
  for _, key in ipairs(format.sorted_keys(others)) do
    local name = is_name(key) and key or "[" .. as_lua(key, keep_types, open) .. "]"
    table.insert(items, name .. " = " .. as_lua(others[key], keep_types, open))
  end
  open[value] = nil
  local text = "{ " .. table.concat(items, ", ") .. " }"
  if is_vec and keep_types then
    return 'require("hunch").vec ' .. text
  end
  return text
end

---@param value any
---@param keep_types? boolean # so that a vec is one again and not an array, and a whole float is no integer
---@return string # Lua for the value. What no text can give, such as a function, is nil with a comment
function format.lua(value, keep_types)
  return as_lua(value, keep_types, {})
end

return format
