-- What `eval` and `tune` know of scheduling.
local format = require "lib.base.format"
local native = require "native"
local sched = require "lib.problems.sched.init"

---@type Setting[]
local SETTINGS = {
  { key = "batch", argname = "N", help = "Cut the jobs into batches of N", most = native.max_length, ordered = true },
}

---@param lambda number
---@return hunch.Scheduler
local function preferential(lambda)
  return lambda == 0 and sched.round_robin() or sched.prr(lambda)
end

---@param _ Study
---@param lambda number
---@return Description
local function describe(_, lambda)
  if lambda == 0 then
    return { rule = "ignore the predictions, and share the machine equally among the unfinished jobs" }
  end
  local text = "give %s%% of the machine to the unfinished job with the least prediction, "
    .. "and share the other %s%% equally among all unfinished jobs"
  return { rule = text:format(format.short(100 * lambda), format.short(100 - 100 * lambda)) }
end

---@param _ Study
---@param lambdas hunch.List
---@return hunch.Scheduler[]
local function compared(_, lambdas)
  local list = { sched.round_robin(), sched.spjf() }
  for _, lambda in ipairs(lambdas) do
    table.insert(list, preferential(lambda))
  end
  return list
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
---@return table
---@return string[] notes
local function scenario(study, first, last)
  local batches, notes = batches_of(first, last, study.settings.batch or #study.actual)
  local spec = { actual = {}, predicted = {} }
  for index, batch in ipairs(batches) do
    spec.actual[index] = study.part(study.actual, batch.first, batch.last)
    spec.predicted[index] = study.part(study.predicted, batch.first, batch.last)
  end
  return spec, notes
end

---@param study Study
---@param rows integer
---@return integer # whole batches, if there is one
local function cut(study, rows)
  local size = study.settings.batch
  if size and rows >= size then
    return rows - rows % size
  end
  return rows
end

---@param lambda number
---@return string?
local function lambda_fault(lambda)
  if lambda < 0 or lambda > 1 then
    return "a number from 0 to 1"
  end
end

---@type Profile
return {
  problem = sched,
  domain = "positive",
  row = "job",
  settings = SETTINGS,
  families = { { name = "prr", make = preferential, classical = 0, describe = describe } },
  lambda_fault = lambda_fault,
  compared = compared,
  blind = sched.spjf,
  robustness = function(_, algorithm) return algorithm:guarantees().robustness end,
  scenario = scenario,
  cut = cut,
  caveats = function() return { "all jobs of a batch are taken as present at time 0, on one machine" } end,
}
