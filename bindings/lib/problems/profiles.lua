-- hunch.eval and hunch.tune for the built-in problems that have a profile.lua in its folder.
local check = require "lib.base.check"
local native = require "native"

local PROFILE = "lib.problems.%s.profile"

---The problems that have a profile.
---@type string[]
local names = {}
for _, name in ipairs(require "lib.problems.init") do
  if next(native.embedded(PROFILE:format(name))) then
    table.insert(names, name)
  end
end

local profiles = { names = names }

---@param name string
---@param continuous? boolean # in continuous time, for a problem that has that
---@return Profile
function profiles.get(name, continuous)
  local profile = require(PROFILE:format(name))
  return continuous and profile.continuous() or profile
end

---@class SharedSetting
---@field setting StudySetting
---@field problems string[] # those that have it
---@field applies table<string, boolean> # the same, by name

---@return SharedSetting[] # the settings of all the problems, each once
function profiles.settings()
  local list, by_key = {}, {}
  for _, name in ipairs(names) do
    for _, setting in ipairs(profiles.get(name).settings) do
      if not by_key[setting.key] then
        by_key[setting.key] = { setting = setting, problems = {}, applies = {} }
        table.insert(list, by_key[setting.key])
      end
      table.insert(by_key[setting.key].problems, name)
      by_key[setting.key].applies[name] = true
    end
  end
  return list
end

---@param where string
---@param spec any
---@return Profile # of the problem that it names
local function profile_for(where, spec)
  check.type(where, "the argument", spec, "table")
  local name = check.choice(where, "problem", spec.problem, names)
  for _, shared in ipairs(profiles.settings()) do
    if spec[shared.setting.key] ~= nil and not shared.applies[name] then
      check.fail("%s: %s has no %s", where, name, shared.setting.key)
    end
  end
  check.optional(where, spec, "boolean", "continuous")
  if spec.continuous and not profiles.get(name).continuous then
    check.fail("%s: %s has no continuous", where, name)
  end
  return profiles.get(name, spec.continuous)
end

---@param spec hunch.EvalSpec
---@return hunch.Row[]
---@return string[] notes
function profiles.eval(spec)
  local scores = require "lib.evaluate.eval"(profile_for("hunch.eval", spec), spec)
  return scores.results.rows, require("lib.evaluate.study").all_notes(scores, scores.notes)
end

---@param spec hunch.TuneSpec
---@return hunch.Tuning
function profiles.tune(spec)
  local outcome = require "lib.evaluate.tune"(profile_for("hunch.tune", spec), spec)
  outcome.tuning.notes = require("lib.evaluate.study").all_notes(outcome.later, outcome.notes)
  if outcome.worth then
    table.insert(outcome.tuning.notes, outcome.worth)
  end
  return outcome.tuning
end

return profiles
