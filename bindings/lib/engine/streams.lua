-- The random streams of a block. Each depends on the seed, the block and its purpose alone.
-- Where a scenario goes through fixed rows, this also remarks who really draws, since repeats may add nothing.
local batches = require "lib.model.batch"
local native = require "native"

---@class Streams
---@field seed integer
---@field batch Batch
---@field rng hunch.Rng
---@field scripted boolean # the user's code runs, and may call math.random
---@field watched boolean
---@field user? integer|"instance" # who has the stream now, if that is watched
---@field position? integer # where that stream started
local Streams = { ACTUAL = native.purpose "actual", NOISE = native.purpose "noise" }
Streams.__index = Streams

---@param scenario Scenario
---@param seed integer
---@param batch Batch
---@return Streams
function Streams.new(scenario, seed, batch)
  local self = {
    seed = seed,
    batch = batch,
    rng = native.rng(0),
    scripted = scenario.scripted,
    watched = (scenario.rows or 1) > 1 or (scenario.all_fixed and scenario.scripted),
  }
  return setmetatable(self, Streams)
end

---@param seed integer
---@return boolean # whether math.random was called since it was given this seed
local function lua_has_drawn(seed)
  local coming = math.random(0)
  math.randomseed(seed)
  return math.random(0) ~= coming
end

---Ends the stream that is in use.
function Streams:finish()
  if not self.user then
    return
  end
  batches.remark(self.batch, "watched", 1)
  if native.position(self.rng) ~= self.position or (self.scripted and lua_has_drawn(self.position)) then
    batches.remark(self.batch, "drew:" .. self.user, 1)
  end
  self.user = nil
end

---Starts a stream of the batch's block, and math.random with it.
---@param purpose integer
---@param user? integer|"instance" # an algorithm, or a generator; nil if its draws change nothing
---@return hunch.Rng
function Streams:start(purpose, user)
  if self.watched then
    self:finish()
    self.user = user
  end
  self.position = native.reseed(self.rng, self.seed, self.batch.index, purpose)
  if self.scripted then
    math.randomseed(self.position)
    self.batch.cursor[1] = 1
  end
  return self.rng
end

return Streams
