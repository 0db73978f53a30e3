-- Cuts the predictions into bins, and gives each bin its best buy days.
local best_days = require "lib.problems.ski.optimal.best_days"
local binned = require "lib.problems.ski.rules.binned"
local binning = require "lib.evaluate.binning"
local native = require "native"
local outcomes = require "lib.problems.ski.optimal.outcomes"

local fit = {}

local WHERE = "ski.optimal"
local FULL_DETAIL = 400 -- see best_days.find
local ROUGH_DETAIL = 24 -- enough to compare numbers of bins
local STRETCHES = 10
local MODEL_BINS = 64

---@param sample FitSample
---@param goal Goal
---@param bins integer
---@param detail integer
---@return BinnedRule
local function fit_sample(sample, goal, bins, detail)
  local edges, lengths = binning.edges(WHERE, sample.predicted, bins), sample.actual:unique()
  -- One sort puts the trips in order of bin, and then of length.
  local keys = (edges:count_below(sample.predicted) * #lengths + lengths:count_below(sample.actual)):sort()
  local ends = keys:count_below(native.vec(#edges + 1, #lengths):cumsum())
  local rule = { buy_cost = goal.buy_cost, edges = edges, bins = {} }
  for bin, last in ipairs(ends) do
    local ranks = keys:slice((ends[bin - 1] or 0) + 1, last) - (bin - 1) * #lengths
    local distinct = ranks:unique()
    local counts = ranks:count_below(distinct + 1) - ranks:count_below(distinct)
    rule.bins[bin] = best_days.find({ days = lengths:take(distinct + 1), weights = counts }, goal, detail)
  end
  return rule
end

---@param sample FitSample
---@param goal Goal
---@param bins integer
---@return hunch.vec # each row's objective, under a rule that was fitted without it
local function held_out(sample, goal, bins)
  local costs = native.vec(0)
  for fold, others in binning.folds(sample) do
    local scorer = binned.compile(fit_sample(others, goal, bins, ROUGH_DETAIL))
    local part = native.vec(#fold.actual)
    scorer:costs(fold.actual, fold.predicted, part)
    costs = costs:concat(part)
  end
  if goal.objective == "ratio" then
    return costs / sample.actual:clamp(1, goal.buy_cost)
  end
  return costs
end

---@param gains hunch.vec
---@return boolean # whether their mean is over one standard error above 0
local function is_clear(gains)
  local mean = gains:mean()
  local deviations = gains - mean
  return mean > math.sqrt((deviations * deviations):mean() / (#gains - 1))
end

---Tries 1, 2, 4, ... bins, and takes more only where they clearly pay on rows that the fit has not seen.
---@param sample FitSample
---@param goal Goal
---@return integer
local function cross_validate(sample, goal)
  local counts = binning.counts(sample)
  if #counts == 1 then
    return 1
  end
  local best, best_scores
  for _, bins in ipairs(counts) do
    local scores = held_out(sample, goal, bins)
    if not best or is_clear(best_scores - scores) then
      best = bins
      best_scores = scores
    end
  end
  return best
end

---@param values hunch.vec # in time order
---@return number stderr # of their mean, going by stretches of them
---@return number margin # half the width of its 95% interval
local function spread_by_stretch(values)
  local count = math.min(STRETCHES, #values)
  local stretch = (native.vec(#values, 1):cumsum() * count / #values):ceil()
  local _, m2 = native.moments(values:sum_by(stretch, count) / native.vec(#values, 1):sum_by(stretch, count))
  return native.spread(count, m2)
end

---Cross-validation for a log that drifts and comes in bursts, by the one-standard-error rule of Breiman et al.
---@param sample FitSample
---@param goal Goal
---@return integer # the fewest bins that come within a standard error of the best, and are not measurably worse
function fit.fewest_bins(sample, goal)
  local counts = binning.counts(sample)
  if #counts == 1 then
    return 1
  end
  local tried, best = {}, nil
  for index, bins in ipairs(counts) do
    tried[index] = { bins = bins, scores = held_out(sample, goal, bins) }
    if not best or tried[index].scores:mean() < best.scores:mean() then
      best = tried[index]
    end
  end
  local stderr = spread_by_stretch(best.scores)
  for _, each in ipairs(tried) do
    local losses = each.scores - best.scores
    local _, margin = spread_by_stretch(losses)
    if losses:mean() <= math.min(stderr, margin) then
      return each.bins
    end
  end
  return best.bins
end

---@param sample FitSample
---@param goal Goal
---@param bins? integer
---@return BinnedRule
function fit.to_sample(sample, goal, bins)
  return fit_sample(sample, goal, bins or cross_validate(sample, goal), FULL_DETAIL)
end

---@param trips Trips
---@param goal Goal
---@return Span[] # for a rule of one bin
function fit.to_trips(trips, goal)
  return best_days.find(trips, goal, FULL_DETAIL)
end

---@class KnownModel
---@field days hunch.vec # in order
---@field chances hunch.vec
---@field noise? Model # nil if there is no prediction
---@field predictions hunch.vec # draws, which only place the edges

---@param model KnownModel
---@param goal Goal
---@param bins? integer
---@return BinnedRule
function fit.to_model(model, goal, bins)
  local edges = binning.edges(WHERE, model.predictions, bins or MODEL_BINS)
  local rule = { buy_cost = goal.buy_cost, edges = edges, bins = {} }
  for bin, shares in outcomes.by_bin(model.noise, model.days, edges) do
    rule.bins[bin] = best_days.find({ days = model.days, weights = model.chances * shares }, goal, FULL_DETAIL)
  end
  return rule
end

return fit
