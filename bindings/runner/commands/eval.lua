-- hunch eval
local console = require "runner.output.console"
local eval = require "lib.evaluate.eval"
local folders = require "runner.store.folder"
local inputs = require "lib.base.inputs"
local manifest = require "runner.store.manifest"
local native = require "native"
local profiles = require "lib.problems.profiles"
local publish = require "runner.output.publish"
local raise = require "lib.base.raise"
local scripts = require "runner.script"
local study = require "runner.study.init"
local tables = require "lib.base.tables"

---@param problem string
---@param path string
---@param is_one_of_several boolean # a rule then goes by its path, since all rules of one family have the same name
---@return table # whose items hunch.eval checks
local function load_file(problem, path, is_one_of_several)
  if path:lower():find "%.json$" then
    local load_rule = profiles.get(problem).load_rule
    if not load_rule then
      console.misuse("--algorithms: %s has no rule file; give a Lua file that returns a list of algorithms", problem)
    end
    local rule = scripts.call(load_rule, path)
    return { is_one_of_several and scripts.call(rule.named, rule, path) or rule }
  end
  local script = scripts.read(path)
  inputs.add { kind = "module", name = path, path = path, sha256 = native.sha256(script.text) }
  local list = scripts.result(script)
  if type(list) ~= "table" or getmetatable(list) ~= nil or #list == 0 then
    local text = "%s: a file for --algorithms must return a list of algorithms, in braces; got %s"
    raise(text, path, native.describe(list))
  end
  return list
end

---@param problem string
---@param paths string[]
---@return table? # nil if there are no files
local function load_algorithms(problem, paths)
  if #paths == 0 then
    return nil
  end
  local all = {}
  for _, path in ipairs(paths) do
    tables.extend(all, load_file(problem, path, #paths > 1))
  end
  return all
end

---@param options table
---@return integer status
return function(options)
  local arguments = study.arguments(options)
  local algorithms = load_algorithms(options.problem, options.algorithms)
  local loaded = scripts.call(study.load, options, arguments)
  loaded.spec.algorithms = algorithms
  loaded.params.algorithms = #options.algorithms > 1 and options.algorithms or options.algorithms[1]
  local scores = scripts.call(eval, loaded.profile, loaded.spec, loaded.origin)
  for _, note in ipairs(scores.notes) do
    console.say("%s", note)
  end
  local folder = options.out and folders.take(options.out, options.file)
  if folder then
    folders.clear(folder, options.force)
  end
  study.add_warnings(scores, loaded)
  local output = publish.of_results({ axes = {}, plot = {} }, scores.results, manifest.new("eval", loaded.params))
  publish.results(output, folder, options)
  study.tell_findings(options, scores)
  return 0
end
