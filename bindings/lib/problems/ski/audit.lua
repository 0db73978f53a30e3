-- The worst cases of a ski algorithm. For one prediction the ratio falls between buy days while
-- OPT grows, and rises once OPT has stopped. So it peaks on day 1, on a buy day or at the buy cost.
local Meter = require "lib.audit.meter"
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local curves = require "lib.problems.ski.curve"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"

local MAX_PREDICTIONS = 4000 -- by default
local BUILT_IN_PREDICTIONS = 40 -- two would do for the ratios, but the bound varies with the error
local BOUND_POINTS = 200 -- more days at which to check the bound, for each prediction
local FIRST_SAMPLES, FINAL_SAMPLES, FINALISTS = 400, 100000, 6 -- for a rule that draws

---@class Finding
---@field actual number
---@field predicted number
---@field ratio number
---@field margin number
---@field score number # what is sure of the ratio, or of its excess over the bound
---@field bound? number

---@param buy_cost number
---@param count integer
---@param extra number[]
---@return number[] # whole numbers from 0 to four times the buy cost, with those that matter most
local function spread(buy_cost, count, extra)
  local top = math.min(4.0 * buy_cost, 1e308) // 1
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
  local ratio, margin = numbers.ratio(cost, opt), stderr > 0 and Meter.SIGMAS * stderr / opt or 0
  return { actual = actual, predicted = predicted, ratio = ratio, margin = margin, score = ratio - margin }
end

---@param best? Finding
---@param other? Finding
---@return Finding?
local function higher(best, other)
  return other and (not best or other.score > best.score + math.abs(best.score) * 1e-13) and other or best
end

---@param record SkiAlgorithm
---@param buy_cost number
---@param predicted number
---@param curve CostCurve
---@return { consistency: Finding?, robustness: Finding, violation: Finding? }
local function examine(record, buy_cost, predicted, curve)
  local found = {}
  local peaks = table.move(curve.days, 1, #curve.days, 4, { 1, math.ceil(buy_cost) - 1, math.ceil(buy_cost) })
  for _, actual in ipairs(peaks) do
    found.robustness = higher(found.robustness, finding(buy_cost, curve, actual, predicted))
  end
  if curve.never then -- no instance attains it, so show one that is far along
    local far = math.min(1e6 * math.max(math.ceil(buy_cost), curve.days[#curve.days] or 0), 1e308)
    found.robustness = { actual = far, predicted = predicted, ratio = math.huge, margin = 0, score = math.huge }
    peaks[#peaks + 1] = far
  end
  if domains.fits("whole", predicted) then
    found.consistency, peaks[#peaks + 1] = finding(buy_cost, curve, predicted, predicted), predicted
  end
  for _, actual in ipairs(record.bound and spread(buy_cost, BOUND_POINTS, peaks) or {}) do
    local each = finding(buy_cost, curve, actual, predicted)
    each.bound = Meter.bound(record, { buy_cost = buy_cost, actual = actual, predicted = predicted }, each.ratio)
    each.score = each.score / each.bound
    found.violation = higher(found.violation, each)
  end
  return found
end

---Picks the best of one kind of finding. An estimate is made afresh for the most promising
---predictions, since the highest of many rough ones is too high.
---@param results table[]
---@param kind string
---@param refine? fun(predicted: number): table
---@return Finding?
local function best_of(results, kind, refine)
  local list, best = {}, nil
  for _, found in ipairs(results) do
    list[#list + 1] = found[kind]
  end
  if refine then
    table.sort(list, function(a, b) return a.score > b.score or (a.score == b.score and a.predicted < b.predicted) end)
  end
  for index = 1, refine and math.min(#list, FINALISTS) or #list do
    local settled = not refine or list[index].ratio == math.huge
    best = higher(best, settled and list[index] or refine(list[index].predicted)[kind])
  end
  return best
end

---@param record SkiAlgorithm
---@param where string
---@param options table
---@return number[]|hunch.vec # in order
local function predictions_for(record, where, options)
  local buy_cost = options.buy_cost
  if options.predictions ~= nil then
    local list = domains.list(where, "predictions", options.predictions, "real"):unique()
    return check.that(#list > 0, where, "predictions", "a list that is not empty", options.predictions) and list
  elseif not record.rule then
    return spread(buy_cost, MAX_PREDICTIONS, { buy_cost })
  end
  local early, late = record.rule(buy_cost):days()
  return spread(buy_cost, BUILT_IN_PREDICTIONS, { buy_cost, early, late < math.huge and late or nil })
end

---@param record SkiAlgorithm
---@param where string
---@param options any
---@return hunch.Audit
return function(record, where, options)
  check.keys(where, options, { "buy_cost", "predictions", "seed" })
  local settings = instance.settings(record.problem, where, options)
  local buy_cost = settings.buy_cost
  algorithm.admit(record, settings)
  local meter = Meter.new(record, check.seed(where, options.seed))
  local predictions = predictions_for(record, where, options)

  ---@type fun(predicted: number, samples: integer): table
  local function examine_at(predicted, samples)
    local curve = record.rule and curves.built_in(record, buy_cost, predicted)
      or record.chances and curves.of_chances(buy_cost, record.chances(buy_cost, predicted))
      or meter:watch(curves.sampled, record, buy_cost, predicted, meter.rng, 1)
    return examine(
      record,
      buy_cost,
      predicted,
      meter.draws and curves.sampled(record, buy_cost, predicted, meter.rng, samples) or curve
    )
  end
  local results, refined = {}, {}
  for _, predicted in ipairs(predictions) do
    results[#results + 1] = meter:tolerate(examine_at, predicted, FIRST_SAMPLES)
  end
  if #results == 0 then
    error(meter.skipped.first, 0)
  end
  local refine = meter.draws
      and function(predicted)
        refined[predicted] = refined[predicted] or examine_at(predicted, FINAL_SAMPLES)
        return refined[predicted]
      end
    or nil

  ---@type fun(found: Finding): table
  local function trip(found)
    return instance.of(settings, numbers.plain(found.actual), numbers.plain(found.predicted))
  end
  local audit = { method = meter.draws and "estimate" or "exact", consistency = 1, consistency_margin = 0 }
  for _, kind in ipairs { "consistency", "robustness" } do
    local found = best_of(results, kind, refine)
    if found then
      audit[kind], audit[kind .. "_margin"], audit[kind .. "_instance"] = found.ratio, found.margin, trip(found)
    end
  end
  audit.skipped = meter.skipped
  local excess = best_of(results, "violation", refine)
  audit.violation = excess
      and Meter.above(excess.score, 1)
      and { instance = trip(excess), ratio = excess.ratio, bound = excess.bound }
    or nil
  local range = ("%s from %s to %s"):format(
    format.count(#predictions, "prediction"),
    format.short(predictions[1]),
    format.short(predictions[#predictions])
  )
  audit.note = record.rule and not options.predictions and "exact over all actual values and predictions"
    or meter.draws and ("an estimate from %d draws, since the rule draws; over %s"):format(FINAL_SAMPLES, range)
    or "exact over all actual values, for " .. range
  return audit
end
