-- Takes a batch of one or more blocks through the stages of a scenario.
local Solved = require "lib.engine.solved"
local batches = require "lib.model.batch"
local metrics = require "lib.engine.metrics"
local native = require "native"
local raise = require "lib.base.raise"
local series_stages = require "lib.engine.series"
local stages = require "lib.engine.stages"
local tables = require "lib.base.tables"

local MAX_BLOCKS = 64
local MAX_VALUES = 8192 -- in a batch, so that its lists stay in the cache
local TABLE_VALUES = 8 -- that an instance which is any table counts for

local random, randomseed = math.random, math.randomseed

---@class Blocks
---@field scenario Scenario
---@field batch Batch
---@field most integer # blocks in a batch: a power of two
---@field private drawing Stage[]
---@field private scoring? Stage[]
---@field private measuring? Stage[]
---@field private is_watched boolean # it goes through fixed rows, whose repeats add nothing unless something draws
local Blocks = {}
Blocks.__index = Blocks

---@param scenario Scenario
---@return integer
local function most_blocks(scenario)
  local most, values = 1, scenario.block * (scenario.width or TABLE_VALUES)
  while scenario.block > 1 and most < MAX_BLOCKS and 2 * most * values <= MAX_VALUES do
    most = 2 * most
  end
  return most
end

---@param scenario Scenario
---@param seed integer
---@param solved? Solved # if other cells may have the same instances
---@return Blocks
function Blocks.new(scenario, seed, solved)
  local rng = native.rng(0)
  local batch = { first = 0, block = scenario.block, rng = rng, columns = {} }
  batch.cursor = native.cursor(rng, random, randomseed, seed, scenario.block)
  return setmetatable({
    scenario = scenario,
    batch = batch,
    most = most_blocks(scenario),
    drawing = stages.draw(scenario, solved or Solved.new()),
    is_watched = (scenario.rows or 1) > 1 or (scenario.all_fixed and scenario.scripted),
  }, Blocks)
end

---@param stage Stage
function Blocks:run(stage)
  local batch = self.batch
  batch.cursor:start(batch.first // batch.block, stage.purpose)
  stage.run(batch)
  if self.is_watched and stage.user then
    batches.remark(batch, "watched", 1)
    if batch.cursor:finish() then
      batches.remark(batch, "drew:" .. stage.user, 1)
    end
  end
end

---@param count integer
function Blocks:resize(count)
  local batch, width = self.batch, self.scenario.width or 0
  batch.count, batch.width, batch.is_lent = count, width, nil
  batch.actual, batch.predicted = native.vec(count * width), native.vec(count * width)
  batch.opt, batch.error = native.vec(count), native.vec(count)
  batch.columns, batch.costs, batch.metrics, batch.series = {}, {}, {}, {}
  for index = 1, #self.scenario.algorithms do
    batch.costs[index] = native.vec(count)
  end
end

---Drops all that the last batch held beside its vecs.
function Blocks:clear()
  local batch = self.batch
  batch.instances, batch.predictions, batch.first_structured, batch.template = nil, nil, nil, nil
  batch.solutions, batch.shared, batch.details = nil, nil, nil
  batch.has_actual, batch.is_complete, batch.remarks, batch.lower_bound, batch.no_error = nil, nil, nil, nil, nil
end

---Draws the instances of some blocks.
---@param index integer # of the first, from 0
---@param count integer # trials
---@return Batch
function Blocks:draw(index, count)
  local scenario, batch = self.scenario, self.batch
  self:clear()
  if batch.count ~= count or batch.is_lent then
    self:resize(count)
  elseif not scenario.width and next(batch.columns) then
    batch.columns = {} -- the next instance may have another length, or no such list
  end
  batch.first = index * scenario.block
  for _, stage in ipairs(self.drawing) do
    self:run(stage)
  end
  return batch
end

---Fills opt, error and costs of the batch that was drawn.
---@param with_details? boolean
function Blocks:score(with_details)
  local batch = self.batch
  if with_details then
    batch.details = {}
    for index, record in ipairs(self.scenario.algorithms) do
      batch.details[index] = record.scripted and not record.costs and native.values(batch.count) or nil
    end
  end
  self.scoring = self.scoring or stages.score(self.scenario)
  for _, stage in ipairs(self.scoring) do
    self:run(stage)
  end
end

---Fills the metrics and series of the batch that was scored.
---@param plan Plan
function Blocks:add_metrics(plan)
  if not self.measuring then
    self.measuring = tables.extend(metrics.stages(self.scenario, plan), series_stages(self.scenario, plan))
  end
  for _, stage in ipairs(self.measuring) do
    self:run(stage)
  end
end

---Keeps the first trials of the batch that was drawn.
---@param count integer
function Blocks:truncate(count)
  local batch = self.batch
  local width, actual, predicted, columns, opt = batch.width, batch.actual, batch.predicted, batch.columns, batch.opt
  self:resize(count)
  batch.width, batch.template = width, nil
  batch.actual = actual:slice(1, count * width)
  batch.predicted = predicted:slice(1, count * width)
  batch.opt = opt:slice(1, count)
  for name, values in pairs(columns) do
    batch.columns[name] = values:slice(1, count * width)
  end
end

---Draws the first trials of some blocks, as they are when all are drawn.
---@param index integer # of the first block, from 0
---@param count integer # trials
---@param of integer # all the trials of those blocks
---@return Batch
function Blocks:draw_first(index, count, of)
  local model = self.scenario.predicted and self.scenario.predicted.model
  local batch = self:draw(index, model and model.needs_whole_block and of or count)
  if batch.count > count then
    self:truncate(count)
  end
  return batch
end

---Says why the statistics of a batch are not finite.
---@param block? integer # the first in it whose own are not, from 0
function Blocks:refuse(block)
  local batch = self.batch
  if not block then
    batch.cursor:move(batch.count)
    raise "the ratios vary too much for a double; scale the values down"
  end
  local first = block * batch.block + 1
  local last = math.min(first + batch.block - 1, batch.count)
  for trial = first, last do
    for index, record in ipairs(self.scenario.algorithms) do
      if batch.opt[trial] == 0 and batch.costs[index][trial] > 0 then
        batch.cursor:move(trial)
        raise("%s%s has a cost where OPT is 0, so its ratio is infinite", record.place, record.name)
      end
    end
  end
  local sums = (batch.opt + batch.error + batch.costs[#batch.costs]):slice(first, last)
  batch.cursor:move(first - 1 + (native.find_outside(sums, "real") or 1))
  raise("%sa cost, an error or a ratio is too large for a double; scale the values down", self.scenario.place)
end

---@return integer # the trial at work, from 1
function Blocks:trial()
  return self.batch.first + self.batch.cursor:trial()
end

return Blocks
