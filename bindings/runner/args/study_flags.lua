-- The flags of `eval` and `tune` that say what to study.
local add_log = require "runner.args.log_flags"
local families = require "lib.evaluate.families"
local profiles = require "lib.problems.profiles"
local words = require "runner.args.values"

local flags = {}

---@param command table
local function add_common(command)
  command:argument("problem", "What the log is of."):choices(profiles.names)
  add_log(command)
  for _, shared in ipairs(profiles.settings()) do
    local setting = shared.setting
    local help = ("%s (%s)."):format(setting.help, table.concat(shared.problems, ", "))
    local option = command:option("--" .. setting.key:gsub("_", "-"), help):argname(setting.argname)
    if setting.choices then
      option:choices(setting.choices)
    end
  end
  command:option("--lambda", "The values of lambda to try."):action(words.add_to_list):argname "L,..."
end

---@param eval table
function flags.add_eval(eval)
  add_common(eval)
  eval
    :option("--algorithms", "Add a rule.json, or the algorithms that a Lua file returns. Repeatable.")
    :count("*")
    :argname "FILE"
end

---@param tune table
function flags.add_tune(tune)
  local choices = {}
  for index, name in ipairs(profiles.names) do
    choices[index] = ("%s: %s"):format(name, table.concat(families.names(profiles.get(name)), ", "))
  end
  local help = ("What to choose from (%s). "):format(table.concat(choices, "; "))
    .. "The default is the first, or gittins for flow time."
  tune:option("--max-robustness", "The highest worst-case ratio to accept; only gittins needs none."):argname "R"
  tune:option("--family", help):argname "NAME"
  tune:option("--train", "The share of the log to choose on (default: 0.5)."):argname "SHARE"
  add_common(tune)
end

return flags
