local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --out "
local NOISE = "function(x, rng) return x + rng:normal(0, p.sigma) + math.random() end"

-- While the file `slow` exists, a few trials take 50 ms. That changes no result.
local SLOW = [[function(x, rng)
  if math.random(1000) == 1 and os.rename("slow", "slow") then os.execute "sleep 0.05" end
  if math.random(20000) == 1 then io.open("started", "w"):close() end
  return x + rng:normal(0, p.sigma)
end]]

local function with_script(parts)
  return t.folder { ["a.lua"] = t.experiment(parts) }
end

local function stored_blocks(here, folder)
  return tonumber(here.ok(("sqlite3 %s/store.sqlite 'SELECT total(size) FROM pieces'"):format(folder)).out)
end

-- Starts a command, and signals it once it has made the file `started`.
local function signalled(command, signal)
  return ("rm -f started; %s & until [ -e started ]; do sleep 0.02; done; kill -%s $!; wait $!"):format(command, signal)
end

local function running(here)
  return here.sh('for p in $(pgrep -x hunch); do [ "$(readlink /proc/$p/cwd)" != "$(pwd -P)" ] || echo $p; done').out
end

describe("a stored run", function()
  it("survives SIGKILL at 20 random moments", function()
    local here = with_script { keys = "sweep = { sigma = { 0, 50, 90 } }, trials = 400000,", predicted = SLOW }
    here.ok(RUN .. "calm && touch slow")
    math.randomseed(20)
    for round = 1, 20 do
      local moment = round % 2 == 0 and 0.002 + 0.04 * math.random() or 0.9 + 0.6 * math.random()
      assert.equal(137, here.sh(("%s o --resume -j 2 & sleep %.3f; kill -9 $!; wait $!"):format(RUN, moment)).status)
    end
    assert.is_true(stored_blocks(here, "o") > 0)
    here.ok("rm slow && " .. RUN .. "o --resume")
    assert.equal(here.read "calm/results.csv", here.read "o/results.csv")
    assert.same(
      { "", "a.lua manifest.json results.csv store.sqlite\n" },
      { running(here), here.ok("ls o | xargs").out }
    )
  end)

  it("stops on Ctrl-C or SIGTERM, and prints the command that resumes", function()
    local here = with_script { keys = "sweep = { sigma = { 50 } }, trials = 400000,", predicted = SLOW }
    here.ok(RUN .. "calm")
    for signal, status in pairs { INT = 130, TERM = 143 } do
      local result = here.fails("touch slow; " .. signalled("hunch run a.lua --no-plot", signal), status)
      assert.is_true(stored_blocks(here, "results/a/latest") > 0)
      here.ok("rm slow; " .. result.err:match "to resume: ([^\n]*)")
      assert.equal(here.read "calm/results.csv", here.read "results/a/latest/results.csv")
    end
  end)

  it("stops an endless Lua loop wherever it is", function()
    local start = "io.open('started', 'w'):close() "
    local loop = "(function() " .. start .. "while true do pcall(function() while true do end end) end end)()"
    for _, parts in ipairs {
      { top = loop },
      { actual = loop },
      { predicted = "function() " .. loop .. " end" },
      { predicted = "function() " .. loop .. " end", keys = "trials = 1," },
      { top = "coroutine.wrap(function() " .. start .. "while true do end end)()" },
    } do
      local here = with_script(parts)
      here.fails(signalled("hunch run a.lua", "INT"), 130, "interrupted")
      assert.equal("", running(here))
    end
  end)

  it("fails only the cell that kills its worker, among those that share their solutions", function()
    local here = t.folder {
      ["a.lua"] = [[
local hunch = require "hunch"
local own = hunch.problem { name = "own", solve = function(day) return day.actual end }
return hunch.experiment {
  sweep = { k = { 1, 2, 3 } },
  trials = 3000,
  scenario = function(p)
    local function cost(day)
      if p.k == 2 and day.actual > 1.998 and io.open "deadly" then os.execute "kill -9 $PPID" end
      return p.k * day.actual ^ 2
    end
    local algorithms = { own.algorithm { name = "a", cost = cost } }
    return own.scenario { actual = hunch.dist.uniform(1, 2), predicted = 1, algorithms = algorithms }
  end,
}]],
    }
    here.ok(RUN .. "calm")
    local calm = t.rows(here.read "calm/results.csv")
    for _, workers in ipairs { 1, 3 } do
      local out = "o" .. workers
      here.fails(("touch deadly; %s%s -j %d"):format(RUN, out, workers), 1, "two workers died", "k=2", "1 of 3 cells")
      assert.same({ calm[1], calm[3] }, t.rows(here.read(out .. "/results.csv")))
      here.ok(("rm deadly; %s%s --resume && cmp %s/results.csv calm/results.csv"):format(RUN, out, out))
    end
  end)

  it("redoes a dead worker's work once", function()
    local here = with_script {
      predicted = [[function(x)
      if x == 7 and p.sigma == 50 and (os.remove "once" or io.open "always") then os.execute "kill -9 $PPID" end
      return x
    end]],
    }
    here.ok(RUN .. "calm")
    t.contains(here.ok("touch once; " .. RUN .. "o -j 2").err, "a worker died (signal 9); redoing")
    assert.equal(here.read "calm/results.csv", here.read "o/results.csv")
    here.fails("touch always; " .. RUN .. "p -j 1", 1, "two workers died", "sigma=50")
    assert.equal(2, #t.rows(here.read "p/results.csv"))
    here.ok(
      "rm always; "
        .. RUN
        .. "p --resume && cmp p/results.csv calm/results.csv && cmp p/manifest.json calm/manifest.json"
    )
  end)

  it("resumes after writes have failed", function()
    local here = with_script { keys = "sweep = { sigma = hunch.range(1, 400) }, trials = 10," }
    here.ok(RUN .. "calm")
    local store, results = #here.read "calm/store.sqlite" // 1024, #here.read "calm/results.csv" // 1024
    for _, kilobytes in ipairs { 4, store - 8, results - 1 } do -- at the start, in a commit, and at the end
      here.fails(("rm -rf o; bash -c 'ulimit -f %d; %s o >/dev/null'"):format(kilobytes, RUN), 1, "cannot write")
      assert.is_nil(here.read "o/results.csv")
      here.ok(RUN .. "o --resume && cmp o/results.csv calm/results.csv")
    end
  end)

  it("refuses to resume what has changed, and names it", function()
    local here = with_script {
      top = "require 'mine'; hunch.read 'early.txt'",
      predicted = "function(x) late = late or hunch.read 'late.txt'; return x end",
    }
    here.ok("echo 1 | tee early.txt > late.txt; echo 'return 1' > mine.lua; " .. RUN .. "o")
    for file, message in pairs {
      ["a.lua"] = "the script a.lua",
      ["mine.lua"] = "the module mine",
      ["early.txt"] = "the data file early.txt",
      ["late.txt"] = "the data file late.txt",
    } do
      here.fails(("cp %s kept; echo >> %s; %s o --resume"):format(file, file, RUN), 1, message .. " has changed")
      here.ok("mv kept " .. file)
    end
    here.fails(RUN .. "o --resume --seed 2", 1, "the seed was 1 and is now 2")
    here.fails(RUN .. "o --resume --trials 2", 1, "trials was 3000")
    here.fails(RUN .. "o --resume --set sigma=1", 1, "sigma was [0,50] and is now [1]")
    here.ok(RUN .. "o --resume")
    local run = here.ok("sqlite3 o/store.sqlite 'SELECT description FROM run'").out:sub(1, -2)
    here.write("older", (run:gsub('"sampler_version":1', '"sampler_version":0')))
    here.ok [[sqlite3 o/store.sqlite "UPDATE run SET description = readfile('older'),
      checksum = '$(cat older a.lua | sha256sum | cut -c1-64)'"]]
    here.fails(RUN .. "o --resume", 1, "the sampler version was 0")
  end)

  it("leaves a damaged or newer store as it is", function()
    local here = with_script()
    for damage, message in pairs {
      ["truncate -s 9000"] = "damaged",
      ["truncate -s 0"] = "damaged",
      ["echo text >"] = "damaged",
      ["echo 'PRAGMA user_version = 3' | sqlite3"] = "newer hunch",
      ["echo 'UPDATE pieces SET size = 64' | sqlite3"] = "checksum",
    } do
      here.ok(("%s o --force && %s o/store.sqlite"):format(RUN, damage))
      local before = here.read "o/store.sqlite"
      here.fails(RUN .. "o --resume", 1, "o/store.sqlite", message)
      assert.equal(before, here.read "o/store.sqlite")
    end
  end)

  it("refuses a folder that is in use", function()
    local here = with_script()
    for _, second in ipairs { "--force", "--resume", "--force --shard 1/2" } do
      here.fails(
        (
          "rm -rf o; %s o --trials 1e14 -j 1 2>/dev/null & until [ -e o/store.sqlite ]; do sleep 0.02; done; "
          .. "%s o %s; status=$?; kill $!; wait; exit $status"
        ):format(RUN, RUN, second),
        1,
        "in use"
      )
    end
  end)

  it("has a store whose size does not grow with the trials", function()
    local here = with_script()
    here.ok(RUN .. "few --trials 10 && " .. RUN .. "many --trials 5e6")
    assert.equal(#here.read "few/store.sqlite", #here.read "many/store.sqlite")
  end)

  it("replays the trials that were run", function()
    local here = with_script {
      predicted = NOISE,
      algorithms = "ski.algorithm { name = 'die', buy_day = function() return math.random(99) end }",
    }
    local before = t.rows(here.ok(RUN .. "o --format csv --trials 1499").out)[2]
    local after = t.rows(here.ok(RUN .. "o --force --format csv --trials 1500").out)[2]
    local shown = here.ok('rm a.lua; cd / && hunch replay "$OLDPWD/o" --trial 1500 --set sigma=50').out
    t.close(1500 * after.mean_cost - 1499 * before.mean_cost, tonumber(shown:match "die +(%d+)"), 1e-8)
    local trip = load("return " .. shown:match "instance = ([^\n]*)")()
    t.close(1500 * after.mean_error - 1499 * before.mean_error, math.abs(trip.actual - trip.predicted), 1e-8)
    here.fails("hunch replay o --trial 1501 --set sigma=50", 2, "from 1 to 1500")
    here.fails("hunch replay o --trial 1", 2, "--set sigma=VALUE; the run has 0, 50")
  end)

  it("opens a store and a manifest of format 1", function()
    local here = t.folder()
    local fixture = t.root .. "/tests/fixtures/format1"
    here.ok(
      ("cp -r %s o && chmod -R u+w o && rm o/results.csv && cp o/small.lua . && hunch merge o --no-plot"):format(
        t.quote(fixture)
      )
    )
    assert.equal(t.read(fixture .. "/results.csv"), here.read "o/results.csv")
    here.ok "hunch run small.lua --out o --resume --no-plot && hunch replay o --trial 2 --set sigma=50"
    assert.equal(t.read(fixture .. "/results.csv"), here.read "o/results.csv")
    assert.equal(here.read "o/results.csv", here.ok("hunch run small.lua --out o --force --no-plot --format csv").out)
  end)
end)

describe("shards", function()
  it("share even one cell evenly, and merge to the bytes of one run", function()
    local here = with_script { keys = "sweep = { sigma = { 50 } }, trials = 30000,", predicted = NOISE }
    here.ok(RUN .. "whole; for i in 1 2 3; do " .. RUN .. "o --shard $i/3 & done; wait; rm a.lua; hunch merge o")
    here.ok "cmp o/results.csv whole/results.csv && cmp o/manifest.json whole/manifest.json && test -s o/plot.png"
    assert.equal(
      "10\n10\n10\n",
      here.ok([[for f in o/shard-*; do
      sqlite3 $f 'SELECT sum(min(size, 30 - start)) FROM pieces'; done]]).out
    )
  end)

  it("merge with the earliest failure of a cell, as one run reports it", function()
    local here = with_script { predicted = "function(x) return p.sigma == 50 and x == 7 and error 'seven' or x end" }
    local failure = here.fails(RUN .. "whole", 1).err:match "seven %(cell sigma=50, trial %d+%)"
    here.sh("for i in 1 2 3; do " .. RUN .. "o --shard $i/3; done")
    here.fails("hunch merge o --no-plot", 1, assert(failure))
    here.ok "cmp o/results.csv whole/results.csv && cmp o/manifest.json whole/manifest.json"
  end)

  it("merge with the earliest failure, when each has one of its own", function()
    local here = with_script { predicted = "function(x) return x % 50 == 7 and error 'seven' or x end" }
    local failure = here.fails(RUN .. "whole -j 1", 1).err:match "seven %(cell sigma=0, trial %d+%)"
    assert.is_true(tonumber(failure:match "trial (%d+)") < 1024)
    here.sh("for i in 1 2 3; do " .. RUN .. "o --shard $i/3; done")
    here.fails("hunch merge o --no-plot", 1, failure)
  end)

  it("may outnumber the blocks", function()
    local here = with_script()
    here.ok(
      RUN
        .. "whole; for i in $(seq 7); do "
        .. RUN
        .. "o --shard $i/7; done; hunch merge o; cmp o/results.csv whole/results.csv"
    )
  end)

  it("are named when missing, unfinished, damaged or from another run", function()
    local here = with_script { keys = "sweep = { sigma = { 50 } }, trials = 30000," }
    here.ok(("for i in 2 3 4 6; do %s o --shard $i/6; done; %s o --shard 1/6 --seed 9"):format(RUN, RUN))
    here.ok "truncate -s 5000 o/shard-2-of-6.sqlite; sqlite3 o/shard-3-of-6.sqlite 'DELETE FROM pieces'"
    local faults = here.fails("hunch merge o", 1).err
    for _, pattern in ipairs {
      "1/6[^\n]*another run: the seed",
      "2/6[^\n]*damaged",
      "3/6[^\n]*unfinished",
      "5/6[^\n]*missing",
    } do
      assert.matches(pattern, faults)
    end
    assert.is_nil(faults:find "[46]/6" or here.read "o/results.csv")
  end)

  it("take their place from Slurm or MPI", function()
    local array = "SLURM_ARRAY_TASK_ID=0 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=3 SLURM_ARRAY_TASK_COUNT=4"
    local here = with_script()
    for variables, file in pairs {
      [array .. " SLURM_PROCID=0 SLURM_NTASKS=1"] = "1-of-4",
      ["SLURM_ARRAY_TASK_ID=15 SLURM_ARRAY_TASK_MIN=5 SLURM_ARRAY_TASK_STEP=5 SLURM_ARRAY_TASK_COUNT=3"] = "3-of-3",
      ["SLURM_PROCID=1 SLURM_NTASKS=5"] = "2-of-5",
      ["PMI_RANK=5 PMI_SIZE=6"] = "6-of-6",
      ["OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2 SLURM_PROCID=0 SLURM_NTASKS=9"] = "2-of-2",
    } do
      here.ok(("rm -rf o; %s %s o --shard auto && test -e o/shard-%s.sqlite"):format(variables, RUN, file))
    end
    here.fails(RUN .. "o --shard auto", 2, "--shard I/N")
  end)
end)
