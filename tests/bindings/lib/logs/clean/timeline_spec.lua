-- Rows in time: order, repeats, missing periods, sums and gaps, and the choice of rows.
local hunch = require "hunch"
local t = require "support.helpers"

local here = t.folder()

local function read(text, options)
  options.quiet = true
  local log, info = hunch.read(here.write("log.txt", text), options)
  return log, table.concat(info.notes, "\n")
end

-- The values of y are 1, 2, 3 and so on.
local function series(times, name)
  local lines = { (name or "at") .. ";y" }
  for index, time in ipairs(times) do
    table.insert(lines, ("%s;%d"):format(time, index))
  end
  return table.concat(lines, "\n") .. "\n"
end

local function filled(times, fill)
  local log, notes = read(series(times), { columns = { "y" }, fill = fill or "zero" })
  return log.y:totable(), notes
end

local function on(day, clocks)
  local times = {}
  for clock in clocks:gmatch "%S+" do
    table.insert(times, day .. " " .. clock)
  end
  return times
end

describe("the time column", function()
  for _, times in ipairs {
    { "2024-03-01T00:30+01:00", "2024-02-29T23:00Z", "2024-02-29T22:30Z" },
    { "2024/3/1", "2024/2/29", "2024/2/28" },
    { "01.03.2024", "29.02.2024", "28.02.2024" },
    { "01/03/2024", "29/02/2024", "28/02/2024" },
    { "3/1/24", "2/29/24", "2/28/24" },
    { "02/01/2025", "01/01/2025", "31/12/2024" },
    { "05/03/2024", "04/03/2024", "03/03/2024" },
    { "01/01/2025", "12/01/2024", "11/01/2024" },
    { "3/13/2024 1:00 PM", "3/13/2024 12:00 PM", "3/13/2024 11:00 AM" },
    { "3/13/2024 1:00 AM", "3/13/2024 12:00 AM", "3/12/2024 11:00 PM" },
    { "1-Mar-24", "29-Feb-24", "28-Feb-24" },
    { "March 1, 2024", "February 29, 2024", "February 28, 2024" },
    { "Fri, 01 Mar 2024 00:00:00 GMT", "Thu, 29 Feb 2024 00:00:00 GMT", "Wed, 28 Feb 2024 00:00:00 GMT" },
    { "2024-01", "2023-12", "2023-11" },
    { "Jan 2024", "Dec 2023", "Nov 2023" },
    { "2024Q1", "2023Q4", "2023Q3" },
    { "2021-W01", "2020-W53", "2020-W52" },
    { name = "when", "1709251200", "1709164800", "1709078400" },
    { name = "date", "20240301", "20240229", "20240228" },
    { name = "last_update_time", "1709251200000", "1709164800000", "1709078400000" },
    { name = "ds", "3", "2", "1" },
    { name = "Day", "3", "2", "1" },
  } do
    it("orders " .. table.concat(times, ", ") .. ", and misses no period", function()
      local log, notes = read(series(times, times.name), { columns = { "y" }, fill = "zero" })
      assert.same({ 3, 2, 1 }, log.y:totable())
      t.contains(notes, "put in time order")
    end)
  end

  it("leaves the order alone unless it is asked for", function()
    local text = series { "2024-03-03", "2024-03-02", "2024-03-01" }
    local log, notes = read(text, {})
    assert.same({ 1, 2, 3 }, log.y:totable())
    t.contains(notes, "the newest row comes first")
    assert.same({ 1, 2, 3 }, read(text, { time = "none", fill = "zero" }).y:totable())
  end)

  it("moves text with its row, and keeps equal times in the order in which they happened", function()
    assert.same({ "b", "c", "a", "d" }, read("k,who\n2,a\n1,b\n1,c\n3,d\n", { time = "k" }).who)
    assert.same({ "d", "c", "b", "a" }, read("k,who\n3,a\n2,b\n2,c\n1,d\n", { time = 1 }).who)
  end)

  it("prefers a column that varies, and joins a date to its time of day", function()
    local options = { columns = { "y" }, fill = "zero" }
    assert.same({ 2, 1 }, read("date,for,y\n2024-01-01,2024-03-02,1\n2024-01-01,2024-03-01,2\n", options).y:totable())
    local text = "Date,Time,y\n2024-03-02,00:00,1\n2024-03-01,23:00,2\n2024-03-01,22:00,3\n"
    assert.same({ 3, 2, 1 }, read(text, options).y:totable())
    assert.same({ 3, 2, 1 }, read(text:gsub("Time", "Hour"):gsub(":00", ""), options).y:totable())
    assert.same({ 3, 2, 1 }, read(text:gsub("22:00", "22:00:15"), options).y:totable())
  end)

  it("says so when it cannot use one", function()
    local options = { columns = { "y" }, gaps = "error", fill = "zero" }
    t.contains(select(2, read(series({ "1. März", "2. März" }, "date"), options)), "cannot be read as times")
    t.contains(select(2, read(series({ 22, 23, 0 }, "hour"), options)), "was not taken as the time")
    t.raises(function() filled { "2024-03-03", "soon", "2024-03-01", "2024-03-02" } end, "log.txt:3:", "has no time")
    t.raises(function() filled { "01/02/2024", "02/01/2024" } end, "the day or the month may come first")
    t.raises(function() read("y\n1\n", { sum = true }) end, "there is no time column")
  end)
end)

