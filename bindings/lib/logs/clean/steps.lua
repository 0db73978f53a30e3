-- All that is done to a log once it is scanned, in the order in which it is done. Nothing here knows a dialect.
local cells = require "lib.logs.clean.values"
local groups = require "lib.logs.clean.groups"
local native = require "native"
local periods = require "lib.logs.clean.periods"
local predictors = require "lib.logs.predictors"
local quantities = require "lib.logs.clean.quantities"
local records = require "lib.logs.detect.records"
local refuse_repeats = require "lib.logs.clean.repeated_times"
local runs = require "lib.logs.clean.duplicate_jobs"
local selection = require "lib.logs.columns.selection"
local tables = require "lib.base.tables"
local timeline = require "lib.logs.clean.timeline"

---@param log Log
---@param column Column
---@return boolean # whether it is the length of a job, or its limit
local function cannot_be_zero(log, column)
  local layout = log.layout
  if log.request.jobs and column == log:column "actual" then
    return true
  elseif column.gaps or log.request.fill then
    return false
  end
  local is_unnamed_time = layout.format == "sacct" and #layout.names == 0 and column.kind == "duration"
  local is_in_role = selection.scales(column, layout.roles.actual) or selection.scales(column, layout.roles.predicted)
  return is_in_role or is_unnamed_time
end

---@param log Log
---@param column Column
---@return boolean? # whether it is how long something took, so that a value below 0 is a fault of the log
local function is_length(log, column)
  local request = log.request
  local is_time = column.per_second ~= nil or column.terms ~= nil
  return column == log:column "actual" and (request.jobs or (request.lengths and is_time and not column.gaps))
end

---@param log Log
---@return Void[] # of the needed columns
local function voids_of(log)
  local voids = {}
  for _, column in ipairs(log.columns) do
    if column.needed then
      tables.extend(voids, cells.voids(column))
      if cannot_be_zero(log, column) and native.find_outside(column.values, "positive") then
        table.insert(voids, { mask = column.values:eq(0), reason = "a zero time in " .. column.label })
      end
      if is_length(log, column) and native.find_outside(column.values, "nonnegative") then
        table.insert(voids, { mask = column.values:lt(0), reason = "a negative length in " .. column.label })
      end
    end
  end
  return voids
end

---Rows without a value at either end shift nothing, so they go.
---@param log Log
local function trim_ends(log)
  local whole
  for _, void in ipairs(voids_of(log)) do
    whole = (whole or 1) * (1 - void.mask)
  end
  if not whole then
    return
  end
  local seen = whole:cumsum()
  local before = seen:eq(0)
  local after = seen:eq(whole:sum()) * (1 - whole)
  log:skip {
    { mask = before, reason = "empty cells at the start of the series" },
    { mask = after, reason = "empty cells at the end of the series" },
  }
end

---@param log Log
local function close_holes(log)
  local request = log.request
  if request.fill then
    for _, column in ipairs(log.columns) do
      if column.needed then
        periods.fill_cells(log, column)
      end
    end
  end
  for _, void in ipairs(voids_of(log)) do
    local first = native.places_in(void.mask)[1]
    if first then
      local cure = request.fill and "" or (", as %s does"):format(request.spell "fill")
      local fault = "a gap in the series: %s. Skipping the row would shift the later ones, so fill it in%s"
      log:fail_at(first, fault, void.reason, cure)
    end
  end
end

---@param log Log
local function add_up(log)
  if not log.time then
    local spell = log.request.spell
    log:fail("%s adds up rows of equal time, but there is no time column; name it with %s", spell "sum", spell "time")
  elseif log.count > 0 then
    timeline.sum(log)
  end
end

---@param log Log
---@param columns Column[]
local function measure_gaps(log, columns)
  if log.keys[1] or log.request.ending then
    groups.idle_periods(log, columns)
  else
    log.ends = nil -- a gap is known once the next row has come, whenever its own job ends
    timeline.gaps(log, columns)
  end
end

---@param log Log
return function(log)
  local request = log.request
  local gaps = records.those(log.columns, function(column)
    return column.gaps
  end)
  cells.settle(log)
  if log.time then
    timeline.settle(log)
  end
  if log.ends_with_total then
    log:skip { { mask = log:places():eq(log.count), reason = "totals" } }
  end
  quantities.settle(log)
  runs.skip_copies(log)
  groups.settle(log)

  for _, column in ipairs(gaps) do
    log:skip(cells.voids(column))
  end
  local skips_late = request.unbroken or #gaps > 0 -- a row that lacks a value still ends the gap before it
  local adds_up_events = request.every and request.sum and #gaps == 0
  if not skips_late or adds_up_events then
    log:skip(voids_of(log))
  end
  if log.time then
    timeline.order(log)
  end
  if request.every then
    periods.round_down(log)
  end
  groups.settle_ends(log, gaps[1] or log.time)
  if request.sum then
    add_up(log)
  end
  if request.series and log.time then
    refuse_repeats(log)
  end
  if #gaps > 0 and log.count > 0 then
    measure_gaps(log, gaps)
  end

  if request.unbroken then
    trim_ends(log)
    close_holes(log)
  elseif skips_late then
    log:skip(voids_of(log))
  end
  if request.series and log.time then
    periods.complete(log)
  elseif request.fill and request.time ~= "none" then
    log:note("there is no time column, so only empty cells can be filled in; name one with %s", request.spell "time")
  end
  runs.note_repeats(log)
  if request.predict and log.count > 0 then
    predictors.apply(log, request.predict)
  end
end
