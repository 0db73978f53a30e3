-- The setting of a scheduling instance: its machines, its objective, and whether releases and weights matter.
local native = require "native"

local setting = { MAX_MACHINES = 1000000 }

---An instance, or what `guarantees` gets, where a list may be just `true`.
---@class SchedSetting
---@field release? hunch.vec|true
---@field weight? hunch.vec|true
---@field machines? number
---@field objective? "completion"|"flow"

---@class Jobs: SchedSetting
---@field actual hunch.vec
---@field predicted any # a vec, unless the scheduler takes structured predictions

---@param given table
---@return string? fault
function setting.check(given)
  local machines, objective = given.machines, given.objective
  if machines ~= nil then
    local whole = type(machines) == "number" and machines % 1 == 0
    if not whole or machines < 1 or machines > setting.MAX_MACHINES then
      local pattern = "machines must be a whole number from 1 to %d, got %s"
      return pattern:format(setting.MAX_MACHINES, native.describe(machines))
    end
  end
  if objective ~= nil and objective ~= "completion" and objective ~= "flow" then
    return 'objective must be "completion" or "flow", got ' .. native.describe(objective)
  end
end

---@param given SchedSetting
---@return number
function setting.machines(given)
  return given.machines or 1
end

---@param list? hunch.vec|true
---@return boolean # whether its values differ, or may
function setting.differ(list)
  if native.is_vec(list) then
    return #list > 1 and list:min() < list:max()
  end
  return list == true
end

---@param given SchedSetting
---@return boolean # whether it is the paper's own case, with no list of releases or weights
function setting.is_plain(given)
  return given.release == nil and given.weight == nil and setting.machines(given) == 1
end

return setting
