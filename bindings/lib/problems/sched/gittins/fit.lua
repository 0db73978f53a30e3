-- sched.gittins: fits the ranks, with the number of bins that suits the jobs.
local binning = require "lib.evaluate.binning"
local check = require "lib.base.check"
local native = require "native"
local ranks = require "lib.problems.sched.gittins.ranks"
local sample_of = require "lib.problems.sched.gittins.sample"

local WHERE = "sched.gittins"
local ROUNDING = 1e-9 -- relative

---A fold's jobs are all there at time 0, which needs no releases and sets each job against every other.
---@param sample FitSample
---@return integer # the number of bins that schedules best the jobs that it was not fitted to
local function cross_validate(sample)
  if sample.predicted:min() == sample.predicted:max() or sample.predicted:max() <= 0 then
    return 1
  end
  local tried = binning.counts(sample) -- in the order of preference
  table.insert(tried, 0)
  local ratios = native.vec(#tried)
  for fold, others in binning.folds(sample) do
    local fitter, opt = ranks.fitter(WHERE, others), native.sched_opt(fold.actual)
    for index, bins in ipairs(tried) do
      ratios[index] = ratios[index] + ranks.compile(fitter(bins)):cost(fold --[[@as Jobs]], 1) / opt
    end
  end
  local best = 1
  for index, ratio in ipairs(ratios) do
    if ratio < ratios[best] * (1 - ROUNDING) then
      best = index
    end
  end
  return tried[best]
end

---@param problem Problem
---@param spec any
---@return GittinsRule
return function(problem, spec)
  check.keys(WHERE, spec, { "actual", "predicted", "bins" })
  local bins = spec.bins ~= nil and check.whole(WHERE, "bins", spec.bins, 1, native.max_length)
  local sample = sample_of(problem, WHERE, spec)
  return ranks.fitter(WHERE, sample)(bins or cross_validate(sample))
end
