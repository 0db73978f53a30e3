-- The log that a command line names, as aligned columns. Nothing here knows any problem.
local advise = require "runner.study.advice"
local console = require "runner.output.console"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local load_log = require "lib.logs.load"
local native = require "native"
local note_units = require "runner.study.units"
local request_of = require "runner.study.request"
local time_column = require "lib.logs.columns.time_column"
local units = require "lib.base.units"
local words = require "runner.args.values"

---@param text? string # such as 3600, 1h, hour or 01:00:00
---@return number? length
---@return boolean? # whether it is a duration, and so in seconds
local function parse_unit(text)
  if not text then
    return nil
  end
  local seconds = native.parse_duration(text)
  local length = seconds or words.number(text)
  if not length or length <= 0 or length == math.huge then
    console.misuse("--unit takes a length above 0, such as 3600, 1h or 5min; got '%s'", text)
  end
  return length, seconds ~= nil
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

---@param log Log
---@param key string
---@param domain string # that its values must be in
---@param unit? number
---@param rounding? string # the domain of a length; in a whole one, a unit that has begun counts in full
---@return hunch.vec # the column's values, in the unit
---@return boolean? # whether any was rounded up
local function values_of(log, key, domain, unit, rounding)
  local column = assert(log:column(key))
  local values, rounded = column.content --[[@as hunch.vec]], nil
  if unit then
    values = rounding and units.counts(values, unit) or values / unit
  end
  if unit and rounding == "whole" then
    local whole = values:lt(0):select(values, values:ceil()) -- or -0.5 would pass as 0
    values, rounded = whole, whole ~= values
  end
  check_domain(log, column, values, domain)
  return values, rounded
end

---@param options table
---@param profile Profile
---@param needs_ends? boolean # of the rows, where the log has them
---@param seconds_for? string # a flag that is in seconds, so that the columns must be too
---@return table<string, hunch.vec> # actual, predicted, and the columns that the problem's settings name
---@return Origin
---@return string # what a row is called
return function(options, profile, needs_ends, seconds_for)
  local unit, is_duration = parse_unit(options.unit)
  if is_duration and not seconds_for then
    seconds_for = "--unit " .. options.unit
  end
  local log = load_log(options.file, request_of(options, profile, needs_ends, seconds_for ~= nil))
  if log.count == 0 then
    log:fail "there are no usable rows"
  end
  local period = (log.request.series or log.request.sum) and log.period or nil
  local origin = {
    is_file = true,
    unit = unit,
    unit_name = options.unit,
    per_second = assert(log:column "actual").per_second,
    period = period and log.time.per_second and period.length / log.time.per_second,
    predicts_from_past = log.request.predict ~= nil,
    sees_future = log.sees_future,
    submit_column = time_column.submit_name(log),
    warnings = log.warnings,
  }
  if log.ends and log.time then
    origin.starts = log.time.values
    origin.ends = log.ends.values
  end
  local columns = {}
  columns.actual, origin.rounded = values_of(log, "actual", profile.domain, unit, profile.domain)
  if log:column "predicted" then
    columns.predicted = values_of(log, "predicted", "real", unit, profile.domain)
  end
  for _, setting in ipairs(profile.settings) do
    local column = options[setting.key] and setting.column
    if column then
      columns[setting.key] = values_of(log, setting.key, column.domain, column.is_time and unit or nil)
    end
  end
  note_units(log, options.unit, seconds_for)
  advise(log)
  local row = period and period.noun or profile.row
  log:note("%s, read as %s", format.count(log.count, row), log.layout.format)
  log:show_notes()
  return columns, origin, row
end
