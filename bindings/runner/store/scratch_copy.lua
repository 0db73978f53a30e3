-- A scratch copy of a store and its journal, in which SQLite may undo a commit that was cut off. It is needed only
-- where that cannot be done in place: the store is read-only, or its file system has no locks.
local files = require "lib.base.files"
local native = require "native"
local raise = require "lib.base.raise"

---@class StoreCopy # closing it removes it
---@field folder string
---@field path string
local StoreCopy = {}

function StoreCopy:__close()
  files.remove_folder(self.folder)
end

---@param path string
---@return table<string, string> # the bytes of each file, by the ending of its name
local function read_parts(path)
  local parts = {}
  for _, ending in ipairs { "", "-journal" } do
    local bytes, fault = files.read(path .. ending)
    if not bytes and (ending == "" or native.kind(path .. ending)) then
      raise("cannot read %s", fault)
    end
    parts[ending] = bytes
  end
  return parts
end

---@param parent string
---@param parts table<string, string>
---@return StoreCopy?
---@return integer? errno
local function copy_into(parent, parts)
  local folder, _, folder_code = native.mkdtemp(parent .. "/.hunch-XXXXXX")
  if not folder then
    return nil, folder_code
  end
  local copy = setmetatable({ folder = folder, path = folder .. "/store" }, StoreCopy)
  for ending, bytes in pairs(parts) do
    local code = files.put(copy.path .. ending, bytes)
    if code then
      files.remove_folder(folder)
      return nil, code
    end
  end
  return copy
end

---@param path string
---@return StoreCopy # in the temporary folder, or else beside the store
return function(path)
  local parts = read_parts(path)
  local temporary = (os.getenv "TMPDIR" or ""):match ".+" or "/tmp"
  local causes = {}
  for _, parent in ipairs { temporary, files.parent(path) } do
    local copy, code = copy_into(parent, parts)
    if copy then
      return copy
    end
    table.insert(causes, ("%s (%s)"):format(parent, native.strerror(code)))
  end
  local pattern = "cannot write a scratch copy of %s in %s; set TMPDIR to a folder that has room"
  raise(pattern, path, table.concat(causes, " or "))
end
