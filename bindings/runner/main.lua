-- The runner's entry point: one command in, one exit status out.
local console = require "runner.console"
local native = require "native"

---@param argv string[]
---@return integer status
local function dispatch(argv)
  local options = require "runner.cli"(argv)
  return require("runner.commands." .. options.command)(options)
end

---@param argv string[] # with the program's name at 0
---@return integer status
return function(argv)
  local ok, result = pcall(dispatch, argv)
  if ok then
    return result
  elseif native.interrupted() then
    console.say "interrupted"
    return native.interrupted()
  elseif type(result) == "table" then
    console.say("%s", result.misuse)
    return 2
  end
  console.say("%s", (result:gsub("^hunch%.%a+: ", "")))
  return 1
end
