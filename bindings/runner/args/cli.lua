-- The command line.
local argparse = require "argparse"
local console = require "runner.output.console"
local limits = require "lib.base.limits"
local native = require "native"
local report = require "runner.output.report"
local tables = require "lib.base.tables"
local words = require "runner.args.values"

---@param command table
local function add_script(command)
  command:argument("script", "A Lua script."):argname "SCRIPT"
  command:argument("arguments", "Words for the script's `arg` table."):args "*":argname "ARG"
  command
    :option("--set", "Set or sweep a key: sigma=50, sigma=0,25,50 or sigma=0:250:10.")
    :count "*"
    :argname "KEY=VALUE"
    :target "assignments"
  command:option("--trials", "Trials in each cell."):argname "N"
  command:option("--seed", "The seed of all random numbers."):argname "S"
end

---@param command table
local function add_workers(command)
  command:option("-j", "Worker processes (default: one for each CPU)."):argname("N"):target "workers"
end

---@param command table
local function add_measures(command)
  command
    :option("--report", "Further columns, such as total_ratio,p99_ratio.")
    :action(words.add_to_list)
    :argname "COL,..."
  command:option("--baseline", "Compare each algorithm with this one, on the same trials."):argname "NAME"
end

---@param command table
local function add_format(command)
  command:option("--format", "How to print the results.", "table"):choices(report.FORMATS)
end

---@param command table
---@param chooses_folder? boolean
local function add_output(command, chooses_folder)
  add_format(command)
  if chooses_folder then
    command:option("--out", "The output folder."):argname "DIR"
    command:flag("--force", "Replace earlier results in that folder.")
  end
  command:flag("--no-plot", "Plot no figure.")
end

---@class Command
---@field name string
---@field summary string
---@field define fun(command: table) # adds its arguments and flags

---@type Command[]
local COMMANDS = {
  {
    name = "run",
    summary = "Run an experiment: a table and a figure come out.",
    define = function(run)
      add_script(run)
      add_workers(run)
      add_measures(run)
      add_output(run, true)
      run:flag("--resume", "Continue the run in the output folder; --set may add values.")
      run:flag("--dry-run", "Check every cell and say what would run.")
      run:flag("--exact", "Compute expected ratios with no sampling, where the problem can.")
      run:option("--shard", "Do share I of N; auto asks Slurm or MPI."):argname "I/N|auto"
    end,
  },
  { name = "trials", summary = "Print every trial of an experiment as CSV.", define = add_script },
  {
    name = "merge",
    summary = "Join the shards of a run.",
    define = function(merge)
      merge:argument("dir", "The shards' folder."):argname "DIR"
      merge:flag("--partial", "Show what an unfinished run has done so far.")
      add_output(merge)
    end,
  },
  {
    name = "replay",
    summary = "Show one trial of a run.",
    define = function(replay)
      replay:argument("dir", "The run's folder."):argname "DIR"
      replay:option("--trial", "The trial, from 1."):count(1):argname "N"
      replay:option("--set", "The cell's value of a swept key."):count "*":argname "KEY=VALUE":target "assignments"
    end,
  },
  {
    name = "eval",
    summary = "Compare the algorithms on a log.",
    define = function(eval)
      require("runner.args.study_flags").add_eval(eval)
      add_measures(eval)
      add_output(eval, true)
    end,
  },
  {
    name = "tune",
    summary = "Choose how far to trust the predictions of a log.",
    define = function(tune)
      require("runner.args.study_flags").add_tune(tune)
      add_output(tune, true)
    end,
  },
  {
    name = "audit",
    summary = "Check each algorithm's claims against its worst cases.",
    define = function(audit)
      add_script(audit)
      add_workers(audit)
      add_format(audit)
    end,
  },
  {
    name = "new",
    summary = "Write a script to start from.",
    define = function(new)
      new:argument("name", "The new file; .lua is added."):argname "NAME"
      new:option("--from", "The example to copy; `hunch list` has them.", "starter"):argname "EXAMPLE"
    end,
  },
  { name = "list", summary = "List the algorithms, distributions, measures and examples.", define = function() end },
}

---Shows a text in place of running a command. It raises nothing, since argparse would add a traceback.
---@param text string
local function answer(text)
  local ok, fault = pcall(console.print, text .. "\n")
  if not ok then
    console.say("%s", fault)
  end
  os.exit(ok)
end

---argparse's own --help ignores a write that fails.
---@param command table
local function add_help(command)
  command:add_help { action = function() answer(command:get_help()) end }
end

---Only a command that is named gets its flags, since those of eval and tune load every problem's profile.
---@param argv string[]
---@return table parser
---@return string help # the command line that shows the usage
local function build(argv)
  local parser = argparse("hunch", "Experiments on online algorithms with predictions.")
    :command_target "command"
    :usage_max_width(100)
    :help_max_width(100)
    :help_description_margin(30)
    :epilog "Start with `hunch new first`. `hunch COMMAND --help` and `man hunch` say more."
  add_help(parser)
  parser:flag("--version", "Show the version."):action(function()
    answer(("hunch %s (sampler %d, kernels: %s)"):format(native.version, native.sampler_version, native.simd))
  end)
  local help = "hunch --help"
  for _, each in ipairs(COMMANDS) do
    local command = parser:command(each.name, each.summary)
    add_help(command)
    if tables.has(argv, each.name) then
      each.define(command)
    end
    if argv[1] == each.name then
      help = ("hunch %s --help"):format(each.name)
    end
  end
  return parser, help
end

---@param argv string[]
---@return string[] # in which a negative number is joined to its option, or argparse would take it for one
local function join_negatives(argv)
  local joined = {}
  for index, word in ipairs(argv) do
    local before = joined[#joined] or ""
    if word == "--" then
      return table.move(argv, index, #argv, #joined + 1, joined)
    elseif word:find "^%-[%d.]" and before:find "^%-%-%a[%a-]*$" then
      joined[#joined] = before .. "=" .. word
    else
      table.insert(joined, word)
    end
  end
  return joined
end

---@param argv string[]
---@return table options
return function(argv)
  local parser, help = build(argv)
  local ok, options = parser:pparse(join_negatives(argv))
  if not ok then
    console.misuse("%s\n`%s` shows the usage.", options, help)
  elseif options.out == "" then
    console.misuse "--out must name a folder"
  end
  options.argv = argv
  options.report = words.names("--report", options.report, limits.measures)
  options.trials = words.whole("--trials", options.trials, 1, limits.trials)
  options.seed = words.whole("--seed", options.seed, 0, math.maxinteger)
  options.workers = words.whole("-j", options.workers, 1, limits.workers)
  return options
end
