-- Checks and copies what a script says of its figure. The copy is plain data, which the store keeps.
local check = require "lib.base.check"
local columns = require "lib.plot.columns"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local options = {}

---@class PlotOptions: hunch.Axes
---@field kind? "line"|"cdf"|"heatmap"|"series"
---@field x? string
---@field y? string
---@field curves? Curve[]
---@field curves_by? string
---@field band? number[]

-- The options that every figure has.
local COMMON = { "title", "xlabel", "ylabel", "logx", "logy", "xrange", "yrange", "size" }

local KINDS = { "line", "cdf", "heatmap", "series" }
local LEAST_INCHES, MOST_INCHES = 1, 40
local LEAST_BAND = 1e-5 -- so that its two columns have different names

---@param where string
---@param key "xrange"|"yrange"
---@param given any
---@param log? boolean
---@return number[]
local function read_range(where, key, given, log)
  local range = domains.list(where, key, given, "real"):totable()
  check.that(#range == 2 and range[1] < range[2], where, key, "{ low, high }", given)
  if log then
    check.that(range[1] >= 0, where, key .. "[1]", "at least 0 on a log axis", given[1])
  end
  return range
end

---@param where string
---@param given any
---@return number[]
local function read_size(where, given)
  local size = domains.list(where, "size", given, "real"):totable()
  check.that(#size == 2, where, "size", "{ width, height } in inches", given)
  local rule = ("from %d to %d inches"):format(LEAST_INCHES, MOST_INCHES)
  for index, inches in ipairs(size) do
    check.that(inches >= LEAST_INCHES and inches <= MOST_INCHES, where, ("size[%d]"):format(index), rule, given[index])
  end
  return size
end

---@param where string
---@param spec any
---@param others string[] # further keys that `spec` may have, which are left to the caller
---@return PlotOptions
function options.common(where, spec, others)
  check.keys(where, spec, tables.extend(tables.copy(others), COMMON))
  check.optional(where, spec, "boolean", "logx", "logy")
  local copy = { logx = spec.logx, logy = spec.logy }
  for _, key in ipairs { "title", "xlabel", "ylabel" } do
    if spec[key] ~= nil and spec[key] ~= "" then
      check.text(where, key, spec[key])
    end
    copy[key] = spec[key]
  end
  for _, axis in ipairs { "x", "y" } do
    local key = axis .. "range"
    if spec[key] ~= nil then
      copy[key] = read_range(where, key, spec[key], spec["log" .. axis])
    end
  end
  if spec.size ~= nil then
    copy.size = read_size(where, spec.size)
  end
  return copy
end

---@param where string
---@param list any
---@return Curve[]
function options.curves(where, list)
  local curves = {}
  for index, spec in ipairs(check.array(where, "curves", list)) do
    local here = ("%s: curves[%d]"):format(where, index)
    check.keys(here, spec, { "name", "x", "y", "style" })
    local x = domains.list(here, "x", spec.x, "real")
    local y = domains.list(here, "y", spec.y, "real")
    if #x ~= #y or #x == 0 then
      check.fail("%s: x and y must be of one length, and not empty; got %d and %d", here, #x, #y)
    end
    if spec.style ~= nil then
      check.choice(here, "style", spec.style, { "line", "points" })
    end
    curves[index] = { name = check.text(here, "name", spec.name), x = x:totable(), y = y:totable(), style = spec.style }
  end
  return curves
end

---@param where string
---@param plot PlotOptions
---@param given any
---@return number[]
local function read_band(where, plot, given)
  local band = domains.list(where, "band", given, "real"):totable()
  if #band ~= 2 or band[1] < 0 or band[2] - band[1] < LEAST_BAND or band[2] > 100 then
    check.fail("%s: band must be two percentiles from 0 to 100, the lower first, such as { 5, 95 }", where)
  elseif (plot.kind or "line") ~= "line" then
    check.fail('%s: only kind = "line" has a band of percentiles; leave band out', where)
  end
  return band
end

---@param where string
---@param plot PlotOptions
---@param given any
---@return string
local function read_curves_by(where, plot, given)
  local key = check.text(where, "curves_by", given)
  if plot.kind == "heatmap" then
    check.fail("%s: a heat map has no curves; leave curves_by out", where)
  elseif (plot.kind or "line") == "line" and (key == plot.x or key == plot.y) then
    check.fail("%s: '%s' is both an axis and curves_by; name two different keys", where, key)
  end
  return key
end

---@param spec any # an experiment's `plot`
---@return PlotOptions
function options.of_experiment(spec)
  local where = "plot"
  if spec == nil then
    return {}
  end
  local plot = options.common(where, spec, { "x", "y", "kind", "curves", "curves_by", "band" })
  if spec.kind ~= nil then
    plot.kind = check.choice(where, "kind", spec.kind, KINDS)
  end
  for _, axis in ipairs { "x", "y" } do
    if spec[axis] ~= nil then
      plot[axis] = check.text(where, axis, spec[axis])
      if plot.kind == "cdf" and axis == "y" then
        check.fail("%s: a CDF has the ratio or a metric across and the share of trials up; leave y out", where)
      elseif plot.kind == "series" and axis == "x" then
        check.fail("%s: a series has its index across; leave x out, and name the axis with xlabel", where)
      end
    end
  end
  if spec.curves ~= nil then
    plot.curves = options.curves(where, spec.curves)
  end
  if spec.curves_by ~= nil then
    plot.curves_by = read_curves_by(where, plot, spec.curves_by)
  end
  if spec.band ~= nil then
    plot.band = read_band(where, plot, spec.band)
  end
  return plot
end

---@param plot PlotOptions
---@return { axis: "x"|"y", name: string }[] # the keys and result columns that it names
function options.columns(plot)
  local list = {}
  if plot.kind ~= "series" and plot.kind ~= "cdf" then
    for _, axis in ipairs { "x", "y" } do
      if plot[axis] then
        table.insert(list, { axis = axis, name = plot[axis] })
      end
    end
  end
  return list
end

---@param plot PlotOptions
---@return string? # the metric of its CDF or its band; nil if that is of the ratio, or it has neither
function options.distribution_metric(plot)
  if plot.kind == "cdf" then
    return plot.x
  elseif plot.band and plot.y and plot.y ~= "mean_ratio" then
    return plot.y:match "^mean_(.*)"
  end
end

---@param plot PlotOptions
---@return string[]? # the result columns at the two edges of its band, such as p5_ratio and p95_ratio
function options.band_columns(plot)
  if not plot.band then
    return nil
  end
  local names = {}
  for side, percentile in ipairs(plot.band) do
    local digits = format.fixed("%.6f", math.abs(percentile)):gsub("%.?0+$", "")
    names[side] = ("p%s_%s"):format(digits, options.distribution_metric(plot) or "ratio")
  end
  return names
end

---@param plot PlotOptions
---@param metrics table<string, function>
local function check_distribution(plot, metrics)
  local metric = options.distribution_metric(plot)
  if metrics[metric] then
    return
  elseif plot.kind == "cdf" and metric then
    local cure = "add it to metrics, or leave x out for the ratio"
    if next(metrics) then
      cure = check.suggest(metric, format.sorted_keys(metrics))
    end
    check.fail("plot: x of a CDF must be a metric, and '%s' is not; %s", metric, cure)
  elseif plot.band and plot.y and plot.y ~= "mean_ratio" and not plot.y:find "^p[%d.]+_ratio$" then
    check.fail("plot: with a band, y must be mean_ratio, pN_ratio or the mean_NAME of a metric, got '%s'", plot.y)
  end
end

---@param plot PlotOptions
---@param series table<string, function>
local function check_series(plot, series)
  local names = format.sorted_keys(series)
  if #names == 0 then
    check.fail "plot: there is no series to plot; add series = { NAME = function(trial) ... end }"
  elseif not plot.y and #names > 1 then
    check.fail("plot: y must name the series to plot: one of %s", format.visible(table.concat(names, ", ")))
  elseif plot.y and not series[plot.y] then
    check.fail("plot: y: '%s' is not a series; %s", plot.y, check.suggest(plot.y, names))
  end
end

---Refuses a figure of something that the experiment does not have.
---@param plot PlotOptions
---@param declared { metrics: table<string, function>?, series: table<string, function>? }
---@param keys string[] # of its params and its sweep
function options.check_names(plot, declared, keys)
  if plot.curves_by and not tables.has(keys, plot.curves_by) then
    local cure = check.suggest(plot.curves_by, keys)
    check.fail("plot: curves_by: '%s' is not in params or sweep; %s", plot.curves_by, cure)
  end
  check_distribution(plot, declared.metrics or {})
  if plot.kind == "series" then
    check_series(plot, declared.series or {})
  end
end

---@param plot PlotOptions
---@param axes Axis[]
---@return string? # why this sweep cannot give the figure
local function objection(plot, axes)
  local keys, swept = {}, {}
  for index, axis in ipairs(axes) do
    keys[index] = axis.key
    swept[axis.key] = true
  end
  if plot.kind == "heatmap" then
    if #axes < 2 then
      local found = #axes == 0 and "nothing is swept" or ("only '%s' is swept"):format(keys[1])
      return ("a heat map needs two swept keys, and %s; add a key to sweep, or use kind = \"line\""):format(found)
    elseif plot.x and not swept[plot.x] then
      return ("x of a heat map must be a swept key, got '%s'; the keys are %s"):format(plot.x, table.concat(keys, ", "))
    elseif plot.x and plot.x == plot.y then
      return ("x and y of a heat map are both '%s'; name two different keys"):format(plot.x)
    elseif plot.y == "algorithm" then
      return "y of a heat map cannot be 'algorithm', since each has a panel; name a swept key or a column of numbers"
    end
  end
  if plot.kind ~= "series" and plot.y and not swept[plot.y] and not columns.is_result(plot.y) then
    return ("y is '%s', which is not swept; sweep it, or name a result column such as mean_ratio"):format(plot.y)
  end
end

---Refuses a figure that the sweep, as the command line has left it, cannot give.
---@param plot PlotOptions
---@param axes Axis[]
---@param place string
function options.check(plot, axes, place)
  local reason = objection(plot, axes)
  if reason then
    raise("%splot: %s", place, reason)
  end
end

return options
