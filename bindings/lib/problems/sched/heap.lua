-- A binary heap of whole numbers, for the waiting jobs of a part.

---@class Heap
---@field private items integer[]
---@field private before fun(a: integer, b: integer): boolean
local Heap = {}
Heap.__index = Heap

---@param before fun(a: integer, b: integer): boolean
---@return Heap
function Heap.new(before)
  return setmetatable({ items = {}, before = before }, Heap)
end

---@param item integer
function Heap:push(item)
  local items = self.items
  local hole = #items + 1
  while hole > 1 and self.before(item, items[hole // 2]) do
    items[hole] = items[hole // 2]
    hole = hole // 2
  end
  items[hole] = item
end

---@return integer? # the first, or nil if there is none
function Heap:pop()
  local items = self.items
  local first = items[1]
  local last = table.remove(items)
  local count = #items
  if count == 0 then
    return first
  end
  local hole = 1
  while 2 * hole <= count do
    local child = 2 * hole
    if child < count and self.before(items[child + 1], items[child]) then
      child = child + 1
    end
    if not self.before(items[child], last) then
      break
    end
    items[hole] = items[child]
    hole = child
  end
  items[hole] = last
  return first
end

return Heap
