-- Runs many cells of scheduling in the core, in the paper's own case.
local loop = require "lib.model.loop"
local native = require "native"
local setting = require "lib.problems.sched.setting"

local trials = {}

local MAX_JOBS_ALONE = 2048 -- beyond this, keeping draws that no other cell wants only crowds the cache

---@param made Scenario
---@return boolean # whether the core has all its schedulers
local function is_native(made)
  if setting.machines(made.settings) ~= 1 then
    return false
  end
  for _, record in ipairs(made.algorithms) do
    if not record.lambda then
      return false
    end
  end
  return true
end

---@param made Scenario
---@return LoopCell
local function describe(made)
  local lambdas = {}
  for index, record in ipairs(made.algorithms) do
    lambdas[index] = record.lambda
  end
  return loop.cell(made, lambdas)
end

---Fixed jobs stay sorted only in a loop that has no others, so their sum keeps different ones apart.
---@param made Scenario
---@return string?
function trials.sharing(made)
  if not is_native(made) then
    return nil
  elseif made.actual.data then
    return ("fixed %a"):format(made.actual.data:sum())
  end
  return "drawn"
end

---@param cells LoopCells
---@return Loop?
function trials.loop(cells)
  local first = cells.scenarios[1]
  if is_native(first) and (#cells.scenarios > 1 or first.width <= MAX_JOBS_ALONE) then
    return native.sched_cells(loop.spec(cells, describe))
  end
end

return trials
