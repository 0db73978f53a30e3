-- Lists of simple shapes, from which a search can start whatever the problem. The simplest come first.
local domains = require "lib.base.domains"

local families = {}

local MAX_DOUBLINGS = 20
local MAX_PERIOD = 40
local EVERY_PLACE_UP_TO = 400 -- beyond this, the places of a step thin out in proportion
local HEIGHTS = { 2, 10, 1000, 1000000 }
local SINGLE_VALUES = { 0.5, 2, 3, 5, 10, 30, 100, 1000, 1000000 }
local FEW_SPANS, FEW_HEIGHT = { 0, 1 / 2, 1 / 4, 3 / 4, 1 / 8, 1 / 16 }, 1000 -- of steps; a span is a share of all
local FAR_TOO_HIGH = 1000 -- times the highest actual value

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

---Adds the two lists that step between these levels: one starts high, and one ends high.
---@param lists number[][]
---@param count integer
---@param span integer # of the high level
---@param low number
---@param high number
local function add_steps(lists, count, span, low, high)
  table.insert(lists, list_of(count, function(index) return index <= span and high or low end))
  table.insert(lists, list_of(count, function(index) return index > count - span and high or low end))
end

---A step from 0 has no height to vary, since any other is the same but for scale, so its place varies finely.
---@param lists number[][]
---@param count integer
local function add_steps_from_zero(lists, count)
  local span = 1
  while span <= count do
    add_steps(lists, count, span, 0, 1)
    span = span + 1 + span // EVERY_PLACE_UP_TO
  end
end

---@param lists number[][]
---@param count integer
local function add_steps_from_one(lists, count)
  for _, high in ipairs(HEIGHTS) do
    local span = 1
    while span <= count do
      add_steps(lists, count, span, 1, high)
      span = math.max(span + 1, math.min(span * 2, count - 1))
    end
  end
end

---@param count integer
---@param domain Domain
---@return number[][] # flat, rising, falling, periodic and stepped
function families.actual(count, domain)
  local lists = {
    list_of(count, function() return 1 end),
    list_of(count, function(index) return index end),
    list_of(count, function(index) return count + 1 - index end),
    list_of(count, function(index) return 2 ^ math.min(index - 1, MAX_DOUBLINGS) end),
    list_of(count, function(index) return 2 ^ math.min(count - index, MAX_DOUBLINGS) end),
  }
  for period = 2, math.min(count - 1, MAX_PERIOD) do
    table.insert(lists, list_of(count, function(index) return (index - 1) % period + 1 end))
  end
  if domains.fits(domain, 0) then
    add_steps_from_zero(lists, count)
  else
    add_steps_from_one(lists, count)
  end
  if count == 1 then
    for _, value in ipairs(SINGLE_VALUES) do
      if domains.fits(domain, value) then
        table.insert(lists, { value })
      end
    end
    if domain == "nonnegative" then -- which differs from "positive" only there
      table.insert(lists, { 0 })
    end
  end
  return lists
end

---For a length at which there is no time for all of `families.actual`.
---@param count integer
---@param domain Domain
---@param most integer
---@return number[][] # flat, falling, rising and stepped
function families.few(count, domain, most)
  local lists = {
    list_of(count, function() return 1 end),
    list_of(count, function(index) return count + 1 - index end),
    list_of(count, function(index) return index end),
  }
  local low, high = 0, 1
  if not domains.fits(domain, 0) then
    low, high = 1, FEW_HEIGHT
  end
  for _, share in ipairs(FEW_SPANS) do
    if #lists + 2 <= most then
      add_steps(lists, count, math.max(1, math.floor(share * count)), low, high)
    end
  end
  return lists
end

---@param actual number[]
---@return number[][] # wrong predictions of it
function families.predicted(actual)
  local count = #actual
  local low, high = math.huge, -math.huge
  for _, value in ipairs(actual) do
    low = math.min(low, value)
    high = math.max(high, value)
  end
  return {
    list_of(count, function() return low end),
    list_of(count, function() return high end),
    list_of(count, function(index) return high + low - actual[index] end),
    list_of(count, function(index) return index == 1 and low or actual[index] end),
    list_of(count, function(index) return index end),
    list_of(count, function(index) return count + 1 - index end),
    list_of(count, function() return 0 end),
    list_of(count, function() return FAR_TOO_HIGH * high end),
  }
end

return families
