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

---@param jobs Jobs
---@return boolean
local function has_one_for_each(jobs)
  return is_container(jobs.predicted) and #jobs.predicted == #jobs.actual
end

---@param jobs Jobs
---@return (hunch.vec|any[])? # each job's own, if there is such a list
function predictions.by_job(jobs)
  if has_one_for_each(jobs) then
    return tables.deep_copy(jobs.predicted)
  end
end

---@param jobs Jobs
---@param start function # to blame
---@return any # what is known at the first release
function predictions.at_start(jobs, start)
  if not setting.differ(jobs.release) or not is_container(jobs.predicted) then
    return tables.deep_copy(jobs.predicted)
  elseif not has_one_for_each(jobs) then
    check.blame(
      start,
      "start would see this structured prediction before the later jobs are released; "
        .. "with releases, make it a list with one item for each job"
    )
  end
  local first, known = jobs.release:min(), {}
  for job = 1, #jobs.release do
    if jobs.release[job] == first then
      table.insert(known, jobs.predicted[job])
    end
  end
  if native.is_vec(jobs.predicted) then
    return native.vec(known)
  end
  return tables.deep_copy(known)
end

return predictions
