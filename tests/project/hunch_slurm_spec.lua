-- hunch-slurm with stand-ins for Slurm's commands. tests/cluster/slurm_spec.lua has it on the real ones.
local t = require "support.helpers"

local LOGS_ITS_CALL = '#!/bin/sh\n{ basename "$0"; printf "<%s>" "$@"; echo; } | paste -s -d " " >>calls'

local function new_sweep(parts)
  local here = t.folder {
    ["a.lua"] = t.experiment(parts),
    sbatch = LOGS_ITS_CALL,
    scancel = LOGS_ITS_CALL .. "; grep -v merge.sh queue >rest; mv rest queue",
    scontrol = LOGS_ITS_CALL,
    squeue = "#!/bin/sh\ncat queue",
    queue = "",
  }
  here.ok "mkdir bin && chmod +x s* && mv s* bin"
  here.real = here.ok("pwd -P").out:match "[^\n]+"
  return here
end

local function submit(words) return "PATH=$PWD/bin:$PATH hunch-slurm " .. words end

local function shard_job(shard, folder)
  return ("PATH=$PWD/bin:$PATH SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=%d bash %s/slurm/shard.sh"):format(
    shard,
    t.quote(folder or "o")
  )
end

describe("hunch-slurm", function()
  it("writes jobs that give the bytes of a single run, and keeps the user's words as text", function()
    local here = new_sweep { top = "assert(arg[1] == '-x')" }
    local folder = [[o %j $(touch hit) "it's"]]
    local arguments = "--seed 5 -- -x " .. t.quote(folder .. "\r\n#SBATCH\n")
    here.ok(submit(("a.lua %s --format csv %s -- -a 0-1%%1 -J %s"):format(t.quote(folder), arguments, t.quote(folder))))
    t.contains(here.read "calls", ("<-J><%s><--array=1-2%%1>"):format(folder))
    t.contains(here.read "calls", [[/o %%j $(touch hit) "it's"/slurm/shard-%a.log>]])
    here.ok(shard_job(1, folder) .. " && " .. shard_job(2, folder))
    local merged = here.ok(("bash %s/slurm/merge.sh"):format(t.quote(folder))).out
    assert.equal(here.ok("hunch run a.lua --out whole --format csv " .. arguments).out, merged)
    assert.equal(here.read "whole/manifest.json", here.read(folder .. "/manifest.json"))
    assert.is_nil(here.read "hit")
  end)

  it("submits nothing for a bad command", function()
    local here = new_sweep()
    here.write("plain.lua", "print 'no experiment'")
    here.fails(submit "a.lua", 2, "Usage")
    here.fails(submit "a.lua o --time=5", 2, "unknown option")
    here.fails(submit "a.lua o --out p", 2, "--out cannot be used")
    here.fails(submit "a.lua o --exact", 2, "--exact")
    here.fails(submit "a.lua o -- --array=1,3", 2, "1-N")
    here.fails(submit "a.lua o -- --array=3-1", 2, "1 to 999999")
    here.fails(submit "a.lua o -- -M other", 2, "SLURM_CLUSTERS")
    here.fails(submit "missing.lua o", 1, "missing.lua")
    here.fails(submit "plain.lua o", 1, "no experiment")
    here.fails("hunch run a.lua --out used --no-plot && " .. submit "a.lua used", 1, "already holds results")
    assert.is_nil(here.read "calls")
  end)

  it("refuses a run that does not fit the shards, before it submits and before a shard begins", function()
    local here = new_sweep { top = "require 'part'" }
    here.write("part.lua", "return 1")
    here.ok(submit "a.lua o -- -a 1-2" .. " && " .. shard_job(1) .. " && rm calls")
    here.fails(submit "a.lua o --seed 9 -- -a 1-2", 1, "cannot resume " .. here.real .. "/o: the seed")
    here.fails(submit "a.lua o", 1, "--array=1-2")
    here.write("part.lua", "return 2")
    here.fails(submit "a.lua o -- -a 1-2", 1, "module part has changed")
    here.fails(shard_job(2), 1, "module part has changed")
    assert.is_nil(here.read "calls" or here.read "o/shard-2-of-2.sqlite")
    here.ok(submit "a.lua o --force")
    assert.equal("slurm\n", here.ok("ls o").out)
  end)

  it("does not pass off the results of an earlier command as this one's", function()
    local here = new_sweep()
    here.ok("hunch run a.lua --out o --shard 1/1 && " .. submit "a.lua o --seed 9 -- -a 1-1")
    here.fails(shard_job(1), 1, "the seed was 1")
    here.fails("bash o/slurm/merge.sh", 1, "failed or were stopped: 1.")
  end)

  it("fails with --wait if the merge never ran", function()
    new_sweep().fails(submit "a.lua o -- --wait", 1, "the merge was cancelled or killed")
  end)

  it("submits only the shards that are not in the queue, and a new merge after them all", function()
    local here = new_sweep()
    here.ok(submit "a.lua o -- -a 1-3" .. " && rm calls")
    local queue = "7 2 RUNNING @/o/slurm/shard.sh\n8 N/A PENDING @/o/slurm/merge.sh\n9 1 RUNNING @/p/slurm/shard.sh\n"
    here.write("queue", (queue:gsub("@", here.real)))
    here.ok(submit "a.lua o -- -a 1-3")
    assert.matches(
      "^scancel <8>\nsbatch [^\n]*<%-%-array=1,3>[^\n]*\nsbatch [^\n]*<%-%-dependency=afterany:7>[^\n]*merge.sh>\n$",
      here.read "calls"
    )
  end)

  it("submits nothing while it cannot see the queue, or while another is at work", function()
    local here = new_sweep()
    here.fails("mkdir -p o/slurm && flock o/slurm/.lock env " .. submit "a.lua o", 1, "another hunch-slurm")
    here.fails("rm queue && " .. submit "a.lua o", 1, "squeue failed")
    assert.is_nil(here.read "calls")
  end)

  it("requeues its own task at a time limit, until three in a row have saved nothing", function()
    -- The first trial gives the job's shell Slurm's warning, and stops the run once that has been handled.
    local here = new_sweep {
      keys = "trials = 3000,",
      predicted = [[function()
        os.execute 'kill -USR1 $JOB; until [ "$(cat o/slurm/stalls-1)" = $STALLS ]; do sleep 0.1; done'
        os.execute 'pkill -TERM -P $JOB; sleep 1'
      end]],
    }
    here.ok(submit "a.lua o -- -a 1-1" .. " && rm calls")
    local function attempt(stalls)
      local job = "exec env JOB=$$ " .. shard_job(1):gsub("$PATH", '"%0"')
      return ("STALLS=%d timeout 60 sh -c %s"):format(stalls, t.quote(job))
    end
    for stalls = 0, 2 do -- the first attempt makes the store
      here.fails(attempt(stalls), 143, "is requeued", "work is saved")
    end
    here.fails(attempt(3), 143, "is not requeued", "longer --time")
    assert.equal(("scontrol <requeue><7_1>\n"):rep(3), here.read "calls")
  end)
end)
