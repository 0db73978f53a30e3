-- hunch tune
local console = require "runner.output.console"
local experiment = require "lib.engine.experiment"
local families = require "lib.evaluate.families"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local manifest = require "runner.store.manifest"
local profiles = require "lib.problems.profiles"
local publish = require "runner.output.publish"
local scripts = require "runner.script"
local study = require "runner.study.init"
local tables = require "lib.base.tables"
local tune = require "lib.evaluate.tune"
local words = require "runner.args.values"

---@param profile Profile
local function refuse_no_limit(profile)
  local other = ""
  for _, family in ipairs(profile.fitted or {}) do
    if family.needs_no_limit then
      other = ("; --family %s needs none"):format(family.name)
    end
  end
  console.misuse("missing option '--max-robustness', the highest worst-case ratio to accept%s", other)
end

---@param options table
---@param profile Profile
---@return table # the arguments that do not come from the log
---@return FittedFamily? # the one that they choose
local function read_flags(options, profile)
  local limit = words.above("--max-robustness", options.max_robustness, 0)
  local train = words.above("--train", options.train, 0)
  if train and train >= 1 then
    console.misuse("--train must be a share between 0 and 1, got '%s'", options.train)
  end
  local names = families.names(profile)
  if options.family and not tables.has(names, options.family) then
    console.misuse("--family must be %s, got '%s'", table.concat(names, " or "), options.family)
  end
  local arguments = study.arguments(options)
  local fitted = families.find(profile.fitted, options.family or families.default(profile, arguments))
  if not limit and not (fitted and fitted.needs_no_limit) then
    refuse_no_limit(profile)
  end
  arguments.max_robustness = limit
  arguments.family = options.family
  arguments.train = train
  return arguments, fitted
end

---@param profile Profile
---@param outcome Outcome
---@param rows integer # of the log
---@return string # what stands before the table
local function opening(profile, outcome, rows)
  local tuning, condition = outcome.tuning, outcome.description.condition
  local deed = tuning.lambda and "Chose λ = " .. format.short(tuning.lambda) or "Fitted the rule"
  local earlier, unfinished = format.count(tuning.earlier_rows, profile.row), outcome.description.unfinished or 0
  if unfinished > 0 then
    earlier = ("%s, less %d that had not ended by then"):format(earlier, unfinished)
  end
  local proven = "no proven robustness"
  if tuning.robustness < math.huge then
    proven = "proven robustness " .. format.short(tuning.robustness)
  end
  return ("%s on the first %s: mean ratio %s, %s.\n%sOn the other %s:\n\n"):format(
    deed,
    earlier,
    format.fixed("%.4f", tuning.earlier_ratio),
    proven,
    condition and condition .. "\n" or "",
    format.count(rows - tuning.earlier_rows, profile.row)
  )
end

---@param profile Profile
---@param outcome Outcome
---@return string # what stands after the table
local function closing(profile, outcome)
  local description = outcome.description
  local text = ("\nRule: %s."):format(description.rule)
  for _, family in ipairs(profile.fitted or {}) do
    if family.mention and outcome.tuning.lambda and outcome.worth then
      text = "\n" .. family.mention .. text
    end
  end
  if description.remark then
    text = text .. " " .. description.remark
  end
  if description.table then
    text = text .. "\n\n" .. description.table
  end
  if outcome.worth then
    text = text .. "\n\n" .. outcome.worth
  end
  if description.advice then
    text = text .. "\n\n" .. description.advice(outcome.tuning.earlier_rows + 1)
  end
  return text .. "\n"
end

---@param options table
---@return integer status
return function(options)
  local arguments, fitted = read_flags(options, profiles.get(options.problem))
  local loaded = scripts.call(study.load, options, arguments, fitted and fitted.needs_ends)
  local profile = loaded.profile
  local outcome = scripts.call(tune, profile, loaded.spec, loaded.origin)
  local tuning = outcome.tuning
  for _, note in ipairs(outcome.notes) do
    console.say("%s", note)
  end

  local folder = folders.take(options.out, "tune")
  folders.clear(folder, options.force, { command = "tune" })
  loaded.params.lambda = tuning.lambda
  study.add_warnings(outcome.later, loaded)
  local output = publish.of_results({ axes = {} }, outcome.later.results, manifest.new("tune", loaded.params))
  output.chart = function() return experiment.chart_of_figure(experiment.record(tuning.figure), {}) end
  output.files = outcome.description.files
  study.tell(options, opening(profile, outcome, #loaded.spec.actual))
  publish.results(output, folder, options)
  study.tell_findings(options, outcome.later)
  study.tell(options, closing(profile, outcome))
  return 0
end
