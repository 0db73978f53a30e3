-- Groups, ends, and the predictions that are made from a log's own earlier rows.
local hunch = require "hunch"
local t = require "support.helpers"
local load = require "support.private" "lib.logs.load"

local here = t.folder()

-- Rows of { id, key, start, length } as the reader gives them to eval: actual and predicted, by id.
local function read(rows, request)
  local lines = { "id,key,start,length" }
  for index, row in ipairs(rows) do
    lines[index + 1] = ("%d,%s,%.17g,%.17g"):format(row.id, row.key, row.start, row.length)
  end
  request.columns = { actual = request.actual or "length", id = "id" }
  request.time, request.skip, request.where, request.quiet = "start", 0, {}, true
  request.spell = function(option) return option end
  local log = load(here.write("log.csv", table.concat(lines, "\n")), request)
  local by_id, order = {}, log:column("id").content:totable()
  for row, id in ipairs(order) do
    by_id[id] = { actual = log:column("actual").content[row], predicted = log:column("predicted").content[row] }
  end
  return by_id, order
end

-- Whole times make ties common.
local function random_rows(rng, count, rows)
  for id = #rows + 1, #rows + count do
    local start = (rows[id - 1] and rows[id - 1].start or 0) + rng:integer(0, 3)
    rows[id] = { id = id, key = "k" .. rng:integer(1, 4), start = start, length = rng:integer(0, 40) / 4 }
  end
  return rows
end

-- Trials of { id, key, time, known, value }, in time order.
local function idle_periods(rows)
  local trials, last = {}, {}
  for _, row in ipairs(rows) do
    local before = last[row.key]
    local busy_until = before and before.start + before.length
    if before and row.start > busy_until then
      local length = row.start - busy_until
      table.insert(trials, { id = before.id, key = row.key, time = busy_until, known = row.start, value = length })
    end
    if not before or row.start + row.length >= busy_until then
      last[row.key] = row
    end
  end
  table.sort(trials, function(a, b) return a.time < b.time or (a.time == b.time and a.id < b.id) end)
  return trials
end

local function jobs(rows)
  local trials = {}
  for id, row in ipairs(rows) do
    trials[id] = { id = id, key = row.key, time = row.start, known = row.start + row.length, value = row.length }
  end
  return trials
end

