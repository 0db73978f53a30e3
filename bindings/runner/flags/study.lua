-- The flags of `eval` and `tune` that say what to study.
local add_log = require "runner.flags.log"

local PROBLEMS = { "ski", "demand", "sched" }

local flags = {}

---@param command table
function flags.add_eval(command)
  command:argument("problem", "What the log is of."):choices(PROBLEMS)
  add_log(command)
  command:option("--buy-cost", "The price of buying, in days of rent (ski, demand)."):argname "B"
  command:option("--lambda", "The values of lambda to try."):argname "L,..."
  command:option("--batch", "Cut the jobs into batches of N (sched)."):argname "N"
end

---@param tune table
function flags.add_tune(tune)
  tune:option("--max-robustness", "The highest worst-case ratio to accept."):count(1):argname "R"
  tune:option("--family", "deterministic (the default) or randomized; for sched, prr."):argname "NAME"
  tune:option("--train", "The share of the log to choose on (default: 0.5)."):argname "SHARE"
  flags.add_eval(tune)
end

return flags
