local t = require "support.helpers"

-- A Lua randomized rule with math.random, in cells of several tasks. `extra` runs in each call.
local function folder(extra)
  return t.folder {
    ["a.lua"] = ([[
      local hunch = require "hunch"
      local toy = hunch.problem { name = "toy", domain = "whole", opt = function() return 1 end }
      return hunch.experiment { sweep = { k = { 0, 1 } }, trials = 700, scenario = function(p)
        local own = toy.algorithm { name = "own", bound = 2.5, cost = function(case)
          %s
          return 1 + 2 * math.random() + (case.actual %% 100 == 77 and p.k or 0)
        end }
        local days = hunch.dist.integer(1, 900)
        return toy.scenario { actual = days, predicted = hunch.noise.perfect(), algorithms = { own } }
      end }]]):format(extra or ""),
  }
end

describe("an audit in workers", function()
  local expected = folder().sh "hunch audit a.lua -j 1"

  it("gives one report for any number of them", function()
    t.contains(expected.out, "own (cell k=1) violates its bound")
    assert.equal(expected.out, folder().sh("hunch audit a.lua -j 3").out)
  end)

  it("redoes the work of one that dies, and gives up after two", function()
    local here = folder 'if p.k == 1 and os.remove "once" then os.exit(7) end'
    local result = here.fails("touch once; hunch audit a.lua -j 2", 1, "a worker died (exit status 7); redoing")
    assert.equal(expected.out, result.out)
    folder("if p.k == 1 then os.exit(7) end").fails("hunch audit a.lua", 1, "two workers died", "(cell k=1, trial 1)")
  end)

  it("names the first trial that fails", function()
    local here = folder 'assert(case.actual % 50 ~= 0, "no")'
    local first = here.fails("hunch audit a.lua -j 1", 1, "a.lua:5: no (cell k=0, trial ")
    assert.equal(first.err, here.sh("hunch audit a.lua -j 4").err)
  end)

  it("shows progress, and stops on Ctrl-C although the algorithm hangs", function()
    local here = folder "while true do end"
    local wait_for_progress = "for _ in $(seq 600); do [ -s log ] || sleep 0.05; done"
    assert.equal(130, here.sh(("hunch audit a.lua 2>log & %s; kill -INT $!; wait $!"):format(wait_for_progress)).status)
    t.contains(here.read "log", "0% done")
    t.contains(here.read "log", "interrupted")
  end)
end)
