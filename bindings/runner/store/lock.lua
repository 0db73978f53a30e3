-- Keeps two runs from using one folder at once. Each store has a lock file, which its run holds until it ends.
-- A run takes its own lock before it looks at the others, so of two that start together at least one sees the other.
local native = require "native"
local raise = require "lib.base.raise"

local lock = {}

local ATTEMPTS = 5 -- another process may hold a lock only to look at it
local PAUSE_SECONDS = 0.02

---@param path string # of the lock file
---@return integer? # its descriptor, unless another process holds it
local function acquire(path)
  for _ = 1, ATTEMPTS do
    local descriptor, fault = native.lock(path)
    if descriptor then
      return descriptor
    elseif fault then
      raise("cannot write the lock file %s; make it writable, or work in a copy of the folder", fault)
    end
    native.wait_readable({}, PAUSE_SECONDS)
  end
end

---@param folder string
---@param store string # its file's name
---@return boolean # false if another process has it
function lock.take(folder, store)
  return acquire(("%s/.%s.lock"):format(folder, store)) ~= nil
end

---@param folder string
---@param matters fun(store: string): boolean # never for this process's own store, whose lock a look would release
---@return string? # the name of such a store that is in use
function lock.find_busy(folder, matters)
  for _, name in ipairs(native.list(folder) or {}) do
    local store = name:match "^%.(.*%.sqlite)%.lock$"
    if store and matters(store) then
      local descriptor = acquire(folder .. "/" .. name)
      if not descriptor then
        return store
      end
      native.close(descriptor)
    end
  end
end

return lock
