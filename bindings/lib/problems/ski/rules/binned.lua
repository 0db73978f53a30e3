-- A ski algorithm that is a table: the prediction picks a bin, and each bin has its own spans of buy days.
local format = require "lib.base.format"
local native = require "native"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local binned = {}

---@class BinnedRule
---@field buy_cost number
---@field edges hunch.vec # bin i takes the predictions above edges[i - 1], up to edges[i]
---@field bins Span[][]
---@field unit? number # the length of a day in the log that it was made for
---@field limits? hunch.vec # the edges in that log's units, where they were not made from whole days
---@field continuous? boolean # its days are only a fine grid for the waits

---@param rule BinnedRule
---@return userdata scorer # with `cost(actual, predicted)`, and `costs(actual, predicted, out)` for vecs
---@return Knot[][]
function binned.compile(rule)
  local knots, longest = {}, 0
  for bin, list in ipairs(rule.bins) do
    knots[bin] = spans.knots(list, rule.buy_cost)
    longest = math.max(longest, #knots[bin])
  end
  return native.ski_table(rule.edges, knots, longest), knots
end

---@param rule BinnedRule
---@param bin integer
---@return number # the bin's greatest prediction, before a log's predictions are rounded up to whole days
function binned.up_to(rule, bin)
  local edge = rule.edges[bin] or math.huge
  if rule.unit and edge > 0 then
    return math.floor(edge) + 0.0
  end
  return edge
end

---@param rule BinnedRule
---@return hunch.vec # the greatest prediction of each bin but the last, in the log's own units
function binned.limits(rule)
  if rule.limits then
    return rule.limits
  end
  local days = native.vec(#rule.edges)
  for bin = 1, #days do
    days[bin] = binned.up_to(rule, bin)
  end
  return units.length(days, rule.unit or 1)
end

---@param rule BinnedRule
---@return BinnedRule # in which neighbouring bins that do the same are one
function binned.merged(rule)
  local edges, bins = {}, { rule.bins[1] }
  for below, edge in ipairs(rule.edges) do
    if not spans.equal(bins[#bins], rule.bins[below + 1]) then
      table.insert(edges, edge)
      table.insert(bins, rule.bins[below + 1])
    end
  end
  return { buy_cost = rule.buy_cost, edges = native.vec(edges), bins = bins }
end

---@param edges hunch.vec
---@param predicted number
---@return integer
local function bin_of(edges, predicted)
  local low, high = 1, #edges + 1
  while low < high do
    local middle = (low + high) // 2
    if predicted <= edges[middle] then
      high = middle
    else
      low = middle + 1
    end
  end
  return low
end

---@param rule BinnedRule
---@param bin integer
---@param knots Knot[]
---@return number[] # the trips in this bin on which a right prediction may do worst
local function right_peaks(rule, bin, knots)
  local above, up_to = rule.edges[bin - 1] or 0, rule.edges[bin] or math.huge
  local lowest = math.max(1, above // 1 + 1)
  local trips = { lowest }
  if up_to < math.huge then
    table.insert(trips, up_to // 1)
  end
  for _, knot in ipairs(knots) do
    table.insert(trips, knot.day)
  end
  local inside = {}
  for _, trip in ipairs(trips) do
    if trip >= lowest and trip <= up_to then
      table.insert(inside, trip)
    end
  end
  return inside
end

---@param rule BinnedRule
---@param scorer userdata
---@param knots Knot[][]
---@return number consistency
---@return number[] predictions # in order: one in each bin, and the right one that does worst
local function survey(rule, scorer, knots)
  local consistency, worst = 1, 0
  for bin in ipairs(rule.bins) do
    for _, trip in ipairs(right_peaks(rule, bin, knots[bin])) do
      local ratio = scorer:cost(trip, trip) / math.min(trip, rule.buy_cost)
      if ratio > consistency then
        consistency = ratio
        worst = trip
      end
    end
  end
  local highest = rule.edges[#rule.edges] or 0
  local beyond = math.max(highest // 1 + 1, native.next_after(highest, math.huge))
  return consistency, rule.edges:concat({ beyond, worst }):unique():totable()
end

---@param rule BinnedRule
---@return number
local function robustness_of(rule)
  local worst = 1
  for _, list in ipairs(rule.bins) do
    worst = math.max(worst, spans.robustness(list, rule.buy_cost))
  end
  return worst
end

---@param rule BinnedRule
---@return boolean
function binned.is_randomized(rule)
  for _, list in ipairs(rule.bins) do
    if not spans.is_one_day(list) then
      return true
    end
  end
  return false
end

---@param rule BinnedRule
---@param name string
---@param maker string
---@return table # most of a SkiAlgorithm
function binned.record(rule, name, maker)
  local scorer, knots = binned.compile(rule)
  local consistency, predictions = survey(rule, scorer, knots)
  local robustness = robustness_of(rule)
  local record = { name = name, maker = maker, binned = rule, made_from = rule, draws = binned.is_randomized(rule) }
  record.guarantees = function() return consistency, robustness end

  local at_own_cost = {
    core = scorer,
    edges = rule.edges,
    turns = predictions,
    cost = function(actual, predicted) return scorer:cost(actual, predicted) end,
    costs = function(batch, out) scorer:costs(batch.actual, batch.predicted, out) end,
  }

  at_own_cost.buy_day = function(predicted, rng)
    local list = rule.bins[bin_of(rule.edges, predicted)]
    if spans.is_one_day(list) then
      return list[1].first
    end
    return spans.quantile(list, rule.buy_cost, rng:uniform(0, 1))
  end

  at_own_cost.curve = function(predicted)
    local days = {}
    for index, span in ipairs(rule.bins[bin_of(rule.edges, predicted)]) do
      days[index] = span.last
    end
    return { days = days, never = false, cost = function(actual) return scorer:cost(actual, predicted), 0 end }
  end

  record.at = function(buy_cost)
    if buy_cost == rule.buy_cost then
      return at_own_cost
    end
    local text = "the rule %s was made for a buy cost of %s, and cannot be used at %s; fit another for that cost"
    if rule.unit and rule.unit ~= 1 then
      local length = format.exact(units.length(rule.buy_cost, rule.unit))
      text = text .. (", or, in continuous time, give eval --buy-cost %ss and no --unit"):format(length)
    end
    return nil, text:format(name, format.exact(rule.buy_cost), format.exact(buy_cost))
  end
  return record
end

return binned
