local hunch = require "hunch"
local t = require "support.helpers"

describe("figures", function()
  it("can be saved from a script, with its own curves", function()
    local here = t.folder {
      ["a.lua"] = [[local hunch = require "hunch"
        assert(hunch.figure({
          title = "a < b & c",
          logy = true,
          curves = { { name = "line", x = { 1, 2 }, y = hunch.vec { 2, 9 } },
            { name = "dot", x = { 1.5 }, y = { 3 } } },
        }):save(...))]],
    }
    here.ok "hunch run a.lua deep/er"
    for _, text in ipairs { "a &lt; b &amp; c", ">line<", ">dot<", "3<", "5<", "7<" } do
      t.contains(here.read "deep/er/plot.svg", text)
    end
    here.fails("hunch run a.lua a.lua", 1, "cannot make the folder")
    t.raises(function() hunch.figure { curves = { { name = "a", x = { 1 }, y = { 0 / 0 } } } } end, "y[1]", "NaN")
  end)

  it("have a panel for each value of a second key, and take another column and more curves", function()
    local here = t.folder {
      ["a.lua"] = t.experiment {
        keys = "sweep = { sigma = { 50, 0 }, other = { 'x', 'y', 'z' } }, trials = 9, "
          .. "plot = { y = 'mean_cost', curves = { { name = 'mine', x = { 0, 50 }, y = { 99, 99 } } } },",
      },
    }
    here.ok "hunch run a.lua --out o"
    for _, text in ipairs { "other = x", "other = z", "Mean cost", ">mine<", ">sigma<" } do
      t.contains(here.read "o/plot.svg", text)
    end
  end)

  it("are left out, with a message, when nobody could read them", function()
    local here = t.folder {
      ["a.lua"] = t.experiment { keys = "sweep = { sigma = hunch.range(1, 40), k = hunch.range(1, 37) }, trials = 1," },
    }
    t.contains(here.ok("hunch run a.lua --out o").err, "37 panels")
    assert.equal(2960, #t.rows(here.read "o/results.csv"))
  end)
end)
