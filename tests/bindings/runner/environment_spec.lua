-- The runner in an unkind world: full disks, power cuts, other users and stray shards.
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --out o "

local function with_script()
  return t.folder { ["a.lua"] = t.experiment() }
end

-- File permissions bind root too, once it has given up its capabilities.
local UNPRIVILEGED = t.sh("id -u").out == "0\n" and "setpriv --bounding-set=-all --inh-caps=-all " or ""

local function lacks(text, part)
  assert(not text:find(part, 1, true), text)
end

local function with_cut_off_commit()
  local here = with_script()
  here.ok(RUN .. "&& mv o/results.csv calm.csv && mkdir tmp")
  here.sh [[sqlite3 o/store.sqlite 'PRAGMA cache_size = 1' BEGIN 'UPDATE pieces SET size = 64' \
    'INSERT INTO failures VALUES (1, 1, zeroblob(1000000))' '.system kill -9 $PPID']]
  here.ok "test -s o/store.sqlite-journal"
  return here
end

-- Kills the command just as it would make one of these calls for the nth time.
local function kill(here, calls, nth, command)
  here.sh(("strace -o /dev/null -e inject=%s:signal=KILL:when=%d env %s"):format(calls, nth, command))
end

describe("reading a store", function()
  it("undoes a commit that was cut off, and makes no folder that a kill could leave behind", function()
    local here = with_cut_off_commit()
    here.ok("ASAN_OPTIONS=detect_leaks=0 strace -o trace -e trace=/mkdir " .. RUN .. "--resume")
    here.ok "cmp o/results.csv calm.csv"
    lacks(here.read "trace", ".hunch-")
  end)

  it("does so in a copy if the store is read-only, needs no temporary folder, and leaves nothing behind", function()
    local here = with_cut_off_commit()
    local listing = "ls -A o tmp; cat o/store.sqlite* | cksum"
    local before = here.ok("chmod 444 o/store.sqlite*; " .. listing).out
    for _, folder in ipairs { "nowhere", "tmp" } do
      here.ok(("TMPDIR=%s %s hunch replay o --trial 1 --set sigma=0"):format(folder, UNPRIVILEGED))
    end
    assert.equal(before, here.ok(listing).out)
  end)

  local REPLAY = UNPRIVILEGED .. "hunch replay o --trial 1 --set sigma=0"

  local function copies(here)
    return here.ok("find . -name '.hunch-*' -printf '%h\\n' | sort | xargs").out
  end

  it("removes the copies that a kill left, in either place", function()
    local here = with_cut_off_commit()
    here.ok "chmod 444 o/store.sqlite*"
    kill(here, "/unlink", 1, "TMPDIR=tmp " .. REPLAY)
    kill(here, "/unlink", 1, "TMPDIR=nowhere " .. REPLAY)
    assert.equal("./o ./tmp\n", copies(here))
    here.ok("TMPDIR=tmp " .. REPLAY)
    assert.equal("\n", copies(here))
    kill(here, "/unlink", 1, "TMPDIR=nowhere " .. REPLAY)
    assert.equal("./o\n", copies(here))
    here.ok(RUN .. "--force")
    assert.equal("\n", copies(here))
  end)

  it("leaves a copy that is in use or that it cannot lock, and what a link of such a name leads to", function()
    local here = with_cut_off_commit()
    here.ok "chmod 444 o/store.sqlite*"
    local strace = "ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e inject="
    here.write("stopped.sh", "echo $$ > pid; exec " .. REPLAY)
    here.ok(table.concat({
      "export TMPDIR=tmp",
      strace .. "/unlink:signal=STOP:when=1 sh stopped.sh & :",
      "for i in $(seq 1000); do ls tmp/.hunch-*/store && break; sleep 0.02; done",
      REPLAY .. " && ls tmp/.hunch-*/store; kept=$?",
      "while kill -CONT $(cat pid); do sleep 0.02; done",
      "wait $! && exit $kept",
    }, "; "))
    here.ok("mkdir mine && touch mine/file && ln -s ../mine tmp/.hunch-store-copy-link && TMPDIR=tmp " .. REPLAY)
    assert.equal("file\n", here.ok("ls mine").out)
    here.ok("mkdir tmp/.hunch-store-copy-other && TMPDIR=tmp " .. strace .. "fcntl:error=ENOLCK " .. REPLAY)
    assert.equal("./tmp ./tmp\n", copies(here))
  end)

  it("does not advise --force when there is no room", function()
    local here = with_cut_off_commit()
    here.ok "chmod 444 o/store.sqlite*"
    local full = ("bash -c 'ulimit -f 4; TMPDIR=tmp %s --resume'"):format(UNPRIVILEGED .. RUN)
    lacks(here.fails(full, 1, "in tmp (File too large)", "set TMPDIR").err, "--force")
    assert.equal("", here.ok("find . -name '.hunch-*'").out)
  end)

  it("advises --force for damage alone", function()
    local here = with_script()
    for _, case in ipairs {
      { "truncate -s 9000 o/store.sqlite", "damaged", force = true },
      { "sqlite3 o/store.sqlite 'DROP TABLE pieces'", "damaged", force = true },
      { "sqlite3 o/store.sqlite 'PRAGMA user_version = 99'", "newer hunch" },
      { "chmod 0 o/store.sqlite", "Permission denied" },
      { "mkdir o/store.sqlite-journal", "cannot read o/store.sqlite-journal" },
      { "sqlite3 o/store.sqlite 'DELETE FROM pieces' && chmod 444 o/store.sqlite", "chmod" },
    } do
      here.ok("rm -rf o; " .. RUN .. "&& " .. case[1])
      local message = here.fails(UNPRIVILEGED .. RUN .. "--resume", 1, case[2]).err
      assert.equal(case.force == true, message:find "%-%-force" ~= nil, message)
    end
  end)
end)

