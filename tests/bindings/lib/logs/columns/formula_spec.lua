-- Sums, differences and products of columns, and the units of time.
local logs = require "support.logs"
local t = require "support.helpers"

local TABLE = [[
start,end,ms,cpus,end-start,wall-time,ts
2024-05-01T10:00:00.1,2024-05-01T10:00:00.4,850,4,7,1:00:00,1714557600000
2024-05-01T10:00:10,2024-05-01T10:01:10,300,2,8,0:00:30,1714557610500
]]

local function values(text, log)
  local columns, info = logs.read(log or TABLE, { columns = { x = text } })
  return columns.x:totable(), table.concat(info.notes, "\n")
end

describe("a formula", function()
  it("adds, subtracts and multiplies columns and durations", function()
    assert.same({ 0.3, 60 }, (values "end - start"))
    assert.same({ 0.85, 0.3 }, (values "ms*1ms"))
    assert.same({ 3400, 600 }, (values "ms*cpus"))
    assert.same({ 63.4, 60.6 }, (values "ms*cpus*1ms+1min"))
    assert.same({ 1714557600.95, 1714557610.3 }, (values "start+ms*1ms"))
  end)

  it("gives way to a column of that very name, also as a factor", function()
    assert.same({ 7, 8 }, (values "end-start"))
    assert.same({ 14400, 60 }, (values "wall-time*cpus"))
  end)

  it("takes a plain number as a column's place, and says so", function()
    local found, notes = values "ms*4"
    assert.same({ 3400, 600 }, found)
    t.contains(notes, "in ms*4, 4 was taken as column 4 (cpus)")
    assert.same({ 60, 20 }, (values("2-1", "100,160\n110,130\n")))
    t.raises(function() values "ms*1000" end, "there is no column 1000", "x*1ms")
  end)

  it("converts milliseconds since 1970 beside seconds, and says what plain numbers were taken as", function()
    assert.same({ 0.4, 59.5 }, (values "end-ts"))
    local found, notes = values "ts+ms"
    assert.same({ 1714557600850, 1714557610800 }, found)
    t.contains(notes, "column 3 (ms): the plain numbers were taken as milliseconds")
  end)

  it("warns of plain numbers whose name gives another unit", function()
    local _, notes = values "start+ms"
    t.contains(notes, "were taken as seconds, but its name says ms; to convert them, write 'ms*1ms'")
  end)

  it("lacks a value where one of its columns does", function()
    local found, notes = values("b-a", "a,b\n1,3\n,4\n2,\n5,9\n")
    assert.same({ 2, 4 }, found)
    t.contains(notes, "skipped 2 rows: an empty cell in b-a")
  end)

  it("serves as the time, and in gaps", function()
    local log = "day,hour,actual\n2,0,30\n1,12,20\n1,0,10\n"
    assert.same({ 10, 20, 30 }, logs.read(log, { time = "day*1d+hour*1h" }).actual:totable())
    assert.same({ 43200, 43200 }, (values("gaps:day*1d+hour*1h", log)))
  end)

  it("is refused by name where it makes no sense", function()
    t.raises(function() values "start+end" end, "start+end: dates cannot be added up")
    t.raises(function() values "start*1d" end, "column 1 (start) holds dates")
    t.raises(function() values "end-begin" end, "there is no column 'begin'")
    t.raises(function() values "1h+1min" end, "there is no column '1h+1min'")
    t.raises(function() values "ms*" end, "there is no column 'ms*'")
    t.raises(function() values("a*a", "a\n1\n1e200\n") end, "log.txt:3: a*a is too large")
    t.raises(function() values("a+b", "a,b\n1,1\n1,1\n1,x\n") end, "log.txt:4: column 2 (b): 'x'")
  end)
end)

describe("a period with a unit", function()
  it("gets a warning where the name of the time column gives another", function()
    local _, info = logs.read("since_ms,y\n0,1\n70,2\n", { time = "since_ms", every = "1min", sum = true })
    t.contains(table.concat(info.notes, "\n"), "its name says ms; to convert them, write 'since_ms*1ms'")
  end)
end)

describe("a --unit with a name", function()
  it("converts times in parts of a second since 1970", function()
    for _, zeros in ipairs { "", "000", "000000", "000000000" } do
      local log = ("ts\n1714557601Z\n1714557606Z\n1714557607Z\n1714557617Z\n"):gsub("Z", zeros)
      local command = "hunch eval ski a.csv --actual gaps:ts --predicted lag:1 --unit 1s --buy-cost 30 --format csv"
      assert.equal(5.5, t.rows(t.folder({ ["a.csv"] = log }).ok(command).out)[1].mean_opt)
    end
  end)

  it("gets a warning where it divides timestamps along with plain lengths", function()
    local here = t.folder { ["a.csv"] = TABLE }
    local command = "hunch eval sched a.csv --release start --unit 1ms --predicted cpus --actual "
    t.contains(here.ok(command .. "ms").err, "warning: --unit 1ms divides the times of column 1 (start) too")
    assert.is_nil(here.ok(command .. "'ms*1ms'").err:find "divides")
  end)
end)
