-- Cells and rows that look like data, and are not.
local logs = require "support.logs"
local t = require "support.helpers"

local function time_of(text)
  return logs.read("at\n2020-01-13 1:00 PM\n" .. text .. "\n", { columns = { "at" } }).at[2]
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
