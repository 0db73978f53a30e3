-- Finds the stores of the run in a folder, and what keeps them from being all of it.
local Store = require "runner.store.init"
local Work = require "lib.engine.work"
local folders = require "runner.store.folder"
local manifest = require "runner.store.manifest"
local native = require "native"
local raise = require "lib.base.raise"
local signals = require "lib.base.signals"
local tables = require "lib.base.tables"

---@class Gathered
---@field run? Stored # the store that has the widest sweep; nil if none can be read
---@field inputs Input[] # of all the stores of that run, finished or not
---@field faults string[]
---@field work? Work # all that those hold

---@param stored Stored
---@param other Stored
---@param may_widen? boolean # the other may sweep further values
---@return string? # why they are not shards of one run
local function mismatch(stored, other, may_widen)
  if stored.shard.count ~= other.shard.count then
    return ("it is one of %d shards, not of %d"):format(other.shard.count, stored.shard.count)
  end
  local differences = manifest.differences(stored, other, may_widen)
  if #differences > 0 then
    return table.concat(differences, "; ")
  end
end

---Boyer and Moore's vote.
---@param loaded Stored[]
---@return Stored? # one from the run that most of them are from
local function majority(loaded)
  local leader
  local lead = 0
  for _, stored in ipairs(loaded) do
    if lead == 0 then
      leader = stored
      lead = 1
    elseif mismatch(leader, stored) then
      lead = lead - 1
    else
      lead = lead + 1
    end
  end
  return lead == 0 and loaded[1] or leader
end

---@param loaded Stored[]
---@return Stored? # the one that says most of the run that most of them are from
local function fullest(loaded)
  local run = majority(loaded)
  for _, stored in ipairs(loaded) do
    ---@cast run -nil
    local says_more = #stored.plan.cells > #run.plan.cells or stored.format > run.format
    if says_more and not mismatch(run, stored, true) then
      run = stored
    end
  end
  return run
end

---This keeps the failures too, where a resume would try those cells again.
---@param run Stored
---@param stores Stored[]
---@param shard? Shard
---@return Work
local function work_of(run, stores, shard)
  local work = Work.new(run.plan, shard)
  for _, stored in ipairs(stores) do
    for cell, failure in pairs(Store.add_pieces(stored, run, work)) do
      work:fail(cell, failure.trial, failure.message)
    end
  end
  return work
end

---@param work Work
---@return boolean # whether each cell of its share is done or has failed
local function is_finished(work)
  work:prepare()
  return work:next() == nil
end

---@param stored Stored # of a run that is not in shards
---@param path string
---@return Gathered
local function of_one(stored, path)
  local found = { run = stored, inputs = stored.inputs, faults = {}, work = work_of(stored, { stored }) }
  if not is_finished(found.work) then
    found.faults[1] = path .. " is unfinished; continue it with hunch run --resume"
  end
  return found
end

---@param shard Shard
---@param words string
---@return string
local function about(shard, words)
  return ("shard %d/%d (%s) %s"):format(shard.index, shard.count, folders.store_name(shard), words)
end

---@param folder string
---@param shards Shard[]
---@param faults string[] # gains those that cannot be used
---@return Stored[]
local function load_shards(folder, shards, faults)
  local loaded = {}
  for _, shard in ipairs(shards) do
    local name = folders.store_name(shard)
    local ok, stored = pcall(Store.load, folder .. "/" .. name)
    signals.check()
    if not ok then
      table.insert(faults, about(shard, "cannot be read: " .. tostring(stored)))
    elseif folders.store_name(stored.shard) ~= name then
      table.insert(faults, about(shard, "is misnamed: it holds " .. folders.store_name(stored.shard)))
    else
      table.insert(loaded, stored)
    end
  end
  return loaded
end

---@param stored Stored
---@param run Stored
---@return boolean # whether it is a shard of that run
---@return string? fault
local function judge(stored, run)
  local why = mismatch(run, stored)
  if why and mismatch(stored, run, true) then
    return false, "is from another run: " .. why
  elseif why then
    local pattern = "lacks the sweep that shard %d has now; continue it with the same --set, and --resume"
    return true, pattern:format(run.shard.index)
  elseif not is_finished(work_of(stored, { stored }, stored.shard)) then
    return true, "is unfinished; wait for it, or continue it with hunch run --resume"
  end
  return true
end

---@param folder string
---@param shards Shard[]
---@return Gathered
local function of_shards(folder, shards)
  local found, stores = { inputs = {}, faults = {} }, {}
  local loaded = load_shards(folder, shards, found.faults)
  found.run = fullest(loaded)
  for _, stored in ipairs(loaded) do
    local belongs, fault = judge(stored, found.run)
    if belongs then
      table.insert(stores, stored)
      tables.extend(found.inputs, stored.inputs)
    end
    if fault then
      table.insert(found.faults, about(stored.shard, fault))
    end
  end
  local count = found.run and found.run.shard.count or shards[1].count
  for index = 1, count do
    local shard = { index = index, count = count }
    if not native.kind(folder .. "/" .. folders.store_name(shard)) then
      table.insert(found.faults, about(shard, "is missing"))
    end
  end
  found.work = found.run and work_of(found.run, stores)
  return found
end

---@param folder string
---@return Gathered
return function(folder)
  local path, shards = folder .. "/" .. folders.STORE, folders.shards(folder)
  if #shards == 0 then
    if not native.kind(path) then
      raise("%s has no shards to merge; they come from hunch run --shard I/N --out DIR", folder)
    end
    return of_one(Store.load(path), path)
  end
  local found = of_shards(folder, shards)
  if found.run and native.kind(path) then -- the merged run may have been resumed with further values
    local readable, merged = pcall(Store.load, path)
    signals.check()
    local is_wider = readable and #merged.plan.cells > #found.run.plan.cells
    if is_wider and #manifest.differences(found.run, merged, true) == 0 then
      return of_one(merged, path)
    end
  end
  return found
end
