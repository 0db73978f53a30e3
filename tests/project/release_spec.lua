-- What versions 0.1.0 and 0.2.0 shipped and wrote. Never edit tests/fixtures/release-* to make these pass.
local dkjson = require "dkjson"
local hunch = require "hunch"
local t = require "support.helpers"

local RELEASE = t.root .. "/tests/fixtures/release-0.1"
local SECOND = t.root .. "/tests/fixtures/release-0.2"

local function with_store(name, copy)
  local here = t.folder { ["long.lua"] = t.read(RELEASE .. "/stores/long.lua") }
  here.ok "mkdir o"
  here.write("o/" .. copy, t.read(RELEASE .. "/stores/" .. name))
  return here
end

for _, release in ipairs { RELEASE, SECOND } do
  describe(("a script of %s gives its released bytes:"):format(release:match "[^/]*$"), function()
    for name in t.sh("find . -name '*.csv' | sort", release .. "/results").out:gmatch "%./(%S+)%.csv" do
      it(name, function()
        local here = t.folder()
        here.ok(("hunch run %s --no-plot --out o"):format(t.quote(release .. "/scripts/" .. name .. ".lua")))
        assert.equal(t.read(release .. "/results/" .. name .. ".csv"), here.read "o/results.csv")
      end)
    end
  end)
end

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

  it("resumes with further values to the bytes of a fresh run, whole or as a shard", function()
    local run = "hunch run long.lua --no-plot --set sigma=7,0,50,100 --out "
    local here = with_store("half.sqlite", "store.sqlite")
    here.ok(run .. "o --resume && " .. run .. "fresh")
    local fresh = here.read "fresh/results.csv"
    assert.equal(fresh, here.read "o/results.csv")
    here = with_store("shard-1-of-2.sqlite", "shard-1-of-2.sqlite")
    here.ok(run .. "o --resume --shard 1/2 && " .. run .. "o --resume --shard 2/2 && hunch merge o --no-plot")
    assert.equal(fresh, here.read "o/results.csv")
  end)

  it("keeps the 1,000 trials that were then the default on fixed data, and says what they leave out", function()
    local here = with_store("rows.sqlite", "store.sqlite")
    here.write("rows.lua", t.read(RELEASE .. "/stores/rows.lua"))
    t.contains(here.ok("hunch run rows.lua --out o --resume --no-plot").err, "only the first 1000 of the 1500 rows")
    assert.equal(t.read(RELEASE .. "/stores/rows.csv"), here.read "o/results.csv")
    t.contains(here.ok("hunch replay o --trial 1000").out, "actual = 1000,")
  end)

  it("keeps them in the new file that another client's lock calls for", function()
    local here = with_store("rows.sqlite", "store.sqlite")
    here.write("rows.lua", t.read(RELEASE .. "/stores/rows.lua"))
    local resume = "hunch run rows.lua --out o --resume --no-plot"
    local locked = "sqlite3 o/store.sqlite 'DELETE FROM pieces' BEGIN 'SELECT 1 FROM run' '.system %s'"
    t.contains(here.ok(locked:format(resume)).err, "is now a new file")
    here.ok("rm o/results.csv && " .. resume)
    assert.equal(t.read(RELEASE .. "/stores/rows.csv"), here.read "o/results.csv")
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

for _, name in ipairs { "measures", "arrivals", "rows" } do
  describe(("a store of format 2 from %s.lua"):format(name), function()
    local frozen = ("%s/stores/%s/"):format(SECOND, name)
    local run = ("hunch run %s.lua --out o --no-plot "):format(name)
    local expected = t.read(frozen .. "results.csv")

    local function with_file(file, copy)
      local here = t.folder { [name .. ".lua"] = t.read(frozen .. name .. ".lua") }
      here.ok "mkdir o"
      here.write("o/" .. copy, t.read(frozen .. file))
      return here
    end

    it("that was cut off half way resumes to the released bytes, and the released manifest", function()
      local here = with_file("half.sqlite", "store.sqlite")
      here.fails("hunch merge o", 1, "unfinished")
      t.contains(here.ok("hunch replay o --trial 7 --set sigma=0").out, "instance = ")
      here.ok(run .. "--resume")
      assert.equal(expected, here.read "o/results.csv")
      local released = dkjson.decode(t.read(frozen .. "manifest.json"))
      local today = dkjson.decode(here.read "o/manifest.json")
      released.hunch_version = nil
      released.warnings = nil
      for key, value in pairs(released) do
        assert.same(value, today[key], key)
      end
      here.ok "rm o/results.csv && hunch merge o --no-plot"
      assert.equal(expected, here.read "o/results.csv")
    end)

    it("resumes with further values to the bytes of a fresh run, whole or as a shard", function()
      local sweep = dkjson.decode(t.read(frozen .. "manifest.json")).sweep.sigma
      local wider = run .. "--set sigma=7," .. table.concat(sweep, ",")
      local here = with_file("half.sqlite", "store.sqlite")
      here.ok(wider .. " --resume && mv o resumed && " .. wider)
      local fresh = here.read "o/results.csv"
      assert.equal(fresh, here.read "resumed/results.csv")
      here = with_file("shard-1-of-2.sqlite", "shard-1-of-2.sqlite")
      here.ok(wider .. " --resume --shard 1/2 && " .. wider .. " --resume --shard 2/2 && hunch merge o --no-plot")
      assert.equal(fresh, here.read "o/results.csv")
    end)

    it("merges with a shard of today's", function()
      local here = with_file("shard-1-of-2.sqlite", "shard-1-of-2.sqlite")
      here.ok(run .. "--shard 2/2 && hunch merge o --no-plot")
      assert.equal(expected, here.read "o/results.csv")
    end)

    it("has a manifest that still says which copy of the script is hunch's own", function()
      local here = with_file("manifest.json", "manifest.json")
      here.ok(("cp %s.lua o && hunch new other && hunch run other.lua --out o --force --no-plot"):format(name))
      assert.is_nil(here.read(("o/%s.lua"):format(name)))
    end)
  end)
end

describe("a released rule.json", function()
  it("of each family gives its released bytes", function()
    local here = t.folder()
    here.ok(("hunch run %s --no-plot --out o"):format(t.quote(SECOND .. "/rules/rules.lua")))
    assert.equal(t.read(SECOND .. "/rules/results.csv"), here.read "o/results.csv")
  end)

  for family, robustness in pairs { deterministic = 2.6, randomized = 2.8923118179083267, optimal = 3 } do
    it("keeps its name and robustness, and serves eval: " .. family, function()
      local path = ("%s/rules/%s.json"):format(SECOND, family)
      local written, rule = dkjson.decode(t.read(path)), hunch.ski.load(path)
      t.close(robustness, rule:guarantees({ buy_cost = written.buy_cost }).robustness)
      local log = t.quote(SECOND .. "/scripts/data/synthetic_trips.csv")
      local command = "hunch eval ski %s --unit 2 --buy-cost 50 --algorithms %s --no-plot --format csv"
      local rows = t.rows(t.folder().ok(command:format(log, t.quote(path))).out)
      assert.is_true(t.find(rows, { algorithm = written.name }).max_ratio <= written.robustness + 1e-9)
    end)
  end
end)
