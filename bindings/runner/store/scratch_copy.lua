-- A scratch copy of a store and its journal, in which SQLite may undo a commit that was cut off. It is needed only
-- where that cannot be done in place: the store is read-only, or its file system has no locks.
-- The process that makes a copy holds a lock in its folder, so a later one can tell a copy that a kill has left.
local files = require "lib.base.files"
local native = require "native"
local raise = require "lib.base.raise"

local scratch_copy = {}

local PREFIX = ".hunch-store-copy-"

---Removes this user's copies whose process has gone. Where there are no locks to tell that by, they stay.
---@param parent string
function scratch_copy.remove_abandoned(parent)
  for _, name in ipairs(native.list(parent) or {}) do
    local folder = parent .. "/" .. name
    if name:sub(1, #PREFIX) == PREFIX and native.is_own_folder(folder) then
      local descriptor, _, lock_fault = native.lock(folder .. "/lock")
      if descriptor and lock_fault then
        native.close(descriptor)
      elseif descriptor then
        files.remove(folder)
        native.close(descriptor)
        os.remove(folder) -- NFS keeps a file in it for as long as that is open
      end
    end
  end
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
---@param read fun(copy: string): Stored
---@return Stored? # nil if no copy can be made there
---@return integer? errno
local function read_in(parent, parts, read)
  local folder, _, folder_code = native.mkdtemp(parent .. "/" .. PREFIX .. "XXXXXX")
  if not folder then
    return nil, folder_code
  end
  local _ <close> = files.scratch(folder)
  local descriptor = native.lock(folder .. "/lock")
  local _ <close> = descriptor and setmetatable({}, { __close = function() native.close(descriptor) end })
  if descriptor == false or not native.kind(folder) then -- another process took it for abandoned before it had a lock
    return read_in(parent, parts, read)
  end
  for ending, bytes in pairs(parts) do
    local code = files.put(folder .. "/store" .. ending, bytes)
    if code then
      return nil, code
    end
  end
  return read(folder .. "/store")
end

---@param path string
---@param read fun(copy: string): Stored
---@return Stored # from a copy in the temporary folder, or else beside the store
function scratch_copy.read(path, read)
  local parts = read_parts(path)
  local temporary = (os.getenv "TMPDIR" or ""):match ".+" or "/tmp"
  local parents, causes = { temporary, files.parent(path) }, {}
  for _, parent in ipairs(parents) do
    scratch_copy.remove_abandoned(parent)
  end
  for _, parent in ipairs(parents) do
    local stored, code = read_in(parent, parts, read)
    if stored then
      return stored
    end
    table.insert(causes, ("%s (%s)"):format(parent, native.strerror(code)))
  end
  local pattern = "cannot write a scratch copy of %s in %s; set TMPDIR to a folder that has room"
  raise(pattern, path, table.concat(causes, " or "))
end

return scratch_copy
