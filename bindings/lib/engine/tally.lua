-- A tally: all that is kept of some trials of one cell. Tallies merge, and only this file knows what is in one.
local native = require "native"
local pack = require "lib.base.pack"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local Tally = {}

---It is plain data, and is never changed once it is made.
---@class Tally
---@field algorithms integer
---@field scores string # what every run needs, as core/stats/tally.h lays it out. Format 1 stored only this
---@field remarks? table<string, Remark>
---@field measured? Measured[] # by algorithm, if the run asks for more than the scores

---@class Measured
---@field totals? JointMoments # of the cost and OPT
---@field ratio? Moments
---@field inverse? Moments # of OPT over the cost
---@field sketch? string # of the ratio
---@field metric_sketch? string # of one metric
---@field diff? Moments # of the ratio less the baseline's
---@field to_baseline? Moments # of the cost over the baseline's
---@field metrics Moments[]
---@field series? string[] # the moments at each index

---@class Score
---@field count number
---@field mean number # of the ratio, as are the next two
---@field m2 number
---@field max number
---@field mean_cost number
---@field mean_opt number
---@field mean_error number

---@param earlier string[]
---@param later string[]
---@return string[]
local function merge_series(earlier, later)
  local merged = {}
  for index, series in ipairs(earlier) do
    merged[index] = native.merge_series(series, later[index])
    if not merged[index] then
      raise "a series has different lengths in different trials; run with -j 1 to find the first"
    end
  end
  return merged
end

local MERGES = {
  totals = native.merge_pairs,
  ratio = native.merge_moments,
  inverse = native.merge_moments,
  sketch = native.merge_sketches,
  metric_sketch = native.merge_sketches,
  diff = native.merge_moments,
  to_baseline = native.merge_moments,
  series = merge_series,
}

---@param earlier? table<string, Remark>
---@param later? table<string, Remark>
---@return table<string, Remark>? # with the earliest of each key
local function merge_remarks(earlier, later)
  if not (earlier and later) then
    return earlier or later
  end
  local merged = earlier
  for key, remark in pairs(later) do
    if not earlier[key] then
      merged = tables.copy(merged)
      merged[key] = remark
    end
  end
  return merged
end

---@param earlier Measured
---@param later Measured
---@return Measured
local function merge_measured(earlier, later)
  local merged = { metrics = {} }
  for part, merge in pairs(MERGES) do
    if earlier[part] then
      merged[part] = merge(earlier[part], later[part])
    end
  end
  for index, metric in ipairs(earlier.metrics) do
    merged.metrics[index] = native.merge_moments(metric, later.metrics[index])
  end
  return merged
end

---@param earlier Tally
---@param later Tally
---@return Tally
function Tally.merge(earlier, later)
  local merged = native.merge_scores(earlier.scores, later.scores, earlier.algorithms)
  if not merged then
    raise "the ratios vary too much for a double; scale the values down"
  end
  if earlier.remarks or later.remarks then
    merged.remarks = merge_remarks(earlier.remarks, later.remarks)
  end
  if earlier.measured then
    merged.measured = {}
    for index, measured in ipairs(earlier.measured) do
      merged.measured[index] = merge_measured(measured, later.measured[index])
    end
  end
  return merged
end

---@param tally Tally
---@return Score[] # by algorithm
function Tally.scores(tally)
  return native.unpack_scores(tally.scores, tally.algorithms)
end

---@param tally Tally
---@param key string
---@return Remark?
function Tally.remark(tally, key)
  return tally.remarks and tally.remarks[key]
end

---@param tally Tally
---@param key string
---@param remark Remark
---@return Tally
function Tally.with_remark(tally, key, remark)
  local copy = tables.copy(tally)
  copy.remarks = merge_remarks(tally.remarks, { [key] = remark })
  return copy
end

---@param tally Tally
---@return string scores
---@return string extras # empty if it has only scores
function Tally.save(tally)
  if not (tally.remarks or tally.measured) then
    return tally.scores, ""
  end
  return tally.scores, pack.encode { remarks = tally.remarks, measured = tally.measured }
end

---@param scores string
---@param extras string
---@param algorithms integer
---@return Tally? # nil if it is not one of that many algorithms
function Tally.load(scores, extras, algorithms)
  if #scores ~= native.scores_size(algorithms) then
    return nil
  end
  local tally = extras == "" and {} or pack.decode(extras)
  tally.algorithms = algorithms
  tally.scores = scores
  return tally
end

return Tally
