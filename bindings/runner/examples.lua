-- The files of scripts/, which are built into the runner.
local format = require "lib.base.format"
local native = require "native"

local examples = { files = native.embedded "scripts/" }

---@return string[] # the scripts that `hunch new --from` takes, without .lua
function examples.names()
  local names = {}
  for _, file in ipairs(format.sorted_keys(examples.files)) do
    names[#names + 1] = file:match "^([^/]*)%.lua$"
  end
  return names
end

---@param name string
---@return string[] # the other files that it reads, by their paths from its folder
function examples.needs(name)
  local text, needs = examples.files[name .. ".lua"], {}
  for _, file in ipairs(format.sorted_keys(examples.files)) do
    local module = file:match "^(.*)%.lua$"
    local mention = module and ('require "%s"'):format(module:gsub("/", ".")) or ('"%s"'):format(file)
    needs[#needs + 1] = text:find(mention, 1, true) and file or nil
  end
  return needs
end

return examples
