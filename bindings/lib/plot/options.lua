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

-- The options that every figure has.
local COMMON = { "title", "xlabel", "ylabel", "logx", "logy", "xrange", "yrange", "size" }

local KINDS = { "line", "cdf", "heatmap", "series" }
local LEAST_INCHES, MOST_INCHES = 1, 40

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

---@param spec any # an experiment's `plot`
---@return PlotOptions
function options.of_experiment(spec)
  local where = "plot"
  if spec == nil then
    return {}
  end
  local plot = options.common(where, spec, { "x", "y", "kind", "curves" })
  if spec.kind ~= nil then
    plot.kind = check.choice(where, "kind", spec.kind, KINDS)
  end
  for _, axis in ipairs { "x", "y" } do
    if spec[axis] ~= nil then
      plot[axis] = check.text(where, axis, spec[axis])
      if plot.kind == "cdf" then
        check.fail("%s: a CDF has the ratio across and the share of trials up; leave %s out", where, axis)
      elseif plot.kind == "series" and axis == "x" then
        check.fail("%s: a series has its index across; leave x out, and name the axis with xlabel", where)
      end
    end
  end
  if spec.curves ~= nil then
    plot.curves = options.curves(where, spec.curves)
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

---Refuses a figure of something that the experiment does not measure.
---@param plot PlotOptions
---@param declared { metrics: table<string, function>?, series: table<string, function>? }
function options.check_names(plot, declared)
  local series = declared.series or {}
  local names = format.sorted_keys(series)
  if plot.kind ~= "series" then
    return
  elseif #names == 0 then
    check.fail "plot: there is no series to plot; add series = { NAME = function(trial) ... end }"
  elseif not plot.y and #names > 1 then
    check.fail("plot: y must name the series to plot: one of %s", format.visible(table.concat(names, ", ")))
  elseif plot.y and not series[plot.y] then
    check.fail("plot: y: '%s' is not a series; %s", plot.y, check.suggest(plot.y, names))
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
