-- Warnings about results that are not what they seem. Each is given once, however many cells it holds for.
local Tally = require "lib.engine.tally"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local samples = require "lib.engine.samples"

local MAX_NAMED = 8
local MAX_REMARKS = 20
local FEW_ROWS = 30 -- over more, the draws even out as the rows do

-- A tail is heavy if one trial carries over this share of the variance, in a sample of at least that size.
local HEAVY_SHARE, HEAVY_SIZE = 0.1, 1000
-- One trial of a smaller sample carries more by chance. This power follows the 99th percentile for exponential tails.
local SMALL_SAMPLE_POWER = 0.62
local NOISE = 1e-6 -- an interval that is this narrow, against the mean, misleads nobody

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
          local pattern = "%s draws, and ran only once on %s%s; for its expected ratio, a script must run more trials"
          local instances = about.trials == 1 and "the one instance" or ("each of %d instances"):format(about.trials)
          return pattern:format(format.visible(name), instances, grid.context(plan.axes, cell))
        end
      end
    end
  end
end

---@param score Score
---@param sample Sample
---@param least? number # the least ratio, if it is known
---@return boolean
local function is_heavy(score, sample, least)
  local furthest = math.max(score.max - score.mean, score.mean - (least or score.mean))
  local limit = HEAVY_SHARE * math.max(1, HEAVY_SIZE / sample.size) ^ SMALL_SAMPLE_POWER
  return furthest ^ 2 > limit * samples.m2(sample, score.m2) and samples.spread(sample, score.m2) > NOISE * score.mean
end

---@param plan Plan
---@param cell integer
---@param tally? Tally
---@return string[] # the algorithms whose tail is heavy in this cell
local function heavy_in(plan, cell, tally)
  local about, names = plan.cells[cell], {}
  if not tally then
    return names
  end
  for algorithm, score in ipairs(Tally.scores(tally)) do
    local least = plan.goal == "max" and tally.measured[algorithm].ratio.min or nil
    if is_heavy(score, samples.of(about, tally, algorithm), least) then
      table.insert(names, about.algorithms[algorithm])
    end
  end
  return names
end

---@param plan Plan
---@param tallies table<integer, Tally>
---@return string?
local function heavy_tails(plan, tallies)
  local names, seen = {}, {}
  local cells, first = 0, nil
  for cell = 1, #plan.cells do
    local heavy = heavy_in(plan, cell, tallies[cell])
    for _, name in ipairs(heavy) do
      if not seen[name] then
        seen[name] = true
        table.insert(names, format.visible(name))
      end
    end
    if #heavy > 0 then
      cells = cells + 1
      first = first or cell
    end
  end
  if not first then
    return nil
  end
  local listed = table.concat(names, ", ", 1, math.min(#names, MAX_NAMED))
  if #names > MAX_NAMED then
    listed = ("%s and %d more"):format(listed, #names - MAX_NAMED)
  end
  local where = grid.context(plan.axes, first)
  if cells > 1 then
    where = (" in %d of %d cells, from the first%s on"):format(cells, #plan.cells, where)
  end
  local cure = plan.cells[first].rows and plan.cells[first].rows > 1 and "more data" or "more trials"
  local pattern = "few trials carry the variance of %s%s. With such a heavy tail the 95%% interval of mean_ratio can "
    .. "miss the truth; use %s, or report a percentile"
  return pattern:format(listed, where, cure)
end

---@param plan Plan
---@param tallies table<integer, Tally> # of the cells that are finished
---@return string[]
return function(plan, tallies)
  local warnings = remarks(plan, tallies)
  for _, doubt in ipairs { uneven_passes, single_draws, heavy_tails } do
    local warning = doubt(plan, tallies)
    if warning then
      table.insert(warnings, warning)
    end
  end
  return warnings
end
