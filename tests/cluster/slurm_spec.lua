-- hunch-slurm and the static runner on a real Slurm, which with_slurm.sh provides.
local t = require "support.helpers"

-- While the file `slow` exists, a job's first attempt needs minutes. While `broken` exists, one cell fails.
local SCRIPT = t.experiment {
  top = [[
    local function exists(name)
      local file <close> = io.open(name)
      return file ~= nil
    end
    local calls = 0
    local function dawdle(sigma)
      calls = calls + 1
      if calls % 1024 == 1 and os.getenv "SLURM_JOB_ID" then
        assert(not (sigma == 50 and exists "broken"), "the cell is broken")
        if exists "slow" and not os.getenv "SLURM_RESTART_COUNT" then
          os.execute "sleep 0.5"
        end
      end
    end]],
  keys = [[params = { label = "none" }, sweep = { sigma = { 0, 50 } }, trials = 400000,]],
  predicted = "function(x, rng) dawdle(p.sigma) return x + rng:normal(0, p.sigma) end",
}
local SUBMIT = t.quote(t.build .. "/static/hunch-slurm")

local function new_sweep()
  local here = t.folder { ["a.lua"] = SCRIPT }
  function here.submit(run_options, sbatch_options)
    return ("%s a.lua o --no-plot %s -- --array=1-2 %s"):format(SUBMIT, run_options, sbatch_options or "")
  end
  function here.await(condition)
    local loop = "for i in $(seq 400); do %s && exit; sleep 0.5; done; squeue; tail o/slurm/*.log; exit 1"
    here.ok(loop:format(condition))
  end
  function here.await_empty_queue() here.await '[ -z "$(squeue -h)" ]' end
  function here.has_bytes_of_single_run(options)
    here.ok(("hunch run a.lua --out whole --force --no-plot %s"):format(options or ""))
    assert.equal(here.read "whole/results.csv", here.read "o/results.csv")
  end
  function here.queue() return here.ok("squeue -h -r -o '%F %K' | sort").out end
  return here
end

