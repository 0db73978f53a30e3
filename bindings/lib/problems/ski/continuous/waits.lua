-- A table of buy days as a server applies it, in continuous time. To buy on day d is to wait d - 1 days, and then to
-- buy if the need has outlasted the wait. A need of x costs x if it has not, and the wait plus the buy cost if it has.
local binned = require "lib.problems.ski.rules.binned"
local native = require "native"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local SERIES_FROM = 1e4 -- from this buy cost on, 1 - 1/b has lost too many digits for its logarithm

---@class Waits
---@field rule BinnedRule
---@field unit number
---@field limits hunch.vec
---@field finder native.SkiTable # gives the number of the knot that applies
---@field day hunch.vec # of each knot of each bin, as are the next four
---@field next_day hunch.vec
---@field cost hunch.vec
---@field slope hunch.vec
---@field buying hunch.vec # what those who buy on the last day before the next knot pay for that
local Waits = {}
Waits.__index = Waits

---@param buy_cost number
---@return number # log(1 - 1/b)
local function log_of_decay(buy_cost)
  local rate = 1 / buy_cost
  if buy_cost < SERIES_FROM then
    return native.vec(1, 1 - rate):log()[1]
  end
  return -rate * (1 + rate * (1 / 2 + rate * (1 / 3 + rate / 4)))
end

---@param rule BinnedRule
---@return Waits
function Waits.new(rule)
  local lists = { day = {}, next_day = {}, cost = {}, slope = {}, buying = {} }
  local numbered, longest = {}, 0
  for bin, list in ipairs(rule.bins) do
    local knots = spans.knots(list, rule.buy_cost)
    numbered[bin] = {}
    for index, knot in ipairs(knots) do
      table.insert(lists.day, knot.day)
      table.insert(lists.next_day, (knots[index + 1] or knot).day)
      table.insert(lists.cost, knot.cost)
      table.insert(lists.slope, knot.slope)
      table.insert(lists.buying, knot.slope - knot.renting)
      numbered[bin][index] = { day = knot.day, cost = #lists.day, slope = 0 }
    end
    longest = math.max(longest, #knots)
  end
  local self = { rule = rule, unit = rule.unit or 1, limits = binned.limits(rule) }
  self.finder = native.ski_table(self.limits, numbered, longest)
  for name, list in pairs(lists) do
    self[name] = native.vec(list)
  end
  return setmetatable(self, Waits)
end

---Those who buy at the start of the last day pay the buy cost, and the others only the part of it that they need.
---@param whole hunch.vec # the days that each need outlasts
---@param part hunch.vec|number # and its share of the next one
---@param predicted hunch.vec
---@return hunch.vec # the expected costs, in days
function Waits:costs_in_days(whole, part, predicted)
  local knot = native.vec(#whole)
  self.finder:costs(whole, predicted, knot)
  local slope, days_left = self.slope:take(knot), (self.next_day:take(knot) - whole - 1):clamp(0)
  local buying = self.buying:take(knot) * (days_left * log_of_decay(self.rule.buy_cost)):exp()
  return self.cost:take(knot) + slope * (whole - self.day:take(knot)) + buying + (slope - buying) * part
end

---@param actual hunch.vec
---@param predicted hunch.vec
---@return hunch.vec # the expected costs, in the log's units as the arguments are
function Waits:costs(actual, predicted)
  local days = units.counts(actual, self.unit):clamp(nil, spans.MAX_DAY + 1)
  local whole = (days:ceil() - 1):clamp(0)
  return units.length(actual:select(self:costs_in_days(whole, days - whole, predicted), 0), self.unit)
end

---@param whole hunch.vec # days
---@param predicted hunch.vec
---@return number # the highest ratio of needs that only just outlast those
function Waits:worst_just_above(whole, predicted)
  local costs, opt = self:costs_in_days(whole, 0, predicted), whole:clamp(nil, self.rule.buy_cost)
  return costs:eq(opt):select(1, costs / opt):max()
end

---Within a span the cost is convex, so the ratio peaks just above its first or last wait, or at the buy cost.
---@param bin integer
---@return hunch.vec # those waits, in days
function Waits:peaks(bin)
  local waits = { self.rule.buy_cost // 1 }
  for _, span in ipairs(self.rule.bins[bin]) do
    table.insert(waits, span.first - 1)
    table.insert(waits, span.last - 1)
  end
  return native.vec(waits)
end

---@return number # the worst expected ratio; infinite if the rule may buy at once
function Waits:robustness()
  local worst = 1
  for bin = 1, #self.rule.bins do
    local peaks = self:peaks(bin)
    worst = math.max(worst, self:worst_just_above(peaks, native.vec(#peaks, self.limits[bin] or math.huge)))
  end
  return worst
end

---@return number # the worst expected ratio with right predictions, or a day's rounding more
function Waits:consistency()
  local worst = 1
  for bin = 1, #self.rule.bins do
    local above, up_to = self.limits[bin - 1] or 0, self.limits[bin] or math.huge
    if up_to > 0 then
      local first = units.count(math.max(above, 0), self.unit) // 1
      local last = math.min(math.ceil(units.count(up_to, self.unit)) - 1, spans.MAX_DAY)
      local peaks = self:peaks(bin):concat({ first, last }):clamp(first, math.max(first, last))
      local predicted = native.vec(#peaks, up_to)
      local at_ends = self:costs_in_days(peaks, 1, predicted) / (peaks + 1):clamp(nil, self.rule.buy_cost)
      worst = math.max(worst, self:worst_just_above(peaks, predicted), at_ends:max())
    end
  end
  return worst
end

return Waits
