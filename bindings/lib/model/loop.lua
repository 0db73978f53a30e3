-- Describes cells to a problem's loop in the core, which draws their instances and finds what they share.
local loop = {}

---@class LoopCell
---@field actual hunch.Dist|hunch.vec # built in, or the values of every trial
---@field kind "perfect"|"additive"|"multiplicative"|"replace"|"scripted"
---@field noise? hunch.Dist
---@field probability? number
---@field setting? number # what OPT depends on, beside the actual values
---@field rules any[] # one for each algorithm, as the problem's loop wants them

---@class LoopSpec
---@field cells LoopCell[]
---@field seed integer
---@field trials integer
---@field block integer
---@field width integer
---@field actual_purpose integer
---@field noise_purpose integer
---@field predict fun(block: integer, actual: hunch.vec, predicted: hunch.vec) # for the kind "scripted"

---@param made Scenario
---@return boolean # whether the core can make its instances, given the predictions of a scripted model
function loop.can_draw(made)
  local actual = made.actual
  if made.all_fixed or actual.scripted or next(made.columns) or not (made.predicted and made.predicted.model) then
    return false
  end
  return actual.dist ~= nil or (actual.data ~= nil and actual.rows == 1)
end

---@param made Scenario
---@return boolean # whether the core can make its instances with no help, and so together with others
function loop.can_share(made)
  return loop.can_draw(made) and not made.predicted.scripted
end

---@param made Scenario # that the core can draw
---@param rules any[]
---@param setting? number
---@return LoopCell
function loop.cell(made, rules, setting)
  local model = made.predicted.model
  local cell = { actual = made.actual.dist or made.actual.data, kind = "scripted", rules = rules, setting = setting }
  if not model.scripted then
    cell.kind = model.kind
    cell.noise = model.dist
    cell.probability = model.probability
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
  end
  return {
    cells = described,
    seed = cells.seed,
    trials = cells.trials,
    block = cells.scenarios[1].block,
    width = cells.scenarios[1].width,
    actual_purpose = cells.purposes.actual,
    noise_purpose = cells.purposes.noise,
    predict = cells.predict,
  }
end

return loop
