-- Structured instances that are often the worst, simplest first.
local families = {}

---@param count integer
---@param value_at fun(index: integer): number
---@return number[]
local function list_of(count, value_at)
  local list = {}
  for index = 1, count do
    list[index] = value_at(index)
  end
  return list
end

---@param count integer
---@param domain Domain
---@return number[][]
function families.actual(count, domain)
  local lists = {
    list_of(count, function() return 1 end),
    list_of(count, function(index) return index end),
    list_of(count, function(index) return count + 1 - index end),
    list_of(count, function(index) return 2 ^ math.min(index - 1, 20) end),
    list_of(count, function(index) return 2 ^ math.min(count - index, 20) end),
  }
  for period = 2, math.min(count - 1, 40) do
    lists[#lists + 1] = list_of(count, function(index) return (index - 1) % period + 1 end)
  end
  -- Some large values, and then small ones: a few long jobs, or a demand that stops.
  local low, heights = 0, { 1 }
  if domain == "positive" then
    low, heights = 1, { 2, 10, 1000, 1000000 }
  end
  for _, high in ipairs(heights) do
    local head = 1
    while head <= count do
      lists[#lists + 1] = list_of(count, function(index) return index <= head and high or low end)
      lists[#lists + 1] = list_of(count, function(index) return index > count - head and high or low end)
      head = low == 0 and head + 1 + head // 400 or math.max(head + 1, math.min(head * 2, count - 1))
    end
  end
  for _, value in ipairs(count == 1 and { 0.5, 2, 3, 5, 10, 30, 100, 1000, 1000000 } or {}) do
    lists[#lists + 1] = (domain ~= "whole" or value >= 1) and { value } or nil
  end
  return lists
end

---@param actual number[]
---@return number[][] # wrong predictions of it
function families.predicted(actual)
  local count, low, high = #actual, math.huge, -math.huge
  for _, value in ipairs(actual) do
    low, high = math.min(low, value), math.max(high, value)
  end
  return {
    list_of(count, function() return low end),
    list_of(count, function() return high end),
    list_of(count, function(index) return high + low - actual[index] end),
    list_of(count, function(index) return index == 1 and low or actual[index] end),
    list_of(count, function(index) return index end),
    list_of(count, function(index) return count + 1 - index end),
    list_of(count, function() return 0 end),
    list_of(count, function() return 1000 * high end),
  }
end

return families
