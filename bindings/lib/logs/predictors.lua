-- Predictions that are made from a log's own earlier values, for a log that has none.
local format = require "lib.base.format"
local groups = require "lib.logs.clean.groups"
local native = require "native"

local predictors = {}

---@class Predictor
---@field kind "lag"|"mean"|"repeat"
---@field count integer

---@param log Log
---@param count integer
---@return hunch.vec # for each row, the one so many rows earlier in its group, or 0
local function earlier_rows(log, count)
  local numbers, group_count = groups.of(log)
  return native.earlier_rows(numbers, group_count, count)
end

---@param log Log
---@param actual Column
---@return hunch.vec? # the earliest that each row can have ended, going by its start and its length
local function earliest_ends(log, actual)
  local time = log.time
  if not time or actual.gaps or (actual.terms and #actual.terms[1].fields > 1) then
    return nil
  end
  local is_released_job = log.request.timed_by ~= nil and log.request.time == nil
  if is_released_job or (time.per_second == 1 and actual.per_second == 1) then
    return time.values + actual.values
  end
end

---@param log Log
---@param ends hunch.vec
---@param earlier hunch.vec # for each row, another row or 0
---@return string? # the share of the rows whose other row had not ended, if there are any
local function share_unfinished(log, ends, earlier)
  local rows = native.places_in(earlier)
  local unfinished = ends:take(earlier:take(rows)):gt(log.time.values:take(rows)):sum()
  if unfinished > 0 then
    return format.fixed("%.3g", 100 * unfinished / #rows) .. "%"
  end
end

---@param log Log
---@param predictor Predictor
local function warn_of_series(log, predictor)
  local text = "%s:%d sees the future: the rules add up the forecast of the whole series before its first period, "
    .. "and this one is made of later values, so trusting it looks far better than it is; %s is a forecast that the "
    .. "first period can have"
  log:warn(text, predictor.kind, predictor.count, log.request.spell("predicted", "repeat:" .. predictor.count))
  log.sees_future = true
end

---@param log Log
---@param actual Column
---@param predictor Predictor
---@param earlier hunch.vec # for each row, the latest one that its prediction uses, or 0
local function warn_of_unfinished(log, actual, predictor, earlier)
  local spell, name = log.request.spell, ("%s:%d"):format(predictor.kind, predictor.count)
  local ends = log.ends and log.ends.values or earliest_ends(log, actual)
  if not ends then
    if log.request.jobs and not actual.gaps then
      local text = "%s takes a job's length as known when the next one comes; %s with %s uses only jobs that had ended"
      log:note(text, name, spell("predicted", "mean:" .. predictor.count), spell("end", "COL"))
    end
    return
  end
  local share = share_unfinished(log, ends, earlier)
  if share then
    local cure = spell("predicted", "mean:" .. predictor.count)
    if not log.ends then
      cure = ("%s with %s"):format(cure, spell("end", "COL"))
    end
    local text = "%s sees the future: in %s of the rows it uses a job that had not ended; %s uses only those that had"
    log:warn(text, name, share, cure)
    log.sees_future = true
  end
end

---Each gives the rows that have a prediction, and their predictions.
---@type table<string, fun(log: Log, actual: Column, predictor: Predictor): hunch.vec, hunch.vec>
local RULES = {}

---@param log Log
---@param actual Column
---@param predictor Predictor
---@return hunch.vec rows
---@return hunch.vec predictions
function RULES.lag(log, actual, predictor)
  local earlier = earlier_rows(log, predictor.count)
  local rows = native.places_in(earlier)
  if log.request.series then
    warn_of_series(log, predictor)
  elseif not actual.gaps then
    warn_of_unfinished(log, actual, predictor, earlier)
  end
  return rows, actual.values:take(earlier:take(rows))
end

---@param log Log
---@param actual Column
---@param predictor Predictor
---@return hunch.vec rows
---@return hunch.vec predictions
function RULES.mean(log, actual, predictor)
  local numbers, group_count = groups.of(log)
  local places = log:places()
  local times, ends, by_end = places, places, places
  if log.ends then
    times = log.time.values --[[@as hunch.vec]]
    ends = log.ends.values --[[@as hunch.vec]]
    by_end = ends:argsort()
  elseif log.request.series then
    warn_of_series(log, predictor)
  else
    warn_of_unfinished(log, actual, predictor, earlier_rows(log, 1))
  end
  local means, first = native.recent_means(actual.values, times, ends, by_end, numbers, group_count, predictor.count)
  if first > 1 and first <= log.count then
    log:count_skipped("no earlier value was known, to predict from", first - 1)
  end
  return places:slice(first), means:slice(first)
end

---@param log Log
---@param actual Column
---@param predictor Predictor
---@return hunch.vec rows
---@return hunch.vec predictions
RULES["repeat"] = function(log, actual, predictor)
  local rows = log:places():slice(predictor.count + 1)
  return rows, actual.values:take((rows - 1) % predictor.count + 1)
end

---@param log Log
---@param predictor Predictor
local function refuse_too_few(log, predictor)
  local rows = format.count(log.count, "row")
  if predictor.kind == "mean" then
    log:fail("none of the %s has an earlier value that was known at its time, to predict from", rows)
  end
  local within = log.keys[1] and " within any group" or ""
  local what = predictor.kind == "lag" and "a lag of " or "repeat:"
  log:fail("%s %s too few for %s%d%s", rows, log.count == 1 and "is" or "are", what, predictor.count, within)
end

---@param text string # such as lag:7
---@return string? kind # nil if it names a column
---@return string? count
function predictors.parse(text)
  local kind, count = text:match "^(%a+):(.*)"
  if RULES[kind] then
    return kind, count
  end
end

---Adds the column `predicted`, and drops the rows that have no prediction.
---@param log Log # in time order, and not empty
---@param predictor Predictor
function predictors.apply(log, predictor)
  local actual = assert(log:column "actual")
  local rows, values = RULES[predictor.kind](log, actual, predictor)
  if #rows == 0 then
    refuse_too_few(log, predictor)
  end
  log:take(rows)
  local label = ("%s:%d"):format(predictor.kind, predictor.count)
  table.insert(log.columns, { label = label, keys = { "predicted" }, values = values, is_derived = true })
end

return predictors
