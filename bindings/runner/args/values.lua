-- Values from the command line. They are parsed, never run.
local check = require "lib.base.check"
local console = require "runner.output.console"
local experiment = require "lib.engine.experiment"
local range = require "lib.base.range"

local words = {}

local RANGE_PARTS = 3 -- FIRST:LAST:STEP

---@param text string
---@return number? # for a finite decimal number
function words.number(text)
  if not text:find "^%s*[-+]?[%d.]+[eE]?[-+]?%d*%s*$" then
    return nil
  end
  local number = tonumber(text)
  return check.is_finite(number) and number or nil
end

---@param flag string
---@param text? string
---@param lowest integer
---@param highest integer
---@return integer?
function words.whole(flag, text, lowest, highest)
  if not text then
    return nil
  end
  local number = words.number(text)
  local whole = number and math.tointeger(number)
  if not whole or whole < lowest or whole > highest then
    console.misuse("%s must be a whole number from %d to %d, got '%s'", flag, lowest, highest, text)
  end
  return whole
end

---@param flag string
---@param text? string
---@param above number
---@return number?
function words.above(flag, text, above)
  if not text then
    return nil
  end
  local number = words.number(text)
  if not number or number <= above then
    console.misuse("%s must be a number above %s, got '%s'", flag, above, text)
  end
  return number
end

---@param flag string
---@param item string # a number, or a range FIRST:LAST[:STEP]
---@return number[]
local function expand(flag, item)
  local parts = {}
  for part in (item .. ":"):gmatch "([^:]*):" do
    local number = words.number(part)
    if not number or #parts == RANGE_PARTS then
      console.misuse("%s: '%s' is not a finite number or a range FIRST:LAST:STEP", flag, item)
    end
    table.insert(parts, number)
  end
  if #parts == 1 then
    return parts
  end
  local ok, result = pcall(range, flag, table.unpack(parts))
  if not ok then
    console.misuse("%s", result)
  end
  return result
end

---The argparse action of a flag that takes a list: giving the flag again adds to the list.
---@param options table
---@param key string
---@param text string # with commas between the items
function words.add_to_list(options, key, text)
  options[key] = options[key] and options[key] .. "," .. text or text
end

---@param flag string
---@param text? string # with commas between the names
---@param most integer
---@return string[]?
function words.names(flag, text, most)
  if not text then
    return nil
  end
  local names = {}
  for name in text:gmatch "[^,]+" do
    table.insert(names, name:match "^%s*(.-)%s*$")
  end
  if #names > most then
    console.misuse("%s takes at most %d names, got %d", flag, most, #names)
  end
  return names
end

---@param flag string
---@param text string # numbers and ranges, with commas between them
---@return number[]
function words.numbers(flag, text)
  local list = {}
  for item in (text .. ","):gmatch "([^,]*)," do
    local numbers = expand(flag, item)
    table.move(numbers, 1, #numbers, #list + 1, list)
  end
  return list
end

---@param flag string
---@param text string
---@param examples any[] # the key's declared values, whose types say how to read the text
---@return any[]
local function parse_like(flag, text, examples)
  local kinds, list = {}, {}
  for _, example in ipairs(examples) do
    if example == text then
      return { text }
    end
    kinds[type(example)] = true
  end
  if kinds.number and not kinds.string and not kinds.boolean then
    return words.numbers(flag, text)
  elseif not (kinds.string or kinds.boolean) then
    console.misuse("%s: only a number, text or a boolean can be set from the command line", flag)
  end
  for item in (text .. ","):gmatch "([^,]*)," do
    if kinds.boolean and (item == "true" or item == "false") then
      table.insert(list, item == "true")
    elseif kinds.number and words.number(item) then
      table.insert(list, words.number(item))
    elseif kinds.string then
      table.insert(list, item)
    else
      console.misuse("%s: '%s' is not true or false", flag, item)
    end
  end
  return list
end

---@param assignments string[] # each is KEY=VALUE
---@param examples table<string, any[]> # the values of each key that may be set
---@param keys string[]
---@return table<string, any> # a value, or a list to sweep
function words.settings(assignments, examples, keys)
  local set = {}
  for _, assignment in ipairs(assignments) do
    local key, text = assignment:match "^([^=]+)=(.*)$"
    if not key then
      console.misuse("--set takes KEY=VALUE, got '%s'", assignment)
    elseif not examples[key] then
      console.misuse("--set: the script has no key '%s' in params or sweep; %s", key, check.suggest(key, keys))
    elseif set[key] ~= nil then
      console.misuse("--set: %s is given twice; to sweep it, write --set %s=A,B", key, key)
    end
    local list = parse_like("--set " .. key, text, examples[key])
    local is_range = type(list[1]) == "number" and text:find ":"
    if #list == 1 and not is_range then
      set[key] = list[1]
    else
      set[key] = list
    end
  end
  return set
end

---@param declared Declared
---@param assignments string[]
---@return table<string, any>
function words.settings_for(declared, assignments)
  local keys = experiment.keys(declared)
  local examples = {}
  for _, key in ipairs(keys) do
    examples[key] = declared.sweep[key] or { declared.params[key] }
  end
  return words.settings(assignments, examples, keys)
end

return words
