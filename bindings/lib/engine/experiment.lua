-- What a script returns: hunch.experiment and hunch.figure, checked as they are declared.
local chart = require "lib.plot.chart"
local check = require "lib.base.check"
local format = require "lib.base.format"
local limits = require "lib.base.limits"
local native = require "native"
local rows = require "lib.engine.rows"
local tables = require "lib.base.tables"

local experiment = {}

---@class Declared
---@field kind "experiment"|"figure"
---@field params table<string, any>
---@field sweep table<string, (number|string|boolean)[]>
---@field trials? integer
---@field seed integer
---@field scenario? fun(p: table): hunch.Scenario
---@field curves? hunch.Curve[]|fun(p: table): hunch.Curve[]
---@field plot table
---@field place string

---@type table<table, Declared>
local records = setmetatable({}, { __mode = "k" })

---@param value any
---@return Declared?
function experiment.record(value)
  return records[value]
end

---@param where string
---@param key string
---@param list any
---@return (number|string|boolean)[]
function experiment.axis(where, key, list)
  for _, column in ipairs(rows.COLUMNS) do
    if key:lower() == column then
      check.fail("%s: the swept key '%s' is named like a result column; give it another name", where, key)
    end
  end
  local name, copy = "sweep." .. key, {}
  for index, value in ipairs(check.array(where, name, native.is_vec(list) and list:totable() or list)) do
    local ok = check.is_finite(value)
      or type(value) == "boolean"
      or (type(value) == "string" and utf8.len(value) and not value:find "\0")
    copy[index] = value
    check.that(ok, where, ok or ("%s[%d]"):format(name, index), "a finite number, text or a boolean", value)
  end
  return copy
end

---@param where string
---@param spec table
---@return table<string, any>
local function read_params(where, spec)
  check.optional(where, spec, "table", "params")
  for _, key in ipairs(format.sorted_keys(spec.params or {})) do
    check.text(where, "each key of params", key)
    if type(spec.params[key]) == "number" then
      check.finite(where, "params." .. key, spec.params[key])
    end
  end
  return tables.copy(spec.params or {})
end

---@param declared Declared
---@param key string
---@return boolean
function experiment.declares(declared, key)
  return declared.params[key] ~= nil or declared.sweep[key] ~= nil
end

---@param declared Declared
---@return string[] # the keys of params and sweep
function experiment.keys(declared)
  local all = tables.copy(declared.params)
  for key in pairs(declared.sweep) do
    all[key] = true
  end
  return format.sorted_keys(all)
end

---@param given table<string, any>
---@return table # the `p` of a callback; a key that was never declared is an error
function experiment.parameters(given)
  return setmetatable(tables.deep_copy(given), {
    __index = function(_, key)
      check.fail("p.%s is not in params or sweep; %s", tostring(key), check.suggest(key, format.sorted_keys(given)))
    end,
  })
end

---@param record table
---@param methods? table
---@return table
local function publish(record, methods)
  local name = "hunch." .. record.kind
  local object = setmetatable({}, { __name = name, __metatable = name, __index = methods })
  records[object], record.place = record, native.place()
  return object
end

---@param spec hunch.ExperimentSpec
---@return hunch.Experiment
function experiment.new(spec)
  local where = "hunch.experiment"
  check.keys(where, spec, { "params", "sweep", "trials", "seed", "scenario", "plot" })
  check.optional(where, spec, "table", "sweep", "plot")
  local record = {
    kind = "experiment",
    params = read_params(where, spec),
    sweep = {},
    trials = spec.trials ~= nil and check.whole(where, "trials", spec.trials, 1, limits.trials) or nil,
    seed = check.seed(where, spec.seed),
    scenario = check.that(
      type(spec.scenario) == "function",
      where,
      "scenario",
      "a function(p) that returns a scenario",
      spec.scenario
    ),
  }
  for _, key in ipairs(format.sorted_keys(spec.sweep or {})) do
    if record.params[check.text(where, "each key of sweep", key)] ~= nil then
      check.fail("%s: '%s' is in both params and sweep; keep it in one", where, key)
    end
    record.sweep[key] = experiment.axis(where, key, spec.sweep[key])
  end
  local plot = spec.plot or {}
  record.plot = chart.options("plot", plot, "x", "y", "curves")
  if plot.x ~= nil and not experiment.declares(record, plot.x) then
    check.fail(
      "plot: x is '%s', which is not in params or sweep; %s",
      tostring(plot.x),
      check.suggest(plot.x, experiment.keys(record))
    )
  end
  record.plot.x = plot.x
  record.plot.y = plot.y ~= nil and check.choice("plot", "y", plot.y, rows.PLOTTABLE) or nil
  record.plot.curves = plot.curves ~= nil and chart.curves("plot", plot.curves) or nil
  return publish(record)
end

---@param declared Declared
---@param params table<string, any>
---@return Chart
function experiment.chart_of_figure(declared, params)
  local curves = declared.curves
  if type(curves) == "function" then
    curves = chart.curves("hunch.figure", curves(experiment.parameters(params)))
  end
  return chart.new(declared.plot, { { curves = curves } })
end

local figure_methods = check.public {
  ---@param self hunch.Figure
  ---@param folder string
  ---@return boolean? drawn
  ---@return string? why_not
  save = function(self, folder)
    local declared = records[self]
    check.that(declared and declared.curves, "figure:save", "self", "a figure (a method is called with a colon)", self)
    check.text("figure:save", "the folder", folder)
    local drawing = experiment.chart_of_figure(declared, declared.params)
    require("lib.base.files").make_folders(folder)
    return require "lib.plot.draw"(drawing, folder)
  end,
}

---@param spec hunch.FigureSpec
---@return hunch.Figure
function experiment.figure(spec)
  local where = "hunch.figure"
  local plot = chart.options(where, spec, "params", "curves")
  local curves = type(spec.curves) == "function" and spec.curves or chart.curves(where, spec.curves)
  return publish(
    { kind = "figure", params = read_params(where, spec), sweep = {}, seed = 1, curves = curves, plot = plot },
    figure_methods
  )
end

return experiment
