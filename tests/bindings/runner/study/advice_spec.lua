-- What eval and tune say of a log whose flags leave something out.
local t = require "support.helpers"

local function notes(log, words)
  return t.folder({ ["a.txt"] = log }).ok("hunch eval " .. words:gsub("FILE", "a.txt")).err
end

describe("a column of few values", function()
  local LOG = "ts,func,status,bytes,user_id\n1,f,ok,7,1\n2,g,ok,7,1\n4,f,bad,8,2\n7,g,ok,8,2\n9,f,ok,8,2\n"
  local GAPS = "ski FILE --buy-cost 3 --actual gaps:ts --predicted lag:1 "

  it("is named as a key for gaps, if it is text or is named like one", function()
    t.contains(notes(LOG, GAPS), "give --by func or --by user_id\n")
    t.contains(notes(LOG, GAPS .. "--where func=f"), "give --by user_id\n")
    assert.is_nil(notes(LOG, GAPS .. "--by func"):find "%-%-by")
  end)
end)

describe("the processors of a job", function()
  local LOG = "actual,predicted,NCPUS\n10,20,1\n30,40,8\n"

  it("get a warning that names the product, until it is used", function()
    t.contains(notes(LOG, "sched FILE"), "--actual 'actual*NCPUS' --predicted 'predicted*NCPUS'")
    t.contains(notes(LOG, "sched FILE --actual 'actual*NCPUS'"), "do not; give --predicted 'predicted*NCPUS'")
    local used = notes(LOG, "sched FILE --actual 'actual*NCPUS' --predicted 'NCPUS*predicted'")
    assert.is_nil(used:find "warning")
    t.contains(used, "the flow times can be far longer")
    assert.is_nil(notes(LOG:gsub("8", "1"), "sched FILE"):find "warning")
    assert.is_nil(notes(LOG, "ski FILE --buy-cost 3"):find "warning")
  end)
end)

describe("the work that ran into its time limit", function()
  it("is noted as a share", function()
    local log = "Elapsed|Timelimit\n00:59:50|01:00:00\n02:00:20|02:00:00\n01:00:00|02:00:00\n"
    t.contains(notes(log, "sched FILE"), "75% of the work is in jobs that ran to within 1% of their time limit")
    assert.is_nil(notes("actual,predicted\n5,5\n", "sched FILE"):find "limit")
  end)
end)

describe("a --unit with a name", function()
  it("says that plain numbers count as seconds, and warns that it divides demand", function()
    local log = "actual,predicted\n10,20\n"
    t.contains(notes(log, "ski FILE --buy-cost 3 --unit 100ms"), "taken as seconds, to go with --unit 100ms")
    t.contains(notes(log, "demand FILE --buy-cost 3 --unit 1h"), "warning: --unit 1h divides the demand itself")
    assert.is_nil(notes(log, "demand FILE --buy-cost 3 --unit 8"):find "seconds")
  end)
end)

describe("the KTH log", function()
  it("has a load of 0.69 with its processors, and 49% of its run time at the limit", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    local command = ("hunch eval sched %s --release submit_time --machines 100 "):format(t.quote(path))
    local plain = t.folder().ok(command)
    t.contains(plain.err, "49% of the work")
    t.contains(plain.out, "load is 0.086")
    local scaled = t.folder().ok(command .. plain.err:match "too low; (.-) counts")
    assert.near(0.69, tonumber(scaled.out:match "load is ([%d.]+)"), 0.005)
  end)
end)
