-- The worst cases of a ski algorithm. For one prediction the ratio falls between buy days while
-- OPT grows, and rises once OPT has stopped. So it peaks on day 1, on a buy day or at the buy cost.
local Checker = require "lib.audit.claims.checker"
local Meter = require "lib.audit.claims.meter"
local check = require "lib.base.check"
local curves = require "lib.problems.ski.audit.curve"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local odd = require "lib.problems.ski.audit.odd_predictions"
local rank = require "lib.audit.search.rank"
local search = require "lib.audit.search.init"
local tables = require "lib.base.tables"

local GRID_REACH = 4.0 -- buy costs
local GRID_POINTS = 4000
local BUILT_IN_POINTS = 40 -- two would do for the ratios, but the bound varies with the error
local BOUND_POINTS = 200 -- more days at which to check the bound, for each prediction on the grid
local MAX_SAMPLED = 1000000 -- distinct predictions from a scenario
local MAX_SAMPLED_IF_RANDOMIZED = 400 -- each costs FIRST_SAMPLES runs
local FIRST_SAMPLES, FINAL_SAMPLES, FINALISTS = 400, 100000, 6 -- for a randomized rule
local FAR = 1e6 -- times the last day that matters
local LARGEST = 1e308
local TIE = 1e-13
local KINDS = { "consistency", "robustness", "bound" }

---@class Finding
---@field actual number
---@field predicted number
---@field ratio number
---@field margin number
---@field score number # what is sure of the ratio, or of its excess over the bound
---@field bound? number

---@alias Peaks { consistency: Finding?, robustness: Finding, bound: Finding? }

---@param buy_cost number
---@param count integer
---@param extra number[]
---@return number[] # whole numbers from 0 to four times the buy cost, with those that matter most
local function spread(buy_cost, count, extra)
  local top = math.min(GRID_REACH * buy_cost, LARGEST) // 1
  count = math.min(count, top)
  local points = (native.vec(count, 1):cumsum() * (top / count)):round()
  return points:concat({ 0, 1, math.ceil(buy_cost) - 1, math.ceil(buy_cost) }, extra):unique():totable()
end

---@param buy_cost number
---@param curve CostCurve
---@param actual number
---@param predicted number
---@return Finding
local function finding(buy_cost, curve, actual, predicted)
  local cost, stderr = curve.cost(actual)
  local opt = math.min(buy_cost, actual)
  local ratio = numbers.ratio(cost, opt)
  local margin = 0
  if curve.samples and opt > 0 then
    margin = Meter.margin(ratio, stderr / opt, curve.samples)
  end
  return { actual = actual, predicted = predicted, ratio = ratio, margin = margin, score = ratio - margin }
end

---@param found Finding
---@param other? Finding
---@return boolean # by more than rounding
local function is_higher(found, other)
  return not other or found.score > other.score + math.abs(other.score) * TIE
end

---@param found Finding
---@param highest? Finding # so far. It wins a tie
---@return Finding
local function higher(found, highest)
  return is_higher(found, highest) and found or highest
end

---@param record SkiAlgorithm
---@param buy_cost number
---@param predicted number
---@param curve CostCurve
---@param days number[]
---@return Finding # where it comes nearest to its bound, or goes furthest beyond
local function against_bound(record, buy_cost, predicted, curve, days)
  local highest
  for _, actual in ipairs(days) do
    local found = finding(buy_cost, curve, actual, predicted)
    found.bound = Meter.bound(record, { buy_cost = buy_cost, actual = actual, predicted = predicted }, found.ratio)
    found.score = found.score / found.bound
    highest = higher(found, highest)
  end
  return highest
end

