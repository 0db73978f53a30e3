-- What eval says when the flags do not fit a log of requests.
local t = require "support.helpers"

local here = t.folder {
  ["a.csv"] = "id,model,at,took_ms,Wait (min),runMinutes,items\n"
    .. "1,a,2024-03-01 10:00:00,900,1,2,3\n2,a,2024-03-01 10:02:00,800,1,2,3\n3,a,2024-03-01 10:05:00,700,1,2,3\n",
}
local SKI = "hunch eval ski a.csv --buy-cost 30s "
local GAPS = SKI .. "--actual gaps:at --predicted none "

describe("a log of requests", function()
  it("is told what can stand for a missing column", function()
    here.fails(SKI, 1, "--actual gaps:COL")
    here.fails(SKI .. "--actual gaps:at", 1, "--predicted mean:N or --predicted none")
    here.fails("hunch eval demand a.csv --buy-cost 3", 1, "--actual count --every PERIOD --sum")
    here.fails("hunch eval demand a.csv --buy-cost 3 --actual items", 1, "--predicted repeat:N")
    here.fails(GAPS .. "--by model,id", 1, "--by once for each")
    assert.is_nil(here.fails("hunch eval sched a.csv", 1, "no column 'actual'").err:find "gaps:")
  end)

  it("is told that --where does not compare", function()
    here.fails(GAPS .. "--where 'items>=2'", 1, "--where has only = and !=, not >=")
    here.write("b.csv", "a>,actual\n1,5\n2,6\n")
    t.contains(here.ok("hunch eval ski b.csv --buy-cost 3 --predicted none --where 'a>=2'").err, "skipped 1 row")
  end)

  it("is told why it has no gaps", function()
    here.fails(GAPS .. "--by id", 1, "no two rows have the same value for --by")
    here.fails(GAPS .. "--end at+took_ms", 1, "no server was ever idle", "start+took*1ms")
  end)

  it("is warned where a column's name has another unit than seconds", function()
    local sched = "hunch eval sched a.csv --predicted none --release at --actual "
    t.contains(here.ok(sched .. "took_ms").err, "its name says ms; to convert them, write 'took_ms*1ms'")
    t.contains(here.ok(GAPS .. "--end at+runMinutes").err, "write 'runMinutes*1min'")
    for _, column in ipairs { "'took_ms*1ms'", "items", "'Wait (min)'" } do
      assert.is_nil(here.ok(sched .. column).err:find "its name says", column)
    end
  end)

  it("calls its rows periods only if they were added up", function()
    t.contains(here.ok(GAPS .. "--every 1min").err, "2 trials, read as csv")
    local counts = "hunch eval ski a.csv --buy-cost 3 --predicted none --actual count --every 1min --sum"
    t.contains(here.ok(counts).err, "3 minutes, read as csv")
  end)
end)
