-- What version 0.1.0 shipped and wrote. Never edit tests/fixtures/release-0.1 to make these pass.
local t = require "support.helpers"

local RELEASE = t.root .. "/tests/fixtures/release-0.1"

local function with_store(name, copy)
  local here = t.folder { ["long.lua"] = t.read(RELEASE .. "/stores/long.lua") }
  here.ok "mkdir o"
  here.write("o/" .. copy, t.read(RELEASE .. "/stores/" .. name))
  return here
end

describe("a released script gives its released bytes:", function()
  for name in t.sh("ls " .. t.quote(RELEASE .. "/results")).out:gmatch "(%S+)%.csv" do
    it(name, function()
      local here = t.folder()
      here.ok(("hunch run %s --no-plot --out o"):format(t.quote(RELEASE .. "/scripts/" .. name .. ".lua")))
      assert.equal(t.read(RELEASE .. "/results/" .. name .. ".csv"), here.read "o/results.csv")
    end)
  end
end)

describe("a store of format 1", function()
  local expected = t.read(RELEASE .. "/stores/results.csv")

  it("that was cut off half way resumes to the released bytes", function()
    local here = with_store("half.sqlite", "store.sqlite")
    here.fails("hunch merge o", 1, "unfinished")
    here.ok "hunch run long.lua --out o --resume --no-plot"
    assert.equal(expected, here.read "o/results.csv")
    here.ok "rm o/results.csv && hunch merge o --no-plot"
    assert.equal(expected, here.read "o/results.csv")
  end)

  it("keeps the 1,000 trials that were then the default on fixed data, and says what they leave out", function()
    local here = with_store("rows.sqlite", "store.sqlite")
    here.write("rows.lua", t.read(RELEASE .. "/stores/rows.lua"))
    t.contains(here.ok("hunch run rows.lua --out o --resume --no-plot").err, "only the first 1000 of the 1500 rows")
    assert.equal(t.read(RELEASE .. "/stores/rows.csv"), here.read "o/results.csv")
    t.contains(here.ok("hunch replay o --trial 1000").out, "actual = 1000,")
  end)

  it("gains today's warnings when it merges with a shard of today's", function()
    local here = with_store("rows-1-of-2.sqlite", "shard-1-of-2.sqlite")
    here.write("rows.lua", t.read(RELEASE .. "/stores/rows.lua"))
    here.ok "hunch run rows.lua --out o --shard 2/2 --trials 1000"
    t.contains(here.ok("hunch merge o --no-plot").err, "only the first 1000 of the 1500 rows")
    assert.equal(t.read(RELEASE .. "/stores/rows.csv"), here.read "o/results.csv")
  end)

  it("merges with a shard of today's", function()
    local here = with_store("shard-1-of-2.sqlite", "shard-1-of-2.sqlite")
    here.ok "hunch run long.lua --out o --shard 2/2 && hunch merge o --no-plot"
    assert.equal(expected, here.read "o/results.csv")
  end)
end)
