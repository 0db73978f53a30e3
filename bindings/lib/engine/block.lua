-- Draws and scores one block of trials.
local Streams = require "lib.engine.streams"
local batches = require "lib.model.batch"
local domains = require "lib.base.domains"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"
local raise = require "lib.base.raise"

---@class Blocks
---@field scenario Scenario
---@field seed integer
---@field batch Batch
---@field streams Streams
---@field score fun(batch: Batch)
local Blocks = {}
Blocks.__index = Blocks

---@param scenario Scenario
---@param coins Coins
---@return fun(batch: Batch)
local function scorer_of(scenario, coins)
  local plain = problem.scorer(scenario, coins)
  local quick = plain
  if scenario.problem.scorer and not scenario.structured then
    quick = scenario.problem.scorer(scenario, coins)
  end
  return function(batch)
    if batch.predictions then
      plain(batch)
    else
      quick(batch)
    end
    if scenario.error then
      for trial = 1, batch.count do
        batch.cursor[1] = trial
        batch.error[trial] = scenario.error(batches.instance_at(scenario, batch, trial))
      end
    end
  end
end

---@param scenario Scenario
---@param seed integer
---@return Blocks
function Blocks.new(scenario, seed)
  local batch = { cursor = native.vec(1, 1), first = 0, stride = 1, columns = {} }
  local streams = Streams.new(scenario, seed, batch)
  local purposes = {}
  for index, record in ipairs(scenario.algorithms) do
    purposes[index] = native.purpose("coins:" .. record.name)
  end
  local score = scorer_of(scenario, function(algorithm) return streams:start(purposes[algorithm], algorithm) end)
  local self = { scenario = scenario, seed = seed, batch = batch, streams = streams }
  self.score = function(drawn)
    score(drawn)
    streams:finish()
  end
  return setmetatable(self, Blocks)
end

---Makes math.random depend on the block and this purpose alone.
---@param purpose string
function Blocks:seed_lua(purpose)
  math.randomseed(native.reseed(self.streams.rng, self.seed, self.batch.index, native.purpose(purpose)))
end

---@param made_by Generator
---@param purpose integer
function Blocks:fill(made_by, purpose)
  made_by.fill(self.batch, self.streams:start(purpose, not made_by.steady and "instance" or nil))
end

---@param count integer
---@return Batch # with room for that many trials
function Blocks:sized(count)
  local batch, width = self.batch, self.scenario.width or 0
  if batch.count == count then
    return batch
  end
  batch.count = count
  batch.width = width
  batch.actual, batch.predicted = native.vec(count * width), native.vec(count * width)
  batch.opt, batch.error = native.vec(count), native.vec(count)
  batch.columns = {}
  batch.costs = {}
  for index = 1, #self.scenario.algorithms do
    batch.costs[index] = native.vec(count)
  end
  return batch
end

---@param batch Batch
---@param made_by Generator
---@param name string
---@param domain Domain
local function check_drawn(batch, made_by, name, domain)
  if not made_by.unchecked then
    return
  end
  local values = batches.room_for(batch, name)
  local at = native.find_outside(values, domain)
  if at then
    batch.cursor[1] = at
    local got = native.describe(numbers.plain(values[at]))
    raise("%seach %s value must be %s, got %s", made_by.place, name, domains.rules[domain], got)
  end
end

---Draws the instances of a block.
---@param index integer
---@param count integer
---@return Batch
function Blocks:draw(index, count)
  local scenario, batch = self.scenario, self:sized(count)
  batch.index = index
  batch.first = index * scenario.block
  batch.stride = scenario.width or 1
  batch.has_actual = false
  batch.predictions, batch.remarks, batch.lower_bound, batch.no_error = nil, nil, nil, nil
  if not scenario.width and next(batch.columns) then
    batch.columns = {} -- the next instance may have another length, or no such list
  end

  self:fill(scenario.actual, Streams.ACTUAL)
  check_drawn(batch, scenario.actual, "actual", scenario.problem.domain)
  batch.has_actual = true
  for _, column in ipairs(scenario.problem.columns) do
    local made_by = scenario.columns[column.name]
    if made_by then
      self:fill(made_by, native.purpose(column.name))
      check_drawn(batch, made_by, column.name, column.domain)
    end
  end
  if scenario.predicted then
    self:fill(scenario.predicted, Streams.NOISE)
    check_drawn(batch, scenario.predicted, "predicted", "real")
  end
  batch.stride = 1
  return batch
end

---Keeps the first trials of the block that was drawn.
---@param count integer
function Blocks:truncate(count)
  local batch = self.batch
  local width, actual, predicted, columns = batch.width, batch.actual, batch.predicted, batch.columns
  self:sized(count)
  batch.width = width
  batch.actual = actual:slice(1, count * width)
  batch.predicted = predicted:slice(1, count * width)
  for name, values in pairs(columns) do
    batch.columns[name] = values:slice(1, count * width)
  end
end

---Says why a block's statistics are not finite.
function Blocks:refuse()
  local batch = self.batch
  for trial = 1, batch.count do
    for index, record in ipairs(self.scenario.algorithms) do
      if batch.opt[trial] == 0 and batch.costs[index][trial] > 0 then
        batch.cursor[1] = trial
        raise("%s%s has a cost where OPT is 0, so its ratio is infinite", record.place, record.name)
      end
    end
  end
  batch.cursor[1] = native.find_outside(batch.opt + batch.error + batch.costs[#batch.costs], "real") or 1
  raise("%sa cost, an error or a ratio is too large for a double; scale the values down", self.scenario.place)
end

---@return integer # the trial at work, from 1
function Blocks:trial()
  local batch = self.batch
  local in_batch = math.tointeger((batch.cursor[1] - 1) // batch.stride) + 1
  return batch.first + math.min(in_batch, batch.count or 1)
end

return Blocks
