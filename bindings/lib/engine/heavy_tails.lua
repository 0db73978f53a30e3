-- Warnings about means whose variance rests on a few trials, so that their intervals cannot be trusted.
local Tally = require "lib.engine.tally"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local moments = require "lib.engine.moments"
local native = require "native"
local samples = require "lib.engine.samples"
local tables = require "lib.base.tables"

local MAX_NAMED = 8

-- A tail is heavy if one trial carries over this share of the variance, in a sample of at least that size.
local HEAVY_SHARE, HEAVY_SIZE = 0.1, 1000
-- One trial of a smaller sample carries more by chance. This power follows the 99th percentile for exponential tails.
local SMALL_SAMPLE_POWER = 0.62
local NOISE = 1e-6 -- an interval that is this narrow, against the value, misleads nobody
local ROUNDING = 1e-12 -- of the cost, which is all that there is to a metric such as cost - OPT when they are equal

local WARNING = "few trials carry the variance of %s%s. With such a heavy tail the 95%% interval of %s can miss the "
  .. "truth; use %s"

---How the trials behind a column's interval are spread.
---@class Spread
---@field column string
---@field sample Sample
---@field m2 number
---@field furthest number # the largest deviation of one trial
---@field negligible number # a standard error up to this needs no warning

---Of many indices some would look heavy by chance, so only one is judged.
---@param series string
---@param count number
---@return Moments # at the index with the most variance
local function widest_index(series, count)
  local all = native.unpack_series(series)
  local at = all.m2:argmax()
  return { count = count, mean = all.mean[at], m2 = all.m2[at], min = all.min[at], max = all.max[at] }
end

---@param plan Plan
---@param about Cell
---@param tally Tally
---@param algorithm integer
---@param score Score
---@return Spread[] # one for each column that has an interval
local function spreads_of(plan, about, tally, algorithm, score)
  local list, sample = {}, samples.of(about, tally, algorithm)
  ---@type fun(column: string, m2: number, furthest: number, negligible: number)
  local function add(column, m2, furthest, negligible)
    table.insert(list, { column = column, sample = sample, m2 = m2, furthest = furthest, negligible = negligible })
  end
  local measures, measured = plan.measures, tally.measured and tally.measured[algorithm]
  ---@cast measured -nil # a run has it if it has measures, and gains always do
  local least = plan.goal == "max" and measured.ratio.min or score.mean
  add("mean_ratio", score.m2, math.max(score.max - score.mean, score.mean - least), NOISE * score.mean)
  if not measures then
    return list
  end
  if tables.has(measures.columns, "total_ratio") then
    local ratio, m2 = moments.ratio_of_sums(measured.totals)
    add("total_ratio", m2, moments.furthest_from_ratio(measured.totals), NOISE * ratio)
  end
  if tables.has(measures.columns, "stderr_cost") then
    add("mean_cost", measured.totals.x.m2, moments.furthest(measured.totals.x), NOISE * score.mean_cost)
  end
  for index, name in ipairs(measures.metrics) do
    local metric = measured.metrics[index]
    local negligible = math.max(NOISE * math.abs(metric.mean), ROUNDING * score.mean_cost)
    add("mean_" .. name, metric.m2, moments.furthest(metric), negligible)
  end
  if measured.inverse then
    add("inverse_ratio", measured.inverse.m2, moments.furthest(measured.inverse), NOISE * measured.inverse.mean)
  end
  for index, name in ipairs(measures.series or {}) do
    local widest = widest_index(measured.series[index], score.count)
    local negligible = math.max(NOISE * math.abs(widest.mean), ROUNDING * score.mean_cost)
    add("the series " .. name, widest.m2, moments.furthest(widest), negligible)
  end
  if measured.diff then
    sample = samples.of(about, tally, algorithm, measures.baseline)
    add("diff_ratio", measured.diff.m2, moments.furthest(measured.diff), NOISE * score.mean)
  end
  local to_baseline = measured.to_baseline
  if to_baseline then
    add("baseline_ratio", to_baseline.m2, moments.furthest(to_baseline), NOISE * to_baseline.mean)
  end
  return list
end

---@param spread Spread
---@return boolean
local function is_heavy(spread)
  local sample = spread.sample
  local limit = HEAVY_SHARE * math.max(1, HEAVY_SIZE / sample.size) ^ SMALL_SAMPLE_POWER
  return spread.furthest ^ 2 > limit * samples.m2(sample, spread.m2)
    and samples.spread(sample, spread.m2) > spread.negligible
end

---Where one column's tail is heavy.
---@class HeavyColumn
---@field column string
---@field algorithms string[]
---@field cells integer[]

---@param plan Plan
---@param tallies table<integer, Tally>
---@return HeavyColumn[]
local function heavy_columns(plan, tallies)
  local list, by_column, named = {}, {}, {}
  ---@type fun(column: string, cell: integer, name: string)
  local function add(column, cell, name)
    if not by_column[column] then
      by_column[column] = { column = column, algorithms = {}, cells = {} }
      named[column] = {}
      table.insert(list, by_column[column])
    end
    local heavy = by_column[column]
    if heavy.cells[#heavy.cells] ~= cell then
      table.insert(heavy.cells, cell)
    end
    if not named[column][name] then
      named[column][name] = true
      table.insert(heavy.algorithms, name)
    end
  end
  for cell, about in ipairs(plan.cells) do
    local tally = tallies[cell]
    for algorithm, score in ipairs(tally and Tally.scores(tally) or {}) do
      for _, spread in ipairs(spreads_of(plan, about, tally, algorithm, score)) do
        if is_heavy(spread) then
          add(spread.column, cell, about.algorithms[algorithm])
        end
      end
    end
  end
  return list
end

---@param names string[]
---@return string
local function listed(names)
  return format.visible(format.some_of(names, MAX_NAMED, ", "))
end

---@param plan Plan
---@param heavy HeavyColumn
---@param columns string[] # all that are heavy in the same places
---@return string
local function warning_of(plan, heavy, columns)
  local first = heavy.cells[1]
  local where = grid.context(plan.axes, first)
  if #heavy.cells > 1 then
    where = (" in %d of %d cells, from the first%s on"):format(#heavy.cells, #plan.cells, where)
  end
  local cure = (plan.cells[first].rows or 1) > 1 and "more data" or "more trials"
  if tables.has(columns, "mean_ratio") then
    cure = cure .. ", or report a percentile"
  end
  return WARNING:format(listed(heavy.algorithms), where, listed(columns), cure)
end

---@param plan Plan
---@param tallies table<integer, Tally> # of the cells that are finished
---@return string[] # columns that are heavy for the same algorithms and cells share one
return function(plan, tallies)
  local groups, by_key = {}, {}
  for _, heavy in ipairs(heavy_columns(plan, tallies)) do
    local key = table.concat(heavy.cells, " ") .. "\0" .. table.concat(heavy.algorithms, "\0")
    if not by_key[key] then
      by_key[key] = { heavy = heavy, columns = {} }
      table.insert(groups, by_key[key])
    end
    table.insert(by_key[key].columns, heavy.column)
  end
  local warnings = {}
  for index, group in ipairs(groups) do
    warnings[index] = warning_of(plan, group.heavy, group.columns)
  end
  return warnings
end
