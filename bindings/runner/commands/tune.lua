-- hunch tune
local console = require "runner.console"
local experiment = require "lib.engine.experiment"
local folders = require "runner.folder"
local format = require "lib.base.format"
local load_log = require "runner.log"
local manifest = require "runner.manifest"
local profiles = require "lib.problems.profiles"
local publish = require "runner.publish"
local script = require "runner.script"
local tune = require "lib.evaluate.tune"
local words = require "runner.words"

---@param options table
---@return integer status
return function(options)
  local profile = profiles[options.problem]
  local limit, train =
    words.above("--max-robustness", options.max_robustness, 0), words.above("--train", options.train, 0)
  if options.family and not profile.families[options.family] then
    console.misuse("--family must be %s, got '%s'", table.concat(profile.order, " or "), options.family)
  elseif train and train >= 1 then
    console.misuse("--train must be a share between 0 and 1, got '%s'", options.train)
  end
  local spec, params, result
  script.call(function()
    spec, params = load_log(options)
    spec.max_robustness, spec.family, spec.train = limit, options.family, train
    result = tune.public(spec)
  end)
  params.max_robustness, params.family, params.train, params.lambda = limit, options.family, train, result.lambda
  if profile.caveat then
    console.say("%s", profile.caveat)
  end

  local folder = folders.take(options.out, "tune")
  folders.clear(folder, options.force)
  local results = publish.of_rows({ axes = {} }, result.rows, manifest.new("tune", params))
  results.chart = function() return experiment.chart_of_figure(experiment.record(result.figure), {}) end
  ---@type fun(text: string)
  local function tell(text) -- beside a table; CSV and JSON stay pure
    if options.format == "table" then
      console.print(text)
    else
      console.say("%s", text:match "^%s*(.-)%s*$")
    end
  end
  tell(
    ("Chose λ = %s on the first %s: mean ratio %s, proven robustness %s.\nOn the other %s:\n\n"):format(
      format.short(result.lambda),
      format.count(result.earlier_rows, profile.row),
      format.fixed("%.4f", result.earlier_ratio),
      format.short(result.robustness),
      format.count(#spec.actual - result.earlier_rows, profile.row)
    )
  )
  publish.results(results, folder, options)
  tell(
    ("\nRule: %s.%s\n"):format(
      result.rule,
      params.unit and profile.priced and not profile.series and (" A day here is %s."):format(options.unit) or ""
    )
  )
  return 0
end
