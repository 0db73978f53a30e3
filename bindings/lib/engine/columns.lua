-- The columns of the results: those that every run has, and those that it asks for.
local check = require "lib.base.check"
local format = require "lib.base.format"
local plot_options = require "lib.plot.options"
local tables = require "lib.base.tables"

local columns = {}

columns.ALWAYS = {
  "algorithm",
  "trials",
  "mean_ratio",
  "stderr",
  "ci_low",
  "ci_high",
  "max_ratio",
  "mean_cost",
  "mean_opt",
  "mean_error",
}

---Those of `hunch trials`, after the swept keys and before the metrics.
columns.OF_TRIAL = { "trial", "algorithm", "cost", "opt", "ratio", "error" }

---Those of series.csv, after the swept keys.
columns.OF_SERIES = { "algorithm", "series", "index", "mean", "stderr" }

---What a run works out beyond its scores. It is plain data, which the store keeps.
---@class Measures
---@field columns string[] # those that are asked for, in order
---@field totals? boolean # the moments of the cost and OPT
---@field least? boolean # the least ratio
---@field sketch? boolean
---@field sketched_metric? integer # the one whose distribution the figure shows
---@field inverse? boolean # OPT over the cost
---@field to_baseline? boolean # the cost over the baseline's
---@field baseline? string
---@field metrics string[] # their names, in order
---@field series? string[] # likewise

---@class Wishes
---@field report? string[]
---@field metrics? table<string, function>
---@field series? table<string, function>
---@field baseline? string
---@field plot table
---@field goal "min"|"max"

---For each column that `report` may name: what must be tallied for it, and the columns that it brings.
local OFFERS = {
  total_ratio = { needs = "totals", columns = { "total_ratio", "stderr_total_ratio" } },
  stderr_cost = { needs = "totals", columns = { "stderr_cost" } },
  min_ratio = { needs = "least", columns = { "min_ratio" } },
}
OFFERS.stderr_total_ratio = OFFERS.total_ratio

---Offers whose names a metric may have too, as long as the run asks for only one of the two.
local RATIOS = {
  inverse_ratio = { needs = "inverse", columns = { "inverse_ratio", "stderr_inverse_ratio" } },
  baseline_ratio = { needs = "to_baseline", columns = { "baseline_ratio", "stderr_baseline_ratio" } },
}

local OF_BASELINE = { "diff_ratio", "stderr_diff_ratio" }

---@param column string
---@return number? # N, for a column pN_ratio
function columns.percentile(column)
  local digits = column:match "^p(%-?[%d.]+)_ratio$"
  return digits and tonumber(digits)
end

---@param column string
---@param metrics? table<string, function>
---@return { needs: string, columns: string[] }?
local function offer_of(column, metrics)
  local of_stderr = column:match "^stderr_(.*)"
  if columns.percentile(column) then
    return { needs = "sketch", columns = { column } }
  elseif RATIOS[of_stderr] and not (metrics and metrics[of_stderr]) then
    return RATIOS[of_stderr]
  end
  return OFFERS[column] or RATIOS[column]
end

---@return string[] # what `report` may name in any experiment, for people
function columns.offered()
  local names = tables.extend(format.sorted_keys(OFFERS), format.sorted_keys(RATIOS))
  return tables.extend(names, { "pN_ratio (as in p99_ratio)" })
end

---@param metrics string[]
---@return string[]
local function of_metrics(metrics)
  local list = {}
  for _, name in ipairs(metrics) do
    tables.extend(list, { "mean_" .. name, "stderr_" .. name })
  end
  return list
end

