-- Makes a bad instance small and readable, while it stays bad.
local format = require "lib.base.format"

---An instance as arrays of one length: `actual`, `predicted`, and any of the problem's columns.
---@alias Lists table<string, number[]>

local MAX_TRIES = 2000
local MAX_COMMON_DIGITS = 12 -- when all values are rounded together
local MAX_OWN_DIGITS = 4 -- when one is rounded alone

---@param lists Lists
---@param change fun(value: number, index: integer, name: string): number
---@return Lists
local function mapped(lists, change)
  local result = {}
  for name, list in pairs(lists) do
    result[name] = {}
    for index, value in ipairs(list) do
      result[name][index] = change(value, index, name)
    end
  end
  return result
end

---@param lists Lists
---@param first integer
---@param last integer
---@return Lists # without the items from `first` to `last`
local function without(lists, first, last)
  local result = {}
  for name, list in pairs(lists) do
    local head = table.move(list, 1, first - 1, 1, {})
    result[name] = table.move(list, last + 1, #list, #head + 1, head)
  end
  return result
end

---@param value number
---@param digits integer
---@return number
local function rounded(value, digits)
  return tonumber(("%." .. digits .. "g"):format(value))
end

---@param lists Lists
---@param still_bad fun(lists: Lists, rounding: boolean): boolean
---@return Lists
return function(lists, still_bad)
  local tries = 0
  ---@type fun(rounding: boolean, make: function, ...): boolean
  local function try(rounding, make, ...)
    tries = tries + 1
    if tries > MAX_TRIES then
      return false
    end
    local candidate = make(lists, ...)
    if #candidate.actual == 0 or not still_bad(candidate, rounding) then
      return false
    end
    lists = candidate
    return true
  end

  ---@type fun(name: string, at: integer)
  local function round_one(name, at)
    for digits = 1, MAX_OWN_DIGITS do
      local simpler = rounded(lists[name][at], digits)
      ---@type fun(value: number, index: integer, list: string): number
      local function replace(value, index, list)
        return (index == at and list == name) and simpler or value
      end
      if simpler == lists[name][at] or try(true, mapped, replace) then
        return
      end
    end
  end

  local span = #lists.actual // 2
  while span >= 1 do
    for last = #lists.actual, 1, -span do
      try(false, without, math.max(1, last - span + 1), last)
    end
    span = span // 2
  end

  local unit = math.min(table.unpack(lists.actual))
  if unit > 0 and unit ~= 1 then
    try(false, mapped, function(value) return value / unit end)
  end
  for digits = 1, MAX_COMMON_DIGITS do
    if try(true, mapped, function(value) return rounded(value, digits) end) then
      break
    end
  end
  for _, name in ipairs(format.sorted_keys(lists)) do
    for at = 1, #lists.actual do
      round_one(name, at)
    end
  end
  return lists
end
