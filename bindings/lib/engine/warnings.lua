-- Warnings about results that are not what they seem. Each is given once, however many cells it holds for.
local Tally = require "lib.engine.tally"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local heavy_tails = require "lib.engine.heavy_tails"
local tables = require "lib.base.tables"

local MAX_REMARKS = 20
local FEW_ROWS = 30 -- over more, the draws even out as the rows do

---@param plan Plan
---@return string? # for the first cell whose trials are not whole passes over its fixed data
local function uneven_passes(plan)
  for cell, about in ipairs(plan.cells) do
    local rows, trials = about.rows or 1, about.trials
    if trials % rows ~= 0 then
      local effect = ("use only the first %d of the %d rows of fixed data"):format(trials, rows)
      if trials > rows then
        effect = ("count the first %d of the %d rows of fixed data once more than the rest"):format(trials % rows, rows)
      end
      local pattern = "%s %s%s; for whole passes, give a multiple of %d, or no number of trials"
      return pattern:format(format.count(trials, "trial"), effect, grid.context(plan.axes, cell), rows)
    end
  end
end

---@param plan Plan
---@param tallies table<integer, Tally>
---@return string[] # the first remark of each kind that has a text, and for each algorithm
local function remarks(plan, tallies)
  local warnings, seen = {}, {}
  for cell = 1, #plan.cells do
    local made = tallies[cell] and tallies[cell].remarks or {}
    for _, key in ipairs(format.sorted_keys(made)) do
      local remark = made[key]
      if remark.text and not seen[key] and #warnings < MAX_REMARKS then
        seen[key] = true
        table.insert(warnings, remark.text .. grid.context(plan.axes, cell, remark.trial))
      end
    end
  end
  return warnings
end

---@param plan Plan
---@param tallies table<integer, Tally>
---@return string? # for the first algorithm that draws, and had one try at each of a few fixed instances
local function single_draws(plan, tallies)
  for cell, about in ipairs(plan.cells) do
    if tallies[cell] and about.trials == (about.rows or 1) and about.trials < FEW_ROWS then
      for index, name in ipairs(about.algorithms) do
        if Tally.remark(tallies[cell], "drew:" .. index) then
          local pattern = "%s is randomized, and ran only once on %s%s; "
            .. "for its expected ratio, a script must run more trials"
          local instances = about.trials == 1 and "the one instance" or ("each of %d instances"):format(about.trials)
          return pattern:format(format.visible(name), instances, grid.context(plan.axes, cell))
        end
      end
    end
  end
end

---@param plan Plan
---@param tallies table<integer, Tally> # of the cells that are finished
---@return string[]
return function(plan, tallies)
  local warnings = remarks(plan, tallies)
  for _, doubt in ipairs { uneven_passes, single_draws } do
    local warning = doubt(plan, tallies)
    if warning then
      table.insert(warnings, warning)
    end
  end
  return tables.extend(warnings, heavy_tails(plan, tallies))
end
