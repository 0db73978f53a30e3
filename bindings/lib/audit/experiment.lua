-- Audits every algorithm of an experiment: its claims against its worst cases, and its bound on the trials.
local Blocks = require "lib.engine.block"
local Meter = require "lib.audit.meter"
local algorithm = require "lib.model.algorithm"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local instance = require "lib.model.instance"
local numbers = require "lib.base.numbers"
local plans = require "lib.engine.plan"
local problem = require "lib.model.problem"
local tables = require "lib.base.tables"

local MAX_SEARCH_LENGTH, PROBES = 200, 16

---@class Verdict
---@field record Algorithm
---@field options table # of the audit
---@field claimed hunch.Guarantees
---@field audit hunch.Audit
---@field cell integer # the first that has this algorithm
---@field meter Meter
---@field trials integer # on which the bound was checked
---@field violations { claim: string, limit: number, ratio: number, instance: table, context: string? }[]

---@param record Algorithm
---@param options table
---@param seed integer
---@return Verdict
local function examine(record, options, seed)
  local seeded = tables.copy(options)
  seeded.seed = seed
  local verdict = { record = record, options = options, trials = 0, violations = {}, meter = Meter.new(record, seed) }
  local audit, claimed =
    record.problem.audit(record, record.name .. ":audit", seeded), algorithm.guarantees(record, options)
  for _, claim in ipairs { "consistency", "robustness" } do
    if Meter.above(audit[claim] - audit[claim .. "_margin"], claimed[claim]) then
      local found =
        { claim = claim, limit = claimed[claim], ratio = audit[claim], instance = audit[claim .. "_instance"] }
      table.insert(verdict.violations, found)
    end
  end
  if audit.violation then
    local found = audit.violation
    table.insert(
      verdict.violations,
      { claim = "bound", limit = found.bound, ratio = found.ratio, instance = found.instance }
    )
  end
  verdict.audit, verdict.claimed = audit, claimed
  return verdict
end

---Scenarios are made afresh for each cell, so an algorithm is known by its name, its claims, and its
---ratios and bounds on some instances. One that depends on a swept key is thus audited for each value.
---@param record Algorithm
---@param options table
---@param probes table[]
---@return string
local function identity(record, options, probes)
  local meter, facts =
    Meter.new(record, 1), { record.name, record.place, options, algorithm.guarantees(record, options) }
  for _, probe in ipairs(probes) do
    facts[#facts + 1] = meter:tolerate(function()
      local ratio = meter:ratio(probe, 1)
      return { ratio, Meter.bound(record, probe, ratio) }
    end) or false
  end
  return format.lua(facts)
end

---@param scenario Scenario
---@param batch Batch
---@return table[] # some of its instances, and the same with low predictions
local function probes_from(scenario, batch)
  local probes = {}
  for at = 1, math.min(batch.count, PROBES) do
    local probe = instance.copy(problem.instance_at(scenario, batch, at))
    probes[#probes + 1] = probe
    probes[#probes + 1] = instance.of(scenario.settings, probe.actual, probe.predicted * 0)
  end
  return probes
end

---@param verdict Verdict
---@param batch Batch
---@param index integer # of the algorithm
---@param scenario Scenario
---@return table? # a violation, with the trial in the batch
local function check_batch(verdict, batch, index, scenario)
  for at = 1, batch.count do
    local checked = problem.instance_at(scenario, batch, at)
    local ratio = numbers.ratio(batch.costs[index][at], batch.opt[at])
    local found = Meter.above(ratio, Meter.bound(verdict.meter.record, checked, ratio))
      and verdict.meter:violation(checked)
    verdict.trials = verdict.trials + 1
    if found then
      return { claim = "bound", limit = found.bound, ratio = found.ratio, instance = instance.copy(checked), at = at }
    end
  end
end

---@param plan Plan
---@return Verdict[]
return function(plan)
  local verdicts, known, probes = {}, {}, {}
  for cell, scenario in ipairs(plan.scenarios) do
    local about, blocks, here = plan.cells[cell], Blocks.new(scenario, plan.seed), {}
    local options, length = tables.copy(scenario.settings), scenario.problem.length
    local first = blocks:draw(0, math.min(about.block, about.trials))
    if length then
      options[length] = math.max(1, math.min(first.width, MAX_SEARCH_LENGTH))
    end
    local shape = scenario.problem.name .. format.lua(options)
    probes[shape] = probes[shape] or probes_from(scenario, first)
    for index, record in ipairs(scenario.algorithms) do
      local key = identity(record, options, probes[shape])
      if not known[key] then
        known[key] = examine(record, options, plan.seed)
        verdicts[#verdicts + 1], known[key].cell = known[key], cell
      end
      here[index], known[key].meter.record = known[key], record
    end
    for block = 0, plans.blocks(about) - 1 do
      local batch = blocks:draw(block, math.min(about.block, about.trials - block * about.block))
      blocks.score(batch)
      for index, verdict in ipairs(here) do
        local claims = verdict.record.bound or verdict.record.guarantees
        local found = claims and not verdict.failed_trial and check_batch(verdict, batch, index, scenario)
        if found then
          found.context, verdict.failed_trial = grid.context(plan.axes, cell, batch.first + found.at), true
          table.insert(verdict.violations, found)
        end
      end
    end
  end
  return verdicts
end
