-- hunch.eval: how the algorithms would have done on a log.
local Study = require "lib.evaluate.study"
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local raise = require "lib.base.raise"
local stretches = require "lib.evaluate.stretches"
local tables = require "lib.base.tables"

local DEFAULT_LAMBDAS = { 0.5 }

---Adds the user's algorithms, but not a built-in one that is there already.
---@param study Study
---@param compared hunch.Algorithm[]
---@param given any
---@return string[] notes
local function add_own(study, compared, given)
  local notes = {}
  if not study.has_predictions then
    table.insert(notes, "there are no predictions, so your own algorithms are given 0 for each")
  end
  check.that(getmetatable(given) ~= "hunch.algorithm", study.where, "algorithms", "a list, in braces", given)
  local by_name = {}
  for _, each in ipairs(compared) do
    by_name[each.name] = algorithm.record(study.where, "a built-in algorithm", each)
  end
  local problem = by_name[compared[1].name].problem
  for index, each in ipairs(check.array(study.where, "algorithms", given)) do
    local name = ("algorithms[%d]"):format(index)
    algorithm.record(study.where, name, each)
    if study.profile.adopt then
      local note
      each, note = study.profile.adopt(study, each)
      if note then
        table.insert(notes, note)
      end
    end
    local record = algorithm.record(study.where, name, each, problem)
    if by_name[record.name] and record.spare_name then
      each = each:named(record.spare_name)
      record = algorithm.record(study.where, "a renamed algorithm", each)
    end
    local namesake = by_name[record.name]
    if not namesake then
      by_name[record.name] = record
      table.insert(compared, each)
    elseif record.identity == nil or record.identity ~= namesake.identity then
      local cure = 'rename one with :named "..."'
      raise("%s%s: two algorithms have the same name, '%s'; %s", record.place, study.where, record.name, cure)
    end
  end
  return notes
end

---@param profile Profile
---@param spec hunch.EvalSpec
---@param origin? Origin
---@return Scores # with all of the notes
return function(profile, spec, origin)
  local study = Study.new(origin and "eval" or "hunch.eval", profile, spec, { "algorithms" }, origin)
  local built_in, notes = profile.compared(study, study.lambdas or DEFAULT_LAMBDAS)
  local compared = Study.without_repeats(built_in)
  if spec.algorithms ~= nil then
    notes = tables.extend(notes or {}, add_own(study, compared, spec.algorithms))
  end
  local scores = stretches.score(study, compared, 1, study.measures)
  scores.notes = tables.extend(tables.extend(notes or {}, study:caveats(compared)), scores.notes)
  return scores
end
