-- The command line of `eval` or `tune`, and the log that it names, as arguments for hunch.eval.
local console = require "runner.output.console"
local format = require "lib.base.format"
local load_columns = require "runner.study.columns"
local native = require "native"
local profiles = require "lib.problems.profiles"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"
local units = require "lib.base.units"
local words = require "runner.args.values"

local study = {}

local RECORDED_FLAGS = {
  "actual",
  "predicted",
  "by",
  "end",
  "where",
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

---@param setting StudySetting
---@param text string # a duration
---@param profile Profile
---@param origin Origin
---@return number # the days of the problem: the periods of a series, or else --unit
local function in_days(setting, text, profile, origin)
  local day = origin.unit
  if profile.series then
    day = origin.period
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
  local durations, seconds_for = {}, nil
  for _, setting in ipairs(profile.settings) do
    if options[setting.key] and seconds_of(setting, options[setting.key]) then
      table.insert(durations, setting)
      seconds_for = not profile.series and flag_of(setting) or nil
    end
  end
  local spec, origin, row = load_columns(options, profile, needs_ends, seconds_for)
  local params = tables.copy(arguments)
  if not arguments.continuous then
    for _, setting in ipairs(durations) do
      params[setting.key] = in_days(setting, options[setting.key], profile, origin)
    end
  end
  if row ~= profile.row then
    profile = tables.copy(profile)
    profile.row = row
  end
  for key, value in pairs(params) do
    spec[key] = spec[key] or value -- a column's values stand in for its name
  end
  params.unit = origin.unit
  for _, flag in ipairs(RECORDED_FLAGS) do
    if not tables.equal(options[flag], {}) then
      params[flag] = options[flag]
    end
  end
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