local function literal_mean(trials, place, count, key)
  local known = {}
  for earlier = 1, place - 1 do
    local trial = trials[earlier]
    if trial.known <= trials[place].time and (not key or trial.key == key) then
      table.insert(known, { place = earlier, at = trial.known, value = trial.value })
    end
  end
  table.sort(known, function(a, b) return a.at > b.at or (a.at == b.at and a.place > b.place) end)
  local sum, used = 0, math.min(count, #known)
  for index = 1, used do
    sum = sum + known[index].value
  end
  return used > 0 and sum / used or nil
end

local function mean_request(count, actual)
  return { actual = actual, by = { "key" }, ending = "start+length", predict = { kind = "mean", count = count } }
end

describe("mean:N", function()
  for actual, trials_of in pairs { length = jobs, ["gaps:start"] = idle_periods } do
    it("of " .. actual .. " is the mean of the last values known in the group, or else in all", function()
      for seed = 1, 40 do
        local rows, count = random_rows(hunch.rng(seed), 60, {}), seed % 4 + 1
        local trials, expected, expected_order = trials_of(rows), {}, {}
        for place, trial in ipairs(trials) do
          local mean = literal_mean(trials, place, count, trial.key) or literal_mean(trials, place, count)
          if mean then
            expected[trial.id] = { actual = trial.value, predicted = mean }
            table.insert(expected_order, trial.id)
          end
        end
        assert.same({ expected, expected_order }, { read(rows, mean_request(count, actual)) })
      end
    end)
  end

  it("stays exact after a long run of large values", function()
    local rows = {}
    for id = 1, 2000 do
      rows[id] = { id = id, key = "a", start = id, length = id < 1998 and 1e9 / 3 or 0.1 }
    end
    assert.equal(0.1, read(rows, { predict = { kind = "mean", count = 2 } })[2000].predicted)
  end)
end)

describe("lag:N", function()
  it("is the value N rows earlier in the group, however many groups there are", function()
    for lag, keys in ipairs { 500, 70, 3 } do
      local rng, rows, by_key, expected = hunch.rng(lag), {}, {}, {}
      for id = 1, 2000 do
        local key = "k" .. rng:integer(1, keys)
        rows[id] = { id = id, key = key, start = id, length = id / 2 }
        by_key[key] = by_key[key] or {}
        table.insert(by_key[key], id / 2)
        local earlier = by_key[key][#by_key[key] - lag]
        expected[id] = earlier and { actual = id / 2, predicted = earlier }
      end
      assert.same(expected, (read(rows, { by = { "key" }, predict = { kind = "lag", count = lag } })))
    end
  end)
end)

describe("a prediction", function()
  local REQUESTS = {
    function() return mean_request(3) end,
    function() return mean_request(2, "gaps:start") end,
    function() return { by = { "key" }, actual = "gaps:start", predict = { kind = "mean", count = 2 } } end,
    function() return { predict = { kind = "mean", count = 5 } } end,
    function() return { predict = { kind = "repeat", count = 7 } } end,
  }

  it("does not change with what comes after its row", function()
    local compared = 0
    for seed = 1, 30 do
      local rng = hunch.rng(seed)
      local rows, kept = random_rows(rng, 80, {}), rng:integer(30, 60)
      local other = random_rows(rng, 40, table.move(rows, 1, kept, 1, {}))
      for _, request in ipairs(REQUESTS) do
        local one, two = read(rows, request()), read(other, request())
        for id = 1, kept do
          local has_ended = rows[id].start + rows[id].length < rows[kept].start -- an idle period starts then
          if one[id] and two[id] and (has_ended or request().actual == nil) then
            assert.equal(one[id].predicted, two[id].predicted)
            compared = compared + 1
          end
        end
      end
    end
    assert.is_true(compared > 4000)
  end)

  it("does not change with the length of a job that is still running", function()
    for seed = 1, 30 do
      local rows = random_rows(hunch.rng(seed), 50, {})
      local before = read(rows, mean_request(3))[40].predicted
      for _, row in ipairs(rows) do
        if row.start + row.length > rows[40].start then
          row.length = row.length + 100
        end
      end
      assert.equal(before, read(rows, mean_request(3))[40].predicted)
    end
  end)
end)

describe("hunch eval", function()
  local function eval(log, words)
    here.write("a.txt", log)
    local result = here.ok("hunch eval --format csv " .. words:gsub("FILE", "a.txt"))
    return t.rows(result.out)[1], result.err
  end
  local JOBS = "submit,user,app,actual\n0,a,x,50\n10,b,x,2\n20,a,x,4\n30,b,y,8\n100,a,x,16\n"

  it("lags within a group, of one column or of several", function()
    local row = eval(JOBS, "ski FILE --buy-cost 99 --predicted lag:1 --by user")
    assert.same({ 3, (46 + 6 + 12) / 3 }, { row.trials, row.mean_error })
    row = eval(JOBS, "ski FILE --buy-cost 99 --predicted lag:1 --by user --by app")
    assert.same({ 2, (46 + 12) / 2 }, { row.trials, row.mean_error })
  end)

  it("repeats the first periods, and does not score them", function()
    local row, notes = eval("3\n1\n4\n1\n5\n", "demand FILE --buy-cost 9 --predicted repeat:2")
    assert.same({ 10, 1 + 0 + 2 }, { row.mean_opt, row.mean_error })
    assert.is_nil(notes:find "future")
  end)

  it("warns that a lag or a mean of demand sees the future", function()
    for _, predictor in ipairs { "lag:2", "mean:2" } do
      local _, notes = eval("3\n1\n4\n1\n5\n", "demand FILE --buy-cost 9 --predicted " .. predictor)
      t.contains(notes, "warning: " .. predictor .. " sees the future")
      t.contains(notes, "--predicted repeat:2")
    end
  end)

  it("warns where a prediction uses a job that had not ended", function()
    local _, notes = eval(JOBS, "sched FILE --release submit --predicted lag:1")
    t.contains(notes, "warning: lag:1 sees the future: in 25% of the rows")
    t.contains(notes, "--predicted mean:1 with --end COL")
    t.contains(select(2, eval(JOBS, "sched FILE --release submit --predicted mean:2")), "mean:2 sees the future")
    local row
    row, notes = eval(JOBS, "sched FILE --release submit --predicted mean:1 --end submit+actual")
    assert.equal(2 + 4 + 34, row.mean_error)
    assert.is_nil(notes:find "future")
  end)

  it("knows when the jobs of SWF and sacct ended", function()
    local swf = ("1 0 20 5 1 X\n2 10 0 2 1 X\n3 20 0 4 1 X\n4 30 0 8 1 X\n"):gsub("X", "-1 -1 1 60" .. (" -1"):rep(9))
    local sacct = ([[
JobID|Submit|Start|Elapsed|Timelimit
1|D00|D20|00:00:05|01:00:00
2|D10|D10|00:00:02|01:00:00
3|D20|D20|00:00:04|01:00:00
4|D30|D30|00:00:08|01:00:00
]]):gsub("D(%d)", "2024-05-01T10:00:%1")
    for _, log in ipairs { swf, sacct } do
      assert.equal((4 - 2) + (8 - 5), eval(log, "sched FILE --predicted mean:1").mean_error)
      t.contains(select(2, eval(log, "sched FILE --predicted lag:1")), "in 33.3% of the rows")
    end
  end)

  it("finds the idle periods of each model in the Alibaba log", function()
    local path = t.real_data "requests/alibaba-genai.csv.gz"
    if not path then
      return pending "the real data is not here"
    end
    local flags = " --actual gaps:gmt_create --end gmt_create+exec_time_seconds --by checkpoint_model_version_id"
    local row = eval("", "ski " .. t.quote(path) .. flags .. " --predicted lag:1 --unit 1s --buy-cost 60")
    assert.equal(21798, row.trials)
    assert.near(43.3876, row.mean_opt, 5e-5)
  end)

  it("refuses what cannot be done, by name", function()
    here.write("a.csv", JOBS)
    here.fails("hunch eval ski a.csv --buy-cost 9 --predicted repeat:2", 2, "for a series of demand")
    here.fails("hunch eval ski a.csv --buy-cost 9 --predicted mean:0", 2, "mean:N must be a whole number")
    here.fails("hunch eval demand a.csv --buy-cost 9 --predicted lag:1 --by user", 2, "--by does not apply")
    here.fails("hunch eval demand a.csv --buy-cost 9 --predicted repeat:5", 1, "5 rows are too few for repeat:5")
    here.fails("hunch eval sched a.csv --predicted lag:3 --by user", 1, "too few for a lag of 3 within any group")
    here.fails("hunch eval sched a.csv --predicted lag:1 --by usr", 1, "did you mean 'user'", "--by")
    here.fails("hunch eval sched a.csv --predicted mean:1 --end submit+1h", 1, "none of the 5 rows has an earlier")
    here.fails("hunch eval sched a.csv --predicted mean:1 --end actual --time none", 1, "--end needs the time")
    here.fails("hunch eval sched a.csv --predicted mean:1 --end actual --time submit+1h", 1, "a point in time")
  end)
end)
