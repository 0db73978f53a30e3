-- The output folder: where it is, who may write to it, and which files in it are hunch's own.
local files = require "lib.base.files"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local json = require "lib.base.json"
local lock = require "runner.store.lock"
local native = require "native"
local raise = require "lib.base.raise"
local scratch_copy = require "runner.store.scratch_copy"

local folder = { STORE = "store.sqlite", PARTIAL = "partial", PARTIAL_RESULTS = "partial.csv" }
folder.SERIES = "series.csv" -- an output only of a run with series; elsewhere the name is the user's
folder.PARTIAL_SERIES = "partial-series.csv"

local FIGURE = { "plot.gp", "plot.svg", "plot.pdf", "plot.png" }
local OUTPUTS = { "results.csv", "manifest.json", folder.STORE, table.unpack(FIGURE) }
local TUNED_RULE = "rule.json" -- an output only of `hunch tune`; elsewhere the name is the user's

---@class Newcomer # the run that is about to write to a folder
---@field command? string
---@field script? Script
---@field shard? Shard
---@field has_series? boolean
---@field resumable? boolean # whether it takes --resume

---@param shard? Shard
---@return string
function folder.store_name(shard)
  return shard and ("shard-%d-of-%d.sqlite"):format(shard.index, shard.count) or folder.STORE
end

---@param path string
---@return string # for a command that the user can paste, in which it must not look like a flag
function folder.as_argument(path)
  return format.shell((path:gsub("^%-", "./-")))
end

---@param name string
---@return Shard? # whose store has that name
local function shard_named(name)
  local index, count = name:match "^shard%-([1-9]%d?%d?%d?%d?%d?%d?)%-of%-([1-9]%d?%d?%d?%d?%d?%d?)%.sqlite$"
  return index and { index = tonumber(index), count = tonumber(count) }
end

---@param path string
---@return Shard[] # those that have a file there, in order
function folder.shards(path)
  local shards = {}
  for _, name in ipairs(native.list(path) or {}) do
    local shard = shard_named(name)
    if shard then
      table.insert(shards, shard)
    end
  end
  table.sort(shards, function(a, b)
    if a.count ~= b.count then
      return a.count < b.count
    end
    return a.index < b.index
  end)
  return shards
end

---@param path string
---@return string[] # the paths of its stores: that of the whole run, then the shards'
function folder.stores(path)
  local stores = {}
  if native.kind(path .. "/" .. folder.STORE) then
    table.insert(stores, path .. "/" .. folder.STORE)
  end
  for _, shard in ipairs(folder.shards(path)) do
    table.insert(stores, path .. "/" .. folder.store_name(shard))
  end
  return stores
end

---@param parent string
---@param child string
local function link_latest(parent, child)
  local link = files.temporary(parent .. "/latest")
  if native.symlink(child, link) and not os.rename(link, parent .. "/latest") then
    os.remove(link)
  end
end

---@param name string # of the script or the log
---@return string # a new folder under results/, which the link `latest` now leads to
local function fresh(name)
  local file_name = name:match "[^/]*$"
  local parent = "results/" .. (file_name:match "^(.*[^.])%.[^.]*$" or file_name)
  files.make_folders(parent)
  local stamp = os.date "%Y%m%d-%H%M%S"
  local child = stamp
  local attempt = 1
  while not native.mkdir(parent .. "/" .. child) do
    if not native.kind(parent .. "/" .. child) then
      files.make_folders(parent .. "/" .. child) -- says why
    end
    attempt = attempt + 1
    child = stamp .. "-" .. attempt
  end
  link_latest(parent, child)
  files.sync(parent)
  return parent .. "/" .. child
end

---@param path string
---@param cure string
local function require_writable(path, cure)
  local writable, _, code = native.access(path, "w")
  if not writable then
    raise("cannot write to the folder %s: %s; %s", path, native.strerror(code), cure)
  end
end

---@param path string
---@return table # empty if there is none
local function earlier_manifest(path)
  return json.decode(files.read(path .. "/manifest.json") or "") or {}
end

---@param path string
---@return string? # the name of the script's copy, if hunch made it and nobody has changed it
function folder.script_copy(path)
  local entry = earlier_manifest(path).script
  if type(entry) ~= "table" or type(entry.copy) ~= "string" or not entry.copy:find "^[^/]+$" then
    return nil
  end
  local text = files.read(path .. "/" .. entry.copy)
  if text and native.sha256(text) == entry.sha256 then
    return entry.copy
  end
end

---@param file string
---@param script? Script
---@return boolean # whether this run has read it
local function is_input(file, script)
  local real = native.realpath(file)
  for _, input in ipairs(inputs.list) do
    if native.realpath(input.path) == real then
      return true
    end
  end
  return script ~= nil and native.realpath(script.path) == real
end

---A SQLite client makes an empty file when it looks for a store that is not there yet.
---@param file string
---@return boolean
local function is_empty_store(file)
  local opened <close> = file:find "%.sqlite$" and native.kind(file) == "file" and io.open(file, "rb")
  return opened and opened:seek "end" == 0 or false
end

---An empty store counts only beside results, where it must have lost its contents.
---@param path string
---@param shard? Shard
---@return boolean
function folder.has_store(path, shard)
  local file = path .. "/" .. folder.store_name(shard)
  if is_empty_store(file) then
    return native.kind(path .. "/results.csv") ~= nil
  end
  return native.kind(file) ~= nil
end

