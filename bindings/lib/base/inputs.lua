-- The files that a run has read, with their hashes, so that a resume can tell if one has changed.
local check = require "lib.base.check"
local native = require "native"

local inputs = {}

---@class Input
---@field kind "module"|"data"
---@field name string # as the script gave it; a file beside the script has its name from there
---@field path string
---@field sha256 string

---@type Input[]
inputs.list = {}

local seen = {}

---@param input Input
---@return string # the same for the same file with the same contents; the manifest is in this order
function inputs.key(input)
  return input.kind .. input.name .. input.sha256
end

---@param input Input
function inputs.add(input)
  local key = inputs.key(input)
  if not seen[key] then
    seen[key] = true
    table.insert(inputs.list, input)
  end
end

local short_names = {}

---@param path string
---@return string # a name that stays the same when the script is started from another folder
function inputs.name_of(path)
  return short_names[path] or path
end

---hunch.beside
---@param name string
---@return string # the path of a file in the calling script's folder
function inputs.beside(name)
  check.text("hunch.beside", "the name", name)
  local folder = native.place():match "^(.*/)" or ""
  local path = name:find "^/" and name or folder .. name
  short_names[path] = name
  return path
end

return inputs
