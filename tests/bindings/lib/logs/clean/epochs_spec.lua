-- Times that are plain numbers: a spreadsheet's serial dates.
local logs = require "support.logs"
local t = require "support.helpers"

local WARNING = "looks like a spreadsheet's dates"

local function iso(seconds)
  return os.date("!%Y-%m-%d %H:%M:%S", seconds)
end

local function serial(seconds)
  return ("%.10f"):format(25569 + seconds / 86400)
end

-- Many of these jobs start just as an earlier one ends, so the least noise changes what is known by then.
local function jobs(write, newest_first)
  local lines, start = { "start,end,took" }, 1700000000
  for job = 1, 60 do
    local took = job * job % 11 + 1
    table.insert(lines, newest_first and 2 or job + 1, ("%s,%s,%d"):format(write(start), write(start + took), took))
    start = start + (job % 3 == 0 and 7 or took)
  end
  return table.concat(lines, "\n")
end

local here = t.folder { ["iso.csv"] = jobs(iso), ["serial.csv"] = jobs(serial), ["newest.csv"] = jobs(serial, true) }

local function run(command, file)
  return here.ok(("hunch " .. command .. " --no-plot --out out --force"):format(file))
end

describe("a column of serial dates", function()
  it("gets one warning wherever its unit matters", function()
    for command, cure in pairs {
      ["eval sched %s --actual took --release start"] = "write 'start*1d', or 'start*1s'",
      ["eval sched %s --actual end-start --release start"] = "write 'start*1d'",
      ["eval ski %s --actual gaps:start --buy-cost 5s"] = "write 'start*1d'",
      ["eval demand %s --actual count --time start --every 1min --sum --buy-cost 3"] = "write --time 'start*1d'",
    } do
      local err = run(command .. " --predicted none", "serial.csv").err
      t.contains(err, cure)
      assert.equal(1, select(2, err:gsub("warning: column 1 %(start%) " .. WARNING, "")))
    end
  end)

  it("gives what the dates give, with the cure", function()
    local command = "tune sched %s --actual end-start --release start --end end --predicted mean:2"
    local cured = command:gsub("start", "'start*1d'"):gsub(" end", " 'end*1d'")
    local result = run(cured, "serial.csv")
    assert.equal(run(command, "iso.csv").out, result.out)
    assert.is_nil(result.err:find(WARNING))
    local columns = logs.read("a,b\n45244.9259259259,45244.9259288195\n", { columns = { x = "b*1d-a*1d" } })
    assert.equal(0.25, columns.x[1])
  end)

  it("puts the rows in order, with no warning", function()
    local command = "eval sched %s --actual took --predicted lag:1 --batch 7"
    local result = run(command, "newest.csv")
    assert.equal(run(command, "iso.csv").out, result.out)
    assert.is_nil(result.err:find(WARNING))
  end)

  it("is not seen in other numbers", function()
    local function warns(text, options)
      return table.concat(select(2, logs.read(text, options)).notes):find(WARNING) ~= nil
    end
    assert.is_true(warns("at,y\n45000,1\n,2\n45001,3\n", { columns = { "gaps:at" } }))
    assert.is_false(warns("at\n45000\n45001\n", { columns = { "gaps:at*1s" } }))
    assert.is_false(warns("at\n100\n45001\n", { columns = { "gaps:at" } }))
    assert.is_false(warns("at\n45000\n90000\n", { columns = { "gaps:at" } }))
    assert.is_false(warns("at\n12:30:00\n12:40:00\n", { columns = { "gaps:at" } }))
    assert.is_false(warns("day,a,b\n1,45000,46000\n2,45001,46000\n", { columns = { "a+b" }, fill = "zero" }))
  end)
end)