---@param record SkiAlgorithm
---@param buy_cost number
---@param predicted number
---@param curve CostCurve
---@param thorough boolean # check the bound between the peaks too
---@return Peaks
local function peaks_of(record, buy_cost, predicted, curve, thorough)
  local peaks = {}
  local days = tables.extend({ 1, math.ceil(buy_cost) - 1, math.ceil(buy_cost) }, curve.days)
  for _, actual in ipairs(days) do
    peaks.robustness = higher(finding(buy_cost, curve, actual, predicted), peaks.robustness)
  end
  if curve.never then -- no instance attains it, so show one that is far along
    local far = math.min(FAR * math.max(math.ceil(buy_cost), curve.days[#curve.days] or 0), LARGEST)
    peaks.robustness = { actual = far, predicted = predicted, ratio = math.huge, margin = 0, score = math.huge }
    table.insert(days, far)
  end
  if domains.fits("whole", predicted) then
    peaks.consistency = finding(buy_cost, curve, predicted, predicted)
    table.insert(days, predicted)
  end
  if record.bound then
    days = thorough and spread(buy_cost, BOUND_POINTS, days) or days
    peaks.bound = against_bound(record, buy_cost, predicted, curve, days)
  end
  return peaks
end

---@param meter Meter
---@param buy_cost number
---@param predicted number
---@param samples integer # if the rule draws
---@return CostCurve
local function curve_of(meter, buy_cost, predicted, samples)
  local rule = meter.record.at(buy_cost)
  if rule.curve then
    return rule.curve(predicted)
  end
  local curve = meter:watch(curves.sampled, rule, buy_cost, predicted, meter.rng, 1)
  if meter.randomized then
    return curves.sampled(rule, buy_cost, predicted, meter.rng, samples)
  end
  return curve
end

---The highest findings of each kind, over the predictions tried so far.
---@class Survey
---@field meter Meter
---@field buy_cost number
---@field finalists table<string, Finding[]>
---@field refined table<number, Peaks>
local Survey = {}
Survey.__index = Survey

---@param meter Meter
---@param buy_cost number
---@return Survey
function Survey.new(meter, buy_cost)
  local finalists = { consistency = {}, robustness = {}, bound = {} }
  return setmetatable({ meter = meter, buy_cost = buy_cost, finalists = finalists, refined = {} }, Survey)
end

---@param predicted number
---@param samples integer
---@param thorough boolean
---@return Peaks
function Survey:peaks(predicted, samples, thorough)
  local curve = curve_of(self.meter, self.buy_cost, predicted, samples)
  return peaks_of(self.meter.record, self.buy_cost, predicted, curve, thorough)
end

---@param predicted number
---@param thorough boolean
function Survey:try(predicted, thorough)
  self:add(self.meter:tolerate(self.peaks, self, predicted, FIRST_SAMPLES, thorough))
end

---@param peaks? Peaks
function Survey:add(peaks)
  for kind, found in pairs(peaks or {}) do
    rank(self.finalists[kind], found, FINALISTS, is_higher)
  end
end

---Goes away from 0 for as long as the rule answers in time.
---@param predictions number[] # of one sign, the smallest in size first
---@param reach number # up to this size, a prediction is no larger than those of the grid
---@return integer # how many it tried
function Survey:try_outwards(predictions, reach)
  for index, predicted in ipairs(predictions) do
    if math.abs(predicted) <= reach then
      self:try(predicted, false)
    else
      local finished, peaks = self.meter:tolerate(odd.within_budget, self.peaks, self, predicted, FIRST_SAMPLES, false)
      if finished == false then
        local reason = ("it takes too long on predictions from %s on"):format(format.short(predicted))
        self.meter:skip("too_slow", reason, #predictions - index + 1)
        return index - 1
      end
      self:add(peaks)
    end
  end
  return #predictions
end

---An estimate is made afresh for the most promising predictions, since the highest of many rough ones is too high.
---@param kind string
---@return Finding?
function Survey:highest(kind)
  local highest
  for _, found in ipairs(self.finalists[kind]) do
    if self.meter.randomized and found.ratio < math.huge then
      local predicted = found.predicted
      self.refined[predicted] = self.refined[predicted] or self:peaks(predicted, FINAL_SAMPLES, true)
      found = self.refined[predicted][kind]
    end
    highest = higher(found, highest)
  end
  return highest
end

---@param record SkiAlgorithm
---@param where string
---@param options table
---@return number[]|hunch.vec # in order
---@return boolean # whether they stand for all predictions
local function grid_for(record, where, options)
  local buy_cost = options.buy_cost
  if options.predictions ~= nil then
    local list = domains.list(where, "predictions", options.predictions, "real"):unique()
    check.that(#list > 0, where, "predictions", "a list that is not empty", options.predictions)
    return list, false
  end
  local rule = record.at(buy_cost)
  if not rule.turns then
    return spread(buy_cost, GRID_POINTS, { buy_cost }), false
  end
  return rule.has_bound and spread(buy_cost, BUILT_IN_POINTS, rule.turns) or rule.turns, true
end

---@param survey Survey
---@param grid number[] # which it has tried
---@return string # which more it tried, in words
local function try_odd(survey, grid)
  local reach = grid[#grid]
  local positive, negative = odd.predictions(survey.buy_cost, grid)
  local above, below = survey:try_outwards(positive, reach), survey:try_outwards(negative, reach)
  local lowest, highest = format.fixed("%g", negative[below]), format.fixed("%g", positive[above])
  return (", %d others from %s to %s"):format(above + below, lowest, highest)
end

---@param sample CellSample
---@param grid number[]
---@param meter Meter
---@return number[] # the trials' predictions and their right ones, in order, apart from those on the grid
local function sampled_predictions(sample, grid, meter)
  local seen, list = {}, {}
  for _, predicted in ipairs(grid) do
    seen[predicted] = true
  end
  for block = 0, sample.block_count - 1 do
    if #list >= MAX_SAMPLED then
      local reason = ("it takes at most %d predictions from the trials; use fewer of those"):format(MAX_SAMPLED)
      meter:skip("too_many", reason, sample.trials - block * sample.per_block)
      break
    end
    local batch = sample:draw(block)
    for _, predicted in ipairs(batch.predicted:concat(batch.actual):unique()) do
      if not seen[predicted] then
        seen[predicted] = true
        table.insert(list, predicted)
      end
    end
  end
  table.sort(list)
  return list
end

---@param survey Survey
---@param predictions number[] # in order
---@return string # which of them it tried, in words
local function try_sampled(survey, predictions)
  local stride = (#predictions + MAX_SAMPLED_IF_RANDOMIZED - 1) // MAX_SAMPLED_IF_RANDOMIZED
  for index, predicted in ipairs(predictions) do
    if not survey.meter.randomized or index % stride == 0 then
      survey:try(predicted, false)
    end
  end
  if survey.meter.randomized then
    return (" and up to %d of the trials' own"):format(MAX_SAMPLED_IF_RANDOMIZED)
  end
  return " and the trials' own"
end

---@param survey Survey
---@param checker Checker
---@return { consistency: Worst?, robustness: Worst? }
local function check_worst_cases(survey, checker)
  local worst = {}
  for _, kind in ipairs(KINDS) do
    local found = survey:highest(kind)
    if found then
      local trip = instance.of(checker.settings, numbers.plain(found.actual), numbers.plain(found.predicted))
      if kind == "bound" then
        checker:confirm({ instance = trip, limits = { bound = found.bound } }, found.ratio, found.margin)
      else
        worst[kind] = { ratio = found.ratio, margin = found.margin, instance = trip }
        checker:check_worst(kind, worst[kind])
      end
    end
  end
  return worst
end

---@param record SkiAlgorithm
---@param where string
---@param options any
---@param inquiry? Inquiry
---@return hunch.Audit
return function(record, where, options, inquiry)
  if type(options) == "table" and options.instance ~= nil then
    return search.audit(record, where, options)
  end
  check.keys(where, options, { "buy_cost", "predictions", "seed", "instance" })
  local checker = inquiry and inquiry.checker or Checker.of_options(record, where, options)
  local meter = checker.meter
  local survey = Survey.new(meter, checker.settings.buy_cost)

  local grid, covers_all = grid_for(record, where, options)
  for _, predicted in ipairs(grid) do
    survey:try(predicted, true)
  end
  local range = ("%s from %s to %s"):format(
    format.count(#grid, "prediction"),
    format.short(grid[1]),
    format.short(grid[#grid])
  )
  if not (covers_all or options.predictions) then
    range = range .. try_odd(survey, grid)
  end
  if inquiry and inquiry.sample and not covers_all then
    range = range .. try_sampled(survey, sampled_predictions(inquiry.sample, grid, meter))
  end
  local worst = check_worst_cases(survey, checker)

  local method, note = "exact", "over all actual values, for " .. range
  if covers_all then
    note = "over all actual values and predictions"
  elseif meter.randomized then
    method = "estimate"
    note = ("an estimate from %d runs, since the rule is randomized; over %s"):format(FINAL_SAMPLES, range)
  end
  return checker:conclude(worst, method, note, search.ONLY_NUMBERS)
end
