-- Hill climbing. The best few starts climb side by side, and after each round the worse half drops out.
local rank = require "lib.audit.search.rank"

local MAX_REFUSALS = 300 -- after the starts; they may be slow
local IMPROVEMENT = 1e-12 -- less than this does not displace an earlier point, which is usually simpler

---@alias Climber { point: any, level: number }

---@param climber Climber
---@param other Climber
---@return boolean
local function is_higher(climber, other)
  return climber.level > other.level * (1 + IMPROVEMENT)
end

---@param space Space
---@param starts any[]
---@param score fun(point: any): number? # -math.huge for a point that does not count, and nil for a refusal
---@param count_steps fun(): integer # in all. It is asked once the starts are scored
---@return any? best # nil if no point counted
return function(space, starts, score, count_steps)
  local best, highest, refusals = nil, -math.huge, 0
  ---@type fun(point: any): number
  local function visit(point)
    local level = score(point)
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
      if refusals > MAX_REFUSALS or highest >= space.enough then
        return
      end
      local point = space:neighbour(climber.point)
      local level = visit(point)
      if level >= climber.level then
        climber.point, climber.level = point, level
      end
    end
  end

  local climbers = {}
  for _, point in ipairs(starts) do
    rank(climbers, { point = point, level = visit(point) }, space.climbers, is_higher)
  end
  refusals = 0
  local rounds = math.floor(math.log(#climbers, 2)) + 1
  local steps = count_steps() // rounds
  for _ = 1, rounds do
    local survivors = {}
    for _, climber in ipairs(climbers) do
      advance(climber, steps // #climbers)
      rank(survivors, climber, #climbers // 2, is_higher)
    end
    climbers = survivors
  end
  return best
end
