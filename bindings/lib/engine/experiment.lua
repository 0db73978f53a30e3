-- What a script returns: hunch.experiment and hunch.figure, checked as they are declared.
local callbacks = require "lib.model.callbacks"
local check = require "lib.base.check"
local columns = require "lib.engine.columns"
local format = require "lib.base.format"
local limits = require "lib.base.limits"
local native = require "native"
local plot_options = require "lib.plot.options"
local tables = require "lib.base.tables"

local experiment = {}

---@type Declared?
experiment.latest = nil

local KEYS = { "params", "sweep", "trials", "seed", "scenario", "report", "metrics", "series", "baseline", "plot" }

---@class Declared
---@field kind "experiment"|"figure"
---@field params table<string, any>
---@field sweep table<string, (number|string|boolean)[]>
---@field trials? integer
---@field seed integer
---@field scenario? fun(p: table): hunch.Scenario
---@field curves? hunch.Curve[]|fun(p: table): hunch.Curve[]
---@field report? string[]
---@field metrics? table<string, fun(trial: hunch.Trial): number>
---@field series? table<string, fun(trial: hunch.Trial): hunch.List>
---@field baseline? string
---@field plot PlotOptions
---@field place string
---@field used? boolean # it has been run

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
  if tables.has(columns.ALWAYS, key:lower()) then
    check.fail("%s: the swept key '%s' is named like a result column; give it another name", where, key)
  end
  if native.is_vec(list) then
    list = list:totable()
  end
  local name, copy = "sweep." .. key, {}
  for index, value in ipairs(check.array(where, name, list)) do
    local is_text = type(value) == "string" and utf8.len(value) and not value:find "\0"
    if not (is_text or check.is_finite(value) or type(value) == "boolean") then
      check.that(false, where, ("%s[%d]"):format(name, index), "a finite number, text or a boolean", value)
    end
    copy[index] = value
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
  record.place = native.place()
  records[object] = record
  return object
end

---@param where string
---@param spec table
---@return string[]? report
---@return string? baseline
function experiment.read_wishes(where, spec)
  local report, baseline = nil, spec.baseline
  if spec.report ~= nil then
    check.that(type(spec.report) == "table", where, "report", 'a list, such as { "p99_ratio" }', spec.report)
    report = {}
  end
  if report and next(spec.report) then
    for index, column in ipairs(check.array(where, "report", spec.report)) do
      report[index] = check.text(where, ("report[%d]"):format(index), column)
    end
    check.whole(where, "the number of columns in report", #report, 1, limits.measures)
  end
  if getmetatable(baseline) == "hunch.algorithm" then
    baseline = baseline.name
  elseif baseline ~= nil then
    check.text(where, "baseline", baseline)
  end
  return report, baseline
end

---@param where string
---@param given? table
---@return table<string, function>? # nil if there are none
local function read_metrics(where, given)
  local names = {}
  local sorted = format.sorted_keys(given or {})
  check.whole(where, "the number of metrics", #sorted, 0, limits.measures)
  for _, name in ipairs(sorted) do
    check.that(type(name) == "string", where, "metrics", "a table of NAME = function(trial)", given[name])
    callbacks.read(where, "metrics." .. check.text(where, "a metric's name", name), given[name])
    local column = columns.taken_by(name, names)
    if column then
      check.fail("%s: the metric '%s' would collide with the column %s; give it another name", where, name, column)
    end
    table.insert(names, name)
  end
  return #names > 0 and tables.copy(given) or nil
end

---@param where string
---@param given? table
---@return table<string, function>? # nil if there are none
local function read_series(where, given)
  local names = format.sorted_keys(given or {})
  check.whole(where, "the number of series", #names, 0, limits.measures)
  for _, name in ipairs(names) do
    check.that(type(name) == "string", where, "series", "a table of NAME = function(trial)", given[name])
    if callbacks.read(where, "series." .. check.text(where, "the name of a series", name), given[name]).vectorized then
      check.fail("%s: series.%s cannot be vectorized; give a plain function(trial) that returns a list", where, name)
    end
  end
  return #names > 0 and tables.copy(given) or nil
end

---@param spec hunch.ExperimentSpec
---@return hunch.Experiment
function experiment.new(spec)
  local where = "hunch.experiment"
  check.keys(where, spec, KEYS)
  check.optional(where, spec, "table", "sweep", "plot", "metrics", "series")
  local record = { kind = "experiment", params = read_params(where, spec), sweep = {}, scenario = spec.scenario }
  if spec.trials ~= nil then
    record.trials = check.whole(where, "trials", spec.trials, 1, limits.trials)
  end
  record.seed = check.seed(where, spec.seed)
  local is_function = type(spec.scenario) == "function"
  check.that(is_function, where, "scenario", "a function(p) that returns a scenario", spec.scenario)
  for _, key in ipairs(format.sorted_keys(spec.sweep or {})) do
    if record.params[check.text(where, "each key of sweep", key)] ~= nil then
      check.fail("%s: '%s' is in both params and sweep; keep it in one", where, key)
    end
    record.sweep[key] = experiment.axis(where, key, spec.sweep[key])
  end
  record.report, record.baseline = experiment.read_wishes(where, spec)
  record.metrics = read_metrics(where, spec.metrics)
  record.series = read_series(where, spec.series)
  record.plot = plot_options.of_experiment(spec.plot)
  plot_options.check_names(record.plot, record, experiment.keys(record))
  experiment.latest = record
  return publish(record)
end

---@param declared Declared
---@param params table<string, any>
---@return Chart
function experiment.chart_of_figure(declared, params)
  local curves = declared.curves
  if type(curves) == "function" then
    curves = plot_options.curves("hunch.figure", curves(experiment.parameters(params)))
  end
  return require("lib.plot.chart").new(declared.plot, { { curves = curves } })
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
    return require "lib.plot.save"(drawing, folder)
  end,
}

---@param spec hunch.FigureSpec
---@return hunch.Figure
function experiment.figure(spec)
  local where = "hunch.figure"
  local record = { kind = "figure", sweep = {}, seed = 1 }
  record.plot = plot_options.common(where, spec, { "params", "curves" })
  record.params = read_params(where, spec)
  record.curves = spec.curves
  if type(spec.curves) ~= "function" then
    record.curves = plot_options.curves(where, spec.curves)
  end
  return publish(record, figure_methods)
end

return experiment
