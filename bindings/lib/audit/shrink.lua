-- Makes a bad instance small and readable, while it stays bad.

---@alias Lists { actual: number[], predicted: number[] }

local MAX_TRIES = 2000

---@param lists Lists
---@param change fun(value: number, index: integer, side: string): number? # nil drops the item
---@return Lists
local function mapped(lists, change)
  local result = { actual = {}, predicted = {} }
  for side, list in pairs(result) do
    for index, value in ipairs(lists[side]) do
      list[#list + 1] = change(value, index, side)
    end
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
  ---@type fun(rounding: boolean, change: function): boolean
  local function try(rounding, change)
    tries = tries + 1
    local candidate = tries <= MAX_TRIES and mapped(lists, change)
    local kept = candidate and #candidate.actual > 0 and still_bad(candidate, rounding)
    lists = kept and candidate or lists
    return kept
  end

  local span = #lists.actual // 2
  while span >= 1 do
    for last = #lists.actual, 1, -span do
      try(false, function(value, index) return (index > last or index <= last - span) and value or nil end)
    end
    span = span // 2
  end

  local unit = math.min(table.unpack(lists.actual, 1, math.min(#lists.actual, 1000)))
  if unit > 0 and unit ~= 1 then
    try(false, function(value) return value / unit end)
  end
  for digits = 1, 12 do
    if try(true, function(value) return rounded(value, digits) end) then
      break
    end
  end
  for _, which in ipairs { "actual", "predicted" } do
    for at = 1, #lists.actual do
      for digits = 1, 4 do
        local simpler = rounded(lists[which][at], digits)
        if
          simpler == lists[which][at]
          or try(true, function(value, index, side) return index == at and side == which and simpler or value end)
        then
          break
        end
      end
    end
  end
  return lists
end
