-- Numbers and names as text, the same in every locale.
local format = {}

---`string.format` for one number, with a point for the decimal mark.
---@param pattern string
---@param number number
---@return string
function format.fixed(pattern, number)
  return (pattern:format(number):gsub("[^%w+-]+", "."))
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
  local text
  for digits = 15, 17 do
    text = format.fixed("%." .. digits .. "g", number)
    if tonumber(text) == number then
      break
    end
  end
  return text
end

---@param number number
---@return string # six digits, for people
function format.short(number)
  return number % 1 == 0 and math.abs(number) < 1e15 and format.exact(number) or format.fixed("%.6g", number)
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

---@param name string
---@param key string
---@param value any
---@return string # such as prr(lambda) for prr(0.1), if the key lambda has the value 0.1
function format.generic(name, key, value)
  return (
    name:gsub(
      "[%d.]+e?[-+]?%d*",
      function(text)
        return type(value) == "number" and (text == format.short(value) or text == format.exact(value)) and key or nil
      end
    )
  )
end

---Text on one line, with no control character left for a terminal to act on.
---@param text string
---@return string
function format.visible(text)
  local escapes = { ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }
  return (text:gsub("[\0-\31\127]", function(char)
    return escapes[char] or ("\\x%02x"):format(char:byte())
  end))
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
    keys[#keys + 1] = key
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

---@param value any
---@return string # Lua source for a number, text, list or instance
function format.lua(value)
  if type(value) == "string" then
    return (("%q"):format(value):gsub("\\\n", "\\n"))
  elseif type(value) == "number" then
    return (format.exact(value):gsub("inf", "math.huge"))
  elseif type(value) ~= "table" and getmetatable(value) ~= "hunch.vec" then
    return tostring(value)
  end
  local items = {}
  for _, item in ipairs(value) do
    items[#items + 1] = format.lua(item)
  end
  for _, key in ipairs(#items == 0 and format.sorted_keys(value) or {}) do
    local name = tostring(key):find "^[%a_][%w_]*$" and key or "[" .. format.lua(key) .. "]"
    items[#items + 1] = name .. " = " .. format.lua(value[key])
  end
  return "{ " .. table.concat(items, ", ") .. " }"
end

return format
