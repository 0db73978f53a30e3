-- hunch merge: the shards of a run become the results of one. It needs no script.
local Store = require "runner.store"
local Work = require "lib.engine.work"
local console = require "runner.console"
local folders = require "runner.folder"
local manifest = require "runner.manifest"
local native = require "native"
local publish = require "runner.publish"
local report_failures = require "runner.failures"
local results = require "lib.engine.results"
local tables = require "lib.base.tables"

local MAX_NAMED = 50

---@param stored Stored
---@param other Stored
---@return string? # why they are not shards of one run
local function mismatch(stored, other)
  if stored.shard.count ~= other.shard.count then
    return ("it is one of %d shards, not of %d"):format(other.shard.count, stored.shard.count)
  end
  local differences = manifest.differences(stored, other)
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

---A merge keeps the failures too, where a resume would try those cells again.
---@param stored Stored
---@param work Work
local function restore(stored, work)
  Store.restore(stored, work)
  for _, failure in ipairs(stored.failures) do
    work:fail(failure.cell, failure.trial, failure.message)
  end
end

---@param stored Stored
---@return boolean # whether each cell of its share is done or has failed
local function is_finished(stored)
  local work = Work.new(stored.plan, stored.shard)
  restore(stored, work)
  work:prepare()
  return work:next() == nil
end

---@param folder string
---@return Stored # of a run that had no shards, finished
local function load_whole(folder)
  local path = folder .. "/" .. folders.STORE
  if not native.kind(path) then
    console.fail("%s has no shards to merge; they come from hunch run --shard I/N --out DIR", folder)
  end
  local stored = Store.load(path)
  if not is_finished(stored) then
    console.fail("%s is unfinished; continue it with hunch run --resume", path)
  end
  return stored
end

---@param folder string
---@return Stored[] # all the shards of one run, finished
local function gather(folder)
  local shards = folders.shards(folder)
  if #shards == 0 then
    return { load_whole(folder) }
  end
  local loaded, faults, present = {}, {}, {}
  ---@type fun(shard: Shard, pattern: string, ...)
  local function fault(shard, pattern, ...)
    faults[#faults + 1] = ("shard %d/%d (%s) "):format(shard.index, shard.count, folders.store_name(shard))
      .. pattern:format(...)
  end
  for _, shard in ipairs(shards) do
    local name = folders.store_name(shard)
    local ok, stored = pcall(Store.load, folder .. "/" .. name)
    present[name] = true
    if not ok then
      fault(shard, "cannot be read: %s", stored)
    elseif folders.store_name(stored.shard) ~= name then
      fault(shard, "is misnamed: it holds %s", folders.store_name(stored.shard))
    else
      loaded[#loaded + 1] = stored
    end
  end
  local leader = majority(loaded)
  for _, stored in ipairs(loaded) do
    local why = mismatch(leader, stored)
    if why then
      fault(stored.shard, "is from another run: %s", why)
    elseif not is_finished(stored) then
      fault(stored.shard, "is unfinished; wait for it, or continue it with hunch run --resume")
    end
  end
  local count = leader and leader.shard.count or shards[1].count
  for index = 1, count do
    if not present[folders.store_name { index = index, count = count }] then
      fault({ index = index, count = count }, "is missing")
    end
  end
  if #faults > 0 then
    console.fail(
      "cannot merge %s:\n  %s%s",
      folder,
      table.concat(faults, "\n  ", 1, math.min(#faults, MAX_NAMED)),
      #faults > MAX_NAMED and ("\n  and %d more"):format(#faults - MAX_NAMED) or ""
    )
  end
  return loaded
end

---@param options table
---@return integer status
return function(options)
  local folder = options.dir
  if native.kind(folder) ~= "folder" then
    console.fail("%s is not a folder", folder)
  end
  folders.take_for_merge(folder)
  local parts = gather(folder)
  local whole = parts[1]
  for _, stored in ipairs(parts) do
    if stored.format > whole.format then -- it says more of the same run
      whole = stored
    end
  end
  local work = Work.new(whole.plan)
  local inputs = {}
  for _, stored in ipairs(parts) do
    restore(stored, work)
    tables.extend(inputs, stored.inputs)
  end
  if whole.shard then
    whole.shard = nil
    whole.inputs = inputs
    Store.create(folder .. "/" .. folders.STORE, whole, work)
  end
  whole.manifest.failures = report_failures(work, folder)
  local made = results.sampled(whole.plan, work:tallies())
  local output = publish.of_results(whole.plan, made, whole.manifest, whole.script)
  output.inputs = inputs
  publish.results(output, folder, options)
  return #whole.manifest.failures > 0 and 1 or 0
end
