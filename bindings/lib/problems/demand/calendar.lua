-- Turns each band's buy day into a plan for each calendar day. Two Fenwick trees keep it O(T log T).

---@param tree table<integer, number>
---@param size integer
---@param at integer
---@param amount number
local function add(tree, size, at, amount)
  while at <= size do
    tree[at] = (tree[at] or 0) + amount
    at = at + (at & -at)
  end
end

---@param tree table<integer, number>
---@param at integer
---@return number # the sum of places 1 to `at`
local function sum_to(tree, at)
  local sum = 0
  while at > 0 do
    sum = sum + (tree[at] or 0)
    at = at & (at - 1)
  end
  return sum
end

---@param tree table<integer, number>
---@param size integer
---@param wanted number
---@return integer # the first place at which the sum reaches `wanted`
local function find(tree, size, wanted)
  local at = 0
  for bit = math.ceil(math.log(size, 2)), 0, -1 do
    local ahead = at + (1 << bit)
    if ahead <= size and (tree[ahead] or 0) < wanted then
      wanted = wanted - (tree[ahead] or 0)
      at = ahead
    end
  end
  return at + 1
end

---@param lists table<integer, integer[]>
---@param key number
---@param item integer
local function append(lists, key, item)
  lists[key] = lists[key] or {}
  table.insert(lists[key], item)
end

---@param actual hunch.vec
---@param bands Bands
---@param buy_day_of fun(band: integer): number # counted in the band's own busy days
---@return hunch.vec bought
---@return hunch.vec rented
return function(actual, bands, buy_day_of)
  local days, count = #actual, #bands.top
  local reach = bands.top:count_below(actual + 0.5):totable() -- the bands that each day needs
  local peaking, buying, busy = {}, {}, {}
  for day = 1, days do
    append(peaking, reach[day], day)
  end
  for band = count, 1, -1 do
    for _, day in ipairs(peaking[band] or {}) do
      add(busy, days, day, 1)
    end
    local buy_day = buy_day_of(band)
    if buy_day <= bands.actual[band] then
      append(buying, find(busy, days, buy_day), band)
    end
  end
  local bought, rented = actual * 0, actual * 0
  local owned = {}
  for day = 1, days do
    for _, band in ipairs(buying[day] or {}) do
      bought[day] = bought[day] + bands.levels[band]
      add(owned, count, band, bands.levels[band])
    end
    rented[day] = actual[day] - sum_to(owned, math.tointeger(reach[day]))
  end
  return bought, rented
end
