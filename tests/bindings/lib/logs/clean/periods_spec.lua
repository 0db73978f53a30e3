local logs = require "support.logs"
local t = require "support.helpers"

local here = t.folder()

local function series(times, options)
  local lines = { "timestamp,n" }
  for index, time in ipairs(times) do
    table.insert(lines, time .. "," .. index)
  end
  options.columns = { "n", "count" }
  local log, info = logs.read(table.concat(lines, "\n"), options)
  return log.n:totable(), table.concat(info.notes, "\n"), log.count:totable()
end

describe("every", function()
  local forms = {
    ["plain seconds"] = { 5, 299, 300, 1300 },
    ["seconds since 1970"] = { 1714557605, 1714557899.999, 1714557900, 1714558900 },
    ["milliseconds since 1970"] = { 1714557605000, 1714557899999, 1714557900000, 1714558900000 },
    ["dates"] = { "2024-05-01 10:00:05", "2024-05-01 10:04:59", "2024-05-01 10:05:00", "2024-05-01 10:21:40" },
  }
  for name, times in pairs(forms) do
    it("makes a series of " .. name, function()
      local sums, notes, counts = series(times, { every = "5min", sum = true, fill = "zero" })
      assert.same({ { 3, 3, 0, 0, 4 }, { 2, 1, 0, 0, 1 } }, { sums, counts })
      t.contains(notes, "filled in 2 5-minute periods")
    end)
  end

  it("gives the period, however far apart the rows are", function()
    assert.same({ 1, 0, 2, 0, 3 }, (series({ 0, 120, 240 }, { every = "1min", fill = "zero" })))
    assert.same({ 1, 2, 3 }, (series({ 0.1, 0.2, 0.3 }, { every = "100ms", sum = true, fill = "zero" })))
    assert.same({ 1, 5 }, (series({ -1, 0, 9 }, { every = 10, sum = true })))
  end)

  it("skips an event that lacks a value or a time, and keeps the others of its period", function()
    here.write("a.csv", "timestamp,actual\n0,\n1,2\n,9\n61,3\n62,\n")
    local result = here.ok "hunch eval demand a.csv --every 1min --sum --predicted none --buy-cost 5min --format csv"
    assert.equal(5, t.rows(result.out)[1].mean_opt)
    t.contains(result.err, "skipped 2 rows: an empty cell in column 2")
    t.contains(result.err, "2 minutes, read as csv")
  end)

  it("is named where sum adds nothing up, or most periods have no row", function()
    local _, notes = series({ 1714557600, 1714557601, 1714557602, 1714557700 }, { sum = true, fill = "zero" })
    t.contains(notes, "added nothing up, since no two rows have the same time; every = ")
    t.contains(notes, "each row was guessed to be one second, which leaves most periods with no row")
    assert.is_nil(select(2, series({ 0, 1, 2, 4 }, { fill = "zero" })):find "guessed")
  end)

  it("is refused if it cannot be applied", function()
    here.write("b.csv", "actual\n1\n2\n")
    local command = "hunch eval demand b.csv --predicted none --buy-cost 5 --every "
    here.fails(command .. "1min", 1, "--every rounds times down, but there is no time column")
    here.fails(command .. "1month", 2, "--every must be a duration")
    t.raises(function() series({ 1, 2, "soon", 4 }, { every = 2 }) end, "log.txt:4:", "'soon' is not a number")
    t.raises(function() series({ 1 }, { every = 0 }) end, "every")
    t.raises(function() series({ 1714557600 }, { every = "1ns" }) end, "too short")
  end)
end)
