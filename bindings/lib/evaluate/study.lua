-- A study: a log, and what to ask of it. All that is particular to one problem comes from its profile.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local experiment = require "lib.engine.experiment"
local instance = require "lib.model.instance"
local native = require "native"
local run = require "lib.engine.run"
local tables = require "lib.base.tables"

local LOWER_BOUND = require("lib.engine.results").ONLY_A_BOUND.min

---What `eval` and `tune` need to know of a problem.
---@class Profile
---@field problem hunch.Problem
---@field domain Domain # of the actual values
---@field row string # what a row of the log is
---@field series? boolean # the rows are consecutive days, so none may be missing
---@field rows_are_trials? boolean # otherwise a trial is the setting `batch` of rows, or else any part of the log
---@field settings StudySetting[]
---@field families Family[] # the first is tune's default, and the last has the least robustness
---@field default_family? fun(settings: table): string? # where these settings call for another
---@field fitted FittedFamily[]
---@field best_unaided? fun(study: Study, rows: integer, limit: number): Rival # of all rules; it needs the solver
---@field continuous? fun(): Profile # the same problem in continuous time
---@field adopt? fun(study: Study, algorithm: hunch.Algorithm): hunch.Algorithm, string? # a user's, and a note on it
---@field lambda_fault fun(lambda: number): string? # what lambda must be, if it is not
---@field compared fun(study: Study, lambdas: hunch.List): hunch.Algorithm[], string[]? # by eval, and notes
---@field blind fun(): hunch.Algorithm # it trusts the prediction
---@field robustness fun(study: Study, algorithm: hunch.Algorithm): number # what is proven in this study's setting
---@field scenario fun(study: Study, first: integer, last: integer): table, string[]? # all but `algorithms`; notes
---@field findings? fun(study: Study, scores: Scores, stretches: integer?): string[] # with a range over so many
---@field objection? fun(study: Study): string? # to its settings taken together
---@field load_rule? fun(path: string): hunch.Algorithm # from the JSON file that tune wrote
---@field untunable? fun(study: Study): string? # why there is no lambda to choose
---@field too_short? fun(study: Study, rows: integer): string? # why a quarter of so many rows says little
---@field caveats? fun(study: Study, algorithms: hunch.Algorithm[]): string[]

---A key of hunch.eval and hunch.tune, and the flag of the same name.
---@class StudySetting
---@field key string
---@field argname string
---@field help string
---@field required? boolean
---@field is_duration? boolean # the flag also takes a duration
---@field ordered? boolean # with it, the order of the rows matters
---@field above? number # it is a number above this,
---@field most? integer # or a whole number from 1 to this,
---@field choices? string[] # or one of these,
---@field column? { domain: Domain, is_time: boolean? } # or a further column of the log

---Algorithms that differ in lambda.
---@class Family
---@field name string
---@field make fun(lambda: number): hunch.Algorithm
---@field classical 0|1 # the lambda at which it ignores the prediction
---@field objection? fun(study: Study, lambda: number): string? # why it cannot run in this study
---@field describe fun(study: Study, lambda: number): Description

---A rule that is fitted to the earlier rows.
---@class FittedFamily
---@field name string
---@field mention? string # for those who tune another family
---@field ignores_prediction? boolean # it is then the last row of every tuning
---@field needs_no_limit? boolean # on its robustness. Without one, its functions are given math.huge
---@field separates_parts? boolean # its study has a `cut`
---@field needs_ends? boolean # it learns only from the rows that had ended
---@field objection? fun(study: Study, limit: number): string? # why none of it keeps that limit
---@field fit fun(study: Study, rows: integer, limit: number): hunch.Algorithm, Description
---@field rivals? fun(study: Study, rows: integer, limit: number): Rival[] # to report after it

---A rule that the tuned one is set against.
---@class Rival
---@field algorithm hunch.Algorithm
---@field words? string # what it is and how to get it, if it ignores the prediction and keeps the limit

---@class Description
---@field rule string # in words
---@field condition? string # under which the robustness holds
---@field unfinished? integer # the earlier rows that were left out, because they had not ended
---@field notes? string[]
---@field remark? string # a sentence to follow it
---@field table? string # lines to follow that
---@field advice? fun(first: integer): string # what to do, and what that does on the rows from `first` on
---@field figure? hunch.Figure
---@field files? table<string, string> # for the output folder

---@class Study
---@field where string
---@field profile Profile
---@field actual hunch.vec
---@field predicted hunch.vec # zeros, if there are no predictions
---@field has_predictions boolean
---@field settings table<string, any>
---@field lambdas? hunch.vec
---@field measures { report: string[]?, metrics: table?, baseline: string? }
---@field origin Origin
---@field cut? integer # the rows of the earlier part, if a setting for the whole log is to hold in each part by itself
local Study = {}
Study.__index = Study

---What the runner knows of the log's file.
---@class Origin
---@field is_file? boolean
---@field unit? number # what its values were divided by
---@field unit_name? string # the same, as the user wrote it
---@field per_second? number # how many of its values made a second before that, if it is known
---@field period? number # of a series, in seconds
---@field rounded? boolean # some were rounded up
---@field predicts_from_past? boolean # its predictions are made of its earlier values
---@field sees_future? boolean # its predictions use values that were not known yet
---@field submit_column? string # one that seems to hold the times of arrival
---@field starts? hunch.vec # of the rows, if the log has their ends too; --unit divides neither
---@field ends? hunch.vec
---@field warnings? string[] # on how it was read

