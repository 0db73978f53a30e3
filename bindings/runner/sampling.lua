-- A sampled run from start to end: its store, its workers, and how it is resumed.
local Saver = require "runner.store.saver"
local Store = require "runner.store.init"
local Work = require "lib.engine.work"
local console = require "runner.output.console"
local cpus = require "lib.base.cpus"
local drive = require "lib.engine.drive"
local errors = require "lib.base.errors"
local files = require "lib.base.files"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local native = require "native"
local progress = require "runner.output.progress"
local publish = require "runner.output.publish"
local raise = require "lib.base.raise"
local resume = require "runner.store.resume"
local signals = require "lib.base.signals"

local ALONE_SECONDS = 0.01 -- a run that is shorter does not pay for workers

---@param argv string[]
---@param options table
---@param folder string
---@return string
local function resume_command(argv, options, folder)
  local command = {}
  local index = 0
  while argv[index] and argv[index] ~= "--" do
    local word = argv[index]
    local is_auto = word == "--shard=auto" or (word == "auto" and argv[index - 1] == "--shard")
    if options.shard and is_auto then
      word = word:gsub("auto", ("%d/%d"):format(options.shard.index, options.shard.count))
    end
    if word ~= "--force" and word ~= "--resume" then
      table.insert(command, format.shell(word))
    end
    index = index + 1
  end
  if not options.out then
    table.insert(command, "--out " .. folders.as_argument(folder))
  end
  table.insert(command, "--resume")
  for rest = index, #argv do
    table.insert(command, format.shell(argv[rest]))
  end
  return table.concat(command, " ")
end

---Makes a new store.
---@param path string
---@param run Stored
---@param options table
---@param folder string
local function start(path, run, options, folder)
  if options.shard and not options.force then
    folders.refuse_other_counts(folder, options.shard)
  elseif options.resume and #folders.shards(folder) > 0 then
    raise("%s holds shards; resume each with --shard I/N, then use hunch merge", folder)
  end
  local newcomer = { script = run.script, shard = options.shard, resumable = true, has_series = run.plan.series ~= nil }
  folders.clear(folder, options.force, newcomer)
  Store.create(path, run)
end

---@param plan Plan
---@return boolean
local function is_scripted(plan)
  for _, scenario in ipairs(plan.scenarios) do
    if scenario.scripted then
      return true
    end
  end
  return false
end

---@param work Work
---@param saver Saver
---@param workers integer
local function compute(work, saver, workers)
  local blocks = work:prepare()
  local _, _, code = native.access(saver.path, "w")
  if blocks > 0 and code then
    files.cannot_write(saver.path, native.strerror(code) .. "; its owner can allow that with chmod")
  end
  saver:flush() -- a wider sweep is on record from the start
  local show = progress(work)
  -- The user's code runs in a worker even at -j 1, so that a crash or a hang there loses no work.
  local apart = blocks > 1 and is_scripted(work.plan)
  local shared_out = blocks > 1 and workers > 1
  drive(work, {
    workers = (apart or shared_out) and workers or 0,
    alone_for = apart and 0 or ALONE_SECONDS,
    protect = native.interruptibly,
    warn = function(message) console.say("%s", message) end,
    tick = function()
      show()
      saver:tick()
      return native.interrupted() ~= nil
    end,
  })
  console.overlay()
  saver:flush()
end

---@param script Script
---@param plan Plan
---@param folder string
---@param options table
---@return integer status
return function(script, plan, folder, options)
  local path = folder .. "/" .. folders.store_name(options.shard)
  local run = Store.describe(script, plan, options.shard)
  run.given = {
    set = options.assignments,
    trials = options.trials,
    report = options.report,
    baseline = options.baseline,
  }
  local work
  local widened = false
  if options.resume and folders.has_store(folder, options.shard) then
    work, widened = resume(path, run, folder)
  else
    start(path, run, options, folder)
    work = Work.new(plan, options.shard)
  end
  local ok, result = pcall(function()
    compute(work, Saver.new(path, run, work, widened), options.workers or cpus.usable())
    if options.resume then
      files.sync(path) -- the run before may have been killed before its work reached the disk
    end
    signals.check()
    return publish.run(run, work, folder, options)
  end)
  if ok then
    return result
  end
  console.say("%s", result == errors.INTERRUPT and "interrupted; the finished work is saved" or result)
  console.say("to resume: %s", resume_command(options.argv, options, folder))
  return native.interrupted() or 1
end
