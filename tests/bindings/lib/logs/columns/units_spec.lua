local logs = require "support.logs"
local t = require "support.helpers"

local read = logs.read
local here = t.folder()

local function values(...)
  local lines = { "name;actual" }
  for _, cell in ipairs { ... } do
    table.insert(lines, "a;" .. cell)
  end
  local log, info = read(table.concat(lines, "\n"))
  return log.actual:totable(), table.concat(info.notes, "\n")
end

local DURATIONS = {
  ["850 ms"] = 0.85,
  ["2.50 mins"] = 150,
  ["1h2m3s"] = 3723,
  ["1m2.345s"] = 62.345,
  ["1.5µs"] = 1.5e-6,
  ["2μs"] = 2e-6,
  ["40ns"] = 4e-8,
  ["5d3h"] = 442800,
  ["2y45d"] = 775 * 86400,
  ["5400 second(s)"] = 5400,
  ["1+02:00:00"] = 93600,
  ["0+00:05"] = 300,
  ["1:02:00:00"] = 93600,
  ["1.02:00:00.5"] = 93600.5,
  ["1-02:00:00"] = 93600,
  ["1 d 02:00:00"] = 93600,
  ["01h:02m:03s"] = 3723,
  ["2 hours, 3 minutes"] = 7380,
  ["1 hr 2 Min"] = 3720,
  ["1,5 h"] = 5400,
  ["1e3 ms"] = 1,
  ["2weeks"] = 14 * 86400,
}

describe("a duration with units", function()
  for text, seconds in pairs(DURATIONS) do
    it(text .. " is the same in a cell and in a flag", function()
      assert.same({ seconds }, (values(text)))
      local log = read("t,n\n" .. 1.5 * seconds .. ",1\n", { time = "t", every = text })
      assert.same({ seconds }, log.t:totable())
    end)
  end

  it("may be a unit alone in a flag, in any letter case", function()
    here.write("a.csv", "actual,predicted\n604800,1\n")
    for unit, count in pairs { hour = 168, HOURS = 168, ["5M"] = 2016, [".5d"] = 14, ["1.000s"] = 604800, ws = 1 } do
      local out = here.ok(("hunch eval sched a.csv --format csv --unit %s"):format(unit)).out
      assert.equal(count, t.rows(out)[1].mean_opt)
    end
  end)

  it("leaves 1+02:00:00 a sum in a formula", function()
    assert.same({ 7205 }, read("a,b\n5,1\n", { columns = { x = "1+02:00:00" } }).x:totable())
    assert.same({ 450 }, read("a,b\n5,1\n", { columns = { x = "a*1m30s" } }).x:totable())
  end)

  it("takes its decimal mark from its column", function()
    assert.same({ 1.234, 0.0015 }, (values("1.234s", "1.5ms")))
    assert.same({ 1.234, 0.0015 }, (values("1.234 ms", "1,5 ms")))
  end)

  it("is refused if it is not one", function()
    for _, text in ipairs { "1h30", "2m1h", "5m ago", "1:25:00:00", "1.02:00", "1e999 s", "h", "1+2" } do
      t.raises(function() values("1s", text) end, "log.txt:3:", "'" .. text .. "'")
    end
    t.raises(function() read("a\n5 ms\n", { columns = { "a*1ms" } }) end, "have their own units")
  end)

  it("is refused as demand if m may be thousandths", function()
    t.contains(select(2, values("5m", "10m")), "m was read as minutes")
    assert.equal("", select(2, values("5m", "10s")))
    here.write("cpu.csv", "actual,predicted\n250m,1\n")
    here.fails("hunch eval demand cpu.csv --buy-cost 2", 1, "the unit m is ambiguous")
  end)
end)

describe("a number with a unit", function()
  it("may have k, M or G", function()
    assert.same({ 900, 1100, 3e6, -2e9, 1.5e6 }, (values("900", "1.1k", "3 M", "-2G", "1.5 Mil")))
    assert.same({ 12, 1200, 0 }, (values("12 req/s", "1.2K req/s", "0")))
    assert.same({ 1, 8 }, (values("1 GPU", "8 GPUs")))
    t.contains(select(2, values("250 W", "300 W")), "the numbers are in W")
  end)

  it("is refused among other units", function()
    local mixed = { { "1 MB", "2 GB" }, { "5", "6 req/s" }, { "5%", "6" }, { "2 days", "1 month" }, { "1h", "5M" } }
    for _, pair in ipairs(mixed) do
      t.raises(function() values(pair[1], pair[2]) end, "log.txt:3:", pair[2], "unit of the cells above")
    end
    here.write("sizes.csv", "actual,predicted\n5 MB,1 GB\n")
    here.fails("hunch eval sched sizes.csv", 1, "is in MB and column 2 (predicted) in GB")
    here.fails("hunch eval ski sizes.csv --predicted actual --buy-cost 3s", 1, "no unit of time")
    t.raises(function() read("a,b\n5 MB,1 s\n", { columns = { "a+b" } }) end, "give them one unit")
  end)
end)

describe("text that looks like a value with a unit", function()
  it("stays text in a column that need not be numbers", function()
    local log = read "model,clock,actual\n7B,1:02:00:00,1\n3D,5m,2\n"
    assert.same({ { "7B", "3D" }, { "1:02:00:00", "5m" } }, { log.model, log.clock })
    assert.same({ 2 }, read("age,actual\n60m,1\n1h,2\n", { where = "age=1h" }).actual:totable())
  end)

  it("stays a header, or a cell of its own", function()
    assert.same({ 3, 4 }, read("5m,1h\n1,3\n2,4\n", { columns = { 2 } })[2]:totable())
    assert.same({ 12 }, read("Time,5xx\n2024-05-01,12 req/s\n", { columns = { "5xx" } })["5xx"]:totable())
    assert.same({ 30, 7 }, read("actual note\n30 min late\n7 ok\n").actual:totable())
    assert.same({ 5, 6 }, read("n unit\n5 ms\n6 s\n", { columns = { "n" } }).n:totable())
  end)

  it("shapes the table if the values that are asked for need it", function()
    local function column(text, name) return read(text, { columns = { x = name } }).x:totable() end
    assert.same({ 300, 3600, 3 }, column("5m\n1h\n3s\n", 1))
    assert.same({ 0.85, 2 }, column("850 ms\n2 s\n", "actual"))
    assert.same({ 45, 524 }, column("a  1/1  45s    3d\nb  1/1  8m44s  2d\n", 3))
    assert.same({ 5400, 20 }, column("JOBID RUN_TIME\n101 5400 second(s)\n102 20 second(s)\n", "RUN_TIME"))
    local condor = " ID  OWNER  SUBMITTED  RUN_TIME ST CMD\n 12.0 ann  5/1  09:00  0+00:10:00 R  a.sh x\n"
    assert.same({ 600, 93600 }, column(condor .. " 13.0 bob 12/31 09:10  1+02:00:00 R  b.sh\n", "RUN_TIME"))
    assert.same({ 0.85, 2 }, column("id took state\n7 850 ms ok\n9 2 s ok\n", "took"))
    assert.same({ 60, 7200, 0 }, column("STATUS  AGE\nUp  60s\nNot ready  2h\nUp  0s\n", "AGE"))
  end)
end)
