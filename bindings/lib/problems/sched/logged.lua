-- The jobs of a log as scheduling instances: their batches, their load and their flow times.
local format = require "lib.base.format"
local listing = require "lib.evaluate.listing"
local native = require "native"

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

---@param study Study
---@param algorithm hunch.Algorithm
---@return number # what is proven in this study's setting
function logged.robustness(study, algorithm)
  local settings = study.settings
  local proven = algorithm:guarantees {
    release = settings.release and true,
    weight = settings.weight and true,
    machines = settings.machines,
    objective = logged.objective(settings),
  }
  return proven.robustness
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
---@param row integer
---@return integer first
---@return integer last # of the rows that are stretched together with this one
local function stretched_with(study, row)
  local first, last = 1, #study.actual
  if study.cut and row <= study.cut then
    last = study.cut
  elseif study.cut then
    first = study.cut + 1
  end
  if recorded_load(study, first, last) == math.huge then
    return 1, #study.actual
  end
  return first, last
end

---@param study Study # with releases
---@param row integer
---@return number # the factor on its arrival time that gives the load that was asked for
function logged.stretch(study, row)
  local load = study.settings.load
  return load and recorded_load(study, stretched_with(study, row)) / load or 1
end

---@param study Study # with releases
---@param first integer
---@param last integer
---@return number # of these rows, once stretched
function logged.load(study, first, last)
  if study.settings.load then
    local from, to = stretched_with(study, first)
    if first == from and last >= to then
      return study.settings.load -- with no rounding, which could bring it below 1
    end
  end
  return recorded_load(study, first, last) / logged.stretch(study, first)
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
    local stretch = logged.stretch(study, first)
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

---@param scores Scores
---@return number[] # each algorithm's mean flow time, and then OPT's
local function flow_times(scores)
  local spec, rows = scores.scenario, scores.results.rows
  local weights, waiting = 0, 0 -- the second is what completion times add to flow times
  for index, lengths in ipairs(spec.actual) do
    local weight = spec.weight and spec.weight[index]
    weights = weights + (weight and weight:sum() or #lengths)
    if spec.objective == "completion" then
      waiting = waiting + (spec.release[index] * (weight or 1)):sum()
    end
  end
  local means = {}
  for index = 1, #rows + 1 do
    local cost = rows[index] and rows[index].mean_cost or rows[1].mean_opt
    means[index] = (cost * #spec.actual - waiting) / weights
  end
  return means
end

---The stretches are of one run, so each has the queue that the one before left, and the whole mean lies among theirs.
---@param spec table # from `logged.scenario`
---@param algorithm hunch.Scheduler
---@param count integer # of stretches
---@return hunch.vec # the mean flow time of the jobs in each
local function flow_times_by_stretch(spec, algorithm, count)
  local jobs, before = 0, 0
  for _, lengths in ipairs(spec.actual) do
    jobs = jobs + #lengths
  end
  local sums, weights = native.vec(count), native.vec(count)
  for index, release in ipairs(spec.release) do
    local weight = spec.weight and spec.weight[index] or native.vec(#release, 1)
    local ends = algorithm:completions {
      actual = spec.actual[index],
      predicted = spec.predicted[index],
      release = release,
      weight = weight,
      machines = spec.machines,
    }
    local stretch = ((native.vec(#release, 1):cumsum() + before) * count / jobs):ceil()
    sums = sums + ((ends - release) * weight):sum_by(stretch, count)
    weights = weights + weight:sum_by(stretch, count)
    before = before + #release
  end
  return sums / weights
end

---@param entries { name: string, value: string }[] # each algorithm's value gains its range
---@param spec table
---@param count integer # of stretches
---@param origin Origin
local function add_ranges(entries, spec, count, origin)
  local width = 0
  for _, entry in ipairs(entries) do
    width = math.max(width, #entry.value)
  end
  for index, algorithm in ipairs(spec.algorithms) do
    local entry, means = entries[index], flow_times_by_stretch(spec, algorithm, count)
    local least, most = readable(means:min(), origin), readable(means:max(), origin)
    entry.value = ("%s%s  (%s to %s)"):format(entry.value, (" "):rep(width - #entry.value), least, most)
  end
end

---@param study Study
---@param scores Scores
---@param stretches? integer
---@return string[] # with releases, the load and each algorithm's mean flow time
function logged.findings(study, scores, stretches)
  if not scores.scenario.release then
    return {}
  end
  local results, entries = scores.results, {}
  local opt = results.lower_bound and "OPT, at least" or "OPT"
  for index, mean in ipairs(flow_times(scores)) do
    local row = results.rows[index]
    entries[index] = { name = row and row.algorithm or opt, value = readable(mean, study.origin) }
  end
  local load = format.fixed("%.4g", logged.load(study, scores.first, scores.last))
  local whose = scores.last - scores.first + 1 == #study.actual and "the log's" or "this part's"
  local mean = scores.scenario.weight and "Weighted mean" or "Mean"
  local heading = ("%s flow time of a job, where %s load is %s"):format(mean, whose, load)
  if stretches then
    add_ranges(entries, scores.scenario, stretches, study.origin)
    heading = ("%s, and its range over %d stretches of that run"):format(heading, stretches)
  end
  return { heading .. ":\n" .. listing(entries) }
end

return logged
