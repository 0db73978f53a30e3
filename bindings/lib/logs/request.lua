-- What a caller asks of a log, and the options of hunch.read as such a request.
local check = require "lib.base.check"
local format = require "lib.base.format"
local native = require "native"

local request = {
  FORMATS = { "csv", "tsv", "list", "swf", "sacct", "jsonl", "access" },
  FILLS = { "zero", "last" },
  MOST_SKIPPED = 1000000,
  EVERY_RULE = "a duration above 0 such as 5min, or a number in the time column's own unit",
  DELIMITER_RULE = "a character such as , or ; or a text of at most 16 bytes with no quote",
}

local WHERE = "hunch.read"
local LONGEST_DELIMITER = 16
local KEYS = {
  "columns",
  "text",
  "format",
  "delimiter",
  "decimal",
  "encoding",
  "header",
  "skip",
  "gaps",
  "quiet",
  "where",
  "time",
  "every",
  "sum",
  "fill",
}

---@alias ColumnName string|number

---@class Condition
---@field column ColumnName
---@field value string
---@field negated? boolean

---@class Every
---@field length number
---@field in_seconds? boolean # otherwise it is in the time column's own unit

---@class Request
---@field columns? table<integer|string, ColumnName> # nil for all
---@field text? boolean|ColumnName[]
---@field format? string
---@field delimiter? string
---@field decimal? string
---@field encoding? string
---@field header? boolean
---@field skip integer
---@field quiet? boolean
---@field where Condition[]
---@field time? ColumnName # or "none"
---@field timed_by? string # the key of a column that is the time, if `time` names none
---@field by? ColumnName[] # gaps and predictions stay within the rows that agree in these
---@field ending? ColumnName # when each row's work ended
---@field needs_ends? boolean # a job log's own, also where no prediction uses them
---@field predict? Predictor # makes the column `predicted` from the column `actual`
---@field may_lack? string # the key of a column that is not wanted unless the file has it
---@field every? Every # each time is rounded down to a multiple of it
---@field sum? boolean
---@field fill? "zero"|"last"
---@field unbroken? boolean # no row may be skipped between two others
---@field series? boolean # and each row is one period
---@field order? "needed"|"preferred"|"noted" # time order: a must, where the times allow it, or only a note
---@field lengths? boolean # the actual values are lengths of time: all times get one unit, and a negative is no value
---@field jobs? boolean # and nor is a zero
---@field in_seconds? boolean # that unit is to be seconds
---@field alternatives? table<string, string> # if each key is an option: what some take besides a column
---@field spell fun(option: string, value?: string): string # how the caller's user gives an option

---@param text string
---@return boolean
function request.is_delimiter(text)
  if #text == 1 then
    return text:find "^[\t !#-/:-@[-`{-~]$" ~= nil
  end
  return #text > 1 and #text <= LONGEST_DELIMITER and not text:find '["\r\n\0]'
end

---@param text string
---@return Condition? # for COL=VALUE or COL!=VALUE
function request.parse_condition(text)
  local column, value = text:match "^([^=]+)=(.*)$"
  if column and column:find ".!$" then
    return { column = column:sub(1, -2), value = value, negated = true }
  elseif column then
    return { column = column, value = value }
  end
end

---@param given any
---@return Every? # nil if it is not one
function request.parse_every(given)
  local seconds = type(given) == "string" and native.parse_duration(given)
  local length = seconds or tonumber(given)
  if length and check.is_finite(length) and length > 0 then
    return { length = length + 0.0, in_seconds = seconds and true }
  end
end

---@param option string
---@param value? string
---@return string
local function spell(option, value)
  if value then
    return ("%s = %s"):format(option, format.lua(value))
  end
  return ("the %s option"):format(option)
end

---@param name string
---@param column any
local function check_column(name, column)
  check.that(type(column) == "string" or check.is_finite(column), WHERE, name, "a name or a number", column)
end

---@param value any
---@return string
local function text_of(value)
  local ok = type(value) == "string" or check.is_finite(value)
  return format.value(check.that(ok, WHERE, "each value in where", "text, a number or a list of those", value))
end

---@param where any
---@return Condition[]
local function conditions_of(where)
  if type(where) == "string" then
    check.that(request.parse_condition(where), WHERE, "where", 'a table such as { user = "ann" }, or COL=VALUE', where)
    where = { where }
  end
  check.type(WHERE, "where", where, "table")
  local conditions = {}
  for _, column in ipairs(format.sorted_keys(where)) do
    check_column("each key of where", column)
    local given = where[column]
    local written_out = type(column) == "number" and type(given) == "string" and request.parse_condition(given)
    if written_out then
      table.insert(conditions, written_out)
    else
      local values = type(given) == "table" and check.array(WHERE, "a list in where", given) or { given }
      for _, value in ipairs(values) do
        table.insert(conditions, { column = column, value = text_of(value) })
      end
    end
  end
  return conditions
end

---@param given table
local function check_options(given)
  check.optional(WHERE, given, "boolean", "header", "quiet", "sum")
  check.optional(WHERE, given, "string", "delimiter", "encoding")
  check.optional(WHERE, given, "table", "columns")
  local choices = { format = request.FORMATS, decimal = { ".", "," }, gaps = { "skip", "error" }, fill = request.FILLS }
  for _, key in ipairs(KEYS) do
    if choices[key] and given[key] ~= nil then
      check.choice(WHERE, key, given[key], choices[key])
    end
  end
  if given.delimiter then
    check.that(request.is_delimiter(given.delimiter), WHERE, "delimiter", request.DELIMITER_RULE, given.delimiter)
  end
  if given.columns then
    check.that(next(given.columns), WHERE, "columns", "a list that is not empty", given.columns)
    for _, column in pairs(given.columns) do
      check_column("each column", column)
    end
  end
  if given.text ~= nil and type(given.text) ~= "boolean" then
    for _, column in pairs(check.type(WHERE, "text", given.text, "table")) do
      check_column("each column", column)
    end
  end
  if given.time ~= nil then
    check_column("time", given.time)
  end
end

---@param options? hunch.ReadOptions
---@return Request
function request.of_options(options)
  local given = options == nil and {} or check.keys(WHERE, options, KEYS)
  check_options(given)
  local made = { spell = spell, order = "noted" }
  for _, key in ipairs(KEYS) do
    made[key] = given[key]
  end
  made.skip = given.skip == nil and 0 or check.whole(WHERE, "skip", given.skip, 0, request.MOST_SKIPPED)
  made.where = given.where == nil and {} or conditions_of(given.where)
  made.unbroken = given.gaps == "error"
  if given.every ~= nil then
    made.every = request.parse_every(given.every)
    check.that(made.every, WHERE, "every", request.EVERY_RULE, given.every)
  end
  if given.time ~= nil or given.sum or given.every then
    made.series = made.unbroken
  end
  return made
end

return request
