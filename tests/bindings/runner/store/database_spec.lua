-- A store that other SQLite clients use while hunch does.
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot -j 1 --out "
local COUNT = "SELECT total(size) FROM pieces"

-- Each sync is slow, as on a busy machine, so a client meets many a journal that is in use.
local BUSY_RUN = "ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e inject=fsync,fdatasync:delay_enter=100000 " .. RUN

-- While the file `slow` exists, each block takes 50 ms longer. That changes no result.
local SLOW = [[hunch.vectorized(function(x, rng)
  if os.rename("slow", "slow") then os.execute "sleep 0.05" end
  return x + rng:normal(0, p.sigma, #x)
end)]]

local function with_script()
  local here = t.folder {
    ["a.lua"] = t.experiment { keys = "sweep = { sigma = { 0, 50 } }, trials = 400000,", predicted = SLOW },
    -- hold SQL: starts a client that keeps the lock of that statement until `release`, or the end of the shell.
    ["tools.sh"] = [[
      await() { until [ -s "$1" ]; do sleep 0.02; done; }
      hold() {
        mkfifo orders
        sqlite3 -cmd '.timeout 9000' o/store.sqlite <orders >/dev/null &
        exec 7>orders
        printf '%s\n' "$1" '.system echo yes > held' >&7
        await held
      }
      release() { echo .quit >&7; }
    ]],
  }
  here.ok(RUN .. "calm && touch slow")
  return here
end

local function started(commands)
  return (". ./tools.sh; %s o & run=$!; await o/store.sqlite; %s"):format(RUN, commands)
end

local function is_whole(here)
  assert.equal("ok\n", here.ok("sqlite3 o/store.sqlite 'PRAGMA integrity_check'").out)
  here.ok "cmp o/results.csv calm/results.csv && rm o/results.csv"
  here.ok "hunch merge o --no-plot && cmp o/results.csv calm/results.csv"
end

describe("a run", function()
  it("comes through a client that reads in a loop, which sees no fault but a lock", function()
    local here = with_script()
    local loop = "for i in $(seq 150); do sqlite3 o/store.sqlite '%s' >>seen 2>>faults; sleep 0.02; done"
    here.ok((". ./tools.sh; %s o & await o/store.sqlite; %s; rm slow; wait $!"):format(BUSY_RUN, loop:format(COUNT)))
    t.contains(here.read "faults", "database is locked")
    assert.equal("", here.sh("grep -v locked faults").out)
    assert.is_true(tonumber(here.read("seen"):match "(%S+)\n$") > 0)
    is_whole(here)
  end)

  it("waits for a short read, and keeps its file", function()
    local here = with_script()
    local same_file = "test $(ls -i o/store.sqlite | cut -d' ' -f1) = $before"
    local commands = "before=$(ls -i o/store.sqlite | cut -d' ' -f1); hold 'BEGIN; %s;'; rm slow; sleep 1; release; "
    here.ok(started(commands:format(COUNT) .. "wait $run && " .. same_file))
    is_whole(here)
  end)

  for _, statement in ipairs { "BEGIN; " .. COUNT, "BEGIN EXCLUSIVE" } do
    it("ends with all its work saved, though a client never ends its " .. statement, function()
      local here = with_script()
      t.contains(here.ok(started(("hold '%s;'; rm slow; wait $run"):format(statement))).err, "is now a new file")
      is_whole(here)
    end)
  end

  it("saves its work during such a read, and when a signal comes", function()
    for signal, delay in pairs { KILL = "until grep -q 'new file' log; do sleep 0.1; done", TERM = "sleep 0.5" } do
      local here = with_script()
      local commands = ("hold 'BEGIN; %s;'; %s; kill -%s $run; wait $run"):format(COUNT, delay, signal)
      here.sh("exec 2>log; " .. started(commands))
      assert.is_true(tonumber(here.ok(("sqlite3 o/store.sqlite '%s'"):format(COUNT)).out) > 0)
      here.ok("rm slow; " .. RUN .. "o --resume")
      is_whole(here)
    end
  end)

  it("comes through a client that has the store of an earlier run open, and takes the journal for its own", function()
    local here = with_script()
    local poll = ("for i in $(seq 100); do echo '%s;' >&7; sleep 0.02; done"):format(COUNT)
    here.ok "cp -r calm o"
    here.ok((". ./tools.sh; hold '%s;'; %s o --force & %s; rm slow; wait $!"):format(COUNT, BUSY_RUN, poll))
    is_whole(here)
  end)

  it("is not kept from starting by the empty file of a client that came too early", function()
    local here = with_script()
    for _, flag in ipairs { "", "--resume" } do
      here.sh(("rm -rf slow o; mkdir o; sqlite3 o/store.sqlite '%s'"):format(COUNT))
      here.ok("test -e o/store.sqlite && " .. RUN .. "o " .. flag)
      is_whole(here)
    end
  end)
end)

describe("a command that reads a store", function()
  it("waits for a client that writes, says so, and can be stopped", function()
    local here = with_script()
    local merge = "hunch merge o --no-plot 2>log >/dev/null & await log; "
    here.ok "cp -r calm o"
    here.fails(". ./tools.sh; hold 'BEGIN EXCLUSIVE;'; " .. merge .. "kill $!; wait $!", 143)
    t.contains(here.read "log", "waiting for another program")
    here.ok "rm orders held"
    here.ok ". ./tools.sh; hold 'BEGIN EXCLUSIVE;'; hunch merge o --no-plot & sleep 0.5; release; wait $!"
  end)
end)

describe("on a file system without locks", function()
  for _, code in ipairs { "ENOLCK", "ENOSYS" } do
    local lockless = ("ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e inject=fcntl:error=%s "):format(code)

    it("a run saves and resumes: " .. code, function()
      local here = with_script()
      here.ok "rm slow"
      assert.is_nil(here.ok(lockless .. RUN .. "o").err:find "locked")
      here.ok("sqlite3 o/store.sqlite 'DELETE FROM pieces WHERE cell = 2' && " .. lockless .. RUN .. "o --resume")
      is_whole(here)
    end)

    it("hunch does not undo a commit that may be under way: " .. code, function()
      local here = with_script()
      local commit = "PRAGMA cache_size = 1; BEGIN; INSERT INTO failures VALUES (1, 1, zeroblob(1000000));"
      local replay = lockless .. "hunch replay o --trial 1 --set sigma=0"
      here.ok(("cp -r calm o; . ./tools.sh; hold '%s'; %s && test -s o/store.sqlite-journal"):format(commit, replay))
    end)
  end
end)
