-- hunch.tune: chooses a rule on the earlier part of a log, and reports on the later part.
local Study = require "lib.evaluate.study"
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local families = require "lib.evaluate.families"
local format = require "lib.base.format"
local lambdas = require "lib.evaluate.lambdas"
local native = require "native"
local stretches = require "lib.evaluate.stretches"
local tables = require "lib.base.tables"
local worth = require "lib.evaluate.worth"

local DEFAULT_SHARE = 0.5
local ROUNDING = 1e-9 -- 0.29 of 100 rows is 29
local SHOWN_STEPS = 1e4 -- the least robustness is rounded up to four decimals

---@class Outcome
---@field tuning hunch.Tuning
---@field description Description
---@field later Scores
---@field worth? string # of the predictions, in words
---@field notes string[]

---@param study Study
---@param share any
---@return integer # the rows in the earlier part
local function split(study, share)
  if share == nil then
    share = DEFAULT_SHARE
  end
  check.that(type(share) == "number" and share > 0 and share < 1, study.where, "train", "between 0 and 1", share)
  local count = #study.actual
  if count < 2 then
    check.fail("%s: the log needs at least 2 rows, one to choose on and one to report on", study.where)
  end
  local earlier = math.max(1, math.min(count - 1, math.floor(count * share + ROUNDING)))
  local size = study:rows_in_trial()
  return earlier >= size and earlier - earlier % size or earlier
end

---@param family Family
---@param limit number
---@param list TriedLambda[]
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

---@param list TriedLambda[]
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

---A rule of one family, and the others that it is reported beside.
---@class TunedRule
---@field tuning hunch.Tuning # so far
---@field description Description
---@field compared hunch.Algorithm[] # it is the first
---@field rivals? Rival[] # those of them that its family names
---@field baseline? string
---@field notes string[]

---@param study Study
---@param family Family
---@param limit number
---@param cut integer
---@return TunedRule
local function choose_lambda(study, family, limit, cut)
  study:refuse(study.profile.untunable and study.profile.untunable(study))
  local list = lambdas.candidates(study, family, limit)
  study:refuse(shortfall(family, limit, list))
  local earlier, earlier_scores = lambdas.ratios(study, list, 1, cut)
  local later, later_scores = lambdas.ratios(study, list, cut + 1, #study.actual)
  local is_bound = earlier_scores.results.lower_bound or later_scores.results.lower_bound
  local best = lambdas.best(list, earlier)
  local chosen, classical = list[best], family.make(family.classical)
  local compared, notes = { chosen.algorithm }, {}
  if classical.name ~= chosen.algorithm.name then
    table.insert(compared, classical)
  end
  if study.has_predictions then
    table.insert(compared, study.profile.blind())
  end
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
    compared = compared,
    notes = notes,
  }
end

