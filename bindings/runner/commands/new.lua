-- hunch new
local check = require "lib.base.check"
local console = require "runner.output.console"
local examples = require "runner.examples"
local files = require "lib.base.files"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"

---@param example string
---@param path string # of the new script
---@return { path: string, text: string }[] # the script, and what it needs that is not there yet
local function files_to_write(example, path)
  local home = path:match "^(.*/)" or ""
  local needs = examples.needs(example)
  local wanted = { { path = path, text = examples.text(example) } }
  for _, need in ipairs(format.sorted_keys(needs)) do
    if home .. need == path then
      raise("%s needs a module of its own called %s; choose another name", example, need)
    elseif files.read(home .. need) ~= needs[need] then
      table.insert(wanted, { path = home .. need, text = needs[need] })
    end
  end
  return wanted
end

---@param options table
---@return integer status
return function(options)
  local path = options.name:gsub("%.lua$", "") .. ".lua"
  local from = options.from:gsub("%.lua$", "")
  local example = examples.find(from)
  if path:match "[^/]*$" == ".lua" then
    console.misuse("'%s' is not a file name", options.name)
  elseif not example then
    console.misuse("--from: there is no example '%s'; %s", from, check.suggest(from, examples.names()))
  end
  local wanted = files_to_write(example, path)
  for _, file in ipairs(wanted) do
    if native.kind(file.path) then
      raise("%s already exists, and hunch new never overwrites; choose another name or folder", file.path)
    end
  end
  for _, file in ipairs(wanted) do
    files.make_folders(files.parent(file.path))
    files.write(file.path, file.text)
    console.say("wrote %s", file.path)
  end
  console.say("to run it: hunch run %s", folders.as_argument(path))
  return 0
end
