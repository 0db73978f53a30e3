-- hunch eval
local console = require "runner.console"
local eval = require "lib.evaluate.eval"
local folders = require "runner.folder"
local load_log = require "runner.log"
local manifest = require "runner.manifest"
local publish = require "runner.publish"
local script = require "runner.script"

---@param options table
---@return integer status
return function(options)
  local spec, params, rows, notes
  script.call(function()
    spec, params = load_log(options)
    rows, notes = eval.public(spec)
  end)
  for _, note in ipairs(notes) do
    console.say("%s", note)
  end
  local folder = options.out and folders.take(options.out, options.file)
  if folder then
    folders.clear(folder, options.force)
  end
  publish.results(publish.of_rows({ axes = {}, plot = {} }, rows, manifest.new("eval", params)), folder, options)
  return 0
end
