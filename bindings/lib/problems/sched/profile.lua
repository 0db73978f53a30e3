-- What `eval` and `tune` know of scheduling.
local algorithm = require "lib.model.algorithm"
local format = require "lib.base.format"
local gittins = require "lib.problems.sched.gittins.family"
local logged = require "lib.problems.sched.logged"
local native = require "native"
local sched = require "lib.problems.sched.init"
local units = require "lib.base.units"

local MAX_MACHINES = require("lib.problems.sched.setting").MAX_MACHINES

---@type StudySetting[]
local SETTINGS = {
  { key = "batch", argname = "N", help = "Cut the jobs into batches of N", most = native.max_length, ordered = true },
  {
    key = "release",
    argname = "COL",
    help = "The column of the jobs' arrival times",
    column = { domain = "nonnegative", is_time = true },
  },
  { key = "weight", argname = "COL", help = "The column of the jobs' weights", column = { domain = "positive" } },
  { key = "machines", argname = "M", help = "The number of machines; each job uses one", most = MAX_MACHINES },
  {
    key = "objective",
    argname = "NAME",
    help = "Sum completion or flow times; flow is the default with --release",
    choices = { "completion", "flow" },
  },
  { key = "load", argname = "L", help = "Stretch the arrival times to this load", above = 0 },
}

---@param lambda number
---@return hunch.Scheduler
local function preferential(lambda)
  return lambda == 0 and sched.round_robin() or sched.prr(lambda)
end

---@param study Study
---@param lambda number
---@return Description
local function describe(study, lambda)
  local machines, weighted = study.settings.machines or 1, study.settings.weight ~= nil
  local what = machines == 1 and "the machine" or "the machines"
  local how = weighted and "in proportion to weight" or "equally"
  if lambda == 0 then
    return { rule = ("ignore the predictions, and share %s %s among the unfinished jobs"):format(what, how) }
  end
  local favoured = machines == 1 and "unfinished job" or machines .. " unfinished jobs"
  local least = weighted and "prediction per unit of weight" or "prediction"
  local text = "give %s%% of %s to the %s with the least %s, and share the other %s%% %s among all unfinished jobs"
  local share, rest = format.short(100 * lambda), format.short(100 - 100 * lambda)
  return { rule = text:format(share, what, favoured, least, rest, how) }
end

---@param study Study
---@param lambdas hunch.List
---@return hunch.Scheduler[]
local function compared(study, lambdas)
  if not study.has_predictions then
    return study.settings.release and { sched.fifo(), sched.round_robin() } or { sched.round_robin() }
  end
  local list = { sched.round_robin(), sched.spjf() }
  if study.settings.release then
    list = { sched.fifo(), sched.round_robin(), sched.spjf(), sched.sprpt() }
  end
  for _, lambda in ipairs(lambdas) do
    table.insert(list, preferential(lambda))
  end
  return list
end

---@param study Study
---@return string?
local function objection(study)
  local settings = study.settings
  if settings.load and not settings.release then
    return "load stretches the arrival times, so it needs release (--release COL)"
  elseif settings.load and logged.stretch(study, 1) == math.huge then
    return "all jobs arrive at one time, so no stretching gives them a load; leave load out"
  end
end

---@param study Study
---@return string?
local function untunable(study)
  if logged.objective(study.settings) == "flow" then
    return "no robustness is proven for flow time, so no lambda keeps a limit; compare some with "
      .. "`hunch eval --lambda 0.1:0.9:0.1`, or tune for --objective completion or with --family gittins"
  end
end

---@param study Study # with releases
---@return string[]
local function arrival_caveats(study)
  local notes, batch = {}, study.settings.batch
  local load = logged.load(study, 1, #study.actual)
  if load >= 1 then
    local text = "warning: at a load of %s, work arrives at least as fast as it is done, so flow times grow with the "
      .. "length of the log; add --machines M, or stretch the arrivals with --load 0.9"
    table.insert(notes, text:format(format.fixed("%.4g", load)))
  end
  if batch and batch < #study.actual then
    table.insert(notes, "each batch starts with an empty queue, so flow times can be far shorter than without --batch")
  end
  return notes
end

---@param study Study
---@return string[]
local function caveats(study)
  local settings = study.settings
  if settings.release then
    return arrival_caveats(study)
  end
  local machines = (settings.machines or 1) == 1 and "one machine" or settings.machines .. " machines"
  local note = "all jobs of a batch are taken as present at time 0, on " .. machines
  if study.origin.submit_column then
    note = ("%s; --release %s takes them as they arrived"):format(note, format.shell(study.origin.submit_column))
  end
  return { note }
end

---@param lambda number
---@return string?
local function lambda_fault(lambda)
  if lambda < 0 or lambda > 1 then
    return "a number from 0 to 1"
  end
end

---@param settings table
---@return string?
local function default_family(settings)
  return logged.objective(settings) == "flow" and gittins.name or nil
end

---A rule file is in its log's own units, and --unit has divided this log's.
---@param study Study
---@param given hunch.Algorithm
---@return hunch.Algorithm
local function adopt(study, given)
  local record = algorithm.record(study.where, "an algorithm", given) --[[@as Scheduler]]
  local unit = study.origin.unit
  if not (unit and record.converted) then
    return given
  end
  return record.converted(function(lengths) return units.counts(lengths, unit) end):named(given.name)
end

---@type Profile
return {
  problem = sched,
  domain = "positive",
  row = "job",
  settings = SETTINGS,
  families = { { name = "prr", make = preferential, classical = 0, describe = describe } },
  fitted = { gittins },
  default_family = default_family,
  load_rule = sched.load,
  adopt = adopt,
  lambda_fault = lambda_fault,
  compared = compared,
  blind = sched.spjf,
  robustness = logged.robustness,
  scenario = logged.scenario,
  findings = logged.findings,
  objection = objection,
  untunable = untunable,
  caveats = caveats,
}
