-- Gittins ranks from a sample of jobs. docs/best-scheduler.md has the method, and core/arrivals/gittins.c applies them.
local binning = require "lib.evaluate.binning"
local native = require "native"

local ranks = {}

local QUANTILES = 32
local MAX_RATIO = 1e150 -- of a length to its prediction, and the reverse; no rank can then overflow

---Both lists are in units of a job's prediction.
---@class RankTable
---@field checkpoints hunch.vec # rising from 0
---@field ranks hunch.vec

---@class GittinsRule
---@field edges hunch.vec # bin i takes the predictions above edges[i - 1], up to edges[i]
---@field bins RankTable[] # empty if the predictions are ignored
---@field no_prediction RankTable # for a prediction of at most 0, which is taken to be 1

---With even quantiles alone, the longest 3% of the jobs, which can be most of the work, would all have one rank.
---@param count integer # of sorted values
---@return hunch.vec # the places of even quantiles, and of those that halve the tail again and again
local function quantile_places(count)
  local tail, longer = {}, count // (2 * QUANTILES)
  while longer > 0 do
    table.insert(tail, count - longer)
    longer = longer // 2
  end
  return (native.vec(QUANTILES, 1):cumsum() * count / QUANTILES):ceil():concat(tail)
end

---@param lengths hunch.vec # in units of their predictions
---@return RankTable
local function table_of(lengths)
  local sorted = lengths:clamp(1 / MAX_RATIO, MAX_RATIO):sort()
  local checkpoints = native.vec(1):concat(sorted:take(quantile_places(#sorted)):unique())

  -- Step i leads from checkpoint i to the next. These are the jobs that end in it, and the work that all get in it.
  local steps, step_of = #checkpoints - 1, checkpoints:count_below(sorted)
  local ended = native.vec(#sorted, 1):sum_by(step_of, steps)
  local going_on = #sorted - ended:cumsum()
  local work = (sorted - checkpoints:take(step_of)):sum_by(step_of, steps) + going_on * checkpoints:diff()

  local least = native.vec(checkpoints) -- the last checkpoint is its own rank
  for step = 1, steps do
    least[step] = (work:slice(step):cumsum() / ended:slice(step):cumsum()):min()
  end
  return { checkpoints = checkpoints, ranks = least }
end

---@param where string
---@param sample FitSample # not empty
---@return fun(bins: integer): GittinsRule # with at most so many bins; 0 ignores the predictions
function ranks.fitter(where, sample)
  local order = sample.predicted:argsort()
  local actual, predicted = sample.actual:take(order), sample.predicted:take(order)
  local unpredicted = math.tointeger(predicted:le(0):sum()) --[[@as integer]]
  local of_all = table_of(actual)
  local no_prediction = unpredicted > 0 and table_of(actual:slice(1, unpredicted)) or of_all
  predicted = predicted:slice(unpredicted + 1)
  local ratios = actual:slice(unpredicted + 1) / predicted

  return function(bins)
    if bins == 0 or #predicted == 0 then
      return { edges = native.vec(0), bins = {}, no_prediction = of_all }
    end
    local edges = binning.edges(where, predicted, bins)
    local sizes = native.vec(#predicted, 1):sum_by(edges:count_below(predicted) + 1, #edges + 1)
    local rule, last = { edges = edges, bins = {}, no_prediction = no_prediction }, 0
    for bin, size in ipairs(sizes) do
      rule.bins[bin] = table_of(ratios:slice(last + 1, last + size))
      last = last + size
    end
    return rule
  end
end

---@param rule GittinsRule # whose vecs must not change from now on
---@return native.SchedRanks
function ranks.compile(rule)
  local vecs = { rule.edges }
  for bin = 1, #rule.bins + 1 do
    local each = rule.bins[bin] or rule.no_prediction
    table.insert(vecs, each.checkpoints)
    table.insert(vecs, each.ranks)
  end
  return native.sched_ranks(vecs)
end

---@param rule GittinsRule
---@param convert fun(lengths: hunch.vec): hunch.vec
---@return GittinsRule # the same rule, for lengths and predictions in another unit
function ranks.converted(rule, convert)
  local no_prediction = rule.no_prediction
  return {
    edges = convert(rule.edges),
    bins = rule.bins,
    no_prediction = { checkpoints = convert(no_prediction.checkpoints), ranks = convert(no_prediction.ranks) },
  }
end

return ranks
