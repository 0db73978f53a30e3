-- Which rows belong together, such as the requests to one server, and when the work of each row ended.
local cells = require "lib.logs.clean.values"
local format = require "lib.base.format"
local native = require "native"
local selection = require "lib.logs.columns.selection"
local timeline = require "lib.logs.clean.timeline"

local groups = {}

---@param log Log
---@return boolean # whether the request depends on when the values became known
local function looks_back(log)
  local request = log.request
  local kind = request.predict and request.predict.kind
  return (kind == "lag" or kind == "mean" or request.needs_ends == true) and not (request.series or request.sum)
end

---Chooses the columns of the keys and the ends.
---@param log Log
function groups.prepare(log)
  local request = log.request
  for index, name in ipairs(request.by or {}) do
    log.keys[index] = selection.column(log, (selection.require(log, name, "by")))
    log.keys[index].as_keys = true
  end
  if request.ending then
    log.ends = selection.time_column(log, (selection.require_value(log, request.ending, "end")))
    log.ends.needed = true
  elseif log.layout.ends and looks_back(log) then
    for _, sum in ipairs(log.layout.ends) do
      for _, field in ipairs(sum) do
        local part = selection.column(log, field)
        part.as_numbers = true
        part.lenient = true
        part.optional = true
        table.insert(log.end_parts, part)
      end
    end
  end
end

---@param log Log
---@return hunch.vec # the latest of the format's sums, in which a missing value counts as 0
local function ends_by_format(log)
  local latest, used = log.time.values, 0
  ---@cast latest -nil
  for _, fields in ipairs(log.layout.ends) do
    local sum = native.vec(log.count)
    for index = used + 1, used + #fields do
      sum = sum + (log.end_parts[index].values or 0)
    end
    used = used + #fields
    latest = sum:gt(latest):select(sum, latest)
  end
  return latest
end

---Skips the rows that lack a key or an end.
---@param log Log
function groups.settle(log)
  for _, key in ipairs(log.keys) do
    if native.find_outside(key.values, "positive") then
      log:skip { { mask = key.values:eq(0), reason = "an empty cell in " .. key.label } }
    end
  end
  if log.ends then
    log:skip(cells.voids(log.ends))
  end
end

---Gives a job log its ends, and skips the rows that end before they start.
---@param log Log # in time order
---@param starts? Column
function groups.settle_ends(log, starts)
  local spell = log.request.spell
  if log.ends and not starts then
    log:fail("%s needs the time at which each row starts; name its column with %s", spell "end", spell "time")
  elseif log.ends and starts then
    local early = log.ends.values:lt(starts.values)
    if log.count > 0 and early:sum() == log.count then
      local cure = ("%s takes a point in time, such as start+duration"):format(spell "end")
      log:fail("every row has %s before %s; %s", log.ends.label, starts.label, cure)
    end
    log:skip { { mask = early, reason = ("a negative length: %s is before %s"):format(log.ends.label, starts.label) } }
  elseif log.time and log.end_parts[1] then
    if log.layout.lacks_waits then
      log:note "with no Start or End, each job was taken to start when it was submitted, so it may have ended later"
    end
    log.ends = { label = "the jobs' ends", keys = {}, values = ends_by_format(log) }
  end
  log.end_parts = {}
end

---Numbers the groups the first time, and then keeps those numbers as the one key.
---@param log Log
---@return hunch.vec numbers # each row's group, from 1
---@return integer count
function groups.of(log)
  local first = log.keys[1]
  if not first then
    return native.vec(log.count, 1), 1
  elseif not log.group_count then
    first.values, log.group_count = native.number_groups(first.values)
    for index = 2, #log.keys do
      local further, count = native.number_groups(log.keys[index].values)
      first.values, log.group_count = native.number_groups((first.values - 1) * count + further)
    end
    log.keys = { first }
  end
  return first.values, log.group_count
end

---@param log Log
---@param starts Column
---@param columns Column[] # of gaps
local function refuse_other_gaps(log, starts, columns)
  for _, column in ipairs(columns) do
    if column.field ~= starts.field then
      log:fail("the gaps of %s and of %s would be different trials; ask for one of them", starts.label, column.label)
    end
  end
end

---Makes each row an idle period: from the latest end in a group to its next start. The row that ended last stands for
---it. Its time is then the start of the period, and its end that of the period, when its length became known.
---@param log Log # in time order
---@param columns Column[] # of gaps
function groups.idle_periods(log, columns)
  local starts = columns[1]
  local numbers, group_count = groups.of(log)
  refuse_other_gaps(log, starts, columns)
  local has_ends = log.request.ending ~= nil
  local from = has_ends and log.ends.values or starts.values
  ---@cast from -nil
  local till = native.next_starts(starts.values, from, numbers, group_count)
  local lengths = timeline.without_noise(till - from, starts.values:abs():max())
  local is_idle = has_ends and lengths:gt(0) or lengths:ge(0)
  local places = native.places_in(is_idle)
  local busy = log.count - #places - group_count
  if busy > 0 then
    log:note("%s came before the work of an earlier one had ended, and made no trial", format.count(busy, "row"))
  end
  if busy > 0 and #places == 0 then
    log:note "no server was ever idle; check that the ends are in the unit of the starts, as in start+took*1ms"
  elseif log.count > 1 and group_count == log.count then
    log:note("no two rows have the same value for %s, so there is no gap", log.request.spell "by")
  end
  log.time = { label = starts.label, keys = {}, values = from }
  log.ends = { label = starts.label, keys = {}, values = till }
  for _, column in ipairs(columns) do
    column.values = lengths
    column.label = "the gaps of " .. column.label
  end
  if has_ends then
    places = places:take(from:take(places):argsort())
  end
  log:take(places)
end

return groups
