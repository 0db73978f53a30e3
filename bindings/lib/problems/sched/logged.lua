-- The jobs of a log as scheduling instances: their batches, their load and their flow times.
local format = require "lib.base.format"
local listing = require "lib.evaluate.listing"

local logged = {}

local TIME_UNITS = {
  { name = "days", seconds = 86400 },
  { name = "hours", seconds = 3600 },
  { name = "minutes", seconds = 60 },
  { name = "seconds", seconds = 1 },
  { name = "ms", seconds = 0.001 },
}

---@param settings table
---@return "completion"|"flow"
function logged.objective(settings)
  return settings.objective or (settings.release and "flow" or "completion")
end

---@param study Study # with releases
---@param first integer
---@param last integer
---@return number # of these rows as they were recorded; infinite if all came at once
local function recorded_load(study, first, last)
  local release = study.part(study.settings.release, first, last)
  local capacity = (study.settings.machines or 1) * (release:max() - release:min())
  return study.part(study.actual, first, last):sum() / capacity
end

---@param study Study # with releases
---@return number # the factor on the arrival times that gives the whole log the load that was asked for
function logged.stretch(study)
  local load = study.settings.load
  return load and recorded_load(study, 1, #study.actual) / load or 1
end

---@param study Study # with releases
---@param first integer
---@param last integer
---@return number # of these rows, once stretched
function logged.load(study, first, last)
  if study.settings.load and last - first + 1 == #study.actual then
    return study.settings.load -- with no rounding, which could bring it below 1
  end
  return recorded_load(study, first, last) / logged.stretch(study)
end

---Each batch is a trial, and all trials weigh the same, so a few jobs that are left over must not be one.
---@param first integer
---@param last integer
---@param size integer
---@return { first: integer, last: integer }[]
---@return string[] notes
local function batches_of(first, last, size)
  local batches = {}
  for from = first, last, size do
    table.insert(batches, { first = from, last = math.min(from + size - 1, last) })
  end
  local left_over = last - batches[#batches].first + 1
  if #batches == 1 or 2 * left_over >= size then
    return batches, {}
  end
  table.remove(batches)
  batches[#batches].last = last
  local note = "the last batch would have only %s, under half of %d, so it joins the one before"
  return batches, { note:format(format.count(left_over, "job"), size) }
end

---@param study Study
---@param first integer
---@param last integer
---@return table # a scenario of these rows, but for its algorithms
---@return string[] notes
function logged.scenario(study, first, last)
  local settings = study.settings
  local batches, notes = batches_of(first, last, settings.batch or #study.actual)
  ---@type fun(column: hunch.vec): hunch.vec[]
  local function in_batches(column)
    local lists = {}
    for index, batch in ipairs(batches) do
      lists[index] = study.part(column, batch.first, batch.last)
    end
    return lists
  end
  local spec = {
    actual = in_batches(study.actual),
    predicted = in_batches(study.predicted),
    weight = settings.weight and in_batches(settings.weight),
    release = settings.release and in_batches(settings.release),
    machines = settings.machines,
    objective = logged.objective(settings),
  }
  if spec.release then
    local stretch = logged.stretch(study)
    for index, times in ipairs(spec.release) do
      spec.release[index] = (times - times:min()) * stretch
    end
    local load = logged.load(study, first, last)
    if load >= 1 and logged.load(study, 1, #study.actual) < 1 then
      local note = "the load is %s, so work arrives at least as fast as it is done, though not in the whole log"
      table.insert(notes, note:format(format.fixed("%.4g", load)))
    end
  end
  return spec, notes
end

---@param time number # in the study's units
---@param origin Origin
---@return string
local function readable(time, origin)
  if origin.per_second ~= 1 then
    return format.short(time)
  end
  local seconds = time * (origin.unit or 1)
  local index = 1
  while index < #TIME_UNITS and seconds < TIME_UNITS[index].seconds do
    index = index + 1
  end
  local unit = TIME_UNITS[index]
  return format.fixed("%.4g", seconds / unit.seconds) .. " " .. unit.name
end

---@param study Study
---@param spec table # from `logged.scenario`
---@param results Results
---@param first integer
---@param last integer
---@return string[] # with releases, the load and each algorithm's mean flow time
function logged.findings(study, spec, results, first, last)
  if not spec.release then
    return {}
  end
  local weights, waiting = 0, 0 -- the second is what completion times add to flow times
  for index, times in ipairs(spec.release) do
    local weight = spec.weight and spec.weight[index]
    weights = weights + (weight and weight:sum() or #times)
    if spec.objective == "completion" then
      waiting = waiting + (times * (weight or 1)):sum()
    end
  end
  local entries = {}
  for index, row in ipairs(results.rows) do
    entries[index] = { name = row.algorithm, cost = row.mean_cost }
  end
  table.insert(entries, { name = results.lower_bound and "OPT, at least" or "OPT", cost = results.rows[1].mean_opt })
  for _, entry in ipairs(entries) do
    entry.value = readable((entry.cost * #spec.release - waiting) / weights, study.origin)
  end
  local load = format.fixed("%.4g", logged.load(study, first, last))
  local whose = last - first + 1 == #study.actual and "the log's" or "this part's"
  local mean = spec.weight and "Weighted mean" or "Mean"
  return { listing(("%s flow time of a job, where %s load is %s:"):format(mean, whose, load), entries) }
end

return logged