describe("hunch-slurm", function()
  after_each(function() t.sh "scancel --me" end)

  it("goes through a time limit to the bytes of a single run", function()
    local here = new_sweep()
    here.write("slow", "")
    here.ok(here.submit("", "--time=1"))
    here.await_empty_queue()
    for shard = 1, 2 do
      local log = here.read(("o/slurm/shard-%d.log"):format(shard))
      assert.matches("is requeued.*the finished work is saved.*is done", log)
    end
    here.has_bytes_of_single_run()
  end)

  it("keeps paths and options as text", function()
    for _, name in ipairs { [[a %j %% $HOME $(touch hit) `touch hit` "q" 's * é]], [[back\slash %j]] } do
      local here = t.folder()
      local word = t.quote(name)
      here.ok("mkdir " .. word)
      here.write(name .. "/" .. name .. ".lua", SCRIPT)
      local options = ("%s.lua --no-plot --trials 3000 --set label=%s"):format(word, t.quote(name .. "\nline"))
      here.ok(("cd %s && hunch run %s --out whole"):format(word, options))
      local submit = "cd %s && %s %s -- --wait --array=1-2 --export=NONE --comment %s"
      local said = here.ok(submit:format(word, SUBMIT, options:gsub(" %-%-no%-plot", " o%0"), word)).err
      assert.equal(here.read(name .. "/whole/manifest.json"), here.read(name .. "/o/manifest.json"))
      assert.equal(here.read(name .. "/whole/results.csv"), here.read(name .. "/o/results.csv"))
      t.contains(here.ok(("cat %s/o/slurm/shard*.log"):format(word)).out, "shard 2/2 is done")
      for job in said:gmatch "job (%d+)" do
        t.contains(here.ok("scontrol show job " .. job).out, "Comment=" .. name)
      end
      assert.equal("", here.ok("find . -name hit").out)
    end
  end)

  it("given again, keeps the jobs in the queue and submits only those that are gone", function()
    local here = new_sweep()
    local array = here.ok(here.submit("", "--hold --job-name=mine")).err:match "job (%d+)"
    local before = here.queue()
    here.fails("SQUEUE_STATES=running " .. here.submit "", 0, "in the queue already")
    here.fails(here.submit "--seed 2", 1, "from another command", "scancel")
    assert.equal(before, here.queue())

    here.ok(("scancel %s_2"):format(array))
    here.ok(here.submit "")
    here.await "grep -qs 'is done' o/slurm/shard-2.log"
    t.contains(here.queue(), array .. " 1\n")
    assert.is_nil(here.read "o/slurm/merge.log")
    here.ok("scontrol release " .. array)
    here.await_empty_queue()
    here.has_bytes_of_single_run()
  end)

  it("leaves no merge waiting for a cancelled array, and then continues it", function()
    local here = new_sweep()
    here.write("slow", "")
    local array = here.ok(here.submit "").err:match "job (%d+)"
    here.await "hunch merge o --partial --no-plot | grep -q share_done"
    here.ok("scancel " .. array)
    here.await_empty_queue()
    assert.matches("unfinished.*same hunch%-slurm command again", here.read "o/slurm/merge.log")
    here.ok("rm slow && " .. here.submit("", "--wait"))
    here.has_bytes_of_single_run()
  end)

  it("can be given again while an earlier one still waits, and both see the merge", function()
    local here = new_sweep()
    here.ok(("(%s; echo $? >status) >first 2>&1 &"):format(here.submit("", "--wait --begin=now+10")))
    here.await "grep -q waiting first"
    t.contains(here.fails(here.submit("", "--wait"), 0, "in the queue already").out, "results are in")
    here.await "[ -s status ]"
    assert.equal("0\n", here.read "status")
    here.has_bytes_of_single_run()
  end)

  it("continues at once after scancel, while the jobs are still ending", function()
    local here = new_sweep()
    here.write("slow", "")
    here.ok(here.submit "")
    here.await "[ -e o/shard-1-of-2.sqlite ]"
    here.ok("scancel --me && rm slow && " .. here.submit("", "--wait"))
    here.has_bytes_of_single_run()
  end)

  it("reports a failed cell, and tries it again", function()
    local here = new_sweep()
    here.write("broken", "")
    t.contains(here.fails(here.submit("", "--wait"), 1).out, "the cell is broken")
    here.ok("rm broken && " .. here.submit("", "--wait"))
    here.has_bytes_of_single_run()
  end)

  it("adds values to a finished sweep", function()
    local here = new_sweep()
    here.ok(here.submit("", "--wait"))
    here.ok(here.submit("--set sigma=0,25,50", "--wait"))
    here.has_bytes_of_single_run "--set sigma=0,25,50"
  end)

  it("mixes no work of a script that changed in the queue, and starts over with --force", function()
    local here = new_sweep()
    local array = here.ok(here.submit("", "--begin=now+3600")).err:match "job (%d+)"
    here.write("a.lua", (SCRIPT:gsub("buy_cost = 100", "buy_cost = 50")))
    here.fails(here.submit "", 1, "a.lua has changed", "--force")
    here.ok(("scontrol update job %s_1 StartTime=now"):format(array))
    here.await "grep -qs 'a.lua has changed' o/slurm/shard-1.log"
    assert.is_nil(here.read "o/shard-1-of-2.sqlite")

    here.ok(here.submit("--force", "--wait --array=1-3%2"))
    assert.equal("", here.queue())
    here.has_bytes_of_single_run()
  end)

  it("can be given again after sbatch refused an option", function()
    local here = new_sweep()
    here.fails(here.submit("", "--partition=none"), 1, "invalid partition", "refused")
    here.ok(here.submit("", "--wait --cpus-per-task=2"))
    here.has_bytes_of_single_run()
  end)
end)
