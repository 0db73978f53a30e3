-- The log that a command line names, as aligned columns. Nothing here knows any problem.
local console = require "runner.console"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local native = require "native"
local read = require "readers.read"
local unit_flag = require "runner.unit"
local words = require "runner.words"

local log_columns = {}

---@class ExtraColumn
---@field column string # by name or number
---@field is_time? boolean # divided by --unit, but never rounded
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

---@param options table
---@param needs LogNeeds
---@return LogColumns
function log_columns.load(options, needs)
  local unit = unit_flag.parse(options.unit)
  local lag = words.whole("--predicted lag:N", options.predicted:match "^lag:(.*)", 1, native.max_length)
  local wanted = { actual = options.actual }
  if not lag then
    wanted.predicted = options.predicted
  end
  for name, extra in pairs(needs.extra or {}) do
    wanted[name] = extra.column
  end
  local log = read.log(options.file, {
    columns = wanted,
    format = options.input_format,
    delimiter = (options.delimiter == "tab" or options.delimiter == "\\t") and "\t" or options.delimiter,
    decimal = options.decimal,
    encoding = options.encoding,
    header = options.header and options.header == "yes",
    skip = words.whole("--skip", options.skip, 0, 1000000),
    gaps = needs.series and "error" or "skip",
  })
  local columns = {}
  for _, column in ipairs(log.columns) do
    for _, key in ipairs(column.keys) do
      columns[key] = column
    end
  end
  ---@type fun(key: string, domain: string?, values: hunch.vec): hunch.vec
  local function checked(key, domain, values)
    local bad = domain and native.find_outside(values, domain)
    if bad then
      local value = format.exact(columns[key].content[bad])
      local label, rule = columns[key].label, domains.rules[domain]
      console.fail("%s:%d: %s: '%s' must be %s", log.name, log.line_of(bad), label, value, rule)
    end
    return values
  end
  local actual = checked("actual", needs.domain, unit_flag.apply(columns.actual.content, unit, needs.domain))
  if #actual <= (lag or 0) then
    console.fail("%s: there are too few usable rows", log.name)
  end
  local first = (lag or 0) + 1
  local loaded = {
    actual = actual:slice(first),
    predicted = lag and actual:slice(1, -first) or unit_flag.apply(columns.predicted.content, unit, needs.domain),
    extra = {},
    unit = unit,
    params = { unit = unit, actual = options.actual, predicted = options.predicted },
    in_seconds = log.layout.format == "swf" or log.layout.format == "sacct" or columns.actual.durations == 1,
  }
  for name, extra in pairs(needs.extra or {}) do
    local values = unit_flag.apply(columns[name].content, extra.is_time and unit or nil)
    loaded.extra[name] = checked(name, extra.domain, values):slice(first)
  end
  for _, name in ipairs(log.layout.names) do
    if name:lower():find "^submit" then
      loaded.submit_column = name
    end
  end
  console.say("%s: %s, read as %s", log.name, format.count(#loaded.actual, needs.row), log.layout.format)
  return loaded
end

return log_columns
