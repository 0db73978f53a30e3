-- The results of a run as far as it has come. Cells that share work advance together, and so do those of a run in
-- shards, so often none is finished. A cell that has begun is therefore shown too, with the trials that it has.
local Tally = require "lib.engine.tally"
local columns = require "lib.engine.columns"
local format = require "lib.base.format"
local publish = require "runner.output.publish"
local raise = require "lib.base.raise"
local results = require "lib.engine.results"
local tables = require "lib.base.tables"

local SHARE = "share_done"

---@class Standing
---@field plan Plan # in which each cell has the trials that are done
---@field tallies table<integer, Tally> # of the cells to show
---@field finished integer # cells
---@field hidden integer # cells that have begun, but whose trials are no fair sample
---@field share number # of all the trials

---@param work Work
---@return Standing
local function standing_of(work)
  local standing = { plan = tables.copy(work.plan), tallies = {}, finished = 0, hidden = 0 }
  standing.plan.cells = tables.copy(work.plan.cells)
  local done, planned = 0.0, 0.0
  for cell, about in ipairs(work.plan.cells) do
    local tally = not work.failures[cell] and work.ledgers[cell]:tally_so_far()
    local trials = tally and math.tointeger(Tally.scores(tally)[1].count) or 0
    done = done + trials
    planned = planned + about.trials
    if trials == about.trials then
      standing.finished = standing.finished + 1
      standing.tallies[cell] = tally
    elseif tally and about.rows then -- fixed rows are taken in order
      standing.hidden = standing.hidden + 1
    elseif tally then
      standing.tallies[cell] = tally
      standing.plan.cells[cell] = tables.copy(about)
      standing.plan.cells[cell].trials = trials
    end
  end
  standing.share = done / planned
  return standing
end

---@param sampled Results
---@param plan Plan
---@param standing Standing
local function add_shares(sampled, plan, standing)
  if columns.clashing_key(plan.axes, { SHARE }) then
    raise("partial results have the column %s, and this run has a swept key of that name", SHARE)
  end
  local index = 0
  for cell, about in ipairs(plan.cells) do
    if standing.tallies[cell] then
      for _ = 1, #about.algorithms do
        index = index + 1
        sampled.rows[index][SHARE] = sampled.rows[index].trials / about.trials
      end
    end
  end
  table.insert(sampled.columns, SHARE)
  if sampled.series then
    table.insert(sampled.series_columns, SHARE)
  end
  sampled.asked = tables.extend({ SHARE }, sampled.asked)
end

---@param run Stored
---@param work Work
---@return Output
return function(run, work)
  local standing = standing_of(work)
  local sampled = results.sampled(standing.plan, standing.tallies)
  add_shares(sampled, run.plan, standing)
  if standing.hidden > 0 then
    local pattern = "a cell on fixed rows is shown only once it is finished, which leaves out %s"
    table.insert(sampled.warnings, pattern:format(format.count(standing.hidden, "cell")))
  end
  local output = publish.of_results(standing.plan, sampled, run.manifest, run.script)
  local cells, percent = format.count(#run.plan.cells, "cell"), math.floor(100 * standing.share)
  output.partial = ("%d of %s finished, %d%% of the trials done"):format(standing.finished, cells, percent)
  local untitled = output.chart
  function output.chart()
    local chart = untitled()
    chart.title = ("PARTIAL (%d%% of the trials)%s"):format(percent, chart.title and ": " .. chart.title or "")
    return chart
  end
  return output
end
