-- Tells a job that ran twice from one run that two overlapping dumps both have.
local format = require "lib.base.format"
local native = require "native"

local runs = {}

---@param layout Layout
---@return Column[] # the job's id, then whatever else tells one run from another; none if there are no ids
function runs.columns(layout)
  local columns = {}
  for index, field in ipairs(layout.run_fields or {}) do
    columns[index] = { field = field, as_digests = true }
  end
  return columns
end

---@param log Log
---@return hunch.vec # 1 for each row that a later one equals in all the columns of a run
local function find_copies(log)
  local places = log:places()
  for _, column in ipairs(log.run_columns) do
    places = places:take(column.values:take(places):argsort())
  end
  local equals_next = 1
  for _, column in ipairs(log.run_columns) do
    equals_next = equals_next * column.values:take(places):diff():eq(0)
  end
  return equals_next:concat(native.vec { 0 }):take(places:argsort())
end

---@param log Log
---@return integer # the rows whose job id an earlier row has
local function count_repeats(log)
  local ids = log.run_columns[1]
  return ids and log.count - #ids.values:unique() or 0
end

---Keeps the last row of each run, since an earlier dump may have caught the job before its end.
---@param log Log
function runs.skip_copies(log)
  if count_repeats(log) == 0 then
    log.run_columns = {} -- nothing is left to skip or to note
  elseif #log.run_columns > 1 then
    log:skip { { mask = find_copies(log), reason = "jobs that are listed again, as where two dumps overlap" } }
  end
end

---@param log Log
function runs.note_repeats(log)
  local repeats = count_repeats(log)
  if repeats == 0 then
    return
  end
  local cure = ""
  if #log.run_columns == 1 then
    cure = ". If two dumps overlap, save them with Start, so that no run counts twice"
  end
  local rows = format.count(repeats, "row")
  log:note("a job id repeats in %s, as when a job was requeued; each run counts as a job%s", rows, cure)
end

return runs
