-- --resume with further values in the sweep.
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --out "
local WIDER = " --set sigma=5,0,20,50,70"

-- Notes the cell of each block in the file `ran`. While `bad` exists, sigma = 50 fails.
local NOTED = [[hunch.vectorized(function(x, rng)
  local file <close> = io.open("ran", "a")
  file:write(p.sigma, "/", p.shift, "\n")
  assert(p.sigma ~= 50 or not io.open "bad", "bad luck")
  return x + rng:normal(p.shift, p.sigma, #x)
end)]]

local function with_script(keys)
  local here = t.folder {
    ["a.lua"] = t.experiment {
      keys = keys or "params = { shift = 0 }, sweep = { sigma = { 0, 50 } }, trials = 11000, report = { 'p90_ratio' },",
      predicted = NOTED,
    },
  }
  -- Gives the cells in which the command ran trials.
  function here.cells(command)
    here.ok(": > ran; " .. command)
    return here.ok("LC_ALL=C sort -u ran | xargs").out
  end
  function here.is_fresh(flags)
    here.ok(RUN .. "fresh --force " .. flags)
    assert.equal(here.read "fresh/results.csv", here.read "o/results.csv")
    assert.equal(here.read "fresh/manifest.json", here.read "o/manifest.json")
  end
  return here
end

local function shards(list, flags)
  return ("for i in %s; do %s o --shard $i/3 --resume %s || exit; done"):format(list, RUN, flags or "")
end
local MERGE = "; hunch merge o --no-plot"

describe("a resume with further values", function()
  it("runs only the new cells, to the bytes of a fresh run", function()
    local here = with_script()
    here.ok(RUN .. "o")
    for _, step in ipairs {
      { WIDER, "20/0 5/0 70/0\n" },
      { " --set sigma=70,50,20,5,0", "\n" },
      { WIDER .. " --set shift=0,1", "0/1 20/1 5/1 50/1 70/1\n" },
      { WIDER .. ",9 --set shift=1,0", "9/0 9/1\n" },
      { WIDER .. ",9,0 --set shift=1,0", "\n" },
    } do
      assert.equal(step[2], here.cells(RUN .. "o --resume" .. step[1]))
      here.is_fresh(step[1])
    end
    here.ok "rm o/results.csv && hunch merge o --no-plot && cmp o/results.csv fresh/results.csv"
    local replay = "hunch replay %s --trial 7 --set sigma=9 --set shift=1"
    assert.equal(here.ok(replay:format "fresh").out, here.ok(replay:format "o").out)
  end)

  it("refuses to drop a value or to change anything else, and leaves the store as it is", function()
    local here = with_script()
    here.ok(RUN .. "o && " .. RUN .. "o --resume" .. WIDER .. " && cp o/store.sqlite kept")
    for flags, message in pairs {
      [""] = "(it had" .. WIDER .. "): the parameter sigma was [5,0,20,50,70] and is now [0,50].",
      [" --set sigma=0,5,20,50,60,80"] = "the parameter sigma was",
      [WIDER .. " --set shift=1,2"] = "the parameter shift was 0 and is now [1,2].",
      [WIDER .. ",9 --seed 2"] = "the seed was 1 and is now 2.",
      [WIDER .. ",9 --trials 12000"] = "had 11000 trials",
      [WIDER .. ",9 --report total_ratio"] = "further columns",
    } do
      here.fails(RUN .. "o --resume" .. flags, 1, message)
    end
    here.ok "sed -i 's/{ 0, 50 }/{ 5, 0, 20, 50, 70, 9 }/' a.lua"
    here.fails(RUN .. "o --resume", 1, "a.lua has changed (to add values to its sweep, give them with --set)")
    here.ok "cmp o/store.sqlite kept"
  end)

  it("tries a failed cell again, and keeps no failure under another cell's number", function()
    local here = with_script()
    here.fails("touch bad; " .. RUN .. "o", 1, "sigma=50")
    assert.equal("20/0 5/0 50/0 70/0\n", here.cells("rm bad; " .. RUN .. "o --resume" .. WIDER))
    here.ok "hunch merge o --no-plot"
    here.is_fresh(WIDER)
  end)

  it("lets new cells read further files and have more rows, but notices other files for the old ones", function()
    local here = t.folder {
      ["a.lua"] = t.experiment {
        keys = "params = { sigma = 9 }, sweep = { log = { 'a.txt' } },",
        actual = "hunch.read((os.getenv 'FROM' or '') .. p.log).actual",
      },
    }
    here.ok("seq 5 > a.txt; seq 2000 > b.txt; mkdir else; seq 2 6 > else/a.txt; cp b.txt else; " .. RUN .. "o")
    here.fails("FROM=else/ " .. RUN .. "o --resume --set log=b.txt,a.txt", 1, "other modules or data files")
    here.ok(RUN .. "o --resume --set log=b.txt,a.txt && " .. RUN .. "fresh --set log=b.txt,a.txt")
    here.ok "cmp o/results.csv fresh/results.csv && cmp o/manifest.json fresh/manifest.json"
  end)

  it("leaves no figure of the earlier sweep beside the new results", function()
    local here = with_script()
    here.ok("hunch run a.lua --out o && " .. RUN .. "o --resume && test -s o/plot.png")
    assert.equal("", here.ok(RUN .. "o --resume" .. WIDER .. " >/dev/null; find o -name 'plot.*'").out)
  end)

  it("loses nothing if it is killed at any of its writes to the disk", function()
    local here = with_script "params = { shift = 0 }, sweep = { sigma = { 0, 50 } }, trials = 2000,"
    here.ok(RUN .. "narrow && " .. RUN .. "fresh" .. WIDER)
    local killer = "rm -rf o; cp -r narrow o; "
      .. "ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e inject=%s:signal=KILL:when=%d "
    for _, call in ipairs { "pwrite64", "fdatasync", "fsync", "/^unlink", "/^rename" } do
      local kills = 0
      while here.sh(killer:format(call, kills + 1) .. RUN .. "o --resume" .. WIDER).status == 137 do
        kills = kills + 1
        assert.is_nil((" " .. here.cells(RUN .. "o --resume" .. WIDER)):find " 5?0/0")
        here.ok "cmp o/results.csv fresh/results.csv"
      end
      assert.is_true(kills > 0, call)
    end
  end)
end)

describe("shards that resume with further values", function()
  it("run only the new cells, in any order and as often as they like", function()
    local here = with_script()
    here.ok(shards "1 2 3" .. MERGE)
    assert.equal("20/0 5/0 70/0\n", here.cells(shards("2 1 3", WIDER) .. MERGE))
    here.is_fresh(WIDER)
    here.ok(shards("3", WIDER .. ",9"))
    t.contains(here.ok("hunch replay o --trial 1 --set sigma=9").out, "sigma=9")
    local refusal = here.fails("hunch merge o", 1).err
    assert.matches("1/3[^\n]*lacks the sweep that shard 3 has now[^\n]*\n[^\n]*2/3", refusal)
    assert.equal("8/0 9/0\n", here.cells(shards("1 2 3", WIDER .. ",9,8") .. MERGE))
    here.is_fresh(WIDER .. ",9,8")
  end)

  it("merge to the same bytes when they start together, cannot see each other, or one had not begun", function()
    for _, commands in ipairs {
      shards "1 2 3" .. ("; for i in 1 2 3; do %s o --shard $i/3 --resume %s & done; wait"):format(RUN, WIDER),
      ("mkdir o; for i in 1 2 3; do %s $i --shard $i/3; %s $i --shard $i/3 --resume %s; cp $i/shard* o; done"):format(
        RUN,
        RUN,
        WIDER
      ),
      shards "1 3" .. "; " .. shards("1 2 3", WIDER),
    } do
      local here = with_script()
      here.ok(commands .. MERGE)
      here.is_fresh(WIDER)
    end
  end)

  it("do not undo a resume of their merged run", function()
    local here = with_script()
    here.ok(shards "1 2 3" .. MERGE)
    assert.equal("20/0 5/0 70/0\n", here.cells(RUN .. "o --resume" .. WIDER .. MERGE))
    here.is_fresh(WIDER)
    here.fails(shards("1", "--set sigma=0,50,9"), 1, "cannot resume o/store.sqlite", "sigma was")
    assert.equal("9/0\n", here.cells(shards("1 2 3", WIDER .. ",9") .. MERGE))
    here.is_fresh(WIDER .. ",9")
  end)
end)
