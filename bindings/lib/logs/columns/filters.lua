-- The rows that the scan skips: those that `where` leaves out, and those that the format says are not jobs.
local encoding = require "lib.logs.detect.encoding"
local format = require "lib.base.format"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"

local filters = {}

local MOST_EXAMPLES = 10

---@class Filter
---@field field integer
---@field words string[]
---@field reason string
---@field keeps? boolean # the rows that match are kept, and not dropped
---@field within? boolean # a word may be any part of the cell
---@field wanted? string # the values that the user named
---@field dropped? integer # once the file is read

---A column whose own name ends with ! keeps that.
---@param log Log
---@param condition Condition
---@return integer field
---@return boolean keeps
local function field_of(log, condition)
  local exclaimed = condition.negated and selection.find(log, condition.column .. "!")
  if exclaimed then
    return exclaimed, true
  end
  local operator = tostring(condition.column):match "[<>~]$"
  if operator and not selection.find(log, condition.column) then
    local text = "%s has only = and !=, not %s=; repeat it for each value to keep, or filter the file first"
    log:fail(text, log.request.spell "where", operator)
  end
  return (selection.require(log, condition.column)), not condition.negated
end

---The values that one column must have are alternatives, and they replace what the format would drop by that column.
---@param log Log
---@return Filter[]
function filters.of(log)
  local list, keeping, dropping = {}, {}, {}
  for _, condition in ipairs(log.request.where) do
    local field, keeps = field_of(log, condition)
    local value = condition.value:match "^%s*(.*%S)" or ""
    local by_field = keeps and keeping or dropping
    local filter = by_field[field]
    if filter then
      filter.wanted = ("%s or '%s'"):format(filter.wanted, format.visible(value))
    else
      filter = { field = field, words = {}, keeps = keeps, wanted = ("'%s'"):format(format.visible(value)) }
      by_field[field] = filter
      table.insert(list, filter)
    end
    table.insert(filter.words, value)
    if value:find "[\x80-\xFF]" then
      table.insert(filter.words, encoding.to_windows(value))
    end
    filter.reason = ("%s %s %s"):format(selection.column(log, field).label, keeps and "is not" or "is", filter.wanted)
  end
  for _, filter in ipairs(log.layout.filters) do
    if not keeping[filter.field] then
      table.insert(list, filter)
    end
  end
  return list
end

---@param log Log
---@param filter Filter
local function refuse_all_dropped(log, filter)
  local seen = records.distinct(log.layout.rows, filter.field)
  local examples = encoding.mend(table.concat(seen, ", ", 1, math.min(#seen, MOST_EXAMPLES)))
  log:fail(
    "%s leaves no row: none that is left has %s in %s. The first rows have %s",
    log.request.spell "where",
    filter.wanted,
    selection.column(log, filter.field).label,
    format.visible(examples)
  )
end

---@param log Log
---@param list Filter[]
function filters.report(log, list)
  local last
  for _, filter in ipairs(list) do
    if filter.dropped > 0 then
      last = filter
      log:count_skipped(filter.reason, filter.dropped)
    end
  end
  if log.count == 0 and last and last.keeps then
    refuse_all_dropped(log, last)
  end
end

return filters
