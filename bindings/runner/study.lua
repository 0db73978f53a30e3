-- The command line of `eval` or `tune`, and the log that it names, as arguments for hunch.eval.
local console = require "runner.console"
local format = require "lib.base.format"
local log_columns = require "runner.log_columns"
local profiles = require "lib.problems.profiles"
local tables = require "lib.base.tables"
local words = require "runner.words"

local study = {}

---@param setting Setting
---@return string
local function flag_of(setting)
  return "--" .. setting.key:gsub("_", "-")
end

---@param setting Setting
---@param text string
---@return any
local function parse(setting, text)
  if setting.most then
    return words.whole(flag_of(setting), text, 1, setting.most)
  end
  return words.above(flag_of(setting), text, setting.above)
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
  local profile, given = profiles.get(options.problem), { problem = options.problem }
  for _, shared in ipairs(profiles.settings()) do
    if options[shared.setting.key] and not shared.applies[options.problem] then
      console.misuse("%s does not apply to %s", flag_of(shared.setting), options.problem)
    end
  end
  for _, setting in ipairs(profile.settings) do
    if options[setting.key] then
      given[setting.key] = parse(setting, options[setting.key])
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
---@field spec table
---@field origin Origin
---@field params table # for the manifest

---@param options table
---@param arguments table
---@return LoadedStudy
function study.load(options, arguments)
  local profile = profiles.get(options.problem)
  local ordered = options.command == "tune"
  for _, setting in ipairs(profile.settings) do
    if setting.ordered and options[setting.key] then
      ordered = true
    end
  end
  local log = log_columns.load(options, {
    domain = profile.domain,
    row = profile.row,
    series = profile.series,
    ordered = ordered,
  })
  local spec, params = tables.copy(arguments), tables.copy(arguments)
  spec.actual, spec.predicted = log.actual, log.predicted
  for key, value in pairs(log.params) do
    params[key] = value
  end
  return { spec = spec, origin = { unit = log.unit, unit_name = options.unit }, params = params }
end

return study
