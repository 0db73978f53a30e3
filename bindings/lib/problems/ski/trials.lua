-- Ski rental's stages in the core.
local loop = require "lib.model.loop"
local native = require "native"

local trials = {}

local NO_ALGORITHMS = {}

---@param made Scenario
---@return Kernel
function trials.kernel(made)
  local buy_cost = made.settings.buy_cost
  return {
    takes = NO_ALGORITHMS,
    run = function(batch) native.ski_offline(buy_cost, batch.actual, batch.predicted, batch.opt, batch.error) end,
  }
end

---@param made Scenario
---@return LoopCell
local function describe(made)
  local buy_cost, rules = made.settings.buy_cost, {}
  for index, record in ipairs(made.algorithms) do
    ---@cast record SkiAlgorithm
    rules[index] = record.at(buy_cost).core
  end
  return loop.cell(made, rules, buy_cost)
end

---All cells whose rules are in the core have at least their random words in common.
---@param made Scenario
---@return string?
function trials.sharing(made)
  for _, record in ipairs(made.algorithms) do
    if record.scripted then
      return nil
    end
  end
  return "native"
end

---@param cells LoopCells
---@return Loop?
function trials.loop(cells)
  if trials.sharing(cells.scenarios[1]) then
    return native.ski_loop(loop.spec(cells, describe))
  end
end

return trials
