-- A random buy day, as a mixture of spans of days. Within a span each day is 1 - 1/b times as likely as the next,
-- so every day of it adds the same to the expected cost. That cost is then piecewise linear in the length of the
-- trip, and the ratio peaks at one of its knots.
local native = require "native"

local spans = {}

---Days and buy costs up to this are counted exactly.
spans.MAX_DAY = 1e15

local ROUNDING = 1e-9 -- relative, between chances that a solver found

---In a list, spans are in order, share no day, and have chances that sum to 1.
---@class Span
---@field first number
---@field last number
---@field chance number

---From `day` up to the next knot, a trip of x days costs cost + slope * (x - day).
---@class Knot
---@field day number
---@field cost number
---@field slope number
---@field renting number # the chance that the rule has not bought by the next knot

---@param buy_cost number
---@param first number
---@param last number
---@return number # what each of these days adds to the cost of a rule that buys on one of them
function spans.daily_cost(buy_cost, first, last)
  local width = last - first + 1
  return native.ski_span_cost(buy_cost, width) / width
end

---@param last number
---@param is_random? boolean # the span then begins on day 1
---@return Span[] # with just one, which ends on that day
function spans.single(last, is_random)
  return { { first = is_random and 1 or last, last = last, chance = 1 } }
end

---@param list Span[]
---@return boolean
function spans.is_one_day(list)
  return list[1].first == list[#list].last
end

---@param list Span[]
---@param buy_cost number
---@return Knot[]
function spans.knots(list, buy_cost)
  local renting = { [#list] = 0 } -- the chance of that, after each span
  for index = #list, 1, -1 do
    renting[index - 1] = renting[index] + list[index].chance
  end
  local knots = { { day = 0, cost = 0, slope = 1, renting = 1 } }
  ---@type fun(day: number, slope: number, still_renting: number)
  local function turn(day, slope, still_renting)
    local before = knots[#knots]
    if day ~= before.day then
      table.insert(knots, { day = day, cost = before.cost + before.slope * (day - before.day) })
    end
    knots[#knots].slope = slope
    knots[#knots].renting = still_renting
  end
  for index, span in ipairs(list) do
    local buying = span.chance * spans.daily_cost(buy_cost, span.first, span.last)
    turn(span.first - 1, renting[index] + buying, renting[index])
    turn(span.last, renting[index], renting[index])
  end
  return knots
end

---@param list Span[]
---@param buy_cost number
---@return number # the worst expected ratio over all trips
function spans.robustness(list, buy_cost)
  local worst = 1
  for _, knot in ipairs(spans.knots(list, buy_cost)) do
    if knot.day > 0 then
      worst = math.max(worst, knot.cost / math.min(knot.day, buy_cost))
    end
  end
  return worst
end

---@param list Span[]
---@param buy_cost number
---@param share number # between 0 and 1
---@return number # the day by which the rule has bought with this chance
function spans.quantile(list, buy_cost, share)
  local index = 1
  while index < #list and share > list[index].chance do
    share = share - list[index].chance
    index = index + 1
  end
  local span = list[index]
  local later = math.max(0, 1 - share / span.chance)
  return span.first - 1 + native.ski_span_day(buy_cost, span.last - span.first + 1, later)
end

---@param buy_cost number
---@param earlier Span
---@param later Span
---@return boolean # whether the two are one span
local function continues(buy_cost, earlier, later)
  if later.first ~= earlier.last + 1 then
    return false
  end
  local before = earlier.chance * spans.daily_cost(buy_cost, earlier.first, earlier.last)
  local after = later.chance * (spans.daily_cost(buy_cost, later.first, later.last) - 1)
  return math.abs(before - after) <= ROUNDING * before
end

---@param list Span[] # whose chances may be off by rounding
---@param buy_cost number
---@return Span[] # the same rule in the fewest spans, with chances that sum to 1
function spans.tidy(list, buy_cost)
  local total, joined = 0, {}
  for _, span in ipairs(list) do
    local before = joined[#joined]
    if before and continues(buy_cost, before, span) then
      before.last = span.last
      before.chance = before.chance + span.chance
    else
      table.insert(joined, { first = span.first, last = span.last, chance = span.chance })
    end
    total = total + span.chance
  end
  for _, span in ipairs(joined) do
    span.chance = span.chance / total
  end
  return joined
end

---@param one Span[]
---@param other Span[]
---@return boolean
function spans.equal(one, other)
  if #one ~= #other then
    return false
  end
  for index, span in ipairs(one) do
    local twin = other[index]
    local same_days = span.first == twin.first and span.last == twin.last
    if not same_days or math.abs(span.chance - twin.chance) > ROUNDING * span.chance then
      return false
    end
  end
  return true
end

---The classical randomized rule, also for a buy cost that is not whole. Its ratio is the same on every trip, so no
---rule is more robust.
---@param buy_cost number
---@return Span[]
function spans.safest(buy_cost)
  local short = math.ceil(buy_cost) - 1 -- the longest trip on which OPT rents
  local daily = spans.daily_cost(buy_cost, 1, short)
  local rest = daily * (buy_cost - short)
  return spans.tidy({
    { first = 1, last = short, chance = short / (short + rest) },
    { first = short + 1, last = short + 1, chance = rest / (short + rest) },
  }, buy_cost)
end

return spans
