-- Sampled experiments and their kernels.
local tools = require "tools"
local build, scratch = tools.build, tools.scratch
local numbers, hunch, experiment, ratio = tools.numbers, tools.hunch, tools.experiment, tools.ratio

local NOISE = "tests/bench/noise.lua --set noise="

local function demand(days, values, scale)
  return numbers(("%s/hunch run tests/bench/demand.lua %d %d %d"):format(build, days, values, scale))
end

return {
  {
    "noise, ski: vectorized / built in",
    "<= 1.5",
    "%.2f s, %.2f s",
    function()
      return ratio(experiment(NOISE .. "vectorized --trials 2e8"), (experiment(NOISE .. "built_in --trials 2e8")))
    end,
  },
  {
    "noise, sched: vectorized / built in",
    "<= 1.5",
    "%.2f s, %.2f s",
    function()
      local words = " --set problem=sched --trials 1e6"
      return ratio(experiment(NOISE .. "vectorized" .. words), (experiment(NOISE .. "built_in" .. words)))
    end,
  },
  {
    "noise: plain function / bare loop",
    "<= 1.5",
    "%.2f s, %.2f s",
    function() return ratio(experiment(NOISE .. "plain --trials 1e7"), (hunch "tests/bench/noise.lua 10000000")) end,
  },
  {
    "ski rule: table / built in",
    "",
    "%.2f s, %.2f s",
    function()
      local words = "tests/bench/table_rule.lua --trials 3e8 --set rule="
      return ratio(experiment(words .. "table"), (experiment(words .. "built_in")))
    end,
  },
  {
    "prr: 10^6 jobs / two qsorts",
    "< 1",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/prr 1000000")) end,
  },
  {
    "prr: 10^7 / 10^6 jobs",
    "<= 14",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/prr 10000000"), (numbers(scratch .. "/prr 1000000"))) end,
  },
  {
    "demand: 10^6 / 10^5 days",
    "<= 14",
    "%.4f s, %.4f s",
    function() return ratio(demand(1e6, 1e9, 1), demand(1e5, 1e9, 1)) end,
  },
  {
    "demand: peak 10^9 / peak 10",
    "",
    "%.4f s, %.4f s for one series at two scales",
    function() return ratio(demand(1e5, 10, 1e8), demand(1e5, 10, 1)) end,
  },
  {
    "memory: 10^9 / 10^4 trials",
    "<= 1.1",
    "%.1f MB, %.1f MB",
    function()
      local words = "scripts/figure3a.lua --set sigma=100 --trials "
      local _, many = experiment(words .. "1e9", 2)
      local _, few = experiment(words .. "1e4", 2)
      return ratio(many, few)
    end,
  },
  {
    "start: figure3a.lua in ms",
    "< 50",
    "",
    function() return 1000 * hunch("scripts/figure3a.lua --no-plot --force --out " .. scratch .. "/out") end,
    every_cpu = true,
  },
  {
    "exp and log: hunch / SLEEF",
    "",
    "%.3f s, %.3f s",
    function() return ratio(numbers(scratch .. "/exp_log")) end,
    obstacle = function() return tools.lacks_cpu "avx512dq" end,
  },
}
