-- hunch new
local check = require "lib.base.check"
local console = require "runner.console"
local examples = require "runner.examples"
local files = require "lib.base.files"
local format = require "lib.base.format"
local native = require "native"

---@param options table
---@return integer status
return function(options)
  local from, path = options.from:gsub("%.lua$", ""), options.name:gsub("%.lua$", "") .. ".lua"
  if path:find "^%.lua$" or path:find "/%.lua$" then
    console.misuse("'%s' is not a file name", options.name)
  elseif from:find "/" or not examples.files[from .. ".lua"] then
    console.misuse("--from: there is no example '%s'; %s", from, check.suggest(from, examples.names()))
  end
  local home, wanted = path:match "^(.*/)" or "", { { path = path, text = examples.files[from .. ".lua"] } }
  for _, need in ipairs(examples.needs(from)) do
    local same = files.read(home .. need) == examples.files[need]
    wanted[#wanted + 1] = not same and { path = home .. need, text = examples.files[need] } or nil
  end
  for _, file in ipairs(wanted) do
    if native.kind(file.path) then
      console.fail("%s already exists, and hunch new never overwrites; choose another name or folder", file.path)
    end
  end
  for _, file in ipairs(wanted) do
    files.make_folders(file.path:match "^(.*)/" or "")
    files.write(file.path, file.text)
    console.say("wrote %s", file.path)
  end
  console.say("to run it: hunch run %s", format.shell((path:gsub("^%-", "./-"))))
  return 0
end
