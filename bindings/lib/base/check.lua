-- Argument checks. Each error names the user's line, the function (`where`) and the cause.
local format = require "lib.base.format"
local native = require "native"

local check = {}

---@param pattern string
---@param ... any
function check.fail(pattern, ...)
  error(native.place() .. pattern:format(...), 0)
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
  error(check.place_of(callback) .. pattern:format(...), 0)
end

---@param a string
---@param b string
---@return integer # the edits between them; a swap of neighbours is one
local function edit_distance(a, b)
  local older, above = {}, {}
  for j = 0, #b do
    above[j] = j
  end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      row[j] = math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a:byte(i) == b:byte(j) and 0 or 1))
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], older[j - 2] + 1)
      end
    end
    older, above = above, row
  end
  return above[#b]
end

---@param word string
---@param choices string[]
---@return string? # the choice that the word is probably a misspelling of
function check.nearest(word, choices)
  local best, least = nil, math.max(1, #word // 3) + 1
  for _, choice in ipairs(#word <= 64 and choices or {}) do
    local distance = edit_distance(word:lower(), choice:lower())
    if #word >= 3 and choice:find(word, 1, true) then
      distance = math.min(distance, 1.5)
    end
    if distance < least then
      best, least = choice, distance
    end
  end
  return best
end

---@param word any
---@param choices string[]
---@return string # the cure for a word that is not among the choices
function check.suggest(word, choices)
  local nearest = check.nearest(tostring(word), choices)
  if nearest then
    return ("did you mean '%s'?"):format(nearest)
  end
  return #choices > 0 and "the choices are " .. table.concat(choices, ", ") or "there are none"
end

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
  return value == nil and 1 or check.whole(where, "seed", value, 0, math.maxinteger)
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
  return type(value) == kind and value or check.that(type(value) == kind, where, name, "a " .. kind, value)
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
  for _, choice in ipairs(choices) do
    if value == choice then
      return value
    end
  end
  return check.that(false, where, name, "one of " .. table.concat(choices, ", "), value)
end

---Checks that `spec` is a table with no other keys than these.
---@param where string
---@param spec any
---@param allowed string[]
---@return table spec
function check.keys(where, spec, allowed)
  check.type(where, "the argument", spec, "table")
  local known = 0
  for _, key in ipairs(allowed) do
    known = known + (rawget(spec, key) ~= nil and 1 or 0)
  end
  for _ in next, spec do
    known = known - 1
  end
  if known < 0 then
    local names = "\0" .. table.concat(allowed, "\0") .. "\0"
    for _, key in ipairs(format.sorted_keys(spec)) do
      if type(key) ~= "string" or not names:find("\0" .. key .. "\0", 1, true) then
        check.fail("%s: unknown key '%s'; %s", where, tostring(key), check.suggest(key, allowed))
      end
    end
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
