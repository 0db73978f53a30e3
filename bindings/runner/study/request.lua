-- The flags that say how to read a log, as a request to the reader.
local console = require "runner.output.console"
local format = require "lib.base.format"
local native = require "native"
local predictors = require "lib.logs.predictors"
local request = require "lib.logs.request"
local words = require "runner.args.values"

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
    conditions[index] = request.parse_condition(text)
      or console.misuse("--where takes COL=VALUE or COL!=VALUE, got '%s'", text)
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

---@param text? string
---@return Every?
local function every_of(text)
  local every = text and request.parse_every(text)
  if text and not every then
    console.misuse("--every must be %s; got '%s'", request.EVERY_RULE, format.visible(text))
  end
  return every
end

---@param options table
---@param profile Profile
---@return Predictor?
local function predictor_of(options, profile)
  local kind, count = predictors.parse(options.predicted)
  if not kind then
    return nil
  elseif kind == "repeat" and not profile.series then
    console.misuse("--predicted repeat:N is for a series of demand; for %s, use mean:N", options.problem)
  end
  return { kind = kind, count = words.whole(("--predicted %s:N"):format(kind), count, 1, native.max_length) }
end

---@param options table
---@param profile Profile
---@param needs_ends? boolean
local function check_groups(options, profile, needs_ends)
  local flag = options.by[1] and "--by" or options["end"] and "--end"
  if not flag then
    return
  elseif profile.series then
    console.misuse("%s does not apply to a series; choose one with --where, or add them up with --sum", flag)
  elseif options.sum or options.fill then
    console.misuse("%s needs the single rows, so it cannot go with --sum or --fill", flag)
  elseif options.every and options["end"] then
    console.misuse "--end needs the exact times, so it cannot go with --every"
  elseif not (options.actual:find "^gaps:" or predictors.parse(options.predicted)) then
    if options.by[1] or not needs_ends then
      console.warn(("%s only changes gaps:, mean: and lag:, and none of those is used"):format(flag))
    end
  end
end

---@param options table
---@param profile Profile
---@return table<string, string> # by flag: what to give if the log has no column for it
local function alternatives_of(options, profile)
  local predictor = profile.series and "repeat:N" or "mean:N"
  local alternatives = {
    predicted = ("For a log with no predictions, give --predicted %s or --predicted none"):format(predictor),
  }
  if profile.series then
    alternatives.actual = "To count the rows of each period, give --actual count --every PERIOD --sum --fill zero"
  elseif profile.rows_are_trials and not options.actual:find "^gaps:" then
    alternatives.actual = "For the idle time between requests, give --actual gaps:COL with the column of their times"
  end
  if table.concat(options.by):find "," then
    alternatives.by = "For a key of several columns, give --by once for each"
  end
  return alternatives
end

---@param options table
---@param profile Profile
---@param needs_ends? boolean # when each row ended matters, where the log tells it
---@param in_seconds? boolean # a flag has a unit of time, so the columns are to be in seconds
---@return Request
return function(options, profile, needs_ends, in_seconds)
  if options.file == "" then
    console.misuse "FILE must be a file name, or - for stdin"
  elseif options.decimal and options.decimal ~= "." and options.decimal ~= "," then
    console.misuse("--decimal must be . or , but got '%s'", format.visible(options.decimal))
  end
  check_groups(options, profile, needs_ends)
  local predictor = predictor_of(options, profile)
  local columns = { actual = options.actual }
  if not predictor then
    columns.predicted = options.predicted
  end
  local order = profile.rows_are_trials and "preferred" or nil
  if options.command == "tune" or predictor or options["end"] then
    order = "needed"
  end
  local timed_by
  for _, setting in ipairs(profile.settings) do
    local given = options[setting.key]
    if given and setting.ordered then
      order = "needed"
    end
    if given and setting.column then
      columns[setting.key] = given
      timed_by = setting.column.is_time and setting.key or timed_by
    end
  end
  return {
    columns = columns,
    may_lack = options.predicted == "none" and "predicted" or nil,
    format = options.input_format,
    delimiter = delimiter_of(options.delimiter),
    decimal = options.decimal,
    encoding = options.encoding,
    header = options.header and options.header == "yes",
    skip = words.whole("--skip", options.skip, 0, request.MOST_SKIPPED) or 0,
    where = conditions_of(options.where),
    time = options.time,
    timed_by = timed_by,
    by = options.by,
    ending = options["end"],
    needs_ends = needs_ends,
    predict = predictor,
    every = every_of(options.every),
    sum = options.sum,
    fill = options.fill,
    series = profile.series,
    order = order,
    lengths = not profile.series,
    jobs = profile.domain == "positive",
    in_seconds = in_seconds,
    alternatives = alternatives_of(options, profile),
    spell = spell,
  }
end