---@param column string
---@param wishes { metrics: table<string, function>?, baseline: string? }
---@param others? string[] # further names that would do
---@return string? # why there is no such column, to follow its name
function columns.objection(column, wishes, others)
  local percentile = columns.percentile(column)
  local offer = offer_of(column, wishes.metrics)
  if percentile then
    if percentile < 0 or percentile > 100 then
      return "is a percentile outside 0 to 100; write one such as p50_ratio or p99.9_ratio"
    end
    return nil
  elseif (tables.has(OF_BASELINE, column) or offer == RATIOS.baseline_ratio) and not wishes.baseline then
    return 'needs a baseline; add baseline = "NAME", or --baseline NAME'
  elseif offer then
    for _, name in ipairs(format.sorted_keys(wishes.metrics or {})) do
      if RATIOS[name:lower()] == offer then
        return ("would collide with the metric '%s'; give that another name, or use mean_%s"):format(name, name)
      end
    end
    return nil
  end
  local known = tables.extend(format.sorted_keys(OFFERS), OF_BASELINE)
  tables.extend(known, of_metrics(format.sorted_keys(wishes.metrics or {})))
  tables.extend(known, format.sorted_keys(RATIOS))
  tables.extend(known, columns.ALWAYS)
  tables.extend(known, others or {})
  if not tables.has(known, column) then
    local series = wishes.series or {}
    local name = series[column] and column or column:match "^mean_(.*)"
    if series[name] then
      return ('is a series, and not a result column; plot it with kind = "series", y = "%s"'):format(name)
    end
    table.insert(known, 1, "p99_ratio")
    table.insert(known, 1, "p50_ratio")
    local what = others and "in params or sweep, nor a result column" or "a result column"
    return ("is not %s; %s"):format(what, check.suggest(column, known))
  end
end

---@param measures Measures
---@param column string
---@param metrics? table<string, function>
local function ask_for(measures, column, metrics)
  local offer = offer_of(column, metrics)
  if offer then
    measures[offer.needs] = true
    for _, each in ipairs(offer.columns) do
      if not tables.has(measures.columns, each) then
        table.insert(measures.columns, each)
      end
    end
  end
end

---@param wishes Wishes # whose columns have been checked
---@param is_key fun(name: string): boolean # whether it is in params or sweep
---@return Measures? # nil if the scores are enough
function columns.measures(wishes, is_key)
  local measures = { columns = {}, metrics = format.sorted_keys(wishes.metrics or {}), baseline = wishes.baseline }
  for _, column in ipairs(wishes.report or {}) do
    ask_for(measures, column, wishes.metrics)
  end
  if wishes.goal == "max" then
    ask_for(measures, "min_ratio")
  end
  for _, column in ipairs(plot_options.columns(wishes.plot)) do
    if not is_key(column.name) then
      ask_for(measures, column.name, wishes.metrics)
    end
  end
  measures.series = wishes.series and format.sorted_keys(wishes.series)
  local metric, band = plot_options.distribution_metric(wishes.plot), plot_options.band_columns(wishes.plot)
  for index, name in ipairs(measures.metrics) do
    if name == metric then
      measures.sketched_metric = index
    end
  end
  if not metric and (band or wishes.plot.kind == "cdf") then
    measures.sketch = true
    for _, column in ipairs(band or {}) do
      ask_for(measures, column)
    end
  end
  tables.extend(measures.columns, of_metrics(measures.metrics))
  if metric and band then
    tables.extend(measures.columns, band)
  end
  if wishes.baseline then
    tables.extend(measures.columns, OF_BASELINE)
  end
  if #measures.columns > 0 or measures.sketch or measures.series then
    return measures
  end
end

---@param axes Axis[]
---@param ... string[] # lists of columns
---@return string[] # the swept keys, then those
function columns.after_keys(axes, ...)
  local list = {}
  for index, axis in ipairs(axes) do
    list[index] = axis.key
  end
  for _, more in ipairs { ... } do
    tables.extend(list, more)
  end
  return list
end

---Many programs that read a CSV ignore the case of its header, so this does too.
---@param axes Axis[]
---@param list string[]
---@return string? # a swept key that has the name of one of these columns
function columns.clashing_key(axes, list)
  for _, axis in ipairs(axes) do
    for _, column in ipairs(list) do
      if axis.key:lower() == column:lower() then
        return axis.key
      end
    end
  end
end

---@param name string
---@param other_metrics string[]
---@return string? # a column that a metric of this name would stand in the place of
function columns.taken_by(name, other_metrics)
  local taken = tables.extend(format.sorted_keys(OFFERS), OF_BASELINE)
  tables.extend(taken, columns.ALWAYS)
  tables.extend(taken, of_metrics(other_metrics))
  for _, column in ipairs(of_metrics { name }) do
    for _, other in ipairs(taken) do
      if column:lower() == other:lower() then
        return other
      end
    end
  end
  return tables.has(columns.OF_TRIAL, name:lower()) and name or nil
end

return columns
