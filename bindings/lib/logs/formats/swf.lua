-- The Standard Workload Format of the Parallel Workloads Archive, which fixes its own columns.
local native = require "native"
local records = require "lib.logs.detect.records"

local swf = {}

local NAMES = {
  "job_number",
  "submit_time",
  "wait_time",
  "run_time",
  "allocated_processors",
  "average_cpu_time",
  "used_memory",
  "requested_processors",
  "requested_time",
  "requested_memory",
  "status",
  "user_id",
  "group_id",
  "executable",
  "queue",
  "partition",
  "preceding_job",
  "think_time",
}
local FIELDS = {}
local IN_SECONDS = {}
for field, name in ipairs(NAMES) do
  FIELDS[name] = field
  IN_SECONDS[field] = name:find "_time$" ~= nil
end
local PARTIAL_STATUSES = { "2", "3", "4" } -- such a job also has a line for the whole of it

---@param preview Preview
---@return Record[]
local function rows_of(preview)
  return records.without_comments((preview:split { delimiter = " ", comment = ";" }))
end

---@param record Record
---@return boolean # any further fields may be anything
local function is_job(record)
  for field = 1, #NAMES do
    if native.parse_cell(record[field] or "") ~= "number" or record[field]:find ",$" then
      return false
    end
  end
  return true
end

---@param record Record
---@return boolean
local function has_unknown(record)
  return (" " .. table.concat(record, " ") .. " "):find " %-1[ .]" ~= nil
end

---@param log Log
---@param preview Preview
---@return boolean
function swf.fits(log, preview)
  local rows = rows_of(preview)
  local jobs = records.those(rows, is_job)
  if log.name:lower():gsub("%.gz$", ""):find "%.swf$" and #jobs * 2 >= #rows then
    return true
  elseif #jobs * 2 <= #rows then
    return false
  end
  local has_header = not is_job(rows[1]) and #rows[1] >= #NAMES
  return preview.lines[1][1]:find "^;" ~= nil or (#records.those(jobs, has_unknown) > 0 and not has_header)
end

---@param preview Preview
---@return Layout
function swf.layout(preview)
  return {
    format = "swf",
    delimiter = " ",
    comment = ";",
    skip = preview.skip,
    names = NAMES,
    width = #NAMES,
    wider = true,
    probe = FIELDS.job_number,
    mark = ".",
    rows = records.those(rows_of(preview), is_job),
    roles = { actual = FIELDS.run_time, predicted = FIELDS.requested_time },
    time = FIELDS.submit_time,
    ends = { { FIELDS.submit_time, FIELDS.wait_time, FIELDS.run_time } },
    seconds = IN_SECONDS,
    negative_is_unknown = true,
    filters = { { field = FIELDS.status, words = PARTIAL_STATUSES, reason = "partial executions (status 2, 3 or 4)" } },
  }
end

return swf
