-- Loads the stored work of a run, whose sweep may now have further values.
local Fault = require "runner.fault"
local Store = require "runner.store.init"
local Work = require "lib.engine.work"
local console = require "runner.output.console"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local manifest = require "runner.store.manifest"
local raise = require "lib.base.raise"
local signals = require "lib.base.signals"
local sweeps = require "runner.store.sweeps"

---@param stored Stored
---@return string # such as " (it had --set sigma=0,50)", or empty
local function settings_of(stored)
  local flags = {}
  for index, assignment in ipairs(stored.given.set or {}) do
    flags[index] = "--set " .. format.shell(assignment)
  end
  return #flags > 0 and (" (it had %s)"):format(table.concat(flags, " ")) or ""
end

---Ends the command unless the store's work is good for this run, which then has the store's inputs too.
---@param stored Stored
---@param run Stored
---@param name string # of the store, or its folder
local function accept(stored, run, name)
  run.inputs = Store.current_inputs(stored)
  local differences = manifest.differences(stored, run, true)
  if #differences > 0 then
    local pattern = "cannot resume %s%s: %s. Undo that, or start over with --force"
    raise(pattern, name, settings_of(stored), table.concat(differences, "; "))
  end
  for _, input in ipairs(stored.inputs) do
    inputs.add(input)
  end
  run.inputs = inputs.list
end

---@param work Work
---@param cell integer
---@param piece Piece
---@return boolean # whether it has blocks that are still to do
local function is_needed(work, cell, piece)
  for _, gap in ipairs(work:gaps_of(cell)) do
    if piece.start < gap.stop and gap.from < piece.start + piece.size then
      return true
    end
  end
  return false
end

---A shard's share of a cell goes by the cell's number, which further values change. So it takes its new share of the
---old cells from the folder's other stores. It keeps its old share, for them to take. What none can give is run again.
---@param run Stored
---@param work Work
---@param folder string
local function take_from_others(run, work, folder)
  for _, path in ipairs(folders.stores(folder)) do
    if path ~= folder .. "/" .. folders.store_name(run.shard) then
      local readable, other = pcall(Store.load, path)
      if readable then
        accept(other, run, path)
        Store.add_pieces(other, run, work, is_needed)
      end
    end
  end
end

---@param path string # of the store
---@param run Stored
---@param folder string
---@return Work # cells that failed are to be tried again
---@return boolean widened # whether the store has another sweep
return function(path, run, folder)
  local ok, stored = pcall(Store.load, path)
  if Fault.is(stored, "damaged") then
    raise("cannot resume: %s; --force in place of --resume starts over", stored)
  elseif not ok then
    raise("cannot resume: %s", stored)
  end
  manifest.keep_default_trials(stored, run)
  accept(stored, run, folder)
  local work = Work.new(run.plan, run.shard)
  Store.add_pieces(stored, run, work)
  if sweeps.are_same(stored, run) then
    return work, false
  end
  take_from_others(run, work, folder)
  signals.check() -- which may have cut that short
  console.say("the sweep had %s and now has %d", format.count(#stored.plan.cells, "cell"), #run.plan.cells)
  return work, true
end
