-- Loads and runs a user's script, and notes each module that it requires.
local Fault = require "runner.fault"
local console = require "runner.output.console"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local files = require "lib.base.files"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local native = require "native"
local raise = require "lib.base.raise"
local scenario = require "lib.model.scenario"

local scripts = {}

local BYTE_ORDER_MARK = "\xEF\xBB\xBF"

---@class Script
---@field path string
---@field text string
---@field arguments string[]

---@param text string
---@param path string
---@return function
local function compile(text, path)
  local code = text:gsub("^" .. BYTE_ORDER_MARK, ""):gsub("^#", "--#")
  local chunk, fault = load(code, "@" .. path, "t", _G)
  if not chunk then
    local after_cut_path = fault:match "^%.%.%.[^\n]-(:%d+: .*)" -- Lua shortens a long path
    raise("%s", after_cut_path and path .. after_cut_path or fault)
  end
  return chunk
end

---@param stem string # the module's path beside the script, without an ending
---@param name string
---@return string?
local function find_module(stem, name)
  for _, path in ipairs { stem .. ".lua", stem .. "/init.lua" } do
    if native.kind(path) == "file" then
      return path
    end
  end
  return (package.searchpath(name, package.path))
end

---Makes `require` look beside the script first.
---@param home string
local function watch_modules(home)
  local stock = package.searchers[2]
  package.searchers[2] = function(name)
    local stem = home .. name:gsub("%.", "/")
    local path = find_module(stem, name)
    if not path then
      return ("no file '%s.lua'\n\t%s"):format(stem, stock(name))
    end
    local text = assert(files.read(path))
    inputs.add { kind = "module", name = name, path = path, sha256 = native.sha256(text) }
    return compile(text, path), path
  end
end

---@param raised any
---@return Fault|string
local function explain(raised)
  return Fault.is(raised) and raised or errors.explain(raised)
end

---Calls the user's code so that Ctrl-C can stop it.
---@generic T
---@param action fun(...): T
---@param ... any
---@return T
function scripts.call(action, ...)
  local ok, result = native.interruptibly(action, explain, ...)
  if not ok then
    error(result, 0)
  end
  return result
end

---@param path string
---@param arguments? string[]
---@return Script
function scripts.read(path, arguments)
  local text, fault = files.read(path)
  if not text then
    raise("cannot read the script %s; `hunch new NAME` writes one", fault)
  end
  return { path = path, text = text, arguments = arguments or {} }
end

---@param script Script
---@return any # what it returns
function scripts.result(script)
  watch_modules(script.path:match "^(.*/)" or "")
  _G.arg = { [0] = script.path, table.unpack(script.arguments) }
  math.randomseed(1) -- what the top level draws is the same in every shard and every resume
  return scripts.call(compile(script.text, script.path), table.unpack(script.arguments))
end

---@param result any
---@return boolean # whether it is the table for hunch.experiment, returned without that call
local function is_bare_experiment(result)
  if type(result) ~= "table" then
    return false
  end
  local is_problem = rawget(result, "opt") ~= nil
  return type(rawget(result, "scenario")) == "function" and not is_problem
end

---@param script Script # that has run
---@return boolean # false only if neither it nor any other code could have looked at them
local function may_read_arguments(script)
  for _, input in ipairs(inputs.list) do
    if input.kind == "module" then
      return true
    end
  end
  for _, sign in ipairs { "%f[%w_]arg%f[^%w_]", "%.%.%.", "dofile", "load" } do
    if script.text:find(sign) then
      return true
    end
  end
  return false
end

---@param script Script
---@return Declared? # nil if it returns no experiment or figure
function scripts.run(script)
  local result = scripts.result(script)
  if scenario.record(result) or is_bare_experiment(result) then
    raise("%s: the script must return hunch.experiment { scenario = function(p) ... end }", script.path)
  end
  local declared = experiment.record(result)
  if declared and #script.arguments > 0 and not may_read_arguments(script) then
    local pattern = "%s reads no arguments, so '%s' has no effect; to set a key, write --set KEY=A,B"
    console.warn(pattern:format(script.path, format.visible(table.concat(script.arguments, " "))))
  end
  return declared
end

return scripts
