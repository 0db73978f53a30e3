-- Which predictions a scheduler written in Lua is shown. It gets copies, and none before its job's release.
local check = require "lib.base.check"
local native = require "native"
local setting = require "lib.problems.sched.setting"
local tables = require "lib.base.tables"

local predictions = {}

---@param value any
---@return boolean
local function is_container(value)
  return native.is_vec(value) or type(value) == "table"
end

---@param value any
---@param count integer # of the jobs
---@return boolean
local function has_one_for_each(value, count)
  return is_container(value) and #value == count
end

---@param value any
---@param count integer # of the jobs
---@return boolean # whether its keys are the jobs' numbers, of which any may be missing
local function is_by_job(value, count)
  if has_one_for_each(value, count) then
    return true
  elseif not (native.is_vec(value) or tables.is_open(value)) then
    return false
  end
  for key in pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or key > count then
      return false
    end
  end
  return true
end

---A few experts' lists look like the predictions of the first few jobs, but each tells of all the jobs.
---@param value hunch.vec|table # by job
---@param count integer # of the jobs
---@return boolean
local function holds_whole_lists(value, count)
  if has_one_for_each(value, count) then
    return false
  end
  for _, item in pairs(value) do
    if has_one_for_each(item, count) then
      return true
    end
  end
  return false
end

---@param jobs Jobs
---@return (hunch.vec|table<integer, any>)? # each job's own, where it has one
function predictions.by_job(jobs)
  if is_by_job(jobs.predicted, #jobs.actual) then
    return tables.deep_copy(jobs.predicted)
  end
end

---@param jobs Jobs
---@param start function # to blame
---@return any # what is known at the first release
function predictions.at_start(jobs, start)
  if not setting.differ(jobs.release) or not is_container(jobs.predicted) then
    return tables.deep_copy(jobs.predicted)
  elseif not is_by_job(jobs.predicted, #jobs.actual) or holds_whole_lists(jobs.predicted, #jobs.actual) then
    check.blame(
      start,
      "start would see this structured prediction before the later jobs are released; "
        .. "with releases, make it a list with one item for each job"
    )
  end
  local first, known, released = jobs.release:min(), {}, 0
  for job = 1, #jobs.release do
    if jobs.release[job] == first then
      released = released + 1
      known[released] = jobs.predicted[job]
    end
  end
  if native.is_vec(jobs.predicted) then
    return native.vec(known)
  end
  return tables.deep_copy(known)
end

return predictions
