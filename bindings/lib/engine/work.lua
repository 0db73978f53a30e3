-- The work of a run: what is done, what has failed, and the next task to hand out.
local Ledger = require "lib.engine.ledger"
local plans = require "lib.engine.plan"
local tables = require "lib.base.tables"

local TASK_SECONDS = 0.025 -- long enough to hide the hand-over, short enough to balance the workers
local MAX_GROWTH = 16 -- from one task of a group to the next
local MAX_TASK_BLOCKS = 2.0 ^ 40
local MAX_GROUP_CELLS = 256
local MAX_SOLVING_CELLS = 128 -- whose trials may be slow
local MAX_GROUP_VALUES = 1 << 20 -- in one block of all its cells, since no task is smaller than that
local COUNTLESS = 1 << 60

---A subtree of blocks, for one cell or for several that share work.
---@class Task
---@field cells integer[]
---@field start integer
---@field size integer
---@field group integer
---@field ends? number # once it leaves its cells less than a block: the trials that each lacked at the start

---@class Failure
---@field trial integer
---@field message string

---@class Outcome
---@field seconds number
---@field tallies table<integer, Tally> # by cell
---@field failures table<integer, Failure> # by cell
---@field interrupted? boolean # Ctrl-C cut it short, so it says nothing of its cells

---@class Shard
---@field index integer
---@field count integer

---@class Gap
---@field from integer
---@field stop integer # the block after it

---Cells that have work in common, and lack the same blocks.
---@class Group
---@field cells integer[]
---@field gaps Gap[]
---@field trials number # that each cell lacked at the start
---@field ended? boolean # it has had the task that `ends` it
---@field size integer # the best size of its next task

---@class Work
---@field plan Plan
---@field shard Shard
---@field ledgers Ledger[]
---@field failures table<integer, Failure>
---@field changed table<integer, true> # the cells with news that is not stored yet
---@field total number # trials to run
---@field done number
---@field private groups Group[]
---@field private current integer # the group from which tasks are being cut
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
---@return Gap[] # what is missing from it
function Work:gaps_of(cell)
  local ledger, count = self.ledgers[cell], self.shard.count
  local turn = (self.shard.index - cell) % count
  local even, odd = ledger.blocks // count, ledger.blocks % count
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

