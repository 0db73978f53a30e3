-- Writes finished results to their folder, and shows them.
local console = require "runner.console"
local files = require "lib.base.files"
local folders = require "runner.folder"
local manifest = require "runner.manifest"
local native = require "native"
local report = require "runner.report"
local rows = require "lib.engine.rows"

local publish = {}

local HASH_DIGITS = 8

---@class Results
---@field sheet Sheet
---@field chart fun(): Chart
---@field manifest table
---@field script? Script
---@field inputs? Input[]
---@field files? table<string, string> # the text of further outputs, by name

---@param plan Plan
---@param list hunch.Row[]
---@param about table # the manifest
---@param script? Script
---@return Results
function publish.of_rows(plan, list, about, script)
  return {
    sheet = { columns = rows.columns(plan.axes), rows = list, keys = #plan.axes },
    chart = function() return require "lib.plot.sweep_chart"(plan, list) end,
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

---@param results Results
---@param folder string
---@param plot boolean
local function write(results, folder, plot)
  local entry = results.manifest.script
  files.write(folder .. "/results.csv", report.csv(results.sheet))
  for name, text in pairs(results.files or {}) do
    files.write(folder .. "/" .. name, text)
  end
  if entry then
    entry.copy = copy_name(folder, results.script, entry)
  end
  files.write(folder .. "/manifest.json", manifest.encode(results.manifest, results.inputs))
  if entry and entry.copy then
    files.write(folder .. "/" .. entry.copy, results.script.text)
  end
  if plot and #results.sheet.rows > 0 then
    local drawn, why_not, notes = require "lib.plot.draw"(results.chart(), folder)
    if not drawn then
      console.say("no figure in %s: %s", folder, why_not)
    end
    for _, note in ipairs(notes or {}) do
      console.say("%s", note)
    end
  end
end

---The results are shown even if they cannot be written.
---@param results Results
---@param folder? string
---@param options { format: string, no_plot: boolean? }
function publish.results(results, folder, options)
  local written, fault = true, nil
  if folder then
    written, fault = pcall(write, results, folder, not options.no_plot)
  end
  if #results.sheet.rows > 0 or options.format ~= "table" then
    console.print(report[options.format](results.sheet))
  end
  if not written then
    error(fault, 0)
  elseif folder then
    console.say("results are in %s", folder)
  end
end

return publish
