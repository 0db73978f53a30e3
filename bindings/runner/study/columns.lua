-- The log that a command line names, as aligned columns. Nothing here knows any problem.
local advice = require "runner.study.advice"
local console = require "runner.output.console"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local load_log = require "lib.logs.load"
local log_units = require "runner.study.units"
local native = require "native"
local request_of = require "runner.study.request"
local time_column = require "lib.logs.columns.time_column"
local unit_flag = require "runner.args.unit"

local log_columns = {}

local RECORDED_FLAGS = {
  "actual",
  "predicted",
  "end",
  "time",
  "every",
  "sum",
  "fill",
  "input_format",
  "delimiter",
  "decimal",
  "encoding",
  "header",
  "skip",
}

---@class ExtraColumn
---@field column string # by name or number
---@field is_time? boolean # when the row happened; divided by --unit, but never rounded
---@field domain? string

---@class LogNeeds
---@field domain Domain # of the actual values
---@field row string # what a row is called
---@field series? boolean # the rows are consecutive periods
---@field ordered? boolean # the order of the rows matters
---@field rows_are_trials? boolean # their order then matters to the intervals
---@field ends? boolean # when each row ended matters, where the log tells it
---@field seconds_for? string # a flag that is in seconds, so that the columns must be too
---@field extra? table<string, ExtraColumn>

---@class LogColumns
---@field actual hunch.vec
---@field predicted? hunch.vec
---@field rounded? boolean # --unit rounded some actual value up
---@field row string # what a row is called
---@field period? number # of a series, in seconds
---@field predicts_from_past? boolean
---@field sees_future? boolean
---@field starts? hunch.vec # of the rows, if their ends are known
---@field ends? hunch.vec
---@field extra table<string, hunch.vec>
---@field unit? number
---@field params table # the reading flags, for the manifest
---@field submit_column? string
---@field per_second? number # how many of the actual values make a second, before --unit divides them
---@field warnings string[]

---@param path string
---@param wanted Request
---@return Log
---@return table<string, Column> # by what each was wanted as
local function read(path, wanted)
  local log, columns = load_log(path, wanted), {}
  for _, column in ipairs(log.columns) do
    for _, key in ipairs(column.keys) do
      columns[key] = column
    end
  end
  return log, columns
end

---@param log Log
---@param column Column
---@param values hunch.vec # the column's, in the unit
---@param domain string
local function check_domain(log, column, values, domain)
  local bad = native.find_outside(values, domain)
  if not bad then
    return
  end
  local value = column.content[bad] --[[@as number]]
  local cure = ""
  if domain == "whole" and value > 0 and value == values[bad] then
    cure = "; --unit U divides by U and rounds up, so --unit 1 just rounds up"
    if not log.request.series then
      cure = cure .. ", and a --buy-cost with a unit, such as 30s, makes time continuous"
    end
  end
  log:fail_at(bad, "%s: '%s' must be %s%s", column.label, format.exact(value), domains.rules[domain], cure)
end

---@param options table
---@param unit? number
---@return table
local function params_of(options, unit)
  local params = { unit = unit }
  for _, flag in ipairs(RECORDED_FLAGS) do
    params[flag] = options[flag]
  end
  for _, flag in ipairs { "where", "by" } do
    if options[flag][1] then
      params[flag] = options[flag]
    end
  end
  return params
end

---@param log Log
---@param columns table<string, Column>
---@param needs LogNeeds
---@param loaded LogColumns # gains the further columns
---@return Column[] # those of them that are times
local function add_extra(log, columns, needs, loaded)
  local moments = {}
  for name, extra in pairs(needs.extra or {}) do
    local values = columns[name].content --[[@as hunch.vec]]
    if extra.is_time then
      values = unit_flag.apply(values, loaded.unit)
      table.insert(moments, columns[name])
    end
    check_domain(log, columns[name], values, extra.domain or "real")
    loaded.extra[name] = values
  end
  return moments
end

---@param options table
---@param needs LogNeeds
---@return LogColumns
function log_columns.load(options, needs)
  local unit, is_duration = unit_flag.parse(options.unit)
  local log, columns = read(options.file, request_of(options, needs, is_duration or needs.seconds_for ~= nil))
  if log.count == 0 then
    log:fail "there are no usable rows"
  end
  local period = (log.request.series or log.request.sum) and log.period or nil
  local loaded = {
    extra = {},
    unit = unit,
    params = params_of(options, unit),
    submit_column = time_column.submit_name(log),
    per_second = columns.actual.per_second,
    row = period and period.noun or needs.row,
    period = period and log.time.per_second and period.length / log.time.per_second,
    predicts_from_past = log.request.predict ~= nil,
    sees_future = log.sees_future,
    warnings = log.warnings,
  }
  if log.ends and log.time then
    loaded.starts = log.time.values
    loaded.ends = log.ends.values
  end
  loaded.actual, loaded.rounded = unit_flag.apply(columns.actual.content, unit, needs.domain)
  check_domain(log, columns.actual, loaded.actual, needs.domain)
  local lengths, predicted = { columns.actual }, columns.predicted
  if predicted then
    loaded.predicted = unit_flag.apply(predicted.content, unit, needs.domain)
    check_domain(log, predicted, loaded.predicted, "real")
  end
  if predicted and not predicted.is_derived then
    table.insert(lengths, predicted)
  end
  local moments = add_extra(log, columns, needs, loaded)
  local seconds_for = needs.seconds_for or (is_duration and "--unit " .. options.unit or nil)
  log_units.note(log, lengths, moments, { unit = options.unit, seconds_for = seconds_for })
  advice.give(log)
  console.say("%s: %s, read as %s", log.name, format.count(#loaded.actual, loaded.row), log.layout.format)
  return loaded
end

return log_columns
