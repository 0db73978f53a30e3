-- The log that a command line names, as aligned columns. Nothing here knows any problem.
local Fault = require "lib.base.fault"
local console = require "runner.console"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local load_log = require "readers.load"
local log_units = require "runner.log_units"
local native = require "native"
local request = require "readers.request"
local time_column = require "readers.time_column"
local unit_flag = require "runner.unit"
local words = require "runner.words"

local log_columns = {}

local RECORDED_FLAGS =
  { "actual", "predicted", "time", "sum", "fill", "input_format", "delimiter", "decimal", "encoding", "header", "skip" }

---@class ExtraColumn
---@field column string # by name or number
---@field is_time? boolean # when the row happened; divided by --unit, but never rounded
---@field domain? string

---@class LogNeeds
---@field domain "whole"|"positive" # of the actual values
---@field row string # what a row is called
---@field series? boolean # the rows are consecutive periods
---@field ordered? boolean # the order of the rows matters
---@field extra? table<string, ExtraColumn>

---@class LogColumns
---@field actual hunch.vec
---@field predicted hunch.vec
---@field extra table<string, hunch.vec>
---@field unit? number
---@field params table # the reading flags, for the manifest
---@field submit_column? string
---@field in_seconds boolean # before --unit divides them
---@field warnings string[]

---@param option string
---@param value? string
---@return string
local function spell(option, value)
  local flag = option == "format" and "--input-format" or "--" .. option
  return value and flag .. " " .. format.shell(value) or flag
end

---@param texts? string[]
---@return Condition[]
local function conditions_of(texts)
  local conditions = {}
  for index, text in ipairs(texts or {}) do
    conditions[index] = request.parse_condition(text) or console.misuse("--where takes COL=VALUE, got '%s'", text)
  end
  return conditions
end

---@param text? string
---@return string?
local function delimiter_of(text)
  if text == "tab" or text == "\\t" then
    return "\t"
  elseif text and not request.is_delimiter(text) then
    console.misuse("--delimiter must be tab, or %s; got '%s'", request.DELIMITER_RULE, format.visible(text))
  end
  return text
end

---@param options table
---@param needs LogNeeds
---@param lag? integer
---@param in_seconds? boolean
---@return Request
local function request_of(options, needs, lag, in_seconds)
  if options.file == "" then
    console.misuse "FILE must be a file name, or - for stdin"
  elseif options.decimal and options.decimal ~= "." and options.decimal ~= "," then
    console.misuse("--decimal must be . or , but got '%s'", format.visible(options.decimal))
  end
  local columns = { actual = options.actual }
  if not lag then
    columns.predicted = options.predicted
  end
  local timed_by
  for name, extra in pairs(needs.extra or {}) do
    columns[name] = extra.column
    if extra.is_time then
      timed_by = name
    end
  end
  return {
    columns = columns,
    format = options.input_format,
    delimiter = delimiter_of(options.delimiter),
    decimal = options.decimal,
    encoding = options.encoding,
    header = options.header and options.header == "yes",
    skip = words.whole("--skip", options.skip, 0, request.MOST_SKIPPED) or 0,
    where = conditions_of(options.where),
    time = options.time,
    timed_by = timed_by,
    sum = options.sum,
    fill = options.fill,
    series = needs.series,
    ordered = needs.ordered or lag ~= nil,
    positive = needs.domain == "positive" and "actual" or nil,
    length = not needs.series and "actual" or nil,
    converts_times = not needs.series,
    in_seconds = in_seconds,
    spell = spell,
  }
end

---@param path string
---@param wanted Request
---@return Log
---@return table<string, Column> # by what each was wanted as
local function read(path, wanted)
  local ok, log = pcall(load_log, path, wanted)
  if Fault.is(log, "no_column") and log.key then
    console.fail("%s (choose with --%s)", log.message, log.key)
  elseif not ok then
    error(log, 0)
  end
  local columns = {}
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
  local value = column.content[bad]
  local cure = ""
  if domain == "whole" and value > 0 and value == values[bad] then
    cure = "; --unit U divides by U and rounds up, so --unit 1 just rounds up"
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
  if options.where and #options.where > 0 then
    params.where = options.where
  end
  return params
end

---@param options table
---@param needs LogNeeds
---@return LogColumns
function log_columns.load(options, needs)
  local unit, is_duration = unit_flag.parse(options.unit)
  local lag = words.whole("--predicted lag:N", options.predicted:match "^lag:(.*)", 1, native.max_length)
  local log, columns = read(options.file, request_of(options, needs, lag, is_duration))
  local actual = unit_flag.apply(columns.actual.content, unit, needs.domain)
  check_domain(log, columns.actual, actual, needs.domain)
  if log.count == 0 then
    log:fail "there are no usable rows"
  elseif lag and log.count <= lag then
    log:fail("%s %s too few for a lag of %d", format.count(log.count, "row"), log.count == 1 and "is" or "are", lag)
  end

  local loaded = {
    actual = actual,
    extra = {},
    unit = unit,
    params = params_of(options, unit),
    submit_column = time_column.submit_name(log),
    in_seconds = columns.actual.per_second == 1,
    warnings = log.warnings,
  }
  if lag then
    loaded.actual = actual:slice(lag + 1)
    loaded.predicted = actual:slice(1, log.count - lag)
  else
    loaded.predicted = unit_flag.apply(columns.predicted.content, unit, needs.domain)
    check_domain(log, columns.predicted, loaded.predicted, "real")
  end
  local moments = {}
  for name, extra in pairs(needs.extra or {}) do
    local values = columns[name].content
    if extra.is_time then
      values = unit_flag.apply(values, unit)
      table.insert(moments, columns[name])
    end
    check_domain(log, columns[name], values, extra.domain or "real")
    loaded.extra[name] = lag and values:slice(lag + 1) or values
  end
  log_units.note(log, { columns.actual, columns.predicted }, moments, { unit = options.unit })
  console.say("%s: %s, read as %s", log.name, format.count(#loaded.actual, needs.row), log.layout.format)
  return loaded
end

return log_columns
