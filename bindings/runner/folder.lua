-- The output folder: where it is, who may write to it, and which files in it are hunch's own.
local console = require "runner.console"
local files = require "lib.base.files"
local json = require "runner.json"
local native = require "native"

local folder = { STORE = "store.sqlite" }

local OUTPUTS = { "results.csv", "manifest.json", "plot.gp", "plot.svg", "plot.pdf", "plot.png", folder.STORE }

---@param shard? Shard
---@return string
function folder.store_name(shard)
  return shard and ("shard-%d-of-%d.sqlite"):format(shard.index, shard.count) or folder.STORE
end

---@param path string
---@return Shard[] # those that have a file there, in order
function folder.shards(path)
  local shards = {}
  for _, name in ipairs(native.list(path) or {}) do
    local index, count = name:match "^shard%-([1-9]%d?%d?%d?%d?%d?%d?)%-of%-([1-9]%d?%d?%d?%d?%d?%d?)%.sqlite$"
    shards[#shards + 1] = index and { index = tonumber(index), count = tonumber(count) }
  end
  table.sort(shards, function(a, b) return a.count < b.count or (a.count == b.count and a.index < b.index) end)
  return shards
end

---@param name string # of the script or the log
---@return string # a new folder under results/, which the link `latest` now leads to
function folder.fresh(name)
  local parent = "results/" .. (name:match "([^/]*)$":match "^(.*[^.])%.[^.]*$" or name:match "[^/]*$")
  files.make_folders(parent)
  local stamp, attempt = os.date "%Y%m%d-%H%M%S", 1
  local child = stamp
  while not native.mkdir(parent .. "/" .. child) do
    if not native.kind(parent .. "/" .. child) then
      files.make_folders(parent .. "/" .. child) -- says why
    end
    attempt = attempt + 1
    child = stamp .. "-" .. attempt
  end
  local link = files.temporary(parent .. "/latest")
  if native.symlink(child, link) and not os.rename(link, parent .. "/latest") then
    os.remove(link)
  end
  return parent .. "/" .. child
end

---@param path string
---@param name string
---@return integer? # the lock, unless another process has it
local function try_lock(path, name)
  for _ = 1, 5 do -- another process may be only looking
    local lock, fault = native.lock(path .. "/" .. name)
    if lock == nil then
      console.fail("cannot write to the folder %s: %s; choose another with --out", path, fault:match ".*: (.*)")
    elseif lock then
      return lock
    end
    native.wait_readable({}, 0.02)
  end
end

---Takes the folder, or one shard's part of it, until this process ends.
---@param path string
---@param shard? Shard
---@return string[] # the shards' stores that are in use
function folder.lock(path, shard)
  files.make_folders(path)
  local own, busy = "." .. folder.store_name(shard) .. ".lock", {}
  local taken = not try_lock(path, own)
  for _, name in ipairs(native.list(path) or {}) do
    local store = name ~= own and name:match "^%.(.*%.sqlite)%.lock$"
    if store and (not shard or store == folder.STORE) then
      local lock = try_lock(path, name)
      busy[#busy + 1] = not lock and store or nil
      if lock then
        native.close(lock)
      end
    end
  end
  if taken or (shard and #busy > 0) then
    console.fail("%s is in use by another run; wait for it, or choose another folder with --out", path)
  end
  return busy
end

---@param path string
---@param script? Script
---@return string? # the name of the script's copy, if hunch made it and nobody has changed it
function folder.script_copy(path, script)
  local earlier = (json.decode(files.read(path .. "/manifest.json") or "") or {}).script
  local name = type(earlier) == "table" and type(earlier.copy) == "string" and earlier.copy:match "^[^/]+$"
  local text = name and files.read(path .. "/" .. name)
  local running = name and script and native.realpath(script.path) == native.realpath(path .. "/" .. name)
  return text and native.sha256(text) == earlier.sha256 and not running and name or nil
end

---@param path string
---@param shard? Shard
---@return string[] # hunch's files there; for a shard, not those of the other shards
local function own_files(path, shard)
  local names, present = { table.unpack(OUTPUTS) }, {}
  for _, each in ipairs(shard and { shard } or folder.shards(path)) do
    names[#names + 1] = folder.store_name(each)
  end
  for _, name in ipairs(names) do
    present[#present + 1] = native.kind(path .. "/" .. name) and name or nil
  end
  return present
end

---Removes the half-written files of a run that was killed.
---@param path string
---@param shard? Shard
function folder.tidy(path, shard)
  local stems = { [folder.store_name(shard)] = true }
  for _, name in ipairs(shard and {} or { "plot", table.unpack(OUTPUTS) }) do
    stems[name] = true
  end
  for _, name in ipairs(native.list(path) or {}) do
    if stems[name:match "^(.*)%.%d+%.partial$"] then
      files.remove_folder(path .. "/" .. name)
    end
  end
end

---Makes sure that a new run overwrites nothing, unless it is forced to.
---@param path string
---@param force? boolean
---@param shard? Shard
---@param script? Script
function folder.clear(path, force, shard, script)
  local present = own_files(path, shard)
  if #present > 0 and not force then
    console.fail(
      "%s already holds results (%s); add --force to replace them, %sor choose another folder with --out",
      path,
      present[1],
      present[#present]:find "%.sqlite$" and "or --resume to continue them, " or ""
    )
  end
  table.insert(present, 1, folder.script_copy(path, script) or present[1] or folder.store_name(shard))
  for _, name in ipairs(present) do
    local _, fault = os.remove(path .. "/" .. name)
    if native.kind(path .. "/" .. name) then
      console.fail("cannot remove %s", fault)
    end
    if name:find "%.sqlite$" then
      os.remove(path .. "/" .. name .. "-journal")
    end
  end
end

---@param path? string # from --out
---@param name string
---@param shard? Shard
---@return string # the folder, locked
function folder.take(path, name, shard)
  path = path and (path:match "^(.*[^/])/*$" or path) or folder.fresh(name)
  local busy = folder.lock(path, shard)
  if #busy > 0 then
    console.fail("%s is in use by another run (%s); wait for it, or choose another folder with --out", path, busy[1])
  end
  folder.tidy(path, shard)
  return path
end

return folder
