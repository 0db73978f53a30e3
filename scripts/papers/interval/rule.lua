-- A ski rule for a prediction that says "from `low` to `high` days". It is our own, and from no paper.
--
-- Buying on day d has the worst ratio (b + d − 1)/min(d, b), which is at most 1 + 1/λ if λb ≤ d ≤ b/λ + 1.
-- Of those days, the rule takes one whose worst ratio inside the interval is least. Only a few need trying:
--   * of the days up to `low`, the earliest, since the trip outlasts them all;
--   * of the days inside, the nearest to b on either side, where that worst ratio turns from falling to rising;
--   * of the days after `high`, any, since it then never buys.

---@alias Interval { low: integer, high: integer } # whole days, with 1 ≤ low ≤ high

local rule = {}

---@param buy_cost number
---@param day integer
---@param interval Interval
---@return number # the worst ratio of buying on that day, over the trips inside the interval
local function worst_inside(buy_cost, day, interval)
  if day > interval.high then
    return interval.high / math.min(interval.high, buy_cost)
  end
  local shortest_that_buys = math.max(day, interval.low)
  return (buy_cost + day - 1) / math.min(shortest_that_buys, buy_cost)
end

---@param lambda number # above 0, and at most 1
---@param buy_cost number
---@param interval Interval
---@return integer
function rule.buy_day(lambda, buy_cost, interval)
  if interval.low > interval.high then
    error(("an interval must run from low to high, got %s to %s"):format(interval.low, interval.high))
  end
  local earliest = math.ceil(lambda * buy_cost)
  local others = { earliest, math.max(earliest, math.floor(buy_cost)) }
  if interval.high >= buy_cost and interval.high <= buy_cost / lambda then
    table.insert(others, interval.high + 1)
  end
  local best = math.ceil(buy_cost) -- the safest day if the interval is wrong, so it wins ties
  for _, day in ipairs(others) do
    if worst_inside(buy_cost, day, interval) < worst_inside(buy_cost, best, interval) then
      best = day
    end
  end
  return best
end

---Inside the interval the rule does as well as buying on day ⌈b⌉, on day ⌈λb⌉ or after `high`, where allowed.
---@param lambda number
---@param trip { buy_cost: number, actual: integer, predicted: Interval }
---@return number # the ratio is at most this
function rule.bound(lambda, trip)
  local b = trip.buy_cost
  local low, high = trip.predicted.low, trip.predicted.high
  if trip.actual < low or trip.actual > high then
    return 1 + 1 / lambda
  end
  local bound = math.min(2, (1 + lambda) * b / math.min(low, b))
  if high <= b / lambda then
    bound = math.min(bound, math.max(1, high / b))
  end
  return bound
end

return rule