---@param study Study
---@param limit number
---@param cut integer
---@return hunch.Algorithm[] # of each family, the best lambda under the limit
---@return string[] notes
local function best_lambdas(study, limit, cut)
  local found, notes = {}, {}
  for _, family in ipairs(study.profile.families) do
    local list = lambdas.candidates(study, family, limit)
    local fault = shortfall(family, limit, list)
    if fault then
      table.insert(notes, ("left out %s: %s"):format(family.name, fault))
    else
      while not list[#list].allowed do
        table.remove(list)
      end
      local best = lambdas.best(list, (lambdas.ratios(study, list, 1, cut)))
      table.insert(found, list[best].algorithm)
    end
  end
  return found, notes
end

---Sets the fitted rule against its rivals, and against each family's best lambda under the same limit.
---@param study Study
---@param family FittedFamily
---@param limit number
---@param cut integer
---@return TunedRule
local function fit_rule(study, family, limit, cut)
  study:refuse(family.objection and family.objection(study, limit))
  local fitted, description = family.fit(study, cut, limit)
  local compared, notes = { fitted }, tables.copy(description.notes or {})
  local rivals = family.rivals and family.rivals(study, cut, limit)
  for _, rival in ipairs(rivals or {}) do
    table.insert(compared, rival.algorithm)
  end
  if limit < math.huge or not family.needs_no_limit then
    local others, more_notes = best_lambdas(study, limit, cut)
    tables.extend(compared, others)
    tables.extend(notes, more_notes)
  end
  return {
    tuning = {
      algorithm = fitted,
      robustness = study.profile.robustness(study, fitted),
      earlier_ratio = study:score({ fitted }, 1, cut).results.rows[1].mean_ratio,
      figure = description.figure,
    },
    description = description,
    compared = Study.without_repeats(compared),
    rivals = rivals,
    baseline = not rivals and fitted.name or nil,
    notes = notes,
  }
end

---Adds the best rule that ignores the prediction as the last row, if the problem has one that keeps the limit.
---@param study Study
---@param choice TunedRule
---@param limit number
---@param cut integer
---@return Rival?
local function add_unaided(study, choice, limit, cut)
  local family = families.unaided(study.profile)
  if not family or family.name == choice.tuning.algorithm.name then
    return nil
  end
  local objection = family.objection and family.objection(study, limit)
  if objection then
    table.insert(choice.notes, ("left out %s: %s"):format(family.name, objection))
    return nil
  end
  local fitted, description = family.fit(study, cut, limit)
  table.insert(choice.compared, fitted)
  return { algorithm = fitted, words = ("%s (--family %s): %s"):format(family.name, family.name, description.rule) }
end

---A randomized rule gains on a fixed timeout by its random numbers alone, so it must be set against another such.
---@param study Study
---@param choice TunedRule
---@param limit number
---@param cut integer
---@return Rival
local function best_unaided(study, choice, limit, cut)
  if study.profile.best_unaided then
    local ok, result = errors.attempt(study.profile.best_unaided, study, cut, limit)
    if ok then
      return result
    end
    table.insert(choice.notes, "the predictions were not set against the best random timeout: " .. result)
  end
  local family = study.profile.families[#study.profile.families] -- the most robust
  local classical = family.make(family.classical)
  return { algorithm = classical, words = classical.name }
end

---@param study Study
---@param given any
---@return string
local function family_name(study, given)
  local names, unaided = families.names(study.profile), families.unaided(study.profile)
  if given ~= nil then
    return check.choice(study.where, "family", given, names)
  elseif unaided and not study.has_predictions then
    return unaided.name
  end
  return families.default(study.profile, study.settings)
end

---@param profile Profile
---@param spec hunch.TuneSpec
---@param origin? Origin
---@return Outcome
return function(profile, spec, origin)
  local where = origin and "tune" or "hunch.tune"
  local study = Study.new(where, profile, spec, { "max_robustness", "family", "train" }, origin)
  local name = family_name(study, spec.family)
  local family, fitted = families.find(profile.families, name), families.find(profile.fitted, name)
  local limit = spec.max_robustness
  if limit == nil and fitted and fitted.needs_no_limit then
    limit = math.huge
  end
  check.that(type(limit) == "number" and limit == limit, study.where, "max_robustness", "a number", limit)
  ---@cast limit number
  local cut = split(study, spec.train)
  if fitted and fitted.separates_parts then
    study.cut = cut
  end
  local choice = family and choose_lambda(study, family, limit, cut) or fit_rule(study, assert(fitted), limit, cut)
  local unaided = { add_unaided(study, choice, limit, cut) }

  study.measures.baseline = study.measures.baseline or choice.baseline
  local later = stretches.score(study, choice.compared, cut + 1, study.measures, choice.rivals ~= nil)
  local tuning, description = choice.tuning, choice.description
  tuning.earlier_rows = cut
  tuning.rows = later.results.rows
  tuning.rule = table.concat({ description.rule, description.table }, "\n")
  local outcome = { tuning = tuning, description = description, later = later, notes = study:caveats(choice.compared) }
  if study.has_predictions and choice.rivals then
    outcome.worth = worth.among_rivals(study, choice.rivals, later, limit)
  elseif study.has_predictions and not (fitted and fitted.ignores_prediction) then
    table.insert(unaided, best_unaided(study, choice, limit, cut))
    outcome.worth = worth.of_predictions(study, tuning.algorithm, unaided, cut + 1)
  end
  tables.extend(outcome.notes, choice.notes)
  add_notes(outcome.notes, "in the later part, ", later.notes)
  return outcome
end
