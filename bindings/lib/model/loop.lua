-- Describes cells to a problem's stages in the core, which find what they share.
local scenario = require "lib.model.scenario"

local loop = {}

---@class LoopCell
---@field fixed? hunch.vec # the actual values of every trial
---@field actual? hunch.Dist # this and the next three only if the core samples its instances
---@field kind? "perfect"|"additive"|"multiplicative"|"replace"
---@field noise? hunch.Dist
---@field probability? number
---@field setting? number # what OPT depends on, beside the actual values
---@field rules any[] # one for each algorithm, as the problem's loop wants them
---@field baseline? integer # among them

---@class LoopSpec
---@field cells LoopCell[]
---@field seed integer
---@field trials integer
---@field block integer
---@field width integer
---@field actual_purpose integer
---@field noise_purpose integer
---@field measures? Measures

---@param made Scenario
---@return boolean # whether its trials are all that a loop knows: actual values and predictions, sampled in one width
function loop.fits(made)
  local is_sampled = not made.all_fixed and (made.rows or 1) == 1
  local is_plain = not (made.structured or made.error or next(made.columns))
  return is_sampled and is_plain and made.width ~= nil and made.predicted ~= nil and made.predicted.model ~= nil
end

---@param made Scenario # that fits
---@param rules any[]
---@param setting? number
---@return LoopCell
function loop.cell(made, rules, setting)
  local cell, model = { rules = rules, setting = setting, fixed = made.actual.data }, made.predicted.model
  if model and not made.scripted then
    cell.actual, cell.kind, cell.noise, cell.probability = made.actual.dist, model.kind, model.dist, model.probability
  end
  return cell
end

---@param cells LoopCells
---@param describe fun(made: Scenario): LoopCell
---@return LoopSpec
function loop.spec(cells, describe)
  local described = {}
  for index, made in ipairs(cells.scenarios) do
    described[index] = describe(made)
    described[index].baseline = cells.measures and scenario.index_of(made, cells.measures.baseline)
  end
  return {
    cells = described,
    seed = cells.seed,
    trials = cells.trials,
    block = cells.scenarios[1].block,
    width = cells.scenarios[1].width,
    actual_purpose = cells.purposes.actual,
    noise_purpose = cells.purposes.noise,
    measures = cells.measures,
  }
end

return loop
