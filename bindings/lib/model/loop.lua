-- Describes cells to a problem's stages in the core, which draw their instances and find what they share.
local scenario = require "lib.model.scenario"

local loop = {}

---@class LoopCell
---@field actual hunch.Dist|hunch.vec # built in, or the values of every trial
---@field kind "perfect"|"additive"|"multiplicative"|"replace"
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
---@return boolean # whether the core can make its instances
function loop.can_draw(made)
  local actual, predicted = made.actual, made.predicted
  if made.all_fixed or actual.scripted or next(made.columns) then
    return false
  elseif not (predicted and predicted.model) or predicted.scripted then
    return false
  end
  return actual.dist ~= nil or (actual.data ~= nil and actual.rows == 1)
end

---@param made Scenario # that the core can draw
---@param rules any[]
---@param setting? number
---@return LoopCell
function loop.cell(made, rules, setting)
  local model = made.predicted.model --[[@as Model]]
  return {
    actual = made.actual.dist or made.actual.data,
    kind = model.kind,
    noise = model.dist,
    probability = model.probability,
    rules = rules,
    setting = setting,
  }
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
