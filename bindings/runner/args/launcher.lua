-- --shard auto: this process's place among those that Slurm or MPI started.
-- A variable alone does not show that the other processes exist. sbatch gives its one script a rank and a number of
-- tasks, and a job inherits the variables of whatever submitted it. Where that leaves a doubt, this refuses.
local console = require "runner.output.console"
local files = require "lib.base.files"
local native = require "native"

local STDIN = 0
local FIRST_SPECIAL_STEP = 0xFFFFFFF0 -- Slurm's numbers for a batch script, salloc's shell and the like start here
local MPI_VARIABLES = {
  { rank = "OMPI_COMM_WORLD_RANK", size = "OMPI_COMM_WORLD_SIZE" },
  { rank = "PMI_RANK", size = "PMI_SIZE" },
}

---@param name string
---@return integer?
local function variable(name)
  local digits = (os.getenv(name) or ""):match "^%-?%d+$"
  return digits and math.tointeger(tonumber(digits))
end

---@param pid? integer|string
---@param name string
---@return string? # that file of the process, if it can be seen
local function process_file(pid, name)
  return pid and files.read(("/proc/%s/%s"):format(pid, name))
end

---@param cause string
local function refuse(cause)
  console.misuse("--shard auto: %s; give --shard I/N", cause)
end

---@return Shard?
local function array_task()
  local task = variable "SLURM_ARRAY_TASK_ID"
  if not task then
    return nil
  end
  local count = variable "SLURM_ARRAY_TASK_COUNT"
  local first = variable "SLURM_ARRAY_TASK_MIN" or 1
  local last = variable "SLURM_ARRAY_TASK_MAX"
  local stride = math.max(variable "SLURM_ARRAY_TASK_STEP" or 1, 1)
  if not count then
    refuse "Slurm does not say how many tasks the job array has"
  elseif (task - first) % stride ~= 0 or (last and (last - first) // stride + 1 ~= count) then
    console.misuse "--shard auto: the job array has gaps; give --shard $SLURM_ARRAY_TASK_ID/N instead"
  end
  return { index = (task - first) // stride + 1, count = count }
end

---@return string? # the step that this process is really in, such as "0" or "batch", if the system shows it
local function observed_step()
  local status = process_file(variable "SLURM_TASK_PID", "status") or ""
  local daemon = process_file(status:match "\nPPid:%s*(%d+)", "cmdline") or ""
  local groups = process_file("self", "cgroup") or ""
  return daemon:match "^slurmstepd: %[%d+%.(%w+)" or groups:match "/step_(%w+)"
end

---@return boolean # whether the step's variables say that each of its nodes has several tasks
local function has_no_lone_task()
  local layout = os.getenv "SLURM_STEP_TASKS_PER_NODE" -- such as 4(x2),1
  return layout ~= nil and not (("," .. layout):find ",1%f[%D]")
end

---Slurm sets SLURM_PROCID, SLURM_GTIDS and SLURM_TASK_PID anew for a batch script, but not SLURM_STEP_*.
---@param rank integer
---@param size integer
---@return "own"|"inherited"|"unknown" # whose the step's variables are
local function step_origin(rank, size)
  local in_array = variable "SLURM_ARRAY_TASK_ID" ~= nil
  local step = variable "SLURM_STEP_ID" or variable "SLURM_STEPID"
  local local_ranks = os.getenv "SLURM_GTIDS" or ""
  local observed = observed_step()
  if rank > 0 then
    return "own" -- a batch script's rank is 0
  elseif observed then
    return observed:find "^%d+$" and "own" or "inherited"
  elseif step and (step < 0 or step >= FIRST_SPECIAL_STEP) then
    return "inherited"
  elseif not in_array and os.getenv "ENVIRONMENT" ~= "BATCH" then
    return "own" -- there is no batch job that could have inherited them
  elseif local_ranks:find "," then
    return "own"
  elseif not step or (variable "SLURM_NTASKS" or size) ~= size then
    return "inherited" -- srun sets both of these
  elseif local_ranks == "0" and has_no_lone_task() then
    return "inherited"
  end
  return "unknown"
end

---@return Shard? # nil unless srun started this process
local function srun_task()
  local rank = variable "SLURM_PROCID"
  local size = variable "SLURM_STEP_NUM_TASKS"
  if not rank then
    return nil
  elseif not size then
    local tasks = variable "SLURM_NTASKS"
    if tasks and (rank > 0 or tasks == 1) then
      return { index = rank + 1, count = tasks }
    end
    return nil
  elseif size > 1 then
    local origin = step_origin(rank, size)
    if origin == "inherited" then
      return nil
    elseif origin == "unknown" then
      refuse(("cannot tell whether srun started %d tasks, or this job inherited SLURM_STEP_NUM_TASKS"):format(size))
    elseif os.getenv "SLURM_PTY_PORT" and native.isatty(STDIN) then
      refuse(("this is a shell of srun --pty, so its other %d tasks do not run hunch"):format(size - 1))
    end
  end
  return { index = rank + 1, count = size }
end

---@param names { rank: string, size: string }
---@return boolean # whether these come from Slurm or from the job's submitter, and so from no mpirun in the job
local function came_with_task(names)
  local initial = process_file(variable "SLURM_TASK_PID", "environ")
  if not initial then
    -- srun --mpi=pmi2 sets them too, so they are as doubtful as its others.
    return names.rank == "PMI_RANK" and variable(names.size) == variable "SLURM_STEP_NUM_TASKS" and not srun_task()
  end
  for _, name in pairs(names) do
    if not ("\0" .. initial):find(("\0%s=%s\0"):format(name, os.getenv(name)), 1, true) then
      return false
    end
  end
  return true
end

---@return Shard? # nil unless mpirun started this process
local function mpi_rank()
  for _, names in ipairs(MPI_VARIABLES) do
    local rank, size = variable(names.rank), variable(names.size)
    if rank and size and not came_with_task(names) then
      return { index = rank + 1, count = size }
    end
  end
end

---The ranks of mpirun or srun divide the share of their array task, if there is one.
---@return Shard
return function()
  local task = array_task()
  local rank = mpi_rank() or srun_task()
  if task and rank then
    return { index = (task.index - 1) * rank.count + rank.index, count = task.count * rank.count }
  elseif task or rank then
    return task or rank
  elseif os.getenv "SLURM_JOB_ID" or os.getenv "SLURM_NTASKS" then
    console.misuse(
      "--shard auto: srun did not start hunch, so no other task of this Slurm job runs it; "
        .. "put srun before hunch, use a job array, or give --shard I/N"
    )
  end
  console.misuse "--shard auto found no Slurm job array, srun or mpirun; give --shard I/N"
end