---@param path string
---@param newcomer Newcomer
---@return string[] # hunch's files there that are in its way
local function own_files(path, newcomer)
  local names = { table.unpack(OUTPUTS) }
  local was_tuned = earlier_manifest(path).command == "tune"
  if newcomer.command == "tune" or (was_tuned and not is_input(path .. "/" .. TUNED_RULE)) then
    table.insert(names, TUNED_RULE)
  end
  local is_read = is_input(path .. "/" .. folder.SERIES)
  if newcomer.has_series and is_read and native.kind(path .. "/" .. folder.SERIES) then
    local pattern = "this run reads %s/%s, and would write its series there; choose another folder with --out"
    raise(pattern, path, folder.SERIES)
  elseif newcomer.has_series or (earlier_manifest(path).series and not is_read) then
    table.insert(names, folder.SERIES)
  end
  local own = newcomer.shard
  for _, shard in ipairs(folder.shards(path)) do
    local is_sibling = own and shard.count == own.count and shard.index ~= own.index
    if not is_sibling then
      table.insert(names, folder.store_name(shard))
    end
  end
  local present = {}
  for _, name in ipairs(names) do
    local file = path .. "/" .. name
    if native.kind(file) and not is_empty_store(file) then
      table.insert(present, name)
    end
  end
  return present
end

---Removes the half-written files of a run or a merge that was killed.
---@param path string
---@param shard? Shard
local function tidy(path, shard)
  local stems = { [folder.store_name(shard)] = true }
  if not shard then
    for _, name in ipairs { "plot", TUNED_RULE, folder.SERIES, table.unpack(OUTPUTS) } do
      stems[name] = true
    end
  end
  for _, name in ipairs(native.list(path) or {}) do
    local stem = name:match "^(.*)%.%d+%.partial$" or ""
    local is_script_copy = not shard and stem:find "%.lua$"
    if stems[stem] or is_script_copy then
      files.remove(path .. "/" .. name)
    end
  end
  scratch_copy.remove_abandoned(path)
end

---Shards of different counts can never be merged.
---@param path string
---@param shard Shard
function folder.refuse_other_counts(path, shard)
  for _, other in ipairs(folder.shards(path)) do
    if other.count ~= shard.count then
      raise(
        "%s holds a run in %s (%s), but this is shard %d of %d; give --shard I/%d, submit the whole job array "
          .. "again, or choose another folder with --out",
        path,
        format.count(other.count, "shard"),
        folder.store_name(other),
        shard.index,
        shard.count,
        other.count
      )
    end
  end
end

---Another shard may remove it at the same moment.
---@param file string
local function remove(file)
  local _, fault = os.remove(file)
  if fault and native.kind(file) then
    raise("cannot remove %s", fault)
  end
end

---@param path string
function folder.remove_figure(path)
  for _, name in ipairs(FIGURE) do
    remove(path .. "/" .. name)
  end
end

---Removes what `hunch merge --partial` wrote, if anything.
---@param path string
function folder.remove_partial(path)
  local inner = path .. "/" .. folder.PARTIAL
  if native.kind(inner .. "/" .. folder.PARTIAL_RESULTS) then
    folder.remove_figure(inner)
    remove(inner .. "/" .. folder.PARTIAL_SERIES)
    remove(inner .. "/" .. folder.PARTIAL_RESULTS)
    os.remove(inner) -- unless the user has put files there
  end
end

---@param path string
---@return string # the folder in it for partial results, which now has none
function folder.take_for_partial(path)
  folder.remove_partial(path)
  local inner = path .. "/" .. folder.PARTIAL
  for _, name in ipairs(OUTPUTS) do
    if native.kind(inner .. "/" .. name) then
      raise("%s already holds other results (%s); move them away", inner, name)
    end
  end
  files.make_folders(inner)
  return inner
end

---Makes sure that a new run overwrites nothing, unless it is forced to.
---@param path string
---@param force? boolean
---@param newcomer? Newcomer
function folder.clear(path, force, newcomer)
  newcomer = newcomer or {}
  local present = own_files(path, newcomer)
  if #present > 0 and not force then
    local can_resume = newcomer.resumable and native.kind(path .. "/" .. folder.store_name(newcomer.shard))
    raise(
      "%s already holds results (%s); add --force to replace them, %sor choose another folder with --out",
      path,
      present[1],
      can_resume and "or --resume to continue them, " or ""
    )
  end
  if #present > 0 then
    folder.remove_partial(path)
  end
  local copy = folder.script_copy(path)
  if copy and not is_input(path .. "/" .. copy, newcomer.script) then
    remove(path .. "/" .. copy)
  end
  for _, name in ipairs(present) do
    remove(path .. "/" .. name)
    if name:find "%.sqlite$" then
      remove(path .. "/" .. name .. "-journal")
    end
  end
end

---Takes a folder, or one shard's part of it, until this process ends.
---@param path? string # from --out
---@param name string
---@param shard? Shard
---@return string # the folder
function folder.take(path, name, shard)
  if path then
    path = path:match "^(.*[^/])/*$" or path
  else
    path = fresh(name)
  end
  files.make_folders(path)
  require_writable(path, "choose another with --out")
  local own = folder.store_name(shard)
  local busy = own
  if lock.take(path, own) then
    busy = lock.find_busy(path, function(store)
      local other = shard_named(store)
      local same_count = shard and other and other.count == shard.count
      return store ~= own and not same_count
    end)
  end
  if busy then
    raise("%s is in use by another run (%s); wait for it, or choose another folder with --out", path, busy)
  end
  tidy(path, shard)
  return path
end

---Takes a folder until this process ends. Its shards may still be running.
---@param path string
function folder.take_for_merge(path)
  require_writable(path, "the results go there, so merge a copy of it that can be written to")
  if not lock.take(path, folder.STORE) then
    raise("%s is in use by another run or merge; wait for it", path)
  end
  tidy(path)
end

return folder