describe("the disk", function()
  -- The calls of the main process, one a line, with the paths of their descriptors.
  local function traced(here, command)
    here.ok("ASAN_OPTIONS=detect_leaks=0 strace -o trace -y -e trace=/sync,/rename,/pwrite,/chmod " .. command)
    return here.read "trace"
  end

  it("has each file before its rename, and the new name after it", function()
    local here = with_script()
    local trace = traced(here, RUN)
    local renamed = {}
    for before, from, to, after in trace:gsub("\n", "\n\n"):gmatch '([^\n]*)\n\nrename.-"(.-)".-"(.-)".-\n\n([^\n]*)' do
      assert.matches("^fsync", before)
      t.contains(before, from)
      assert.matches("^fsync%(%d+<.*/o>%)", after)
      table.insert(renamed, to)
    end
    assert.same({ "o/store.sqlite", "o/results.csv", "o/manifest.json", "o/a.lua" }, renamed)
  end)

  it("keeps no half-written file of a run or a merge that was killed, once that is run again", function()
    local here = with_script()
    here.ok(RUN .. "--shard 1/1")
    for _, command in ipairs { "hunch merge o --no-plot", RUN .. "--force" } do
      for nth = 1, 4 do
        kill(here, "/rename", nth, command)
        here.ok("ls o/*.partial && " .. command)
        assert.equal("", here.ok("find o -name '*.partial'").out)
      end
    end
  end)

  it("has the store at the end of a short run or resume", function()
    local here = with_script()
    local function last_call_on_store(flags)
      local trace = "\n" .. traced(here, RUN .. "--shard 1/1 " .. flags)
      return trace:match ".*\n(%w+)%(%d+<[^\n]*%.sqlite>"
    end
    assert.matches("sync$", last_call_on_store "")
    assert.matches("sync$", last_call_on_store "--resume")
    here.ok "sqlite3 o/shard-1-of-1.sqlite 'DELETE FROM pieces'"
    assert.matches("sync$", last_call_on_store "--resume")
  end)

  it("gets the modes that the umask asks for, journals and locks too", function()
    local here = with_script()
    for umask, mode in pairs { ["002"] = "664", ["077"] = "600" } do
      here.ok(("rm -rf o; umask %s; %s --shard 1/1 && hunch merge o --no-plot"):format(umask, RUN))
      assert.equal(mode .. "\n", here.ok("find o -type f -printf '%m\\n' | sort -u").out)
    end
    here.ok("rm -rf o; umask 002; ASAN_OPTIONS=detect_leaks=0 strace -o trace -e trace=/open " .. RUN)
    assert.matches("sqlite%-journal[^\n]*O_CREAT[^\n]*0664", here.read "trace")
  end)
end)