---@param plan Plan
---@param scenario Scenario
---@return string? # equal for scenarios that have work in common
---@return integer? # how many of them may share a task
local function common_work(plan, scenario)
  local problem = scenario.problem
  if problem.solve then
    return ("solve %p"):format(problem.solve.run), MAX_SOLVING_CELLS
  end
  local common = not scenario.scripted and plans.has_loop(plan, scenario) and problem.sharing(scenario)
  if common then
    local room = math.min(MAX_GROUP_CELLS, MAX_GROUP_VALUES // (scenario.block * scenario.width))
    return problem.name .. " " .. common, room
  end
end

---@param plan Plan
---@param cell integer
---@param gaps Gap[]
---@return string? key # equal for cells that can be run together
---@return integer? room # how many of them
local function company_of(plan, cell, gaps)
  local scenario = plan.scenarios and plan.scenarios[cell]
  if not scenario then
    return nil
  end
  local common, room = common_work(plan, scenario)
  if not common then
    return nil
  end
  local parts = { common, plan.cells[cell].trials, scenario.block, scenario.width or "any" }
  for _, gap in ipairs(gaps) do
    table.insert(parts, gap.from)
    table.insert(parts, gap.stop)
  end
  return table.concat(parts, " "), room
end

---Lists what is left to do. Call it after stored pieces have been added.
---@return integer # the most tasks that it can be cut into
function Work:prepare()
  self.groups, self.current = {}, 1
  self.total, self.done = 0, 0
  local open, tasks = {}, 0
  for cell = 1, #self.ledgers do
    local gaps = self:gaps_of(cell)
    local key, room = company_of(self.plan, cell, gaps)
    local group = open[key]
    if not group or #group.cells >= room then
      group = { cells = {}, gaps = gaps, trials = 0, size = 1 }
      table.insert(self.groups, group)
      for _, gap in ipairs(gaps) do
        tasks = math.min(tasks + gap.stop - gap.from, COUNTLESS)
        group.trials = group.trials + self:trials_in(cell, gap.from, gap.stop)
      end
    end
    if key then
      open[key] = group
    end
    table.insert(group.cells, cell)
    for _, gap in ipairs(gaps) do
      self.total = self.total + self:trials_in(cell, gap.from, gap.stop)
    end
  end
  return tasks
end

---Takes the cells that have failed out of a group, and what was left of them out of the total.
---@param group Group
function Work:drop_failed(group)
  local sound = {}
  for _, cell in ipairs(group.cells) do
    if self.failures[cell] then
      for _, gap in ipairs(group.gaps) do
        self.total = self.total - self:trials_in(cell, gap.from, gap.stop)
      end
    else
      table.insert(sound, cell)
    end
  end
  group.cells = sound
end

---@param group Group # with cells
---@return boolean
function Work:lacks_no_whole_block(group)
  local cell, gap = group.cells[1], group.gaps[1]
  return not gap or self:trials_in(cell, gap.from, gap.stop) < self.plan.cells[cell].block
end

---@param group Group # with cells and gaps
---@return Task # the largest subtree at the start of its first gap, up to its best size
function Work:cut_task(group)
  local gap, size = group.gaps[1], group.size
  local reaches_end = gap.stop == self.ledgers[group.cells[1]].blocks
  while gap.from % size ~= 0 or (gap.from + size > gap.stop and not reaches_end) do
    size = size // 2
  end
  local task = { cells = group.cells, start = gap.from, size = size, group = self.current }
  gap.from = gap.from + size
  if gap.from >= gap.stop then
    table.remove(group.gaps, 1)
  end
  if not group.ended and self:lacks_no_whole_block(group) then
    group.ended = true
    task.ends = group.trials
  end
  return task
end

---@param a Scenario
---@param b Scenario
---@return boolean # whether they differ in built-in noise alone, so that their trials take about as long
local function differ_in_noise(a, b)
  if a.actual ~= b.actual or a.width ~= b.width or a.error ~= b.error or #a.algorithms ~= #b.algorithms then
    return false
  elseif not (a.predicted and b.predicted) or a.predicted.scripted or b.predicted.scripted then
    return false
  end
  for index, record in ipairs(a.algorithms) do
    if record ~= b.algorithms[index] then
      return false
    end
  end
  return next(a.columns) == nil and next(b.columns) == nil and tables.equal(a.settings, b.settings)
end

---Starting from one block, a cell needs a dozen tasks to reach its best size. The next like it need not.
---@param done Group
---@param coming? Group
function Work:pass_on_size(done, coming)
  if coming and done.size > 1 and #done.cells == 1 and #coming.cells == 1 then
    local scenarios = self.plan.scenarios --[[@as Scenario[] ]]
    if differ_in_noise(scenarios[done.cells[1]], scenarios[coming.cells[1]]) then
      coming.size = done.size
    end
  end
end

---@return Task?
function Work:next()
  while self.groups[self.current] do
    local group = self.groups[self.current]
    if next(self.failures) then
      self:drop_failed(group)
    end
    if #group.cells > 0 and #group.gaps > 0 then
      return self:cut_task(group)
    end
    self.current = self.current + 1
    self:pass_on_size(group, self.groups[self.current])
  end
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

---Lets the cells of a task that could not be done go on one by one, so that the one at fault fails alone.
---@param task Task
function Work:separate(task)
  local group, blocks = self.groups[task.group], self.ledgers[task.cells[1]].blocks
  table.insert(group.gaps, 1, { from = task.start, stop = math.min(task.start + task.size, blocks) })
  for _, cell in ipairs(task.cells) do
    local gaps = tables.deep_copy(group.gaps)
    table.insert(self.groups, { cells = { cell }, gaps = gaps, trials = group.trials, size = 1 })
  end
  group.gaps = {}
end

---Sizes a group's next tasks by the time that this one took.
---@param task Task
---@param seconds number
function Work:learn(task, seconds)
  local group = self.groups[task.group]
  local blocks = math.min(task.size, self.ledgers[task.cells[1]].blocks - task.start)
  local fitting = TASK_SECONDS * blocks / seconds
  local best = math.min(fitting, MAX_GROWTH * math.max(task.size, group.size), MAX_TASK_BLOCKS)
  group.size = 1 << math.max(0, math.floor(math.log(best, 2)))
end

---@param task Task
---@param outcome Outcome
function Work:finish(task, outcome)
  for _, cell in ipairs(task.cells) do
    self.changed[cell] = true
    self.done = self.done + self:trials_in(cell, task.start, task.start + task.size)
    local failure = outcome.failures[cell]
    if failure then
      self:fail(cell, failure.trial, failure.message)
    else
      self.ledgers[cell]:add(task.start, task.size, outcome.tallies[cell])
    end
  end
  if next(outcome.tallies) then
    self:learn(task, outcome.seconds)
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
