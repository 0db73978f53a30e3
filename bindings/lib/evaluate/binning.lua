-- What the fitted rules share: bins of predictions, and the folds on which their number is chosen.
local check = require "lib.base.check"
local native = require "native"

local binning = { MAX_BINS = 10000 } -- in a rule

local MOST_TRIED = 64 -- bins, by cross-validation
local FOLDS = 5

---@class FitSample
---@field actual hunch.vec
---@field predicted hunch.vec

---@param where string
---@param predicted hunch.vec
---@param count integer # of bins
---@return hunch.vec # midway between two predictions, and as near the quantiles as equal predictions allow
function binning.edges(where, predicted, count)
  local sorted = predicted:sort()
  local distinct = sorted:unique()
  if math.min(count, #distinct) > binning.MAX_BINS then
    check.fail("%s: a rule may have at most %d bins, got %d", where, binning.MAX_BINS, count)
  elseif count == 1 or #distinct == 1 then
    return native.vec(0)
  end
  local lower, upper = distinct:slice(1, -2), distinct:slice(2)
  local middles = lower / 2 + upper / 2
  middles = middles:lt(upper):select(middles, lower)
  if count >= #distinct then
    return middles
  end
  local rows_below = sorted:count_below(upper)
  local halfway = (rows_below + rows_below:shift(1, -math.huge)) / 2
  local quantiles = native.vec(count - 1, 1):cumsum() * (#sorted / count)
  return middles:take(halfway:count_below(quantiles)):unique()
end

---@param sample FitSample
---@return integer[] # the numbers of bins to try: 1, 2, 4, ...
function binning.counts(sample)
  local most, counts = math.min(#sample.predicted:unique(), MOST_TRIED), { 1 }
  while counts[#counts] < most do
    table.insert(counts, 2 * counts[#counts])
  end
  return counts
end

---Each fold is a stretch of the log, since neighbouring rows are often alike.
---@param sample FitSample # of at least two rows
---@return fun(): FitSample?, FitSample? # each fold, and all the other rows
function binning.folds(sample)
  local actual, predicted = sample.actual, sample.predicted
  local rows, fold = #actual, 0
  local count = math.min(FOLDS, rows)
  return function()
    fold = fold + 1
    if fold > count then
      return nil
    end
    local first, last = (fold - 1) * rows // count + 1, fold * rows // count
    local held_out = { actual = actual:slice(first, last), predicted = predicted:slice(first, last) }
    local others = {
      actual = actual:slice(1, first - 1):concat(actual:slice(last + 1)),
      predicted = predicted:slice(1, first - 1):concat(predicted:slice(last + 1)),
    }
    return held_out, others
  end
end

return binning
