-- Audits every algorithm in every cell of an experiment. First the trials are checked. Then the candidates among them
-- are settled, and each algorithm's worst cases are sought. How the work is cut never depends on the workers.
local CellSample = require "lib.audit.sample"
local Checker = require "lib.audit.claims.checker"
local algorithm = require "lib.model.algorithm"
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local narrow = require "lib.audit.claims.domain_hint"
local plans = require "lib.engine.plan"
local raise = require "lib.base.raise"
local run_tasks = require "lib.audit.tasks"
local scan = require "lib.audit.claims.trial_check"
local search = require "lib.audit.search.init"
local tables = require "lib.base.tables"
local verdicts = require "lib.audit.claims.verdict"

local MAX_SEARCH_LENGTH = 200
local MIN_STRETCH, MAX_STRETCHES = 4, 1024 -- the blocks in a task, and the tasks in a cell

---One algorithm in one cell.
---@class Case
---@field record Algorithm
---@field cell integer
---@field trials integer
---@field checker Checker # gathers the candidates among the trials
---@field scanned Scan # of its cell
---@field tested Tested # its own part of that
---@field options table # the settings, the length and the columns
---@field search_length? integer # if the search is cut to less than that length
---@field of_search Verdict # which several cases may share
---@field of_trials Verdict

