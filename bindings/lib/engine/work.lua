-- The work of a run: what is done, what has failed, and the next task to hand out.
local Ledger = require "lib.engine.ledger"
local plans = require "lib.engine.plan"

local TASK_SECONDS = 0.025 -- long enough to hide the hand-over, short enough to balance the workers
local MAX_GROWTH = 16

---@class Task
---@field cell integer
---@field start integer
---@field size integer
---@field retried? boolean

---@class Outcome
---@field seconds number
---@field tally? Tally
---@field message? string
---@field trial? integer

---@class Shard
---@field index integer
---@field count integer

---@class Work
---@field plan Plan
---@field shard Shard
---@field ledgers Ledger[]
---@field failures table<integer, { trial: integer, message: string }>
---@field changed table<integer, true> # the cells with news that is not stored yet
---@field total number # trials to run
---@field done number
---@field private gaps { cell: integer, from: integer, stop: integer }[] # last first
---@field private sizes table<integer, integer> # the best size of a task, by cell
local Work = {}
Work.__index = Work

---@param plan Plan
---@param shard? Shard
---@return Work
function Work.new(plan, shard)
  local self = { plan = plan, shard = shard or { index = 1, count = 1 }, ledgers = {}, failures = {}, changed = {} }
  for cell, about in ipairs(plan.cells) do
    self.ledgers[cell] = Ledger.new(plans.blocks(about))
  end
  return setmetatable(self, Work)
end

---A shard has one stretch of each cell. The stretches rotate, so the odd blocks are spread out too.
---@param cell integer
---@return { from: integer, stop: integer }[] # what is missing from it
function Work:gaps_of(cell)
  local ledger, count = self.ledgers[cell], self.shard.count
  local turn, even, odd = (self.shard.index - cell) % count, ledger.blocks // count, ledger.blocks % count
  return ledger:gaps(turn * even + math.min(turn, odd), (turn + 1) * even + math.min(turn + 1, odd))
end

---@param cell integer
---@param from integer
---@param stop integer
---@return number # the trials in these blocks
function Work:trials_in(cell, from, stop)
  local about = self.plan.cells[cell]
  return math.min(stop * about.block, about.trials) - from * about.block + 0.0
end

---Lists what is left to do. Call it after stored pieces have been added.
---@return integer blocks
function Work:prepare()
  local blocks = 0
  self.gaps, self.sizes, self.total, self.done = {}, {}, 0, 0
  for cell = #self.ledgers, 1, -1 do
    local gaps = self:gaps_of(cell)
    for index = #gaps, 1, -1 do
      local gap = gaps[index]
      gap.cell, self.gaps[#self.gaps + 1] = cell, gap
      self.total = self.total + self:trials_in(cell, gap.from, gap.stop)
      blocks = math.min(blocks + gap.stop - gap.from, 1 << 60)
    end
  end
  return blocks
end

---@return Task?
function Work:next()
  local gap = self.gaps[#self.gaps]
  while gap and (gap.from >= gap.stop or self.failures[gap.cell]) do
    self.total = self.total - math.max(0, self:trials_in(gap.cell, gap.from, gap.stop))
    self.gaps[#self.gaps] = nil
    gap = self.gaps[#self.gaps]
  end
  if not gap then
    return nil
  end
  local size, open_ended = self.sizes[gap.cell] or 1, gap.stop == self.ledgers[gap.cell].blocks
  while gap.from % size ~= 0 or (gap.from + size > gap.stop and not open_ended) do
    size = size // 2
  end
  gap.from = gap.from + size
  return { cell = gap.cell, start = gap.from - size, size = size }
end

---A cell keeps its earliest failure, so the report does not depend on who found one first.
---@param cell integer
---@param trial integer
---@param message string
function Work:fail(cell, trial, message)
  if not self.failures[cell] or trial < self.failures[cell].trial then
    self.failures[cell] = { trial = trial, message = message }
  end
end

---@param task Task
---@param outcome Outcome
function Work:finish(task, outcome)
  local cell = task.cell
  self.changed[cell], self.done = true, self.done + self:trials_in(cell, task.start, task.start + task.size)
  if outcome.tally then
    self.ledgers[cell]:add(task.start, task.size, outcome.tally)
    local blocks = math.min(task.size, self.ledgers[cell].blocks - task.start)
    local fitting = math.min(
      TASK_SECONDS * blocks / math.max(outcome.seconds, 1e-9),
      MAX_GROWTH * math.max(task.size, self.sizes[cell] or 1),
      2.0 ^ 40
    )
    self.sizes[cell] = 1 << math.max(0, math.floor(math.log(fitting, 2)))
  else
    self:fail(cell, outcome.trial, outcome.message)
  end
end

---@return table<integer, Tally> # the tallies of the finished cells
function Work:tallies()
  local tallies = {}
  for cell, ledger in ipairs(self.ledgers) do
    tallies[cell] = ledger:tally()
  end
  return tallies
end

return Work
