-- Which way is worse. A ratio's badness is 1 when it is optimal and grows as it gets worse, for a cost or a gain.
local algorithm = require "lib.model.algorithm"
local ROUNDING = require("lib.model.problem").ROUNDING

local goal = {}

---@param problem Problem
---@param ratio number
---@param margin? number # of an estimate
---@return number
function goal.badness(problem, ratio, margin)
  if problem.goal == "max" then
    return 1 / math.abs(ratio + (margin or 0)) -- a gain may be -0
  end
  return ratio - (margin or 0)
end

---@param problem Problem
---@param ratio number
---@param limit number
---@param margin? number
---@return boolean # whether the ratio is worse than the limit by more than rounding and the margin
function goal.breaks(problem, ratio, limit, margin)
  if problem.goal == "max" then
    return (ratio + (margin or 0)) * (1 + ROUNDING) < limit
  end
  return ratio - (margin or 0) > limit * (1 + ROUNDING)
end

---@param problem Problem
---@param ratio number
---@param limit number
---@param margin? number
---@return number # 1 at the limit and more beyond it; 0 if the limit claims nothing
function goal.excess(problem, ratio, limit, margin)
  if limit == algorithm.no_claim(problem) then
    return 0
  end
  return goal.badness(problem, ratio, margin) / goal.badness(problem, limit)
end

return goal
