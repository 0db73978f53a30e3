-- hunch merge --partial
local json = require "dkjson"
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --out "
local PARTIAL = "hunch merge o --partial --no-plot --format csv"

local function with_script(parts)
  return t.folder { ["a.lua"] = t.experiment(parts) }
end

local function without_share(row)
  row.share_done = nil
  return row
end

describe("hunch merge --partial", function()
  it("shows the finished cells of a run that is under way, and of one that was stopped", function()
    local here = with_script {
      keys = "params = { sigma = 9 }, sweep = { work = { 1, 2, 3 } }, trials = 3000,",
      predicted = "function(x, rng) while p.work == 3 and os.rename('hang', 'hang') do end "
        .. "return x + rng:normal(0, 9) end",
    }
    local whole = t.rows(here.ok(RUN .. "whole --format csv").out)
    local await = "until hunch merge o --partial --no-plot >live && grep -q '2 of 3' live; do sleep 0.1; done"
    here.fails(("touch hang; %s o -j 1 & %s 2>/dev/null; kill $!; wait $!"):format(RUN, await), 143)
    assert.matches("^PARTIAL RESULTS: 2 of 3 cells finished, 66%% of the trials done", here.read "live")
    local rows = t.rows(here.ok(PARTIAL).out)
    assert.equal(4, #rows)
    for index, row in ipairs(rows) do
      assert.equal(1, row.share_done)
      assert.same(whole[index], without_share(row))
    end
  end)

  it("shows a cell that has begun as a run of that many trials would, and names what is missing", function()
    local here = with_script { keys = "sweep = { sigma = { 50 } }, trials = 4096, report = { 'p90_ratio' }," }
    local shorter = t.rows(here.ok(RUN .. "short --trials 3072 --format csv").out)
    here.ok(("for i in 1 2 3 4; do %s o --shard $i/4; done; truncate -s 5000 o/shard-4-of-4.sqlite"):format(RUN))
    local result = here.ok(PARTIAL)
    assert.matches("0 of 1 cell finished, 75%%.*shard 4/4[^\n]*damaged", result.err)
    for index, row in ipairs(t.rows(result.out)) do
      assert.equal(0.75, row.share_done)
      assert.same(shorter[index], without_share(row))
    end
    local with_gap = t.rows(here.ok("rm o/shard-2-of-4.sqlite; " .. PARTIAL).out)[1]
    assert.same({ 2048, 0.5 }, { with_gap.trials, with_gap.share_done })
  end)

  it("marks every output, writes none of a whole run's, and goes when those are written", function()
    local here = with_script()
    here.ok(RUN .. "o --shard 1/2 && cp o/shard-1-of-2.sqlite kept")
    for _, kind in ipairs { "table", "markdown", "latex" } do
      local shown = here.ok("hunch merge o --partial --no-plot --format " .. kind).out
      t.contains(shown:match("[^\n]*"):lower(), "partial results")
      t.contains(shown, "Share of the cell")
    end
    assert.is_true(json.decode(here.ok("hunch merge o --partial --format json").out)[1].share_done < 1)
    t.contains(here.read "o/partial/plot.svg", "PARTIAL (")
    t.contains(here.read "o/partial/partial.csv", ",share_done\n")
    assert.equal("partial shard-1-of-2.sqlite\n", here.ok("cmp kept o/shard-1-of-2.sqlite && ls o | xargs").out)
    here.fails("hunch merge o", 1, "--partial")
    here.ok(RUN .. "o --shard 2/2 && hunch merge o --no-plot && test ! -e o/partial")
    t.contains(here.ok(PARTIAL).err, "the run has ended")
    here.ok(RUN .. "o --force --shard 1/2 && test ! -e o/partial")
  end)

  it("leaves out a cell that has seen only some of its fixed rows, and one that failed", function()
    local here = with_script { actual = "hunch.range(1, 3000)" }
    for _, kind in ipairs { "table", "csv", "json", "latex", "markdown" } do
      local result = here.ok(RUN .. "o --shard 1/2 --force && hunch merge o --partial --format " .. kind)
      t.contains(result.err, "leaves out 2 cells")
      assert.is_nil(result.out:find "deterministic")
    end
    here = with_script { predicted = "function(x) return p.sigma == 50 and error 'seven' or x end" }
    here.sh(RUN .. "o --shard 1/2")
    assert.equal(2, #t.rows(here.fails(PARTIAL, 1, "seven (cell sigma=50").out))
  end)

  it("pools shards of which only some have further values", function()
    local here = with_script()
    here.ok(("%s o --shard 1/2 && %s o --shard 2/2"):format(RUN, RUN))
    local whole = t.rows(here.ok("hunch merge o --no-plot --format csv").out)
    local rows = t.rows(here.ok(RUN .. "o --shard 1/2 --resume --set sigma=9,0,50 && " .. PARTIAL).out)
    assert.is_true(rows[1].share_done < 1)
    assert.same(whole[4], without_share(rows[6]))
  end)

  it("replaces no results of another run", function()
    local here = with_script()
    here.ok(RUN .. "o --shard 1/2 && hunch run a.lua --out o/partial")
    here.fails(PARTIAL, 1, "o/partial already holds other results")
    here.ok(RUN .. "o --shard 2/2 && hunch merge o && test -s o/partial/plot.png")
  end)
end)
