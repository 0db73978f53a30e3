-- The runner's entry point: one command in, one exit status out.
local Fault = require "runner.fault"
local console = require "runner.output.console"
local native = require "native"

local FAILURE = 1
local MISUSE = 2

---@param argv string[]
---@return integer status
local function dispatch(argv)
  local options = require "runner.args.cli"(argv)
  return require("runner.commands." .. options.command)(options)
end

---@param argv string[] # with the program's name at 0
---@return integer status
return function(argv)
  local ok, result = pcall(dispatch, argv)
  local stopped = native.interrupted()
  if stopped and result ~= stopped then -- a command that gives this status has said so itself
    console.say "interrupted"
    return stopped
  elseif ok then
    return result
  elseif Fault.is(result, "misuse") then
    console.say("%s", result.message)
    return MISUSE
  end
  console.say("%s", tostring(result))
  return FAILURE
end
