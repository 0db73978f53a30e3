-- The share of a run that --shard asks for.
local console = require "runner.output.console"
local launcher_shard = require "runner.args.launcher"
local limits = require "lib.base.limits"

---@param shard Shard
---@return boolean
local function is_valid(shard)
  return 1 <= shard.index and shard.index <= shard.count and shard.count <= limits.shards
end

---@param text? string # I/N or auto
---@return Shard?
return function(text)
  if not text then
    return nil
  elseif text == "auto" then
    local shard = launcher_shard()
    if not is_valid(shard) then
      local pattern = "--shard auto found share %d of %d; give --shard I/N with 1 <= I <= N <= %d"
      console.misuse(pattern, shard.index, shard.count, limits.shards)
    end
    return shard
  end
  local index, count = text:match "^(%d+)/(%d+)$"
  local shard = index and { index = tonumber(index), count = tonumber(count) }
  if not (shard and is_valid(shard)) then
    console.misuse("--shard takes auto, or I/N with 1 <= I <= N <= %d; got '%s'", limits.shards, text)
  end
  return shard
end
