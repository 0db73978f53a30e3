-- The logs of job schedulers: sacct and SWF.
local logs = require "support.logs"
local t = require "support.helpers"

local read, both = logs.read, logs.both

local function fixed(widths, rows)
  local lines = {}
  for _, row in ipairs(rows) do
    local cells, dashes = {}, {}
    for index, width in ipairs(widths) do
      cells[index] = ("%" .. width .. "s "):format(row[index])
      dashes[index] = ("-"):rep(math.abs(width)) .. " "
    end
    table.insert(lines, table.concat(cells))
    if #lines == 1 then
      table.insert(lines, table.concat(dashes))
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

describe("hunch.read of sacct", function()
  local HEAD = { "JobID", "JobName", "Elapsed", "Timelimit", "State" }
  local forms = {
    ["strays on both sides"] = "JobID|Constraints|ElapsedRaw|TimelimitRaw|Comment\n1|a|b|c|60|2|x|y\n2|a|180|4|z\n",
    ["a stray in every row"] = "JobID|JobName|Elapsed|Timelimit|SubmitLine\n1|a|01:00|02:00|x|y\n2|b|c|03:00|04:00|\n",
    ["a number after a stray"] = "JobID|JobName|ElapsedRaw|TimelimitRaw|State\n1|a|7|60|2|FAILED\n2|b|180|4|FAILED\n",
    ["a stray and a closing bar"] = "JobID|Elapsed|Timelimit|WorkDir|\n1|01:00|02:00|/a|b|\n2|03:00|04:00|/c|\n",
    ["a doubt in a step"] = "JobID|JobName|ElapsedRaw|TimelimitRaw|Comment\n1|a|60|2|\n1.0|a|1|2|3|\n2|b|180|4|\n",
    ["breaks and strays"] = "JobID|JobName|Elapsed|Timelimit\n1|a|b\n\nc|d\ne|01:00|02:00\n2|f|03:00|04:00\n",
    ["breaks in the last column"] = "JobID|Elapsed|Timelimit|SubmitLine\n1|01:00|02:00|sbatch --wrap\ncat a | wc\n"
      .. "a|b|c|d|e\n2|03:00|04:00|x\ndone\n",
    ["a break in the first column"] = "JobName|Elapsed|Timelimit\na|01:00|02:00\nb\nc|03:00|04:00\n",
    ["commas, with lists"] = "JobID,AllocTRES,Elapsed,Timelimit\n1,cpu=1,mem=4G,01:00,02:00\n2,cpu=1,03:00,04:00\n",
    ["a delimiter of bars"] = "JobID|||JobName|||Elapsed|||Timelimit\n1|||a|b|||01:00|||02:00\n2|||c|||03:00|||04:00\n",
    ["a delimiter of marks"] = "JobID;|;JobName;|;Elapsed;|;Timelimit\n1;|;a;|;01:00;|;02:00\n2;|;c;|;03:00;|;04:00\n",
    ["a delimiter of one mark"] = "JobID@Elapsed@Timelimit\n1@01:00@02:00\n2@03:00@04:00\n",
    ["a delimiter of letters"] = "JobID<SEP>Elapsed<SEP>Timelimit\n1<SEP>01:00<SEP>02:00\n2<SEP>03:00<SEP>04:00\n",
    ["a delimiter beyond ASCII"] = "JobID¦Elapsed¦Timelimit\n1¦01:00¦02:00\n2¦03:00¦04:00\n",
    ["strays beside empty cells"] = "JobID|Constraints|MaxRSS|ElapsedRaw|TimelimitRaw|SubmitLine\n"
      .. "1|a|b||60|2|x || y\n2|a||180|4|z\n",
    ["a number that may be empty"] = "JobID|ElapsedRaw|TimelimitRaw|JobName|Priority|Comment\n"
      .. "1|60|2|a|b||c\n2|180|4|a|7|\n",
    ["strays that look like a delimiter"] = 'JobID|AdminComment|TimelimitRaw|Comment|Elapsed\n'
      .. '1|{"x":1}|y|2|a|b|00:01:00\n2|{"x":1}|y|4|a|b|00:03:00\n',
    ["dumps joined by tail"] = "==> a <==\nJobID|Elapsed|Timelimit\n1|01:00|02:00\n\n"
      .. "==> b <==\nJobID|Elapsed|Timelimit\n2|03:00|04:00\n",
    ["unfinished jobs"] = "JobID|State|Elapsed|Timelimit\n1|TIMEOUT|01:00|02:00\n3|SUSPENDED|09:00|09:00\n"
      .. "4_[1-9]|PENDING|00:00|09:00\n2|CANCELLED by 7|03:00|04:00\n",
    ["jobs with no end"] = "JobID|End|Elapsed|Timelimit\n1|2024-03-01T10:00:00|01:00|02:00\n3|Unknown|09:00|09:00\n"
      .. "2|2024-03-01T11:00:00|03:00|04:00\n",
    ["fixed widths"] = fixed({ -12, 10, 10, 10, 6 }, {
      HEAD,
      { "1", "my job 5", "00:01:00", "00:02:00", "CANCE+" },
      { "1.batch", "batch", "00:01:00", "", "FAILED" },
      { "3", "a|b,c;d", "00:09:00", "00:09:00", "RUNNI+" },
      { "4", "x", "00:09:00", "Partition+", "FAILED" },
      { "2", "", "00:03:00", "00:04:00", "FAILED" },
    }),
    ["a break at fixed widths"] = fixed(
      { -12, 10, 10, 10, 10 },
      { HEAD, { "1", "a\nb\n", "01:00", "02:00", "FAILED" }, { "2", "c", "03:00", "04:00", "FAILED" } }
    ),
    ["a time between strays in every row"] = "JobID|Timelimit|SubmitLine|End|Constraints|ElapsedRaw\n"
      .. "1|02:00|a | b|2024-03-01T10:00:00|c|d|60\n2|04:00|a | b|2024-03-01T11:00:00|c|d|180\n",
    ["a name that is cut short"] = fixed(
      { -12, 10, 10 },
      { { "JobID", "ElapsedRaw", "TimelimitR" }, { "1", "60", "2" }, { "2", "180", "4" } }
    ),
    ["two dumps of other widths"] = fixed({ -12, 10, 10, 10, 10 }, { HEAD, { "1", "a", "01:00", "02:00", "FAILED" } })
      .. fixed({ -6, 30, 10, 10, 10 }, { HEAD, { "2", "b c", "03:00", "04:00", "FAILED" } }),
  }
  for name, text in pairs(forms) do
    it("reads " .. name, function()
      local log, info = read(text)
      assert.same({ { 60, 180 }, { 120, 240 } }, both(log))
      assert.equal("sacct", info.format)
    end)
  end

  it("gives a text back with its strays and breaks", function()
    assert.same({ "a|b\n\nc|d\ne", "f" }, read(forms["breaks and strays"]).JobName)
    assert.equal("x\ndone", read(forms["breaks in the last column"]).SubmitLine[2])
    assert.same({ "x|y", "z" }, read(forms["strays on both sides"]).Comment)
    local _, info = read(forms["a break at fixed widths"])
    t.contains(table.concat(info.notes), "2 lines went on with a text")
  end)

  it("reads times of ten days or more, which do not fit the default width", function()
    local log, info = read(fixed({ -12, 10, 10, 10, 10 }, { HEAD, { "1", "a", "10-00:01:+", "365-00:00+", "FAILED" } }))
    assert.same({ { 864060 }, { 365 * 86400 } }, both(log))
    t.contains(info.notes[1], "cut the seconds off")
    t.raises(function() read "actual\n10-00:01:+\n" end, "is not a number")
  end)

  it("does the same with no header", function()
    local text = "1|a|00:01:00|00:02:00|COMPLETED\n2|b|c|00:03:00|00:04:00|FAILED\n3|d|00:09:00|00:09:00|RUNNING\n"
      .. "4|e|00:00:00|00:09:00|FAILED\n"
    local options = { columns = { actual = 3, predicted = 4 } }
    assert.same({ { 60, 180 }, { 120, 240 } }, both(read(text, options)))
    local steps = "1 a 00:01:00 00:02:00 FAILED\n1.batch batch 00:01:00 FAILED\n1.extern extern 00:01:00 FAILED\n"
    assert.same({ { 60, 60 }, { 120, 120 } }, both(read(steps:rep(2), options)))
    assert.same({ 60, 180 }, read(text:gsub("|", "^|^"), { columns = { 3 } })[3]:totable())
  end)

  it("refuses a row whose values are in doubt, or that is cut short", function()
    local head = "JobID|JobName|ElapsedRaw|TimelimitRaw|Comment\n1|a|60|2|\n"
    t.raises(function() read(head .. "2|a|7|60|2|x\n") end, "log.txt:3:", "not clear which cell is column 3")
    t.raises(function() read(head .. "2|a\n3|b|60|2|\n") end, "log.txt:3:", "2 fields")
    t.raises(function() read(head .. "2|a|60\n3|b|60|2|\n") end, "log.txt:3:", "3 fields")
    t.raises(function() read(head .. "2|a" .. ("|b"):rep(70) .. "|60|2|\n") end, "log.txt:3:", "75 fields")
    local padded = forms["a break at fixed widths"]
    t.raises(function() read(padded:gsub("\nb\n[^\n]*", ""), nil) end, "log.txt:3:", "cut short")
    local sparse = "JobID|JobName|Priority|ElapsedRaw|Comment\n1|a|7|60|\n2|a||60|\n3|a||60|5|b\n"
    t.raises(function() read(sparse) end, "log.txt:4:", "not clear")
    local texts = "JobID|JobName|Comment|Elapsed|Timelimit\n1|a|b|c|01:00|02:00\n"
    assert.equal(60, read(texts).actual[1])
    t.raises(function() read(texts, { where = { JobName = "a" } }) end, "log.txt:2:", "not clear")
  end)

  it("skips a last line that was cut, wherever that was", function()
    local rows =
      { HEAD, { "1", "a", "00:01:00", "00:02:00", "FAILED" }, { "2", "b", "00:03:00", "00:04:00", "FAILED" } }
    local barred = "JobID|State|Elapsed|Timelimit\n1|FAILED|00:01:00|00:02:00\n2|FAILED|00:03:00|00:04:00\n"
    for text, last_value in pairs { [barred] = 2, [fixed({ -12, 10, 10, 10, 10 }, rows)] = 14 } do
      local start = #text:match "^(.*\n)[^\n]+\n$"
      for size = start + 1, #text - last_value do
        local log, info = read(text:sub(1, size))
        assert.same({ { 60 }, { 120 } }, both(log), text:sub(1, size))
        assert.is_not_nil(next(info.skipped))
      end
    end
    assert.same({ ["the last line is cut short"] = 1 }, select(2, read(barred .. "3|FAI\n\n")).skipped)
    assert.same({ { 60, 180 }, { 120, 240 } }, both(read(barred:sub(1, -2))))
  end)

  it("places a bar when only steps show what the next column holds", function()
    local text = "JobID|Constraints|ReqCPUFreqGov|Elapsed|Timelimit\n1|a|b|OnDemand|01:00|02:00\n1.0||0|01:00|\n"
    assert.same({ "a|b" }, read(text).Constraints)
  end)

  it("still skips running jobs when where leaves another state out", function()
    local text = "JobID|State|ElapsedRaw|TimelimitRaw\n1|FAILED|1|1\n2|RUNNING|2|1\n3|TIMEOUT|3|1\n4|COMPLETED|4|1\n"
    local log, info = read(text, { where = { "State!=FAILED", "State!=TIMEOUT" } })
    assert.same({ 4 }, log.actual:totable())
    assert.equal(2, info.skipped["column 2 (State) is 'FAILED' or 'TIMEOUT'"])
    assert.same({ 1 }, read("new!,actual\ny,1\nn,2\n", { where = "new!=y" }).actual:totable())
  end)

  it("refuses dumps whose columns differ", function()
    t.raises(function() read "Elapsed|Timelimit\n01:00|02:00\nTimelimit|Elapsed\n04:00|03:00\n" end, "log.txt:3:")
  end)

  it("counts a run once where two dumps overlap, and each run of a requeued job", function()
    local head = "JobID|Start|ElapsedRaw|TimelimitRaw\n"
    local first = "1|2024-03-01T10:00:00|10|9\n2|2024-03-01T10:00:00|20|9\n3|2024-03-01T11:00:00|5|9\n"
    local second = "2|2024-03-01T10:00:00|20|9\n3|2024-03-01T11:00:00|30|9\n2|2024-03-01T12:00:00|40|9\n"
    local log, info = read(head .. first .. head .. second)
    assert.same({ 10, 20, 30, 40 }, log.actual:totable())
    assert.same({ ["jobs that are listed again, as where two dumps overlap"] = 2 }, info.skipped)
    t.contains(info.notes[#info.notes], "a job id repeats in 1 row")
    assert.same({ 30, 30, 40 }, read(head .. first .. second, { sum = true }).actual:totable())
    assert.same({ 10, 5, 20, 30, 40 }, read(head:gsub("Start", "Submit") .. first .. second).actual:totable())
  end)

  it("takes no row for a copy unless it can tell", function()
    local log, info = read "JobID|ElapsedRaw|TimelimitRaw\n1|10|9\n1|10|9\n"
    assert.equal(2, #log.actual)
    t.contains(info.notes[1], "save them with Start")
    local task = { "12345678_10+", "2024-03-01T10:00:00", "01:00", "02:00" }
    local text = fixed({ -12, 19, 10, 10 }, { { "JobID", "Start", "Elapsed", "Timelimit" }, task, task })
    assert.equal(2, #read(text).actual)
    assert.equal(2, #read("JobID|Cluster|Start|ElapsedRaw\n1|a|2024-03-01|10\n1|b|2024-03-01|10\n").actual)
  end)

  it("keeps running jobs if they are asked for", function()
    assert.same({ 540 }, read(forms["unfinished jobs"], { where = { State = "SUSPENDED" } }).actual:totable())
  end)
end)

describe("hunch.read of SWF", function()
  it("skips each kind of partial execution, whatever follows the 18 fields", function()
    local lines = {}
    for status = -1, 5 do
      table.insert(lines, ("1 0 0 %d 1 -1 -1 1 9 -1 %d -1 -1 -1 -1 -1 -1 -1 a,b;c|d\n"):format(status + 10, status))
    end
    local log, info = read(table.concat(lines))
    assert.same({ 9, 10, 11, 15 }, log.actual:totable())
    assert.same({ ["partial executions (status 2, 3 or 4)"] = 3 }, info.skipped)
  end)
end)
