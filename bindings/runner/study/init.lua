-- The command line of `eval` or `tune`, and the log that it names, as arguments for hunch.eval.
local console = require "runner.output.console"
local format = require "lib.base.format"
local log_columns = require "runner.study.columns"
local native = require "native"
local profiles = require "lib.problems.profiles"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"
local units = require "lib.base.units"
local words = require "runner.args.values"

local study = {}

---@param setting StudySetting
---@return string
local function flag_of(setting)
  return "--" .. setting.key:gsub("_", "-")
end

---@param setting StudySetting
---@param text string
---@return any # for a column, its name
local function parse(setting, text)
  if setting.most then
    return words.whole(flag_of(setting), text, 1, setting.most)
  elseif setting.above then
    return words.above(flag_of(setting), text, setting.above)
  end
  return text
end

---@param setting StudySetting
---@param text string
---@return number? seconds # if it is given as a duration
local function seconds_of(setting, text)
  local seconds = setting.is_duration and native.parse_duration(text) or nil
  if seconds and not (seconds > 0 and seconds < math.huge) then
    console.misuse("%s must be a duration above 0, got '%s'", flag_of(setting), text)
  elseif setting.is_duration and not seconds and not words.number(text) then
    local rule = ("a number above %s, or a duration such as 30s"):format(setting.above)
    console.misuse("%s must be %s; got '%s'", flag_of(setting), rule, text)
  end
  return seconds
end

---@param profile Profile
---@param text string
---@return number[]
local function parse_lambdas(profile, text)
  local lambdas = words.numbers("--lambda", text)
  for _, lambda in ipairs(lambdas) do
    local rule = profile.lambda_fault(lambda)
    if rule then
      console.misuse("--lambda must be %s, got %s", rule, format.exact(lambda))
    end
  end
  return lambdas
end

---@param options table
---@return table # the arguments that do not come from a file
function study.arguments(options)
  local profile = profiles.get(options.problem)
  local given = { problem = options.problem, report = options.report, baseline = options.baseline }
  for _, shared in ipairs(profiles.settings()) do
    if options[shared.setting.key] and not shared.applies[options.problem] then
      console.misuse("%s does not apply to %s", flag_of(shared.setting), options.problem)
    end
  end
  for _, setting in ipairs(profile.settings) do
    local text = options[setting.key]
    if text then
      local seconds = seconds_of(setting, text)
      given[setting.key] = seconds or parse(setting, text)
      if seconds and profile.continuous and not options.unit then
        given.continuous = true
      end
    elseif setting.required then
      local help = setting.help:gsub("^%u", string.lower)
      console.misuse("%s needs %s %s: %s", options.problem, flag_of(setting), setting.argname, help)
    end
  end
  if options.lambda then
    given.lambdas = parse_lambdas(profile, options.lambda)
  end
  return given
end

---@class LoadedStudy
---@field profile Profile
---@field spec table
---@field origin Origin
---@field params table # for the manifest

---@param options table
---@param profile Profile
---@return LogNeeds
local function needs_of(options, profile)
  local needs = { domain = profile.domain, row = profile.row, series = profile.series, extra = {} }
  needs.ordered = options.command == "tune"
  needs.rows_are_trials = profile.rows_are_trials
  for _, setting in ipairs(profile.settings) do
    local given, column = options[setting.key], setting.column
    if given and setting.ordered then
      needs.ordered = true
    end
    if given and seconds_of(setting, given) and not profile.series then
      needs.seconds_for = flag_of(setting)
    end
    if given and column then
      needs.extra[setting.key] = { column = given, domain = column.domain, is_time = column.is_time }
    end
  end
  return needs
end

---@param setting StudySetting
---@param text string # a duration
---@param profile Profile
---@param log LogColumns
---@return number # the days of the problem: the periods of a series, or else --unit
local function in_days(setting, text, profile, log)
  local day = log.unit
  if profile.series then
    day = log.period
  end
  if not day then
    local fault = "%s %s is a duration, but the log has no dates to say how long a period is; give it in periods"
    raise(fault, flag_of(setting), text)
  end
  local days = units.count(assert(seconds_of(setting, text)), day)
  if days <= setting.above then
    local fault = "%s %s must be longer than one %s of the log, which is %s s"
    console.misuse(fault, flag_of(setting), text, profile.series and "period" or "day", format.short(day))
  end
  return days
end

---@param options table
---@param arguments table
---@param needs_ends? boolean # of the rows, where the log has them
---@return LoadedStudy
function study.load(options, arguments, needs_ends)
  local profile = profiles.get(options.problem, arguments.continuous)
  local needs = needs_of(options, profile)
  needs.ends = needs_ends
  local log = log_columns.load(options, needs)
  for _, setting in ipairs(profile.settings) do
    local text = options[setting.key]
    if text and seconds_of(setting, text) and not arguments.continuous then
      arguments[setting.key] = in_days(setting, text, profile, log)
    end
  end
  if log.row ~= profile.row then
    profile = tables.copy(profile)
    profile.row = log.row
  end
  local spec, params = tables.copy(arguments), tables.copy(arguments)
  spec.actual, spec.predicted = log.actual, log.predicted
  for key, values in pairs(log.extra) do
    spec[key] = values
  end
  for key, value in pairs(log.params) do
    params[key] = value
  end
  local origin = {
    is_file = true,
    unit = log.unit,
    unit_name = options.unit,
    per_second = log.per_second,
    period = log.period,
    rounded = log.rounded,
    predicts_from_past = log.predicts_from_past,
    sees_future = log.sees_future,
    submit_column = log.submit_column,
    starts = log.starts,
    ends = log.ends,
    warnings = log.warnings,
  }
  return { profile = profile, spec = spec, origin = origin, params = params }
end

---What is wrong with the log is wrong with the results, so it is shown and recorded with them.
---@param scores Scores
---@param loaded LoadedStudy
function study.add_warnings(scores, loaded)
  tables.extend(scores.results.warnings, loaded.origin.warnings)
end

---Words stand beside a table. Any other format stays pure.
---@param options table
---@param text string
function study.tell(options, text)
  if options.format == "table" then
    console.print(text)
  else
    console.say("%s", text:match "^%s*(.-)%s*$")
  end
end

---@param options table
---@param scores Scores
function study.tell_findings(options, scores)
  if #scores.findings > 0 then
    study.tell(options, "\n" .. table.concat(scores.findings, "\n\n") .. "\n")
  end
end

return study
