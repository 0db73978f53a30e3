-- Draws and scores one block of trials. Its random streams depend on the seed, the block and their purpose alone.
local batches = require "lib.model.batch"
local domains = require "lib.base.domains"
local native = require "native"
local numbers = require "lib.base.numbers"
local problem = require "lib.model.problem"

local ACTUAL, NOISE = native.purpose "actual", native.purpose "noise"

---@class Blocks
---@field scenario Scenario
---@field seed integer
---@field batch Batch
---@field stream fun(index: integer, purpose: integer): hunch.Rng # starts a stream, and math.random with it
---@field predict fun(index: integer) # fills in the predictions of a block whose actual values are drawn
---@field score fun(batch: Batch)
---@field same table<integer, string>? # tallies by count, when every trial is the same
local Blocks = { ACTUAL = ACTUAL, NOISE = NOISE }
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
  local rng, cursor = native.rng(0), native.vec(1, 1)
  local batch = { cursor = cursor, first = 0, stride = 1, columns = {} }
  local self = setmetatable({ scenario = scenario, seed = seed, batch = batch }, Blocks)
  local purposes = {}
  for index, record in ipairs(scenario.algorithms) do
    purposes[index] = native.purpose("coins:" .. record.name)
  end

  -- These two run between kernels that empty the cache, where each table lookup is a miss.
  local reseed, randomseed = native.reseed, math.randomseed
  local scripted, per_block = scenario.scripted, scenario.block
  local fill = scenario.predicted and scenario.predicted.fill
  ---@type fun(index: integer, purpose: integer): hunch.Rng
  local function stream(index, purpose)
    local position = reseed(rng, seed, index, purpose)
    if scripted then
      randomseed(position)
      cursor[1] = 1
    end
    return rng
  end
  self.predict = function(index)
    batch.first = index * per_block
    fill(batch, stream(index, NOISE))
  end

  self.stream = stream
  self.score = scorer_of(scenario, function(algorithm) return stream(batch.index, purposes[algorithm]) end)
  if scenario.all_fixed and scenario.rows == 1 and not scripted then
    self.same = {}
  end
  return self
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
    error(("%seach %s value must be %s, got %s"):format(made_by.place, name, domains.rules[domain], got), 0)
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

  scenario.actual.fill(batch, self.stream(index, ACTUAL))
  check_drawn(batch, scenario.actual, "actual", scenario.problem.domain)
  batch.has_actual = true
  for _, column in ipairs(scenario.problem.columns) do
    local made_by = scenario.columns[column.name]
    if made_by then
      made_by.fill(batch, self.stream(index, native.purpose(column.name)))
      check_drawn(batch, made_by, column.name, column.domain)
    end
  end
  if scenario.predicted then
    self.predict(index)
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
        error(("%s%s has a cost where OPT is 0, so its ratio is infinite"):format(record.place, record.name), 0)
      end
    end
  end
  batch.cursor[1] = native.find_outside(batch.opt + batch.error + batch.costs[#batch.costs], "real") or 1
  error(self.scenario.place .. "a cost, an error or a ratio is too large for a double; scale the values down", 0)
end

---@param index integer
---@param count integer
---@return string tally
function Blocks:run(index, count)
  local same = self.same
  if same and same[count] then
    return same[count]
  end
  local batch = self:draw(index, count)
  self.score(batch)
  local tally, finite = native.tally(batch.opt, batch.error, batch.costs)
  if not finite then
    self:refuse()
  elseif same then
    same[count] = tally
  end
  return tally
end

---@return integer # the trial at work, from 1
function Blocks:trial()
  local batch = self.batch
  local in_batch = math.tointeger((batch.cursor[1] - 1) // batch.stride) + 1
  return batch.first + math.min(in_batch, batch.count or 1)
end

return Blocks
