local t = require "support.helpers"

describe("limits", function()
  local function confined(source)
    return t.folder({ ["a.lua"] = "local hunch = require 'hunch'\n" .. source }),
      (t.sanitized and "" or "ulimit -v 400000; ") .. "timeout 20 hunch run a.lua"
  end

  it("are refused at once, in little memory", function()
    local huge_grid = "local r = hunch.range(1, 1e4); "
      .. "return hunch.experiment { sweep = { a = r, b = r, c = r }, scenario = print }"
    for source, message in pairs {
      ["hunch.range(0, 1e18)"] = "limit is 10000000",
      ["hunch.range(0, 1, 0)"] = "step",
      ["hunch.rng(1):normal(0, 1, 1e15)"] = "to 100000000",
      ["hunch.vec(1e12)"] = "to 100000000",
      [huge_grid] = "limit is 100000",
      ["return hunch.experiment { trials = 1e18, scenario = print }"] = "trials must be",
      ["hunch.sched.scenario { jobs = 1e12 }"] = "jobs must be",
      ["hunch.demand.scenario { buy_cost = 2, days = 1e12 }"] = "days must be",
    } do
      local here, command = confined(source)
      here.fails(command, 1, "a.lua:2:", message)
    end
  end)

  it("include memory, which runs out with a message", function()
    if t.sanitized then
      return pending "AddressSanitizer does not run under ulimit -v"
    end
    for _, source in ipairs {
      "hunch.vec(1e8)",
      [[return hunch.experiment { scenario = function() return hunch.sched.scenario {
        jobs = 5e7, actual = hunch.dist.constant(1),
        predicted = hunch.noise.perfect(), algorithms = { hunch.sched.spjf() } } end }]],
    } do
      local here, command = confined(source)
      here.fails(command, 1, "not enough memory")
    end
  end)

  it("count only the memory in use: that of dropped vecs serves any later size", function()
    local here, command = confined [[
      for _, length in ipairs { 1e7, 1e7, 9.5e6, 1.2e7, 3e6 } do
        local a, b = hunch.vec(length), hunch.vec(length)
        a[length] = 1
        assert(a:sum() == 1 and b:sum() == 0)
        b[1], b[length], a, b = 2, 3, nil, nil
        collectgarbage()
      end
      local texts = {}
      for i = 1, 2000 do texts[i] = ("x"):rep(1e5) end
      print(#texts)]]
    assert.equal("2000\n", here.ok(command).out)
  end)
end)