local COMMON_KEYS = { "problem", "actual", "predicted", "continuous", "lambdas", "report", "metrics", "baseline" }

---@param objection? string # it is raised, if there is one
function Study:refuse(objection)
  if objection then
    check.fail("%s: %s", self.where, objection)
  end
end

---@param setting StudySetting
---@param value any
---@return any
function Study:checked(setting, value)
  local where = self.where
  if setting.most then
    return check.whole(where, setting.key, value, 1, setting.most)
  elseif setting.choices then
    return check.choice(where, setting.key, value, setting.choices)
  elseif setting.column then
    local list = domains.list(where, setting.key, value, setting.column.domain)
    instance.same_length(where, self.actual, list, setting.key)
    return list
  end
  local ok = check.is_finite(value) and value > setting.above
  return check.that(ok, where, setting.key, "a finite number above " .. setting.above, value)
end

---@param where string
---@param profile Profile
---@param spec table
---@return hunch.vec
local function checked_actual(where, profile, spec)
  local actual, fault = domains.try_list(spec.actual, profile.domain)
  if actual then
    return actual
  end
  local cure = ""
  if profile.continuous and not spec.continuous and domains.try_list(spec.actual, profile.continuous().domain) then
    cure = "; for lengths of time, give continuous = true"
  end
  return check.fail("%s: actual%s%s", where, fault, cure)
end

---@param where string
---@param profile Profile
---@param spec table
---@param own_keys string[] # those of the command
---@param origin? Origin
---@return Study
function Study.new(where, profile, spec, own_keys, origin)
  local keys = tables.extend(tables.copy(COMMON_KEYS), own_keys)
  for _, setting in ipairs(profile.settings) do
    table.insert(keys, setting.key)
  end
  check.keys(where, spec, keys)
  local self = setmetatable({ where = where, profile = profile, settings = {}, origin = origin or {} }, Study)
  self.actual = checked_actual(where, profile, spec)
  self.has_predictions = spec.predicted ~= nil
  self.predicted = native.vec(#self.actual)
  if self.has_predictions then
    self.predicted = domains.list(where, "predicted", spec.predicted, "real")
  end
  instance.same_length(where, self.actual, self.predicted)
  if #self.actual == 0 then
    check.fail("%s: the log is empty", where)
  end
  if spec.lambdas ~= nil then
    self.lambdas = domains.list(where, "lambdas", spec.lambdas, "real")
  end
  for _, setting in ipairs(profile.settings) do
    if setting.required or spec[setting.key] ~= nil then
      self.settings[setting.key] = self:checked(setting, spec[setting.key])
    end
  end
  self:refuse(profile.objection and profile.objection(self))
  local report, baseline = experiment.read_wishes(where, spec)
  self.measures = { report = report, metrics = spec.metrics, baseline = baseline }
  return self
end

---@param algorithms hunch.Algorithm[] # those that are reported
---@return string[]
function Study:caveats(algorithms)
  return self.profile.caveats and self.profile.caveats(self, algorithms) or {}
end

---@return integer # all of them, if any part of the log is one trial
function Study:rows_in_trial()
  if self.profile.rows_are_trials then
    return 1
  end
  return self.settings.batch or #self.actual
end

---@param list hunch.vec # a column of the log
---@param first integer
---@param last integer
---@return hunch.vec # which is not a copy if it is the whole
function Study.part(list, first, last)
  return last - first + 1 == #list and list or list:slice(first, last)
end

---@param list hunch.Algorithm[]
---@return hunch.Algorithm[] # without those whose name has come before
function Study.without_repeats(list)
  local kept, seen = {}, {}
  for _, each in ipairs(list) do
    if not seen[each.name] then
      seen[each.name] = true
      table.insert(kept, each)
    end
  end
  return kept
end

---@class Scores
---@field first integer # of the rows
---@field last integer
---@field scenario table # as the profile gave it
---@field results Results
---@field notes string[] # on how the rows of the log became trials
---@field findings string[] # further results, in words
---@field quarters? hunch.vec[] # where there is one trial: each algorithm's ratio in each quarter of it

---@param algorithms hunch.Algorithm[]
---@param first integer
---@param last integer
---@param measures? table # report, metrics and baseline, as for an experiment
---@return Scores # on these rows of the log
function Study:score(algorithms, first, last, measures)
  local spec, notes = self.profile.scenario(self, first, last)
  spec.algorithms = algorithms
  local scenario = self.profile.problem.scenario(spec)
  local wanted = tables.copy(measures or {})
  wanted.scenario = function() return scenario end
  local results = run.results(experiment.record(experiment.new(wanted)), {})
  if not self.has_predictions then
    for _, row in ipairs(results.rows) do
      row.mean_error = nil
    end
  end
  return { first = first, last = last, scenario = spec, results = results, notes = notes or {}, findings = {} }
end

---@param scores Scores
---@param notes string[]
---@return string[] # these notes, then all else that must be said of the scores, for a caller in Lua
function Study.all_notes(scores, notes)
  local all = tables.extend(tables.copy(notes), scores.findings)
  if scores.results.lower_bound then
    table.insert(all, LOWER_BOUND)
  end
  return tables.extend(all, scores.results.warnings)
end

return Study
