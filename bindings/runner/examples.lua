-- The files of scripts/, which are built into the runner.
local format = require "lib.base.format"
local native = require "native"

local examples = {}

local PAPERS = "papers/"
local texts = native.embedded "scripts/"

---@param text string # of a script or a module
---@param path string # of another file, from the script's folder
---@return boolean
local function mentions(text, path)
  local stem = path:match "^(.*)/init%.lua$" or path:match "^(.*)%.lua$"
  if not stem then
    return text:find('"' .. path .. '"', 1, true) ~= nil
  end
  for module in text:gmatch "require[%s(]*[\"']([^\"']+)" do
    if module:gsub("%.", "/") == stem then
      return true
    end
  end
  return false
end

---@param name string
---@return string
function examples.text(name)
  return texts[name .. ".lua"]
end

---@param name string
---@return table<string, string> # the other files that it reads, and that they read, by their paths from its folder
function examples.needs(name)
  local home = name:match "^.*/" or ""
  local needs = {}
  ---@param reader string
  local function add_needs_of(reader)
    for file, text in pairs(texts) do
      local path = file:sub(#home + 1)
      local is_beside = file == home .. path and file ~= name .. ".lua"
      if is_beside and not needs[path] and mentions(reader, path) then
        needs[path] = text
        add_needs_of(text)
      end
    end
  end
  add_needs_of(examples.text(name))
  return needs
end

---@return string[] # the scripts that `hunch new --from` takes, without .lua, and with the papers last
function examples.names()
  local names = {}
  for _, home in ipairs { "", PAPERS } do
    local scripts, needed = {}, {}
    for _, file in ipairs(format.sorted_keys(texts)) do
      local name = file:match("^(" .. home .. "[^/]*)%.lua$")
      if name then
        table.insert(scripts, name)
        for path in pairs(examples.needs(name)) do
          needed[home .. path] = true
        end
      end
    end
    for _, name in ipairs(scripts) do
      if not needed[name .. ".lua"] then
        table.insert(names, name)
      end
    end
  end
  return names
end

---@param wanted string # a paper may go without its folder, unless another example has its name
---@return string?
function examples.find(wanted)
  for _, name in ipairs(examples.names()) do
    if name == wanted or name == PAPERS .. wanted then
      return name
    end
  end
end

return examples
