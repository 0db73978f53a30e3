-- The search for a family's best lambda, among those whose proven robustness is within a limit.
local native = require "native"

local lambdas = {}

local GRID_STEPS = 100
local FINE_STEPS = 10000 -- where the limit of robustness is looked for
local ROUNDING = 1e-12 -- relative

---@class TriedLambda
---@field lambda number
---@field algorithm hunch.Algorithm
---@field robustness number
---@field allowed boolean

---@param study Study
---@param family Family
---@param limit number
---@param lambda number
---@return TriedLambda? # nil if it cannot run in this study
local function candidate(study, family, limit, lambda)
  if not study.lambdas and study.profile.lambda_fault(lambda) then
    return nil
  end
  local algorithm = family.make(lambda)
  if family.objection and family.objection(study, lambda) then
    return nil
  end
  local robustness = study.profile.robustness(study, algorithm)
  local allowed = robustness <= limit * (1 + ROUNDING)
  return { lambda = lambda, algorithm = algorithm, robustness = robustness, allowed = allowed }
end

---@param study Study
---@param family Family
---@param limit number
---@return number # the allowed lambda that is furthest from the classical one
local function boldest(study, family, limit)
  ---@type fun(step: integer): number
  local function lambda_at(step)
    return math.abs(family.classical * FINE_STEPS - step) / FINE_STEPS
  end
  local low, high = 0, FINE_STEPS + 1
  while high - low > 1 do
    local middle = (low + high) // 2
    local tried = candidate(study, family, limit, lambda_at(middle))
    if tried and tried.allowed then
      low = middle
    else
      high = middle
    end
  end
  return lambda_at(low)
end

---@param study Study
---@param family Family
---@param limit number
---@return TriedLambda[] # the most robust first
function lambdas.candidates(study, family, limit)
  local tried = study.lambdas
  if not study.has_predictions then
    tried = native.vec { family.classical }
  elseif not tried then
    local grid = (native.vec(GRID_STEPS + 1, 1):cumsum() - 1) / GRID_STEPS
    tried = grid:concat { boldest(study, family, limit) }
  end
  local list = {}
  for _, lambda in ipairs(tried:unique()) do
    local each = candidate(study, family, limit, lambda)
    if each then
      table.insert(list, family.classical == 0 and #list + 1 or 1, each)
    end
  end
  return list
end

---@param study Study
---@param list TriedLambda[]
---@param first integer
---@param last integer
---@return number[] ratios # of each candidate, on these rows of the log
---@return Scores
function lambdas.ratios(study, list, first, last)
  local algorithms, ratios = {}, {}
  for index, each in ipairs(list) do
    algorithms[index] = each.algorithm:named(tostring(index)) -- close lambdas may share a name
  end
  local scores = study:score(algorithms, first, last)
  for index, row in ipairs(scores.results.rows) do
    ratios[index] = row.mean_ratio
  end
  return ratios, scores
end

---@param list TriedLambda[] # the first is allowed
---@param ratios number[]
---@return integer # the best that is allowed; a tie goes to the more robust
function lambdas.best(list, ratios)
  local best = 1
  for index, each in ipairs(list) do
    if each.allowed and ratios[index] < ratios[best] * (1 - ROUNDING) then
      best = index
    end
  end
  return best
end

return lambdas