describe("a run", function()
  it("looks for a CPU quota unless it has -j", function()
    local here = with_script()
    local watched = "ASAN_OPTIONS=detect_leaks=0 strace -e trace=/open " .. RUN
    t.contains(here.ok(watched).err, "/proc/self/cgroup")
    lacks(here.ok(watched .. "--force -j 1").err, "/proc/self/cgroup")
  end)

  it("takes rule.json for its own only in a folder of tune", function()
    local here = with_script()
    here.ok("mkdir o && echo mine > o/rule.json && " .. RUN .. "--force && test -e o/rule.json")
    here.ok "seq 40 | sed 's/.*/&,&/; 1i actual,predicted' > log.csv"
    local tune = "hunch tune ski log.csv --buy-cost 9 --max-robustness 3 --no-plot --out o "
    here.fails("find o -type f ! -name rule.json -delete; " .. tune, 1, "already holds results (rule.json)")
    here.ok(tune .. "--force && touch o/rule.json && " .. RUN .. "--force && test ! -e o/rule.json")
  end)
end)

describe("a shard of another count", function()
  it("is refused, and with --force replaces the others", function()
    local here = with_script()
    here.ok(RUN .. "--shard 1/4 && " .. RUN .. "--shard 2/4")
    for _, flags in ipairs { "--shard 1/1", "--shard 1/2 --resume" } do
      here.fails(RUN .. flags, 1, "holds a run in 4 shards", "--shard I/4")
    end
    assert.equal("shard-1-of-4.sqlite\nshard-2-of-4.sqlite\n", here.ok("ls o").out)
    here.ok(RUN .. "--shard 1/2 --force && " .. RUN .. "--shard 2/2 --force && hunch merge o --no-plot")
  end)

  it("is refused while the other runs, even before that has a store and even with --force", function()
    local here = with_script()
    local race = "%s --shard 1/2 --trials 1e14 -j 1 2>/dev/null & until ls o/*.sqlite; do sleep 0.02; done; "
      .. "kill -STOP $!; rm o/*.sqlite; %s --shard 1/3 --force; status=$?; kill -9 $!; wait; exit $status"
    here.fails(race:format(RUN, RUN), 1, "in use by another run (shard-1-of-2.sqlite)")
  end)
end)

describe("a message names only flags that its command has:", function()
  it("merge on a read-only folder", function()
    local here = with_script()
    here.ok(RUN .. "--shard 1/1 && chmod 555 o")
    local result = here.sh(UNPRIVILEGED .. "hunch merge o; status=$?; chmod 755 o; exit $status")
    assert.equal(1, result.status)
    t.contains(result.err, "cannot write to the folder o: Permission denied")
    lacks(result.err, "--")
  end)

  it("a command that cannot resume, on a folder with a store", function()
    local here = with_script()
    here.write("log.csv", "actual,predicted\n3,4\n9,7\n")
    here.ok(RUN)
    here.fails(RUN, 1, "--resume")
    lacks(here.fails("hunch eval ski log.csv --buy-cost 5 --out o", 1, "--force").err, "--resume")
    lacks(here.fails(RUN .. "--exact", 1, "--force").err, "--resume")
  end)
end)

describe("the runner", function()
  it("gives a Lua module in C all of Lua's functions", function()
    local here = t.folder { ["a.lua"] = 'print(require("lfs").attributes("a.lua", "mode"))' }
    assert.equal("file\n", here.ok("hunch run a.lua").out)
  end)
end)
