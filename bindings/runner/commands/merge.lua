-- hunch merge: the shards of a run become the results of one. It needs no script.
local Store = require "runner.store.init"
local console = require "runner.output.console"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local gather = require "runner.store.gather"
local native = require "native"
local partial_output = require "runner.store.partial"
local publish = require "runner.output.publish"
local raise = require "lib.base.raise"
local report_failures = require "runner.output.failures"

local MAX_NAMED = 50

---@param faults string[]
---@return string # with each on a line of its own
local function listed(faults)
  return "\n  " .. format.some_of(faults, MAX_NAMED, "\n  ", "\n  and %d more")
end

---It takes no lock and changes no store, so the run may be under way.
---@param folder string
---@param options table
---@return integer status
local function merge_partly(folder, options)
  local found = gather(folder)
  if not found.run then
    raise("cannot merge %s:%s", folder, listed(found.faults))
  end
  local failures = report_failures(found.work, folder)
  publish.results(partial_output(found.run, found.work), folder, options)
  if #found.faults > 0 then
    console.say("for the whole results:%s", listed(found.faults))
  else
    console.say("the run has ended; for its whole results, run: hunch merge %s", folders.as_argument(folder))
  end
  return #failures > 0 and 1 or 0
end

---@param folder string
---@param options table
---@return integer status
local function merge(folder, options)
  folders.take_for_merge(folder)
  local found = gather(folder)
  if #found.faults > 0 then
    local hint = found.run and "\n--partial shows the work that is done so far" or ""
    raise("cannot merge %s:%s%s", folder, listed(found.faults), hint)
  end
  local whole, work = found.run, found.work
  ---@cast whole -nil # or there would be a fault
  ---@cast work -nil
  if whole.shard then
    whole.shard = nil
    whole.inputs = found.inputs
    Store.create(folder .. "/" .. folders.STORE, whole, work)
  end
  return publish.run(whole, work, folder, options)
end

---@param options table
---@return integer status
return function(options)
  if native.kind(options.dir) ~= "folder" then
    raise("%s is not a folder", options.dir)
  elseif options.partial then
    return merge_partly(options.dir, options)
  end
  return merge(options.dir, options)
end
