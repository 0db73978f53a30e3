-- Hill climbing. The best few starts climb side by side, and after each round the worse half drops out.
local rank = require "lib.audit.search.rank"

local MAX_REFUSALS = 300 -- after the starts; they may be slow
local IMPROVEMENT = 1e-12 -- less than this does not displace an earlier point, which is usually simpler

---@class Climb
---@field starts any[]
---@field climbers integer
---@field enough number # a score at which to stop
---@field steps fun(): integer # in all. It is asked once the starts are scored
---@field neighbour fun(point: any): any
---@field score fun(point: any): number? # -math.huge for a point that does not count, and nil for a refusal

---@alias Climber { point: any, level: number }

---@param climber Climber
---@param other Climber
---@return boolean
local function is_higher(climber, other)
  return climber.level > other.level * (1 + IMPROVEMENT)
end

---@param climb Climb
---@return any? best # nil if no point counted
---@return number score
return function(climb)
  local best, highest, refusals = nil, -math.huge, 0
  ---@type fun(point: any): number
  local function visit(point)
    local level = climb.score(point)
    if not level then
      refusals = refusals + 1
      return -math.huge
    elseif level > highest * (1 + IMPROVEMENT) then
      best, highest = point, level
    end
    return level
  end

  ---@type fun(climber: Climber, steps: integer)
  local function advance(climber, steps)
    for _ = 1, steps do
      if refusals > MAX_REFUSALS or highest >= climb.enough then
        return
      end
      local point = climb.neighbour(climber.point)
      local level = visit(point)
      if level >= climber.level then
        climber.point, climber.level = point, level
      end
    end
  end

  local climbers = {}
  for _, point in ipairs(climb.starts) do
    rank(climbers, { point = point, level = visit(point) }, climb.climbers, is_higher)
  end
  refusals = 0
  local rounds = math.floor(math.log(#climbers, 2)) + 1
  local steps = climb.steps() // rounds
  for _ = 1, rounds do
    local survivors = {}
    for _, climber in ipairs(climbers) do
      advance(climber, steps // #climbers)
      rank(survivors, climber, #climbers // 2, is_higher)
    end
    climbers = survivors
  end
  return best, highest
end
