-- Keeps the highest few of many.

---@generic T
---@param list T[] # the highest first
---@param item T # it goes after its equals, so the earlier of two stays ahead
---@param most integer # items to keep
---@param is_higher fun(item: T, other: T): boolean
return function(list, item, most, is_higher)
  local at = #list + 1
  while at > 1 and is_higher(item, list[at - 1]) do
    at = at - 1
  end
  table.insert(list, at, item)
  list[most + 1] = nil
end
