-- The variables here follow Slurm's manual; no Slurm is run.
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --trials 10 --out o --shard auto"
local BATCH = "ENVIRONMENT=BATCH SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_GTIDS=0 "
local ARRAY = BATCH .. "SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=3 SLURM_ARRAY_TASK_COUNT=3 "
local STEP = "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_NTASKS=4 "
local ONE_NODE = STEP .. "SLURM_STEP_TASKS_PER_NODE=4 "
local FOUR_NODES = STEP .. "SLURM_STEP_TASKS_PER_NODE='1(x4)' "

describe("--shard auto", function()
  local here = t.folder {
    ["a.lua"] = t.experiment(),
    ["task.sh"] = 'export SLURM_TASK_PID=$$; env "$@"; exit $?',
    ["daemon.sh"] = 'sh task.sh "$@"; exit $?',
  }

  local function shard(command)
    return here.ok("rm -rf o; " .. command).err:match "shard (%d+/%d+) is done"
  end

  local function refused(command, ...)
    here.fails("rm -rf o; " .. command, 2, "--shard", ...)
    here.ok "test ! -e o"
  end

  -- Runs a command as the task of a daemon with Slurm's title.
  local function in_step(step, command)
    return ([[bash -c 'exec -a "slurmstepd: [9.%s]" bash daemon.sh "$@"' - %s]]):format(step, command)
  end

  it("refuses in a batch script or salloc's shell, which run once", function()
    refused(BATCH .. "SLURM_NTASKS=4 " .. RUN, "put srun before hunch")
    refused(BATCH .. ONE_NODE .. RUN, "put srun before hunch")
    refused("SLURM_JOB_ID=9 SLURM_NTASKS=4 " .. RUN, "put srun before hunch")
    refused(STEP .. "SLURM_PROCID=0 SLURM_STEP_ID=4294967290 " .. RUN, "put srun before hunch")
    assert.equal("1/1", shard(BATCH .. "SLURM_NTASKS=1 " .. RUN))
  end)

  it("refuses in the shell of srun --pty", function()
    local result = here.sh(STEP .. "SLURM_PROCID=0 SLURM_PTY_PORT=1 script -qec " .. t.quote(RUN) .. " /dev/null")
    t.contains(result.out, "other 3 tasks do not run hunch")
    assert.equal("1/4", shard(STEP .. "SLURM_PROCID=0 SLURM_PTY_PORT=1 " .. RUN))
  end)

  it("follows srun, alone, in a batch job and in an array", function()
    assert.equal("1/4", shard(FOUR_NODES .. "SLURM_PROCID=0 SLURM_GTIDS=0 " .. RUN))
    assert.equal("1/4", shard(BATCH .. ONE_NODE .. "SLURM_GTIDS=0,1,2,3 " .. RUN))
    assert.equal("5/12", shard(ARRAY .. ONE_NODE .. "SLURM_GTIDS=0,1,2,3 " .. RUN))
    assert.equal("8/12", shard(ARRAY .. FOUR_NODES .. "SLURM_PROCID=3 SLURM_GTIDS=3 " .. RUN))
    assert.equal("5/12", shard(ARRAY .. FOUR_NODES .. in_step("0", RUN)))
  end)

  it("passes over what an array inherited from its submitter", function()
    assert.equal("2/3", shard(ARRAY .. "SLURM_NTASKS=4 " .. RUN))
    assert.equal("2/3", shard(ARRAY .. "SLURM_STEP_NUM_TASKS=4 " .. RUN))
    assert.equal("2/3", shard(ARRAY .. STEP .. "SLURM_NTASKS=1 " .. RUN))
    assert.equal("2/3", shard(ARRAY .. ONE_NODE .. RUN))
    assert.equal("2/3", shard(ARRAY .. ONE_NODE .. "PMI_RANK=2 PMI_SIZE=4 " .. RUN))
    assert.equal("2/3", shard(ARRAY .. FOUR_NODES .. in_step("batch", RUN)))
  end)

  it("tells an mpirun in the job from one that submitted it", function()
    local ranks = "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2 "
    assert.equal("4/6", shard(ARRAY .. in_step("batch", ranks .. RUN)))
    assert.equal("2/3", shard(ARRAY .. ranks .. in_step("batch", RUN)))
  end)

  it("refuses where it cannot tell", function()
    refused(ARRAY .. FOUR_NODES .. RUN, "cannot tell", "give --shard I/N")
    refused(ARRAY .. "SLURM_ARRAY_TASK_MAX=7 " .. RUN, "gaps")
    refused("SLURM_ARRAY_TASK_ID=2 " .. RUN, "how many tasks")
    refused("PMI_RANK=4 PMI_SIZE=4 " .. RUN, "share 5 of 4")
  end)
end)
