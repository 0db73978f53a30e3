-- hunch merge: the shards of a run become the results of one. It needs no script.
local Store = require "runner.store"
local Work = require "lib.engine.work"
local console = require "runner.console"
local folders = require "runner.folder"
local manifest = require "runner.manifest"
local native = require "native"
local publish = require "runner.publish"
local report_failures = require "runner.failures"
local rows = require "lib.engine.rows"

local MAX_NAMED = 50

---@param stored Stored
---@param other Stored
---@return string? # why they are not shards of one run
local function mismatch(stored, other)
  local counts = { (stored.shard or {}).count, (other.shard or {}).count }
  if counts[1] ~= counts[2] then
    return ("it is one of %s shards, not of %s"):format(counts[2], counts[1])
  end
  local differences = manifest.differences(stored, other)
  return #differences > 0 and table.concat(differences, "; ") or nil
end

---@param loaded Stored[]
---@return Stored? # one from the run that most of them are from
local function majority(loaded)
  local leader, lead = nil, 0
  for _, stored in ipairs(loaded) do
    leader = lead == 0 and stored or leader
    lead = lead + ((stored == leader or not mismatch(leader, stored)) and 1 or -1)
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
---@return Stored[] # all the shards of one run, finished
local function gather(folder)
  local shards, loaded, faults, present = folders.shards(folder), {}, {}, {}
  if #shards == 0 then
    local whole = folder .. "/" .. folders.STORE
    local stored = native.kind(whole) and Store.load(whole)
      or console.fail("%s has no shards to merge; they come from hunch run --shard I/N --out DIR", folder)
    return {
      is_finished(stored) and stored or console.fail("%s is unfinished; continue it with hunch run --resume", whole),
    }
  end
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
  local count = (leader and leader.shard or shards[1]).count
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
  local whole, work, inputs = parts[1], Work.new(parts[1].plan), {}
  for _, stored in ipairs(parts) do
    restore(stored, work)
    table.move(stored.inputs, 1, #stored.inputs, #inputs + 1, inputs)
  end
  for cell = 1, #work.ledgers do
    work.changed[cell] = true
  end
  if whole.shard then
    whole.shard, whole.inputs = nil, inputs
    Store.create(folder .. "/" .. folders.STORE, whole, work)
  end
  whole.manifest.failures = report_failures(work, folder)
  local results = publish.of_rows(whole.plan, rows.sampled(whole.plan, work:tallies()), whole.manifest, whole.script)
  results.inputs = inputs
  publish.results(results, folder, options)
  return #whole.manifest.failures > 0 and 1 or 0
end
