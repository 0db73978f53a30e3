-- The share of a run that --shard asks for.
local console = require "runner.console"
local limits = require "lib.base.limits"
local words = require "runner.words"

---@param name string
---@return integer?
local function environment(name)
  return math.tointeger(words.number(os.getenv(name) or "") or 0.5)
end

---The ranks of mpirun or srun divide the share of their array task, if there is one.
---@return Shard
local function automatic_shard()
  local shard, task, tasks = nil, environment "SLURM_ARRAY_TASK_ID", environment "SLURM_ARRAY_TASK_COUNT"
  if task and tasks then
    local step = math.max(environment "SLURM_ARRAY_TASK_STEP" or 1, 1)
    local first, last = environment "SLURM_ARRAY_TASK_MIN" or 1, environment "SLURM_ARRAY_TASK_MAX"
    if last and (last - first) // step + 1 ~= tasks then
      console.misuse "--shard auto: the job array has gaps; give --shard $SLURM_ARRAY_TASK_ID/N instead"
    end
    shard = { index = (task - first) // step + 1, count = tasks }
  end
  for _, names in ipairs {
    { "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE" },
    { "PMI_RANK", "PMI_SIZE" },
    { "SLURM_PROCID", "SLURM_STEP_NUM_TASKS" },
    not shard and { "SLURM_PROCID", "SLURM_NTASKS" } or nil,
  } do
    local rank, ranks = environment(names[1]), environment(names[2])
    if rank and ranks then
      shard = shard or { index = 1, count = 1 }
      return { index = (shard.index - 1) * ranks + rank + 1, count = shard.count * ranks }
    end
  end
  return shard or console.misuse "--shard auto found no Slurm job array, srun or mpirun; give --shard I/N"
end

---@param text? string
---@return Shard?
return function(text)
  if not text then
    return nil
  end
  local index, count = text:match "^(%d+)/(%d+)$"
  local shard = text == "auto" and automatic_shard() or { index = tonumber(index or 0), count = tonumber(count or 0) }
  if not (shard.index >= 1 and shard.index <= shard.count and shard.count <= limits.shards) then
    console.misuse("--shard takes auto, or I/N with 1 <= I <= N <= %d; got '%s'", limits.shards, text)
  end
  return shard
end
