-- What eval and tune make of a log's columns.
local t = require "support.helpers"

local function eval(here, words)
  return t.rows(here.ok("hunch eval " .. words .. " --format csv --no-plot").out)
end

describe("hunch eval", function()
  it("scores a right forecast as right in any unit", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n2.3,2.3\n" }
    for _, problem in ipairs { "ski", "demand" } do
      local naive = t.find(eval(here, problem .. " a.csv --buy-cost 3 --unit 1"), { algorithm = "naive" })
      assert.same({ 1, 0 }, { naive.mean_ratio, naive.mean_error })
    end
  end)

  it("names the line of a bad value after the rows have moved", function()
    local here = t.folder { ["a.csv"] = "ds,actual\n4,1\n3,\n\n2,2.5\n1,1\n" }
    here.fails("hunch eval ski a.csv --buy-cost 3 --predicted lag:1", 1, "a.csv:5:", "'2.5'", "--unit 1")
  end)

  it("keeps further columns with their rows through skipping, sorting and a lag", function()
    local here = t.folder {
      ["raw.csv"] = "submit,w,actual\n90,1,20\n45,9,\n15,2,80\n0,7,40\n30,3,0\n25,5,10\n",
      ["clean.csv"] = "submit,w,actual,predicted\n1.5,2,8,4\n2.5,5,1,8\n9,1,2,1\n",
    }
    local flags = " --release submit --weight w"
    local expected = eval(here, "sched clean.csv" .. flags)
    assert.same(expected, eval(here, "sched raw.csv --predicted lag:1 --unit 10" .. flags))
  end)

  it("orders the rows by the releases, whatever their column is called", function()
    local here = t.folder {
      ["sorted.csv"] = "r,ts,actual,predicted\n0,4,8,8\n1,3,2,3\n2,2,9,1\n3,1,1,5\n",
      ["mixed.csv"] = "r,ts,actual,predicted\n2,2,9,1\n0,4,8,8\n3,1,1,5\n1,3,2,3\n",
    }
    for _, flags in ipairs { " --release r --batch 2", " --release r --predicted lag:1" } do
      local expected = eval(here, "sched sorted.csv --time none" .. flags)
      assert.same(expected, eval(here, "sched mixed.csv" .. flags))
      assert.are_not.same(expected, eval(here, "sched mixed.csv --time none" .. flags))
    end
  end)

  it("says where the columns may be in different units", function()
    local here = t.folder {
      ["a.csv"] = "date,s,ms,clock,actual,predicted\n"
        .. "2024-03-01,1709251200,1709251200000,1:00:00,60,90\n2024-03-02,1709337600,1709337600000,2:00:00,70,50\n"
        .. "2024-03-03,1709424000,1709424000000,2:00:00,70,50\n",
    }
    local function notes(words)
      return here.ok("hunch eval sched a.csv " .. words).err
    end
    t.contains(notes "--actual clock", "column 6 (predicted): the plain numbers were taken as seconds, to go")
    t.contains(notes "--release date", "column 5 (actual): the plain numbers were taken as seconds")
    t.contains(notes "--release s", "column 5 (actual): the plain numbers were taken as seconds")
    t.contains(notes "--release ms", "column 3 (ms): the times look like milliseconds since 1970")
    t.contains(notes "--actual gaps:ms --predicted lag:1", "look like milliseconds")
    for _, words in ipairs { "", "--actual ms", "--actual clock --predicted lag:1 --release s" } do
      assert.is_nil(notes(words):find "seconds", words)
    end
  end)

  it("records how the log was read", function()
    local here = t.folder { ["a.csv"] = "id,ds,actual\na,1,1\na,3,2\nb,1,1\n" }
    here.ok "hunch eval demand a.csv --buy-cost 3 --predicted lag:1 --where id=a --fill last --no-plot --out o"
    local params = require("dkjson").decode(here.read "o/manifest.json").params
    assert.same({ { "id=a" }, "last" }, { params.where, params.fill })
  end)
end)

describe("hunch tune", function()
  it("trains on the earlier half of a newest-first log", function()
    local rows, reversed = {}, {}
    for day = 1, 20 do
      rows[day] = ("2024-03-%02d,%d,%d\n"):format(day, day <= 10 and 500 or 5, 500)
      reversed[21 - day] = rows[day]
    end
    local head = "at,actual,predicted\n"
    local here = t.folder { ["a.csv"] = head .. table.concat(rows), ["b.csv"] = head .. table.concat(reversed) }
    local command = "hunch tune ski %s --buy-cost 100 --max-robustness 50 --no-plot --force"
    assert.equal(here.ok(command:format "a.csv").out, here.ok(command:format "b.csv").out)
    assert.not_equal(here.ok(command:format "a.csv").out, here.ok(command:format "b.csv --time none").out)
  end)
end)