---@param plan Plan
---@param cell integer
---@param cases Case[] # of this cell
---@param scans Scan[] # by cell
---@return AuditTask[]
local function scan_tasks(plan, cell, cases, scans)
  ---@type fun(result: Scan)
  local function finish(result)
    for index, tested in ipairs(result.tested) do
      for _, candidate in ipairs(tested.candidates) do
        cases[index].checker:add(candidate)
      end
      tested.candidates = {}
    end
    if scans[cell] then
      scan.merge(plan.scenarios[cell].problem, scans[cell], result)
    else
      scans[cell] = result
    end
  end
  local tasks, blocks = {}, plans.blocks(plan.cells[cell])
  local size = math.max(MIN_STRETCH, (blocks + MAX_STRETCHES - 1) // MAX_STRETCHES)
  for from = 0, blocks - 1, size do
    table.insert(tasks, {
      perform = function() return scan.stretch(plan, cell, from, math.min(from + size, blocks)) end,
      finish = finish,
      context = function() return grid.context(plan.axes, cell, from * plan.cells[cell].block + 1) end,
    })
  end
  return tasks
end

---@param scenario Scenario
---@param scanned Scan
---@return table options # for the problem's `audit`
---@return integer? search_length # if the search is to be shorter than they say
local function options_for(scenario, scanned)
  local problem, options = scenario.problem, tables.copy(scenario.settings)
  local search_length
  if problem.length then
    options[problem.length] = math.max(1, scanned.width)
    if scanned.longest > MAX_SEARCH_LENGTH and not scan.gives_starts(problem, scanned) then
      search_length = math.min(options[problem.length], MAX_SEARCH_LENGTH)
      options[problem.length] = scanned.longest
    end
  end
  for name in pairs(scanned.columns) do
    options[name] = true
  end
  return options, search_length
end

---@param case Case
---@param sample CellSample
---@param meter Meter # of the search, which is not to count again those that were skipped
---@return table[] # the instances of its worst trials
local function worst_instances(case, sample, meter)
  local chosen, seen = {}, {}
  for _, claim in ipairs { "robustness", "consistency" } do
    for _, ranked in ipairs(case.tested.worst[claim]) do
      if not seen[ranked.trial] then
        seen[ranked.trial] = true
        table.insert(chosen, { trial = ranked.trial, skipped = ranked.skipped })
      end
    end
  end
  sample:recall(chosen)
  local instances = {}
  for index, each in ipairs(chosen) do
    instances[index] = each.instance
    if each.skipped then
      meter:count_once(each.instance)
    end
  end
  return instances
end

---@param case Case
---@return boolean # whether its audit looks at the cell's trials: to start from them, or to try their predictions
local function needs_trials(case)
  local problem = case.record.problem
  return scan.gives_starts(problem, case.scanned) or not (problem.length or case.record.identity)
end

---@param case Case
---@return string|Case # equal only for cases whose audits cannot differ
local function search_key(case)
  local record = case.record
  if needs_trials(case) then
    return case
  end
  local identity = record.identity or tostring(record) -- one object may serve in several cells
  return format.lua { record.problem.name, identity, case.options, case.scanned.domains, case.search_length }
end

---@param plan Plan
---@param case Case
---@return Verdict
local function search_case(plan, case)
  local record, sample = case.record, CellSample.new(plan, case.cell)
  local checker = Checker.new(record, plan.seed, sample.scenario.settings)
  if scan.gives_starts(record.problem, case.scanned) then
    local own_error = scan.own_error(sample.scenario, case.scanned.structured)
    search.from(checker, worst_instances(case, sample, checker.meter), "the sampled trials", nil, own_error)
  else
    local inquiry = { checker = checker, search_length = case.search_length }
    if needs_trials(case) then
      inquiry.sample = sample
    end
    record.problem.audit(record, record.name .. ":audit", case.options, inquiry)
    narrow.explain(checker, case.scanned.domains, case.options, case.search_length)
  end
  local verdict = checker:verdict()
  verdict.claimed = algorithm.guarantees(record, case.options) -- at the full length, not at that of a worst case
  return verdicts.export(record.problem, verdict, case.cell)
end

---@param plan Plan
---@param case Case
---@return Verdict
local function settle(plan, case)
  local checker = case.checker
  checker.meter.randomized = true
  checker:trim()
  CellSample.new(plan, case.cell):recall(checker.candidates)
  checker:settle()
  return verdicts.export(checker.problem, checker:verdict(), case.cell)
end

---@param plan Plan
---@param case Case
---@param action fun(plan: Plan, case: Case): Verdict
---@param finish fun(verdict: Verdict)
---@return AuditTask
local function task_for(plan, case, action, finish)
  ---@type fun(): string
  local function context()
    return (", in the audit of %s%s"):format(format.visible(case.record.name), grid.context(plan.axes, case.cell))
  end
  ---@type fun(): table
  local function perform()
    local ok, result = errors.attempt(action, plan, case)
    if not ok then
      raise("%s%s", result, grid.context(plan.axes, case.cell))
    end
    return result
  end
  return { perform = perform, finish = finish, context = context }
end

---@param plan Plan
---@param cases Case[] # scanned
---@return AuditTask[]
local function case_tasks(plan, cases)
  local tasks, cases_by_key = {}, {}
  for _, case in ipairs(cases) do
    local key = search_key(case)
    if not cases_by_key[key] then
      cases_by_key[key] = {}
      table.insert(tasks, task_for(plan, case, search_case, function(verdict)
        for _, each in ipairs(cases_by_key[key]) do
          each.of_search = verdict
        end
      end))
    end
    table.insert(cases_by_key[key], case)
    if #case.checker.candidates > 0 then
      table.insert(tasks, task_for(plan, case, settle, function(verdict)
        case.of_trials = verdicts.combine(case.record.problem, { case.of_trials, verdict })
      end))
    end
  end
  return tasks
end

---@param plan Plan
---@param options Auditing
---@return Case[] # by cell and algorithm, with their verdicts
return function(plan, options)
  local cases, by_cell, scans, tasks = {}, {}, {}, {}
  for cell, scenario in ipairs(plan.scenarios) do
    by_cell[cell] = {}
    for index, record in ipairs(scenario.algorithms) do
      local checker = Checker.new(record, plan.seed, scenario.settings)
      by_cell[cell][index] = { record = record, cell = cell, trials = plan.cells[cell].trials, checker = checker }
    end
    tables.extend(cases, by_cell[cell])
    tables.extend(tasks, scan_tasks(plan, cell, by_cell[cell], scans))
  end
  options.progress.total = #tasks + #cases
  run_tasks(tasks, options)

  for cell, scanned in ipairs(scans) do
    for index, case in ipairs(by_cell[cell]) do
      case.scanned = scanned
      case.tested = scanned.tested[index]
      case.of_trials = scan.verdict(case.record.problem, case.tested)
      case.options, case.search_length = options_for(plan.scenarios[cell], scanned)
    end
  end
  tasks = case_tasks(plan, cases)
  options.progress.total = options.progress.done + #tasks
  run_tasks(tasks, options)
  return cases
end
