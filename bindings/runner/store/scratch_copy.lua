-- A scratch copy of a store and its journal, in which SQLite may undo a commit that was cut off. It is needed only
-- where that cannot be done in place: the store is read-only, or its file system has no locks.
local files = require "lib.base.files"
local native = require "native"
local raise = require "lib.base.raise"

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
---@return string? # a new folder there, which has them
---@return integer? errno
local function copy_into(parent, parts)
  local folder, _, folder_code = native.mkdtemp(parent .. "/.hunch-XXXXXX")
  if not folder then
    return nil, folder_code
  end
  for ending, bytes in pairs(parts) do
    local code = files.put(folder .. "/store" .. ending, bytes)
    if code then
      files.remove(folder)
      return nil, code
    end
  end
  return folder
end

---@param path string
---@param read fun(path: string, copy: string): Stored
---@return Stored # from a copy in the temporary folder, or else beside the store
return function(path, read)
  local parts = read_parts(path)
  local temporary = (os.getenv "TMPDIR" or ""):match ".+" or "/tmp"
  local causes = {}
  for _, parent in ipairs { temporary, files.parent(path) } do
    local folder, code = copy_into(parent, parts)
    if folder then
      local _ <close> = files.scratch(folder)
      return read(path, folder .. "/store")
    end
    table.insert(causes, ("%s (%s)"):format(parent, native.strerror(code)))
  end
  local pattern = "cannot write a scratch copy of %s in %s; set TMPDIR to a folder that has room"
  raise(pattern, path, table.concat(causes, " or "))
end
