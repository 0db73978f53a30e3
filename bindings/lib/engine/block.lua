-- Runs one block of trials. Its random streams depend on the seed, the block and their purpose alone.
local domains = require "lib.base.domains"
local native = require "native"
local numbers = require "lib.base.numbers"

local ACTUAL, NOISE = native.purpose "actual", native.purpose "noise"

---Trials lie one after another in `actual` and `predicted`. No callback ever gets these vecs.
---@class Batch
---@field index integer # the block, from 0
---@field first integer # the trials before it
---@field count integer
---@field width integer
---@field actual hunch.vec
---@field predicted hunch.vec
---@field opt hunch.vec
---@field error hunch.vec
---@field costs hunch.vec[]
---@field cursor hunch.vec # [1] is the item at work, so that an error can name its trial
---@field has_actual boolean # the actual values are drawn
---@field stride integer # items in a trial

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
---@param seed integer
---@return Blocks
function Blocks.new(scenario, seed)
  local rng, cursor, purposes = native.rng(0), native.vec(1, 1), {}
  local batch = { cursor = cursor, first = 0, stride = 1 }
  local self = setmetatable({ scenario = scenario, seed = seed, batch = batch }, Blocks)
  for index, record in ipairs(scenario.algorithms) do
    purposes[index] = native.purpose("coins:" .. record.name)
  end

  -- These two run between kernels that empty the cache, where each table lookup is a miss.
  local reseed, randomseed, scripted, per_block = native.reseed, math.randomseed, scenario.scripted, scenario.block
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
  self.score = scenario.problem.scorer(
    scenario,
    function(algorithm) return stream(batch.index, purposes[algorithm]) end
  )
  self.same = scenario.rows == 1 and not scripted and {} or nil
  return self
end

---@param count integer
---@return Batch # with room for that many trials
function Blocks:sized(count)
  local batch, width = self.batch, self.scenario.width or 0
  if batch.count == count then
    return batch
  end
  batch.count, batch.width, batch.costs = count, width, {}
  batch.actual, batch.predicted = native.vec(count * width), native.vec(count * width)
  batch.opt, batch.error = native.vec(count), native.vec(count)
  for index = 1, #self.scenario.algorithms do
    batch.costs[index] = native.vec(count)
  end
  return batch
end

---@param batch Batch
---@param source Source
---@param side "actual"|"predicted"
---@param domain Domain
local function check_side(batch, source, side, domain)
  local at = native.find_outside(batch[side], domain)
  if at then
    batch.cursor[1] = at
    error(
      ("%seach %s value must be %s, got %s"):format(
        source.place,
        side,
        domains.rules[domain],
        native.describe(numbers.plain(batch[side][at]))
      ),
      0
    )
  end
end

---Draws the instances of a block.
---@param index integer
---@param count integer
---@return Batch
function Blocks:draw(index, count)
  local scenario, batch = self.scenario, self.batch
  local actual, predicted = scenario.actual, scenario.predicted
  batch.index, batch.first, batch.stride = index, index * scenario.block, scenario.width or math.maxinteger
  self:sized(count)
  batch.has_actual = false
  actual.fill(batch, self.stream(index, ACTUAL))
  if actual.unchecked then
    check_side(batch, actual, "actual", scenario.problem.domain)
  end
  batch.has_actual = true
  if predicted then
    self.predict(index)
    if predicted.unchecked then
      check_side(batch, predicted, "predicted", "real")
    end
  end
  batch.stride = 1
  return batch
end

---Keeps the first trials of the block that was drawn.
---@param count integer
function Blocks:truncate(count)
  local batch = self.batch
  local width, actual, predicted = batch.width, batch.actual, batch.predicted
  self:sized(count)
  batch.width, batch.actual, batch.predicted = width, actual:slice(1, count * width), predicted:slice(1, count * width)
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
  return batch.first + math.tointeger((batch.cursor[1] - 1) // batch.stride) + 1
end

return Blocks
