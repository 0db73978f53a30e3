-- The options of `eval` and `tune`, and the log that they name, as arguments for hunch.eval.
local console = require "runner.console"
local domains = require "lib.base.domains"
local format = require "lib.base.format"
local native = require "native"
local profiles = require "lib.problems.profiles"
local read = require "readers.read"
local words = require "runner.words"

local SECONDS = {
  ms = 0.001,
  s = 1,
  sec = 1,
  second = 1,
  m = 60,
  min = 60,
  minute = 60,
  h = 3600,
  hour = 3600,
  d = 86400,
  day = 86400,
  w = 604800,
  week = 604800,
}

---@param text? string # such as 3600, 1h, hour or 01:00:00
---@return number? seconds
local function parse_unit(text)
  if not text then
    return nil
  end
  local count, name = text:lower():match "^([%d.]*)%s*(%a+)$"
  local seconds = name and (SECONDS[name] or SECONDS[name:match "^(.+)s$"])
  local unit = words.number(text)
    or seconds and (count == "" and 1 or words.number(count) or 0) * seconds
    or text:find ":" and select(2, native.parse_cell(text))
  return unit and unit > 0 and unit
    or console.misuse("--unit takes a length above 0, such as 3600, 1h or 5min; got '%s'", text)
end

---@param list hunch.vec
---@param unit number
---@return hunch.vec # in which 0.6 / 0.2 is 3, and not a little less
local function in_units(list, unit)
  local quotients = list / unit
  return quotients:round(quotients:abs() * 2 ^ -50)
end

---@param options table
---@param profile Profile
---@return table # the arguments that do not come from the file
local function read_flags(options, profile)
  if profile.priced and not options.buy_cost then
    console.misuse("%s needs --buy-cost B: the price of buying, in days of rent", options.problem)
  end
  for flag, allowed in pairs { buy_cost = profile.priced or false, batch = profile.batched or false } do
    if options[flag] and not allowed then
      console.misuse("--%s does not apply to %s", flag:gsub("_", "-"), options.problem)
    end
  end
  local lambdas = options.lambda and words.numbers("--lambda", options.lambda)
  for _, lambda in ipairs(lambdas or {}) do
    local ok, fault = pcall(profile.families[profile.order[1]], lambda)
    if not ok then
      console.misuse("--%s", fault:match "lambda.*")
    end
  end
  return {
    problem = options.problem,
    buy_cost = words.above("--buy-cost", options.buy_cost, 1),
    batch = words.whole("--batch", options.batch, 1, native.max_length),
    lambdas = lambdas,
  }
end

---@param options table
---@param profile Profile
---@param lag? integer
---@return Log
local function read_columns(options, profile, lag)
  local delimiter = (options.delimiter == "tab" or options.delimiter == "\\t") and "\t" or options.delimiter
  local ok, log = pcall(read.log, options.file, {
    columns = { actual = options.actual, predicted = not lag and options.predicted or nil },
    format = options.input_format,
    delimiter = delimiter,
    decimal = options.decimal,
    encoding = options.encoding,
    header = options.header and options.header == "yes",
    skip = words.whole("--skip", options.skip, 0, 1000000),
    gaps = profile.series and "error" or "skip",
  })
  if ok then
    return log
  elseif type(log) == "string" and log:find "^hunch%.read: " then
    console.misuse("--%s", log:match "^hunch%.read: (.*)")
  end
  error(
    type(log) ~= "string" and log
      or log:find "there is no column" and log .. " (choose with --actual and --predicted)"
      or log:gsub("the format option", "--input-format"):gsub("the encoding option", "--encoding"),
    0
  )
end

---@param options table
---@return table spec
---@return table params # for the manifest
return function(options)
  local profile = profiles[options.problem]
  local spec, unit = read_flags(options, profile), parse_unit(options.unit)
  local lag = words.whole("--predicted lag:N", options.predicted:match "^lag:(.*)", 1, native.max_length)
  local log, columns = read_columns(options, profile, lag), {}
  for _, column in ipairs(log.columns) do
    for _, key in ipairs(column.keys) do
      columns[key] = column
    end
  end
  local raw = columns.actual.content
  local actual, predicted = raw, lag and raw or columns.predicted.content
  if unit then
    actual, predicted = in_units(actual, unit), in_units(predicted, unit)
    actual = profile.domain == "whole" and actual:lt(0):select(actual, actual:ceil()) or actual
  end
  local bad = native.find_outside(actual, profile.domain)
  if bad then
    console.fail(
      "%s:%d: %s: '%s' must be %s%s",
      log.name,
      log.line_of(bad),
      columns.actual.label,
      format.exact(raw[bad]),
      domains.rules[profile.domain],
      raw[bad] > 0 and not unit and "; --unit U divides by U and rounds up, so --unit 1 just rounds up" or ""
    )
  elseif #actual <= (lag or 0) then
    console.fail(
      "%s: %s%s",
      log.name,
      #actual == 0 and "there are no usable rows" or format.count(#actual, "row"),
      #actual > 0 and (" are too few for a lag of %d"):format(lag) or ""
    )
  end
  spec.actual, spec.predicted =
    lag and actual:slice(lag + 1) or actual, lag and predicted:slice(1, -lag - 1) or predicted
  console.say("%s: %s, read as %s", log.name, format.count(#spec.actual, profile.row), log.layout.format)
  return spec,
    {
      problem = spec.problem,
      buy_cost = spec.buy_cost,
      batch = spec.batch,
      lambdas = spec.lambdas,
      unit = unit,
      actual = options.actual,
      predicted = options.predicted,
    }
end
