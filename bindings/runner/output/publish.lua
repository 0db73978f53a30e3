-- Writes finished results to their folder, and shows them.
local console = require "runner.output.console"
local csv = require "runner.output.tables.csv"
local files = require "lib.base.files"
local folders = require "runner.store.folder"
local manifest = require "runner.store.manifest"
local native = require "native"
local plans = require "lib.engine.plan"
local report = require "runner.output.report"
local report_failures = require "runner.output.failures"
local results = require "lib.engine.results"
local series_results = require "lib.engine.series_results"
local tables = require "lib.base.tables"

local publish = {}

local HASH_DIGITS = 8
local HEADINGS = { -- over partial results; CSV and JSON have only their further column
  table = "PARTIAL RESULTS: %s.\n\n",
  markdown = "**Partial results:** %s.\n\n",
  latex = "%% PARTIAL RESULTS: %s.\n",
}

---@class Output
---@field sheet Sheet
---@field chart fun(): Chart
---@field series? fun(): string? # gives the lines of series.csv
---@field manifest table
---@field script? Script
---@field inputs? Input[]
---@field files? table<string, string> # the text of further outputs, by name
---@field partial? string # how far the run has come, if these are partial results

---@param plan Plan
---@param made Results
---@param about table # the manifest
---@param script? Script
---@return Output
function publish.of_results(plan, made, about, script)
  local sheet = tables.copy(made) --[[@as Sheet]]
  sheet.keys = #plan.axes
  about.opt_is_lower_bound = made.lower_bound
  about.warnings = made.warnings[1] and made.warnings
  return {
    sheet = sheet,
    chart = function() return require "lib.plot.sweep_chart"(plan, made.rows, made) end,
    series = made.series and csv.stream(made.series_columns, series_results.rows(made)),
    manifest = about,
    script = script,
  }
end

---@param folder string
---@param script Script
---@param about table # the manifest's entry for the script
---@return string? # a name for the copy that no file of the user's has; nil if the script is there already
local function copy_name(folder, script, about)
  local earlier = folders.script_copy(folder)
  if earlier then
    return earlier
  end
  local name = about.name:gsub("%.lua$", "") .. ".lua"
  if not native.kind(folder .. "/" .. name) then
    return name
  elseif files.read(folder .. "/" .. name) == script.text then
    return nil
  end
  return ("script-%s.lua"):format(about.sha256:sub(1, HASH_DIGITS))
end

---@param output Output
---@param folder string
local function write_figure(output, folder)
  if #output.sheet.rows == 0 then
    return
  end
  local why_not, notes = require "lib.plot.draw"(output.chart(), folder)
  if why_not then
    console.say("no figure in %s: %s", folder, why_not)
  end
  for _, note in ipairs(notes) do
    console.say("%s", note)
  end
end

---@param sheet Sheet
---@param folder string
---@return boolean # whether it has a figure of other rows, as it may after a resume
local function has_outdated_figure(sheet, folder)
  local earlier <close> = native.kind(folder .. "/plot.gp") and io.open(folder .. "/results.csv", "rb")
  if not earlier then
    return false
  end
  for line in report.csv(sheet) do
    if earlier:read(#line) ~= line then
      return true
    end
  end
  return earlier:read(0) ~= nil
end

---@param output Output
---@param folder string
---@param plot boolean
---@return string # the folder
local function write(output, folder, plot)
  local entry = output.manifest.script
  if has_outdated_figure(output.sheet, folder) then
    folders.remove_figure(folder)
  end
  files.write(folder .. "/results.csv", report.csv(output.sheet))
  if output.series then
    files.write(folder .. "/" .. folders.SERIES, output.series)
  end
  for name, text in pairs(output.files or {}) do
    files.write(folder .. "/" .. name, text)
  end
  if entry then
    entry.copy = copy_name(folder, output.script, entry)
  end
  files.write(folder .. "/manifest.json", manifest.encode(output.manifest, output.inputs))
  if entry and entry.copy then
    files.write(folder .. "/" .. entry.copy, output.script.text)
  end
  folders.remove_partial(folder)
  if plot then
    write_figure(output, folder)
  end
  return folder
end

---@param output Output
---@param folder string
---@param plot boolean
---@return string # the folder in it that has them
local function write_partial(output, folder, plot)
  local inner = folders.take_for_partial(folder)
  files.write(inner .. "/" .. folders.PARTIAL_RESULTS, report.csv(output.sheet))
  if output.series then
    files.write(inner .. "/" .. folders.PARTIAL_SERIES, output.series)
  end
  if plot then
    write_figure(output, inner)
  end
  return inner
end

---The results are shown even if they cannot be written.
---@param output Output
---@param folder? string
---@param options { format: string, no_plot: boolean? }
function publish.results(output, folder, options)
  local written, place_or_fault = true, nil
  if folder then
    written, place_or_fault = pcall(output.partial and write_partial or write, output, folder, not options.no_plot)
  end
  if output.partial and HEADINGS[options.format] then
    console.print(HEADINGS[options.format]:format(output.partial))
  end
  if #output.sheet.rows > 0 or options.format ~= "table" then
    console.print(report[options.format](output.sheet))
  end
  for _, warning in ipairs(output.sheet.warnings or {}) do
    console.warn(warning)
  end
  for _, note in ipairs(output.sheet.notes or {}) do
    console.say("note: %s", note)
  end
  if output.sheet.lower_bound and options.format ~= "table" then
    console.warn(results.ONLY_A_BOUND[output.sheet.goal or "min"])
  end
  if not written then
    error(place_or_fault, 0)
  elseif output.partial then
    console.say("partial results are in %s: %s", place_or_fault, output.partial)
  elseif folder then
    console.say("results are in %s%s", folder, output.series and ", with the series in " .. folders.SERIES or "")
  end
end

---Reports the failures of a sampled run that has ended, and then its results. A shard has none of its own.
---@param run Stored
---@param work Work
---@param folder string
---@param options table
---@return integer status
function publish.run(run, work, folder, options)
  local plan, shard = run.plan, run.shard
  run.manifest.failures = report_failures(work, folder)
  local failed = #run.manifest.failures > 0
  if not shard then
    plans.drop_scenarios(plan)
    local output = publish.of_results(plan, results.sampled(plan, work:tallies()), run.manifest, run.script)
    output.inputs = run.inputs
    publish.results(output, folder, options)
  elseif not failed then
    local pattern = "shard %d/%d is done; when all are, run: hunch merge %s"
    console.say(pattern, shard.index, shard.count, folders.as_argument(folder))
  end
  return failed and 1 or 0
end

return publish
