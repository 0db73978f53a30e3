-- Checks a stretch of a cell's trials against each algorithm's claims, and picks out the worst trials.
local CellSample = require "lib.audit.sample"
local Checker = require "lib.audit.claims.checker"
local Meter = require "lib.audit.claims.meter"
local batches = require "lib.model.batch"
local errors = require "lib.base.errors"
local goal = require "lib.audit.claims.goal"
local grid = require "lib.engine.grid"
local narrow = require "lib.audit.claims.domain_hint"
local numbers = require "lib.base.numbers"
local raise = require "lib.base.raise"
local rank = require "lib.audit.search.rank"
local right = require "lib.audit.claims.right_predictions"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local scan = {}

local SEARCH_STARTS = 32 -- the worst trials that are kept, if an audit starts from them

---@alias Ranked { trial: integer, ratio: number, badness: number, against_bound: boolean, skipped: boolean? }

---What the trials showed of one algorithm.
---@class Tested
---@field verdict Verdict
---@field candidates Candidate[]
---@field worst { consistency: Ranked[], robustness: Ranked[] } # of the right trials and of all; the worst first
---@field randomized boolean

---@class Scan
---@field tested Tested[] # by algorithm
---@field width integer # of the first trial
---@field longest integer # the greatest width
---@field domains Domain[] # those narrower than the problem's that hold all the actual values
---@field columns table<string, true> # those that some trial has
---@field structured boolean # some instance is more than numbers and lists

---@param problem Problem
---@param scanned Scan
---@return boolean # whether a search starts from the worst trials, and not from instances that it makes up
function scan.gives_starts(problem, scanned)
  return scanned.structured or problem.mutate ~= nil
end

---@param ranked Ranked
---@param other Ranked
---@return boolean
local function is_worse(ranked, other)
  return ranked.badness > other.badness
end

---@class CheckedTrial
---@field number integer
---@field instance table
---@field opt number
---@field right boolean

---@param worst Ranked[]
---@param meter Meter
---@param trial CheckedTrial
---@param ratio number
---@param kept integer
---@param skipped? boolean
local function keep_if_bad(worst, meter, trial, ratio, kept, skipped)
  local badness = goal.badness(meter.record.problem, ratio)
  if #worst == kept and badness <= worst[kept].badness then
    return
  end
  local against_bound = Meter.against_bound(meter.record, trial.instance)
  local ranked = { trial = trial.number, ratio = ratio, badness = badness, against_bound = against_bound }
  ranked.skipped = skipped
  rank(worst, ranked, kept, is_worse)
  if worst[1].trial == trial.number then
    meter:detect_randomness(trial.instance, ratio)
  end
end

---@param tested Tested
---@param checker Checker
---@param trial CheckedTrial
---@param cost number
---@param kept integer
local function test(tested, checker, trial, cost, kept)
  local ratio = numbers.ratio(cost, trial.opt)
  checker.meter:check_opt(trial.instance, cost, trial.opt, trial.number)
  local skipped = checker:consider(trial.instance, ratio, trial.right, trial.number)
  keep_if_bad(tested.worst.robustness, checker.meter, trial, ratio, kept, skipped)
  if trial.right then
    keep_if_bad(tested.worst.consistency, checker.meter, trial, ratio, kept, skipped)
  end
end

---A scenario's own error only says what is right for predictions that the problem's cannot measure.
---@param scenario Scenario
---@param structured boolean
---@return (fun(instance: table): number)?
function scan.own_error(scenario, structured)
  if structured then
    return scenario.error
  end
end

---@param result Scan
---@param checkers Checker[]
---@param scenario Scenario
---@param batch Batch # scored
local function check_batch(result, checkers, scenario, batch)
  local structured = scenario.structured or batch.predictions ~= nil
  local own_error = scan.own_error(scenario, structured)
  result.width = result.width or batch.width
  result.longest = math.max(result.longest, batch.width)
  result.domains = narrow.holding(result.domains, batch.actual)
  result.structured = result.structured or structured
  local kept = scan.gives_starts(scenario.problem, result) and SEARCH_STARTS or 1
  for name in pairs(batch.columns) do
    result.columns[name] = true
  end
  for at = 1, batch.count do
    batch.cursor:move(at)
    local checked = batches.instance_at(scenario, batch, at)
    local is_right = right.holds(scenario.problem, checked, own_error)
    local trial = { number = batch.first + at, instance = checked, opt = batch.opt[at], right = is_right }
    for index, checker in ipairs(checkers) do
      test(result.tested[index], checker, trial, batch.costs[index][at], kept)
    end
  end
end

---@param plan Plan
---@param cell integer
---@param from integer # the first block
---@param stop integer # the one after the last
---@return Scan
function scan.stretch(plan, cell, from, stop)
  local sample = CellSample.new(plan, cell)
  local scenario = sample.scenario
  local result, checkers = { tested = {}, columns = {}, structured = false, longest = 0 }, {}
  result.domains = narrow.candidates(scenario.problem)
  for index, record in ipairs(scenario.algorithms) do
    checkers[index] = Checker.new(record, plan.seed, scenario.settings)
    result.tested[index] = { worst = { consistency = {}, robustness = {} } }
  end
  local ok, fault = errors.attempt(function()
    for block = from, stop - 1 do
      local batch = sample:draw(block)
      sample.blocks:score()
      check_batch(result, checkers, scenario, batch)
    end
  end)
  if not ok then
    raise("%s%s", fault, grid.context(plan.axes, cell, sample.blocks:trial()))
  end
  for index, tested in ipairs(result.tested) do
    local checker = checkers[index]
    tested.verdict = verdicts.export(scenario.problem, checker:verdict(), cell)
    tested.candidates = checker.candidates
    tested.randomized = checker.meter.randomized
  end
  return result
end

---@param problem Problem
---@param result Scan # its candidates are left as they are
---@param later Scan # of the stretch that follows
function scan.merge(problem, result, later)
  result.structured = result.structured or later.structured
  local kept = scan.gives_starts(problem, result) and SEARCH_STARTS or 1
  result.longest = math.max(result.longest, later.longest)
  for index = #result.domains, 1, -1 do
    if not tables.has(later.domains, result.domains[index]) then
      table.remove(result.domains, index)
    end
  end
  for name in pairs(later.columns) do
    result.columns[name] = true
  end
  for index, tested in ipairs(result.tested) do
    local more = later.tested[index]
    tested.verdict = verdicts.combine(problem, { tested.verdict, more.verdict })
    tested.randomized = tested.randomized or more.randomized
    for claim, worst in pairs(tested.worst) do
      for _, ranked in ipairs(more.worst[claim]) do
        rank(worst, ranked, kept, is_worse)
      end
    end
  end
end

---A trial's ratio counts as measured, unless it is a single run of a randomized algorithm.
---@param problem Problem
---@param tested Tested # by all the cell's trials
---@return Verdict
function scan.verdict(problem, tested)
  for claim, worst in pairs(tested.worst) do
    if worst[1] and not tested.randomized then
      verdicts.add_measurement(problem, tested.verdict.worst, claim, worst[1])
    end
  end
  return tested.verdict
end

return scan
