-- Argument checks. Each error names the user's line, the function (`where`) and the cause.
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"
local spelling = require "lib.base.spelling"
local tables = require "lib.base.tables"

local check = {}

---@param pattern string
---@param ... any
function check.fail(pattern, ...)
  raise("%s%s", native.place(), pattern:format(...))
end

---@param callback function
---@return string # "file:line: " where the user defined it, or else the user's current line
function check.place_of(callback)
  local about = debug.getinfo(callback, "S")
  if about.what == "C" or about.source:find "^=hunch:" then
    return native.place()
  end
  return ("%s:%d: "):format(about.source:match "^@(.*)" or about.short_src, about.linedefined)
end

---Blames a callback for what it returned.
---@param callback function
---@param pattern string
---@param ... any
function check.blame(callback, pattern, ...)
  raise("%s%s", check.place_of(callback), pattern:format(...))
end

check.nearest = spelling.nearest
check.suggest = spelling.suggest

---@param ok any
---@param where string
---@param name string
---@param rule string
---@param value any
---@return any value
function check.that(ok, where, name, rule, value)
  if not ok then
    check.fail("%s: %s must be %s, got %s", where, name, rule, native.describe(value))
  end
  return value
end

---@param value any
---@return boolean
function check.is_finite(value)
  return type(value) == "number" and value - value == 0
end

---@param where string
---@param name string
---@param value any
---@return number
function check.finite(where, name, value)
  return check.that(check.is_finite(value), where, name, "a finite number", value)
end

---@param where string
---@param name string
---@param value any
---@return number
function check.fraction(where, name, value)
  local ok = type(value) == "number" and value >= 0 and value <= 1
  return check.that(ok, where, name, "a number from 0 to 1", value)
end

---@param where string
---@param name string
---@param value any
---@param lowest integer
---@param highest integer
---@return integer
function check.whole(where, name, value, lowest, highest)
  local whole = type(value) == "number" and math.tointeger(value)
  if not (whole and whole >= lowest and whole <= highest) then
    check.that(false, where, name, ("a whole number from %d to %d"):format(lowest, highest), value)
  end
  return whole
end

---@param where string
---@param value any
---@return integer # 1 if none is given
function check.seed(where, value)
  if value == nil then
    return 1
  end
  return check.whole(where, "seed", value, 0, math.maxinteger)
end

---@param where string
---@param name string
---@param value any
---@return string
function check.text(where, name, value)
  local ok = type(value) == "string" and value ~= "" and utf8.len(value) and not value:find "\0"
  return check.that(ok, where, name, "UTF-8 text that is not empty", value)
end

---@param where string
---@param name string
---@param value any
---@param kind type
---@return any value
function check.type(where, name, value, kind)
  if type(value) ~= kind then
    check.that(false, where, name, "a " .. kind, value)
  end
  return value
end

---Checks the type of each of these fields that is present.
---@param where string
---@param spec table
---@param kind type
---@param ... string
function check.optional(where, spec, kind, ...)
  for _, name in ipairs { ... } do
    if spec[name] ~= nil then
      check.type(where, name, spec[name], kind)
    end
  end
end

---@param where string
---@param name string
---@param value any
---@param choices string[]
---@return string
function check.choice(where, name, value, choices)
  if not tables.has(choices, value) then
    check.that(false, where, name, "one of " .. table.concat(choices, ", "), value)
  end
  return value
end

---Checks that `spec` is a table with no other keys than these.
---@param where string
---@param spec any
---@param allowed string[]
---@return table spec
function check.keys(where, spec, allowed)
  check.type(where, "the argument", spec, "table")
  local unknown
  for key in next, spec do
    if not tables.has(allowed, key) then
      unknown = unknown or {}
      unknown[key] = true
    end
  end
  if unknown then
    local key = format.sorted_keys(unknown)[1]
    check.fail("%s: unknown key '%s'; %s", where, tostring(key), check.suggest(key, allowed))
  end
  return spec
end

---Checks for an array with at least one item, and no holes or named keys.
---@param where string
---@param name string
---@param list any
---@return any[]
function check.array(where, name, list)
  check.that(type(list) == "table", where, name, "a list", list)
  local count = 0
  for _ in next, list do
    count = count + 1
    if rawget(list, count) == nil then
      check.fail("%s: %s must be a list, but it has a named key or a nil at item %d", where, name, count)
    end
  end
  if count == 0 then
    check.fail("%s: %s is empty; give it at least one item", where, name)
  end
  return list
end

---Gives each function of a public table a C frame, so a tail call into it keeps the user's line.
---@generic T: table
---@param functions T
---@return T
function check.public(functions)
  for name, value in pairs(functions) do
    if type(value) == "function" and debug.getinfo(value, "S").what ~= "C" then
      functions[name] = native.entry(value)
    end
  end
  return functions
end

return check
