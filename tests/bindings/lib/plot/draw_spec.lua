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

describe("a run's figure", function()
  local function drawn(keys)
    local here = t.folder { ["a.lua"] = t.experiment { keys = "trials = 200, " .. keys } }
    local result = here.ok "hunch run a.lua --out o"
    return here.read "o/plot.svg", here.read "o/plot.gp", result.err
  end

  it("may have a measured column on each axis, with a band", function()
    local svg, script = drawn "sweep = { sigma = { 0, 9, 90 } }, plot = { x = 'mean_error', y = 'total_ratio' },"
    t.contains(svg, ">Mean prediction error<")
    t.contains(svg, ">Total cost / total OPT<")
    t.contains(script, "with filledcurves")
  end)

  it("shows 0 on a log axis", function()
    local svg, script, said = drawn "sweep = { sigma = { 0, 1, 1000 } }, plot = { logx = true },"
    t.contains(svg, ">0<")
    local foot, stand_in = script:match "set xrange %[(.-):.*using %(%$1 > 0 %? %$1 : (.-)%)"
    assert.is_true(tonumber(foot) <= tonumber(stand_in) and tonumber(stand_in) < 1)
    assert.is_nil(said:find "figure")
  end)

  it("says when its size leaves the text too small to read", function()
    local svg, _, said = drawn "sweep = { sigma = { 0, 5, 9 }, k = { 1, 2 } }, plot = { size = { 1.2, 1 } },"
    t.contains(svg, ">sigma<")
    assert.matches("text is only [345] points high; give it a larger size", said)
  end)

  it("may be a CDF", function()
    local svg, script = drawn "sweep = { sigma = { 5, 50 } }, plot = { kind = 'cdf' },"
    t.contains(svg, ">sigma = 50<")
    t.contains(script, "with steps")
  end)

  it("keeps the large steps of a dashed CDF, and none that are so small that they would fill its gaps", function()
    local function corners_and_points(keys)
      local _, script = drawn("params = { sigma = 50 }, plot = { kind = 'cdf' }, " .. keys)
      local points = t.rows("x y\n" .. script:match '# "randomized[^\n]*\n[^\n]*\n(.-)END', " ")
      assert.matches("with lines ls 2", script)
      local corners = 0
      for index = 2, #points - 1 do
        if points[index].y == points[index - 1].y and points[index].x == points[index + 1].x then
          corners = corners + 1
        end
      end
      return corners, #points
    end
    local corners, points = corners_and_points "trials = 20000,"
    assert.is_true(points > 20 and corners <= 2)
    assert.same({ 4, 10 }, { corners_and_points "trials = 60," }) -- a corner for each step after the first
  end)

  it("may be a heat map, of two swept keys", function()
    local svg, script = drawn "sweep = { sigma = { 5, 50 }, k = { 'p', 'q' } }, plot = { kind = 'heatmap' },"
    t.contains(svg, ">randomized(0.5)<")
    t.contains(script, "set colorbox")
    local here = t.folder {
      ["a.lua"] = t.experiment { keys = "sweep = { sigma = { 5, 50 } }, plot = { kind = 'heatmap' }," },
    }
    here.fails("hunch run a.lua", 1, "a.lua:2: plot: a heat map needs two swept keys, and only 'sigma' is swept")
  end)
end)
