-- The best fixed timeout: one wait, whatever the prediction, under a cap on robustness. All lengths are whole days.
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local native = require "native"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local timeout = {}

local ROUNDING = 1e-12 -- relative
local PLOTTED = 200 -- waits
local PLOTTED_REACH = 3 -- buy costs, if no cap sets a limit

---Trips whose weighted sum of costs, plus `settled`, is the ratio.
---@class Needs: Trips
---@field settled number # for the needs of length 0, whose ratio is 1

---@class TimeoutGoal
---@field buy_cost number
---@field cap number
---@field overshoot 0|1 # by how much the worst need outlasts the wait: a day, or in continuous time nothing
---@field unit? number # of the figure's axis, in which a day is this long
---@field label string # of that axis

---@param lengths hunch.vec
---@param buy_cost number
---@return Needs # for the mean of their ratios
function timeout.each_alike(lengths, buy_cost)
  local sorted = lengths:clamp(nil, spans.MAX_DAY):sort()
  local weights = sorted:select(1 / (#sorted * sorted:clamp(nil, buy_cost)), 0)
  return { days = sorted, weights = weights, settled = sorted:eq(0):mean() }
end

---@param lengths hunch.vec
---@param counts hunch.vec # how many needs there are of each
---@param buy_cost number
---@return Needs # for the ratio of their total cost
function timeout.in_total(lengths, counts, buy_cost)
  local order, opt = lengths:argsort(), (counts * lengths:clamp(nil, buy_cost)):sum()
  local weights = counts:take(order) / math.max(opt, 1)
  return { days = lengths:take(order), weights = weights, settled = opt > 0 and 0 or 1 }
end

---@param needs Needs
---@param waits hunch.vec
---@param buy_cost number
---@return hunch.vec
local function ratios_of(needs, waits, buy_cost)
  local first_longer = needs.days:count_below(waits + 1) + 1
  local rented = native.vec(1):concat((needs.weights * needs.days):cumsum()):take(first_longer)
  local backwards = #needs.days + 1 - native.vec(#needs.days, 1):cumsum()
  local longer = needs.weights:take(backwards):cumsum():take(backwards):concat({ 0 }):take(first_longer)
  return needs.settled + rented + (waits + buy_cost) * longer
end

---@param waits hunch.vec
---@param goal TimeoutGoal
---@return hunch.vec
local function robustness_of(waits, goal)
  return (waits + goal.buy_cost) / (waits + goal.overshoot):clamp(nil, goal.buy_cost)
end

---@param goal TimeoutGoal
---@return hunch.vec # one of which is the most robust wait
local function break_even(goal)
  return (native.vec { -2, -1, 0 } + math.ceil(goal.buy_cost)):clamp(0, spans.MAX_DAY - 1)
end

---@param goal TimeoutGoal
---@return string? # why no timeout keeps the cap
function timeout.objection(goal)
  local least = robustness_of(break_even(goal), goal):min()
  if least > goal.cap * (1 + ROUNDING) then
    local text = "no fixed timeout has a robustness of at most %s; the least possible is %s"
    return text:format(format.short(goal.cap), format.short(least))
  end
end

---Between two needs a longer wait only costs more, so the best is one of them, or the shortest that is allowed.
---@param needs Needs
---@param goal TimeoutGoal # with no objection
---@return number wait # of those that do equally well, the nearest to the buy cost
function timeout.best(needs, goal)
  local shortest = math.ceil((goal.buy_cost - goal.overshoot) / (goal.cap - 1)) - goal.overshoot
  local near_shortest = native.vec { -1, 0, 1 } + shortest
  local waits = needs.days:concat(near_shortest, break_even(goal)):clamp(1 - goal.overshoot, spans.MAX_DAY - 1)
  waits = native.compress(waits, robustness_of(waits, goal):le(goal.cap * (1 + ROUNDING))):unique()
  local ratios = ratios_of(needs, waits, goal.buy_cost)
  waits = native.compress(waits, ratios:le(ratios:min() * (1 + ROUNDING)))
  return waits[(waits + goal.overshoot - goal.buy_cost):abs():argmin()]
end

---@param earlier Needs
---@param later Needs
---@param wait number # the chosen one
---@param goal TimeoutGoal
---@return hunch.Figure # the ratio against the timeout, over those that keep the cap
function timeout.figure(earlier, later, wait, goal)
  local reach = math.max(math.min(goal.cap - 1, PLOTTED_REACH) * goal.buy_cost, wait)
  local waits = (native.vec(PLOTTED, 1):cumsum() * (reach / PLOTTED)):floor():concat({ wait }):unique()
  waits = native.compress(waits, robustness_of(waits, goal):le(goal.cap * (1 + ROUNDING)))
  local x, chosen = units.length(waits, goal.unit or 1), units.length(wait, goal.unit or 1)
  local best = ratios_of(earlier, native.vec { wait }, goal.buy_cost)
  return experiment.figure {
    xlabel = goal.label,
    ylabel = "Mean competitive ratio",
    curves = {
      { name = "earlier part (to choose)", x = x, y = ratios_of(earlier, waits, goal.buy_cost), style = "line" },
      { name = "later part (to report)", x = x, y = ratios_of(later, waits, goal.buy_cost), style = "line" },
      { name = "chosen timeout = " .. format.short(chosen), x = { chosen }, y = best },
    },
  }
end

return timeout
