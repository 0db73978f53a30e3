-- hunch tune sched --family gittins
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local format = require "lib.base.format"
local logged = require "lib.problems.sched.logged"
local native = require "native"
local sched = require "lib.problems.sched.init"
local tables = require "lib.base.tables"
local units = require "lib.base.units"

local NAME = "gittins"
local UNAIDED = "gittins_no_prediction"
local SHARE_STEPS = 10000 -- a share is rounded down to four decimals
local ROUNDING = 1e-9
local MANY_UNFINISHED = 0.2 -- as a share of the earlier work

---@param study Study
---@param limit number
---@return string?
local function objection(study, limit)
  if limit == math.huge then
    return nil
  elseif logged.objective(study.settings) == "flow" then
    return "no robustness is proven for flow time, so no scheduler keeps a limit; leave out --max-robustness, "
      .. "or tune for --objective completion"
  end
  local least = logged.robustness(study, sched.round_robin())
  if limit < least then
    local text = "no share of gittins beside round_robin has a proven robustness of at most %s; "
      .. "the least possible is %s"
    return text:format(format.short(limit), format.short(least))
  end
end

---@param study Study
---@param limit number
---@return number # the most of the machines that round-robin can spare, and keep the limit
local function share_under(study, limit)
  if limit == math.huge then
    return 1
  end
  local least = logged.robustness(study, sched.round_robin())
  local steps = math.floor((1 - least / limit) * SHARE_STEPS + ROUNDING)
  return math.min(steps, SHARE_STEPS - 1) / SHARE_STEPS
end

---@param study Study
---@param rows integer # of the earlier part
---@return hunch.vec # the places of those that had ended when the later part began
---@return string? note # on how that was told
local function finished(study, rows)
  local origin, release = study.origin, study.settings.release
  local starts, ends, note = origin.starts, origin.ends, nil
  if not ends and release then
    starts = release
    ends = release + study.actual
    note = "the log does not say when its jobs ended, so each was taken to start at its release"
  elseif not ends then
    if origin.submit_column then
      note = "the log does not say when its jobs ended, so all the earlier ones were taken to have ended"
    end
    starts = native.vec(#study.actual)
    ends = starts
  end
  if note and origin.is_file then
    note = note .. "; --end COL gives their ends"
  end
  ---@cast starts -nil
  return native.places_in(ends:slice(1, rows):le(starts:slice(rows + 1):min())), note
end

---@param study Study
---@param name string
---@param limit number
---@param spec hunch.GittinsSpec
---@return hunch.Algorithm
local function fitted(study, name, limit, spec)
  return sched.combine(sched.gittins(spec), sched.round_robin(), share_under(study, limit)):named(name)
end

---@param study Study
---@param share number
---@param bins integer
---@return string # the rule
local function in_words(study, share, bins)
  local machines = study.settings.machines or 1
  local favoured = machines == 1 and "the job" or ("the %d jobs"):format(machines)
  local given = bins > 0 and "a job's prediction and the work it has received" or "the work a job has received"
  if share == 1 then
    return ("run %s with the smallest priority value, which rule.json gives from %s"):format(favoured, given)
  end
  local what = machines == 1 and "the machine" or "the machines"
  local how = study.settings.weight and "in proportion to weight" or "equally"
  local text = "give %s%% of %s to %s with the smallest priority value, which rule.json gives from %s in this share,"
    .. "\nand share the other %s%% %s among all unfinished jobs"
  return text:format(format.short(100 * share), what, favoured, given, format.short(100 - 100 * share), how)
end

---@param study Study
---@param bins integer
---@return string
local function remark_on(study, bins)
  local made_of
  if bins > 1 then
    made_of = ("It has %d bins of predictions"):format(bins)
  elseif bins == 1 then
    made_of = "It has one bin of predictions"
  elseif study.has_predictions then
    made_of = "It ignores the predictions, which did not help in the earlier part"
  else
    made_of = "It needs no predictions"
  end
  return made_of .. ".\nThese results assume that a job can be paused and resumed at no cost."
end

---@param study Study
---@param rows integer
---@param actual hunch.vec # of those of them that had ended
---@return string[]
local function caveats(study, rows, actual)
  local notes, share = {}, 1 - actual:sum() / study.actual:slice(1, rows):sum()
  if share >= MANY_UNFINISHED then
    local text = "warning: %s%% of the earlier part's work is in jobs that had not ended, so the rule has seen too few "
      .. "long jobs; a longer log would show more"
    table.insert(notes, text:format(format.fixed("%.0f", 100 * share)))
  end
  if study.origin.predicts_from_past then
    local text = "the predictions come from earlier jobs as the log's own queue ran them; where jobs wait longer, "
      .. "their lengths are known later, and the predictions may be worth less"
    table.insert(notes, text)
  end
  return notes
end

---@param study Study
---@param rows integer
---@param limit number
---@return hunch.Algorithm
---@return Description
local function fit(study, rows, limit)
  local places, note = finished(study, rows)
  if #places == 0 then
    local text = "%s: no job of the earlier part had ended when the later part began, so there is nothing to learn "
      .. "from; give a longer log or a larger --train, and check that the times and the lengths are in one unit"
    check.fail(text, study.where)
  end
  local actual, predicted = study.actual:take(places), study.predicted:take(places)
  local made = fitted(study, NAME, limit, { actual = actual, predicted = predicted })
  local record = algorithm.record(study.where, "the rule", made) --[[@as Scheduler]]
  local share, unit = assert(record.share), study.origin.unit or 1
  local rule = require("lib.problems.sched.gittins.ranks").converted(assert(record.gittins), function(lengths)
    return units.length(lengths, unit)
  end)
  local in_units = study.origin.per_second == 1 and ", in seconds" or ""
  local description = {
    rule = in_words(study, share, #rule.bins),
    remark = remark_on(study, #rule.bins),
    unfinished = rows - #places,
    notes = tables.extend({ note }, caveats(study, rows, actual)),
    figure = require "lib.problems.sched.gittins.figure"(rule, units.length(predicted, unit), in_units),
    files = require("lib.problems.sched.gittins.rule_file").files(rule, NAME, share),
  }
  return made, description
end

---@param study Study
---@param rows integer
---@param limit number
---@return Rival[]
local function rivals(study, rows, limit)
  local list = {}
  if study.has_predictions then
    local unaided = fitted(study, UNAIDED, limit, { actual = study.actual:take((finished(study, rows))) })
    table.insert(list, { algorithm = unaided, words = UNAIDED .. " (--predicted none)" })
    table.insert(list, { algorithm = sched.sprpt() })
  end
  table.insert(list, { algorithm = sched.round_robin(), words = "round_robin" })
  table.insert(list, { algorithm = sched.fifo(), words = limit == math.huge and "fifo" or nil })
  if study.has_predictions and study.lambdas and limit == math.huge then
    for _, lambda in ipairs(study.lambdas) do
      table.insert(list, { algorithm = sched.prr(lambda) })
    end
  end
  return list
end

---@type FittedFamily
return {
  name = NAME,
  needs_no_limit = true,
  separates_parts = true,
  needs_ends = true,
  objection = objection,
  fit = fit,
  rivals = rivals,
}
