-- hunch.tune: chooses a rule on the earlier part of a log, and reports on the later part.
local Study = require "lib.evaluate.study"
local check = require "lib.base.check"
local experiment = require "lib.engine.experiment"
local families = require "lib.evaluate.families"
local format = require "lib.base.format"
local lambdas = require "lib.evaluate.lambdas"
local native = require "native"
local stretches = require "lib.evaluate.stretches"

local WHERE = "hunch.tune"
local DEFAULT_SHARE = 0.5
local ROUNDING = 1e-9 -- 0.29 of 100 rows is 29
local SHOWN_STEPS = 1e4 -- the least robustness is rounded up to four decimals

---@class Outcome
---@field tuning hunch.Tuning
---@field description Description
---@field later Scores
---@field notes string[]

---@param study Study
---@param share any
---@return integer # the rows in the earlier part
local function split(study, share)
  if share == nil then
    share = DEFAULT_SHARE
  end
  check.that(type(share) == "number" and share > 0 and share < 1, WHERE, "train", "between 0 and 1", share)
  local count = #study.actual
  if count < 2 then
    check.fail("%s: the log needs at least 2 rows, one to choose on and one to report on", WHERE)
  end
  local earlier = math.max(1, math.min(count - 1, math.floor(count * share + ROUNDING)))
  local size = study:rows_in_trial()
  return earlier >= size and earlier - earlier % size or earlier
end

---@param family Family
---@param limit number
---@param list Candidate[]
---@return string? # why none of them is allowed
local function shortfall(family, limit, list)
  local safest = list[1]
  if safest and safest.allowed then
    return nil
  end
  local cause = ("no lambda of %s has a proven robustness of at most %s"):format(family.name, format.short(limit))
  if not safest then
    return cause .. "; none of those given can run with these settings"
  end
  local least = math.ceil((safest.robustness - ROUNDING) * SHOWN_STEPS) / SHOWN_STEPS
  local cure = ("; the least possible is %s, at lambda = %s"):format(format.short(least), format.short(safest.lambda))
  return cause .. cure
end

---@param list Candidate[]
---@param best integer
---@param earlier number[]
---@param later number[]
---@param is_bound? boolean # some OPT is only a lower bound
---@return hunch.Figure
local function figure_of(list, best, earlier, later, is_bound)
  local tried, edge = {}, nil
  for index, each in ipairs(list) do
    tried[index] = each.lambda
    if each.allowed then
      edge = each.lambda
    end
  end
  local all = native.vec(earlier):concat(later)
  return experiment.figure {
    xlabel = "λ",
    ylabel = is_bound and "Mean ratio to a lower bound on OPT" or "Mean competitive ratio",
    curves = {
      { name = "earlier part (to choose)", x = tried, y = earlier },
      { name = "later part (to report)", x = tried, y = later },
      { name = "limit of allowed λ", x = { edge, edge }, y = { all:min(), all:max() } },
      { name = "chosen λ = " .. format.short(tried[best]), x = { tried[best] }, y = { earlier[best] } },
    },
  }
end

---@param notes string[]
---@param prefix string
---@param more string[]
local function add_notes(notes, prefix, more)
  for _, note in ipairs(more) do
    table.insert(notes, prefix .. note)
  end
end

---@param study Study
---@param algorithms hunch.Algorithm[]
---@param cut integer
---@return Scores
local function score_later(study, algorithms, cut)
  local part = { algorithms = algorithms, first = cut + 1, last = #study.actual, measures = study.measures }
  return stretches.score(study, part)
end

---@param study Study
---@param family Family
---@param limit number
---@param cut integer
---@return Outcome
local function choose_lambda(study, family, limit, cut)
  local list = lambdas.candidates(study, family, limit)
  local fault = shortfall(family, limit, list)
  if fault then
    check.fail("%s: %s", WHERE, fault)
  end
  local earlier, earlier_scores = lambdas.ratios(study, list, 1, cut)
  local later, later_scores = lambdas.ratios(study, list, cut + 1, #study.actual)
  local is_bound = earlier_scores.results.lower_bound or later_scores.results.lower_bound
  local best = lambdas.best(list, earlier)
  local chosen, classical = list[best], family.make(family.classical)
  local compared = { chosen.algorithm }
  if classical.name ~= chosen.algorithm.name then
    table.insert(compared, classical)
  end
  table.insert(compared, study.profile.blind())
  local notes = study:caveats(compared)
  add_notes(notes, "in the earlier part, ", earlier_scores.notes)
  return {
    tuning = {
      lambda = chosen.lambda,
      algorithm = chosen.algorithm,
      robustness = chosen.robustness,
      earlier_ratio = earlier[best],
      figure = figure_of(list, best, earlier, later, is_bound),
    },
    description = family.describe(study, chosen.lambda),
    later = score_later(study, compared, cut),
    notes = notes,
  }
end

---Sets the fitted rule against each family's best lambda under the same limit.
---@param study Study
---@param limit number
---@param cut integer
---@return Outcome
local function fit_rule(study, limit, cut)
  local fitted, description = study.profile.fitted.fit(study, cut, limit)
  local compared, notes = { fitted }, {}
  for _, family in ipairs(study.profile.families) do
    local list = lambdas.candidates(study, family, limit)
    local fault = shortfall(family, limit, list)
    if fault then
      table.insert(notes, ("left out %s: %s"):format(family.name, fault))
    else
      local best = lambdas.best(list, (lambdas.ratios(study, list, 1, cut)))
      table.insert(compared, list[best].algorithm)
    end
  end
  study.measures.baseline = study.measures.baseline or fitted.name
  local later = score_later(study, compared, cut)
  return {
    tuning = {
      algorithm = fitted,
      robustness = study.profile.robustness(study, fitted),
      earlier_ratio = study:score({ fitted }, 1, cut).results.rows[1].mean_ratio,
      figure = description.figure,
    },
    description = description,
    later = later,
    notes = notes,
  }
end

---@param profile Profile
---@param spec hunch.TuneSpec
---@param origin? Origin
---@return Outcome
return function(profile, spec, origin)
  local study = Study.new(WHERE, profile, spec, { "max_robustness", "family", "train" }, origin)
  local limit, names = spec.max_robustness, families.names(profile)
  check.that(type(limit) == "number" and limit == limit, WHERE, "max_robustness", "a number", limit)
  local name = spec.family == nil and names[1] or check.choice(WHERE, "family", spec.family, names)
  local objection = profile.untunable and profile.untunable(study)
  if objection then
    check.fail("%s: %s", WHERE, objection)
  end
  local cut = split(study, spec.train)
  local family = families.find(profile, name)
  local outcome = family and choose_lambda(study, family, limit, cut) or fit_rule(study, limit, cut)
  outcome.tuning.earlier_rows = cut
  outcome.tuning.rows = outcome.later.results.rows
  outcome.tuning.rule = table.concat({ outcome.description.rule, outcome.description.table }, "\n")
  add_notes(outcome.notes, "in the later part, ", outcome.later.notes)
  return outcome
end