describe("a series", function()
  it("has its missing periods and empty cells filled in", function()
    local days = { "2024-03-01", "2024-03-02", "2024-03-05", "2024-03-07" }
    assert.same({ 1, 2, 0, 0, 3, 0, 4 }, (filled(days)))
    assert.same({ 1, 2, 2, 2, 3, 3, 4 }, (filled(days, "last")))
    assert.same({ 4, 4, 4, 5 }, read("t,y\n0,NA\n1,4\n2,\n4,5\n5,\n", { columns = { "y" }, fill = "last" }).y:totable())
    local log = read(series { "2023-12-31", "2024-01-31", "2024-04-30" }, { fill = "zero" })
    assert.same({ 31, 29, 31, 30 }, (log.at:diff() / 86400):totable())
    t.raises(function() read("t,y\n1,1\n2,1\n1e9,1\n", { fill = "zero" }) end, "log.txt:3:", "at most 10000000")
  end)

  it("has no gap between months, or where clocks change", function()
    assert.same({ 1, 2, 3, 4 }, (filled { "2023-01-01", "2023-02-01", "2023-03-01", "2023-04-01" }))
    assert.same({ 1, 2, 3 }, (filled { "2024-03-30T00:00+01:00", "2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00" }))
    assert.same({ 1, 2, 3, 4 }, (filled(on("2024-03-10", "00:00 01:00 03:00 04:00"))))
    assert.same({ 1, 2, 3, 4 }, (filled(on("2024-03-31", "01:15 01:30 01:45 03:00"))))
    assert.same({ 1, 2, 3, 4 }, (filled(on("2024-11-03", "00:00 01:00 01:00 02:00"))))
    assert.same({ 1, 2, 3, 4, 5, 6 }, (filled(on("2024-10-27", "01:30 02:00 02:30 02:00 02:30 03:00"))))
    assert.same({ 6, 5, 4, 3, 2, 1 }, (filled(on("2024-10-27", "03:00 02:30 02:00 02:30 02:00 01:30"))))
  end)

  it("has one on any other day, or in UTC", function()
    assert.same({ 1, 2, 0, 3 }, (filled(on("2024-03-11", "00:00 01:00 03:00"))))
    assert.same({ 1, 2, 0, 3 }, (filled(on("2024-03-10", "00:00Z 01:00Z 03:00Z"))))
    t.raises(function() filled(on("2024-11-04", "00:00 01:00 01:00")) end, "log.txt:4:", "the times repeat")
  end)

  it("names the columns that tell repeated times apart, beyond the preview too", function()
    local lines = { ",t,site,region,kind,noise,y" }
    for row = 0, 999 do
      table.insert(lines, ("%d,%d,x,%d,k%d,%d,1"):format(row, row % 250, row // 500, row // 250 % 2, row * 7))
    end
    here.write("many.csv", table.concat(lines, "\n"))
    local flags = " --actual y --predicted lag:1 --buy-cost 3"
    local apart = "column 4 (region) and column 5 (kind) tell them apart"
    here.fails("hunch eval demand many.csv" .. flags, 1, "many.csv:252:", apart, "--where region=0 --where kind=k0")
    here.fails("cat many.csv | hunch eval demand -" .. flags, 1, "stdin:252:", "may tell them apart")
    t.contains(here.ok("hunch eval demand many.csv --where region=0 --where kind=k0" .. flags).err, "249 ")
    t.contains(here.ok("hunch eval demand many.csv --time none" .. flags).err, "999 ")
  end)

  it("may count its periods in plain numbers", function()
    local options = { columns = { "y" }, fill = "zero" }
    t.raises(function() read("shop,day,y\na,1,5\na,2,6\nb,1,7\nb,2,8\n", options) end, "(shop) tells them apart")
    assert.same({ 5, 6, 7, 8 }, read("month,day,y\n1,1,5\n1,2,6\n2,1,7\n2,2,8\n", options).y:totable())
    assert.same({ 5, 6, 7 }, read("shop,day,y\na,30,5\na,31,6\na,1,7\n", options).y:totable())
  end)

  it("adds up the rows of one time, and has no sum where one of them is empty", function()
    local text = "id,t,y\na,1,1\na,2,2\na,3,3\nb,1,10\nb,2,20\nb,3,\n"
    local log = read(text, { columns = { "t", "y" }, text = { "id" }, sum = true, time = "t", gaps = "error" })
    assert.same({ { 1, 2 }, { 11, 22 }, { "", "" } }, { log.t:totable(), log.y:totable(), log.id })
    t.contains(select(2, read(text, { columns = { "y" }, sum = true })), "of 1 to 2 rows each")
    local uneven, notes = read("t,y\n1,1\n1,10\n2,2\n4,3\n", { columns = { "y" }, sum = true, fill = "last" })
    assert.same({ 11, 2, 2, 3 }, uneven.y:totable())
    t.contains(notes, "missing from a sum counts as 0")
  end)
end)

describe("gaps:COL", function()
  it("is the time to the next row, to the digits that the times have", function()
    local text = "at,p\n2024-03-01 10:00:00.4,\n2024-03-01 10:00:00.1,7\n2024-03-01 10:00:00.2,8\n"
      .. "2024-03-01 10:00:01,9\n2024-03-01 10:00:03,6\n"
    local log = read(text, { columns = { actual = "gaps:at", predicted = "p" } })
    assert.same({ { 0.1, 0.2, 2 }, { 7, 8, 9 } }, { log.actual:totable(), log.predicted:totable() })
  end)

  it("tunes a rule on real arrivals", function()
    local path = t.real_data "idle/azure-llm-2023-code.csv"
    if not path then
      return pending "the real data is not here"
    end
    local opt, count, previous = 0, -1, nil
    for hours, minutes, seconds, ticks in t.read(path):gmatch " (%d+):(%d+):(%d+)%.(%d+)" do
      local now = ((tonumber(hours) * 60 + tonumber(minutes)) * 60 + tonumber(seconds)) * 10000000 + tonumber(ticks)
      if count >= 1 then -- the first gap has no prediction
        opt = opt + math.min(20, -((previous - now) // 1000000))
      end
      count, previous = count + 1, now
    end
    local flags = t.quote(path) .. " --actual gaps:TIMESTAMP --predicted lag:1 --unit 0.1 --buy-cost 20 --no-plot"
    t.close(opt / (count - 1), t.rows(here.ok("hunch eval ski --format csv " .. flags).out)[1].mean_opt)
    t.contains(here.ok("hunch tune ski --max-robustness 3 " .. flags).out, "Rule:")
  end)
end)

describe("where", function()
  local text = "who,site,actual\nann,1,1\nbob,1.0,2\nann,01,3\ncy,2,broken\nJos\xE9,2,5\n"
  local function kept(where)
    return read(text, { where = where }).actual:totable()
  end

  it("keeps the rows that meet each column's condition, and parses no other", function()
    assert.same({ 1, 3 }, kept { who = "ann" })
    assert.same({ 1, 2 }, kept { site = 1 })
    assert.same({ 1, 2 }, kept { who = { "ann", "bob" }, [2] = 1 })
    assert.same({ 3 }, kept { "who=ann", "site=01" })
    assert.same({ 5 }, kept "who=José")
  end)

  it("says what is wrong with a condition", function()
    t.raises(function() kept { who = "al" } end, "leaves no row", "ann, bob, cy, José")
    t.raises(function() kept { whom = "al" } end, "did you mean 'who'")
    t.raises(function() kept { who = true } end, "each value in where")
    t.raises(function() kept { who = "cy" } end, "log.txt:5:", "'broken'")
    here.fails("hunch eval sched log.txt --where who", 2, "--where takes COL=VALUE")
  end)
end)
