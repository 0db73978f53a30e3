-- The best buy days for one bin, whose trips are known, under a cap on robustness.
local check = require "lib.base.check"
local format = require "lib.base.format"
local native = require "native"
local solve = require "lib.problems.ski.optimal.program"
local spans = require "lib.problems.ski.rules.spans"

local best_days = {}

local ROUNDING = 1e-13 -- relative: a cap this near the least robustness is taken to mean it
local TIE_BREAK = 1e-8 -- the most that the objective gives up for a day nearer the buy cost
local MARGINS = { 1e-12, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5 } -- by which the solver's cap is lower, in turn

---@class Goal
---@field buy_cost number
---@field cap number
---@field objective "ratio"|"cost"
---@field randomized boolean

---@class Trips
---@field days hunch.vec # in order
---@field weights hunch.vec

---@param count number
---@return hunch.vec # 1, 2, ..., count
local function count_to(count)
  return native.vec(count, 1):cumsum()
end

---@param trips Trips
---@param lowest number
---@param highest number
---@param most integer
---@return hunch.vec # the lengths of trip in this range, or quantiles of them if there are more than `most`
local function lengths_between(trips, lowest, highest, most)
  local below = trips.days:count_below { lowest, highest + 1 }
  if below[1] == below[2] then
    return native.vec(0)
  end
  local days = trips.days:slice(below[1] + 1, below[2])
  local distinct = days:unique()
  if #distinct <= most then
    return distinct
  end
  local cumulative = trips.weights:slice(below[1] + 1, below[2]):cumsum()
  local targets = count_to(most) / most * cumulative[#days]
  return days:take(cumulative:count_below(targets) + 1):unique()
end

---@param trips Trips
---@param goal Goal
---@param firsts hunch.vec
---@param lasts hunch.vec
---@param daily hunch.vec|number # see spans.daily_cost
---@return hunch.vec # the objective of each span, where that of OPT is 1
local function means_of(trips, goal, firsts, lasts, daily)
  local days, weights = trips.days, trips.weights
  if goal.objective == "ratio" then
    weights = weights / days:clamp(1, goal.buy_cost)
  end
  local of_opt = (weights * days:clamp(nil, goal.buy_cost)):sum()
  if of_opt > 0 then
    weights = weights / of_opt
  end
  -- At place i: the weighted days of the trips before trip i, and the weight of the others.
  local backwards = #days + 1 - count_to(#days)
  local rented = native.vec(1):concat((weights * days:clamp(nil, spans.MAX_DAY)):cumsum())
  local going = weights:take(backwards):cumsum():take(backwards):concat { 0 }

  local at_first, at_last = days:count_below(firsts) + 1, days:count_below(lasts) + 1
  local entering, outlasting = going:take(at_first), going:take(at_last)
  local days_before = rented:take(at_first) + (firsts - 1) * entering
  local ending_within = rented:take(at_last) - rented:take(at_first) - (firsts - 1) * (entering - outlasting)
  local days_within = ending_within + (lasts - firsts + 1) * outlasting
  local detour = (lasts - goal.buy_cost):abs() / (lasts + goal.buy_cost)
  return days_before + daily * days_within + TIE_BREAK * detour
end

---@param goal Goal
---@return number[] # the earliest day that keeps the cap by itself, and its neighbours in case of rounding
local function near_earliest(goal)
  local earliest = math.ceil((goal.buy_cost - 1) / (goal.cap - 1))
  return { earliest - 2, earliest - 1, earliest, earliest + 1 }
end

---The only days worth having are those up to the buy cost, and the day after each trip.
---@param trips Trips
---@param goal Goal
---@param detail integer
---@return Choices
local function choices_for(trips, goal, detail)
  local short = math.ceil(goal.buy_cost) - 1
  local ends
  if short <= detail then
    ends = count_to(short)
  else -- a third of the spans end with a trip, a third are the day after one, and a third widen steadily
    local third = detail // 3
    local seen = lengths_between(trips, 1, short - 1, third)
    local steps = count_to(third) / third
    ends = (steps * steps * short):round():concat({ 1 }, seen, seen + 1, near_earliest(goal)):clamp(1, short):unique()
  end
  local late = (lengths_between(trips, short, spans.MAX_DAY - 1, detail) + 1):concat({ short + 1 }):unique()
  local firsts, lasts = (ends:shift() + 1):concat(late), ends:concat(late)
  local daily = native.vec(#firsts, goal.buy_cost)
  for index = 1, #ends do
    daily[index] = spans.daily_cost(goal.buy_cost, firsts[index], lasts[index])
  end
  return { firsts = firsts, lasts = lasts, early = #ends, means = means_of(trips, goal, firsts, lasts, daily) }
end

---The solver keeps its constraints only to a tolerance. So its cap is lowered until the true one holds.
---@param trips Trips
---@param goal Goal
---@param detail integer
---@return Span[]
local function best_mixture(trips, goal, detail)
  local choices, buy_cost = choices_for(trips, goal, detail), goal.buy_cost
  local safest = spans.safest(buy_cost)
  for _, margin in ipairs(MARGINS) do
    local cap = goal.cap * (1 - margin)
    if cap <= spans.robustness(safest, buy_cost) then
      return safest
    end
    local found = solve(choices, buy_cost, cap)
    local list = found and spans.tidy(found, buy_cost)
    if list and spans.robustness(list, buy_cost) <= goal.cap then
      return list
    end
  end
  local text = "ski.optimal: the solver found no rule that keeps max_robustness = %s; try a slightly different cap"
  check.fail(text, format.exact(goal.cap))
end

---@param days hunch.vec
---@param buy_cost number
---@return hunch.vec # the robustness of buying on each
local function robustness_on(days, buy_cost)
  return (days - 1 + buy_cost) / days:clamp(nil, buy_cost)
end

---@param buy_cost number
---@return hunch.vec # one of which is the most robust single day
local function break_even_days(buy_cost)
  return native.vec { math.ceil(buy_cost) - 1, math.ceil(buy_cost) }
end

---@param trips Trips
---@param goal Goal
---@return Span[]
local function best_single_day(trips, goal)
  local buy_cost = goal.buy_cost
  local days = (trips.days + 1):concat(near_earliest(goal), break_even_days(buy_cost))
  days = days:clamp(1, spans.MAX_DAY):unique()
  local robustness = robustness_on(days, buy_cost)
  local allowed = robustness:le(math.max(goal.cap, robustness:min()))
  local means = allowed:select(means_of(trips, goal, days, days, buy_cost), math.huge)
  return spans.single(means:eq(means:min()):select(days, math.huge):min())
end

---@param goal Goal
---@return number # the least robustness of any rule of this kind
function best_days.least_robustness(goal)
  if goal.randomized then
    return spans.robustness(spans.safest(goal.buy_cost), goal.buy_cost)
  end
  return robustness_on(break_even_days(goal.buy_cost), goal.buy_cost):min()
end

---@param goal Goal
---@param robustness number
---@return boolean
function best_days.keeps_cap(goal, robustness)
  return robustness <= goal.cap * (1 + ROUNDING)
end

---@param trips Trips
---@param goal Goal # which some rule can meet
---@param detail integer # about the most spans to choose among, on each side of the buy cost
---@return Span[]
function best_days.find(trips, goal, detail)
  if goal.randomized then
    return best_mixture(trips, goal, detail)
  end
  return best_single_day(trips, goal)
end

return best_days
