-- A sampled run from start to end: its store, its workers, and how it is resumed.
local Fault = require "lib.base.fault"
local Store = require "runner.store"
local Work = require "lib.engine.work"
local console = require "runner.console"
local cpus = require "lib.base.cpus"
local drive = require "lib.engine.drive"
local files = require "lib.base.files"
local folders = require "runner.folder"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local manifest = require "runner.manifest"
local native = require "native"
local progress = require "runner.progress"
local publish = require "runner.publish"
local report_failures = require "runner.failures"
local rows = require "lib.engine.rows"

local COMMIT_SECONDS = 1
local ALONE_SECONDS = 0.01 -- a run that is shorter does not pay for workers

---@param argv string[]
---@param options table
---@param folder string
---@return string
local function resume_command(argv, options, folder)
  local command = {}
  for index = 0, #argv do
    local word = argv[index]
    if options.shard and (word == "auto" and argv[index - 1] == "--shard" or word == "--shard=auto") then
      word = word:gsub("auto", ("%d/%d"):format(options.shard.index, options.shard.count))
    end
    command[#command + 1] = word ~= "--force" and word ~= "--resume" and format.shell(word) or nil
  end
  local flags = (options.out and "" or "--out " .. format.shell(folder) .. " ") .. "--resume"
  local at = #command + 1
  for index = #command, 1, -1 do
    at = command[index] == "--" and index or at
  end
  table.insert(command, at, flags)
  return table.concat(command, " ")
end

---Loads the work that is stored, or else makes a new store.
---@param path string
---@param run Stored
---@param work Work
---@param options table
---@param folder string
local function prepare_store(path, run, work, options, folder)
  if not (options.resume and native.kind(path)) then
    if options.shard and not options.force then
      folders.refuse_other_counts(folder, options.shard)
    end
    if options.resume and not options.shard and #folders.shards(folder) > 0 then
      console.fail("%s holds shards; resume each with --shard I/N, then use hunch merge", folder)
    end
    folders.clear(folder, options.force, { script = run.script, shard = options.shard, resumable = true })
    return Store.create(path, run)
  end
  local ok, stored = pcall(Store.load, path)
  if Fault.is(stored, "damaged") then
    console.fail("cannot resume: %s; --force in place of --resume starts over", stored)
  elseif not ok then
    console.fail("cannot resume: %s", stored)
  end
  run.inputs = Store.current_inputs(stored)
  local differences = manifest.differences(stored, run)
  if #differences > 0 then
    console.fail("cannot resume %s: %s. Undo that, or start over with --force", folder, table.concat(differences, "; "))
  end
  Store.restore(stored, work)
  for _, input in ipairs(stored.inputs) do
    inputs.add(input)
  end
end

---@param work Work
---@param store Store
---@param workers integer
local function compute(work, store, workers)
  local blocks = work:prepare()
  local writable, _, code = native.access(store.path, "w")
  if blocks > 0 and not writable then
    console.fail("cannot write %s: %s; its owner can allow that with chmod", store.path, native.strerror(code))
  end
  local scripted = false
  for _, scenario in ipairs(work.plan.scenarios) do
    scripted = scripted or scenario.scripted
  end
  local show = progress(work)
  local committed = native.now()
  -- The user's code runs in a worker even at -j 1, so that a crash or a hang there loses no work.
  local apart = scripted and blocks > 1
  drive(work, {
    workers = (apart or workers > 1 and blocks > 1) and workers or 0,
    alone_for = apart and 0 or ALONE_SECONDS,
    protect = native.interruptibly,
    warn = function(message) console.say("%s", message) end,
    tick = function()
      show()
      if native.now() - committed >= COMMIT_SECONDS and next(work.changed) then
        store:commit(work)
        committed = native.now()
      end
      return native.interrupted() ~= nil
    end,
  })
  console.overlay()
  store:commit(work)
end

---@param script Script
---@param plan Plan
---@param folder string
---@param options table
---@return integer status
return function(script, plan, folder, options)
  local path, shard = folder .. "/" .. folders.store_name(options.shard), options.shard
  local run, work = Store.describe(script, plan, shard), Work.new(plan, shard)
  run.given = { set = options.assignments, trials = options.trials }
  prepare_store(path, run, work, options, folder)
  local ok, status = pcall(function()
    local store <close> = Store.open(path)
    compute(work, store, options.workers or cpus.usable())
    if options.resume then
      files.sync(path) -- the run before may have been killed before its work reached the disk
    end
    if native.interrupted() then
      console.say "interrupted; the finished work is saved"
      return native.interrupted()
    end
    run.manifest.failures = report_failures(work, folder)
    if not shard then
      publish.results(publish.of_rows(plan, rows.sampled(plan, work:tallies()), run.manifest, script), folder, options)
    elseif #run.manifest.failures == 0 then
      console.say(
        "shard %d/%d is done; when all are, run: hunch merge %s",
        shard.index,
        shard.count,
        format.shell(folder)
      )
    end
    return #run.manifest.failures > 0 and 1 or 0
  end)
  if not ok then
    console.say("%s", status)
  end
  if not ok or status > 1 then
    console.say("to resume: %s", resume_command(options.argv, options, folder))
  end
  return ok and status or 1
end
