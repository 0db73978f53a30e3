-- Cells and rows that look like data, and are not.
local hunch = require "hunch"
local logs = require "support.logs"
local t = require "support.helpers"

local function time_of(text)
  return logs.read("at\n13 Jan 2020\n" .. text .. "\n14 Jan 2020\n", { columns = { "at" } }).at[2]
end

describe("a time that does not exist", function()
  it("is refused: week 53 of a year with 52", function()
    assert.equal(time_of "2020-12-28", time_of "2020-W53")
    assert.equal(time_of "2021-12-27", time_of "2021-W52")
    assert.equal(time_of "2026-12-28", time_of "2026-W53")
    for _, week in ipairs { "2021-W53", "2024-W53", "2020-W54" } do
      t.raises(function() time_of(week) end, "log.txt:3:", week)
    end
  end)

  it("is refused: an hour past 12 in the morning", function()
    assert.equal(time_of "2024-03-13T00:59:00", time_of "3/13/2024 12:59 AM")
    t.raises(function() time_of "3/13/2024 13:00 AM" end, "log.txt:3:", "13:00 AM")
  end)

  it("is refused: a date as a length of time", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n1,1\n" }
    for _, date in ipairs { "2024-03-01T10:00:00", "2024-03-01" } do
      here.fails("hunch eval ski a.csv --buy-cost 3 --unit " .. date, 2, "--unit takes a length", date)
    end
  end)
end)

describe("a total", function()
  local function actual_in(text, options)
    local log, info = logs.read(text, options)
    return { log.actual:totable(), info.skipped.totals }
  end

  it("is skipped wherever it stands among dates or numbers", function()
    local days = "date,actual\n2024-03-01,3\n2024-03-02,5\nSubtotal,8\n2024-03-03,4\nGrand Total,12\n"
    assert.same({ { 3, 5, 4 }, 2 }, actual_in(days, { time = "date" }))
    assert.same({ { 3, 5 }, 1 }, actual_in "id,actual\n1,3\n2,5\nTOTAL:,8\n")
  end)

  it("is skipped as the last row among names, also after an empty cell", function()
    assert.same({ { 3, 5 }, 1 }, actual_in "who,actual\na,3\nb,5\nTotal,8\n")
    assert.same({ { 3, 5 }, 1 }, actual_in "id,who,actual\n1,a,3\n2,b,5\n,Total,8\n")
  end)

  it("is kept where it is a name like the others, or is asked for", function()
    assert.same({ { 3, 5, 4 } }, actual_in "func,actual\nmap,3\nsum,5\nmap,4\n")
    local log, info = logs.read "func,actual\nsum,3\nmap,5\nmap,5\nsum,4\n"
    assert.equal(4, #log.actual)
    t.contains(info.notes[1], "line 5 looks like a total")
    assert.same({ { 8 } }, actual_in("who,actual\na,3\nb,5\nTotal,8\n", { where = "who=Total" }))
  end)
end)

describe("a time that was never set", function()
  local function gaps(...)
    local log, info = logs.read("at\n" .. table.concat({ ... }, "\n"), { columns = { actual = "gaps:at" } })
    return log.actual:totable(), table.concat(info.notes)
  end

  it("is skipped and counted among present-day times", function()
    for _, unset in ipairs { "1970-01-01T00:00:00", "1969-12-31T19:00:00", "0001-01-01T00:00:00Z", "0" } do
      local found, notes = gaps("2024-05-01T10:00:10", unset, "2024-05-01T10:01:10")
      assert.same({ 60 }, found)
      t.contains(notes, "skipped 1 row: a time that was never set")
    end
    assert.same({ 5000 }, (gaps("1714557600000", "0", "1714557605000")))
  end)

  it("is not seen in a series that starts in 1970, or in a count from 0", function()
    assert.same({ 86400 * 365, 86400 * 365 }, (gaps("1970-01-01", "1971-01-01", "1972-01-01")))
    assert.same({ 1e9, 1e9 }, (gaps("0", "1000000000", "2000000000")))
  end)
end)

describe("a negative length", function()
  it("is skipped and counted for a job, and for a time that was needed", function()
    local here = t.folder { ["a.csv"] = "start,end,actual,predicted\n5,8,3,1\n9,2,-7,1\n" }
    for _, words in ipairs { "sched a.csv", "ski a.csv --buy-cost 9 --actual end-start" } do
      local result = here.ok("hunch eval --format csv " .. words)
      assert.equal(3, t.rows(result.out)[1].mean_opt)
      t.contains(result.err, "skipped 1 row: a negative length")
    end
    here.fails("hunch eval demand a.csv --buy-cost 9", 1, "a.csv:3:", "-7")
  end)
end)

describe("a plain number", function()
  it("has the value that the general parser gives it, to which a plus sign sends it", function()
    local parse_cell, rng = debug.getregistry()["hunch.loaded"].native.parse_cell, hunch.rng(1)
    local numbers = 0
    for _ = 1, 20000 do
      local characters = {}
      for index = 1, rng:integer(1, 18) do
        characters[index] = rng:uniform(0, 1) < 0.1 and "." or rng:integer(0, 9)
      end
      local text = table.concat(characters)
      local kind, value = parse_cell("+" .. text)
      if kind == "number" then
        assert.same({ kind, value }, { parse_cell(text) })
        numbers = numbers + 1
      end
    end
    assert.is_true(numbers > 10000)
  end)
end)
