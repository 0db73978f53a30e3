local t = require "support.helpers"

describe("a replay", function()
  local SCRIPT = [[
local hunch = require "hunch"
local own = hunch.problem { name = "own", solve = function(day)
  local solution = { twice = 2 * day.actual }
  solution.again = day.actual == 2 and solution or nil
  return 1, solution
end }
local algorithms = { own.algorithm { name = "one", cost = function() return 1 end } }
return hunch.experiment {
  series = { loss = function(trial) return trial.instance.actual == %d and { 1 } or { 1, 2 } end },
  scenario = function()
    return own.scenario { actual = hunch.range(1, 200), predicted = hunch.noise.perfect(), algorithms = algorithms }
  end,
}]]

  it("shows the solution, unless that has a cycle", function()
    local here = t.folder { ["a.lua"] = SCRIPT:format(0) }
    t.contains(here.ok("hunch run a.lua --no-plot --out o").err, "results are in o, with the series in series.csv")
    t.contains(here.ok("hunch replay o --trial 70").out, "solution = { twice = 140.0 }")
    t.contains(here.ok("hunch replay o --trial 2").out, "-- solution.again leads back")
  end)

  it("fails as the run did on a series of another length, at the start of a block too", function()
    local here = t.folder { ["a.lua"] = SCRIPT:format(129) }
    local fault = "has 1 value, but had 2 in trial 1;"
    here.fails("hunch run a.lua --no-plot --out o", 1, fault, "trial 129")
    here.fails("hunch replay o --trial 129", 1, fault, "(trial 129)")
    here.ok "hunch replay o --trial 128"
  end)
end)
