-- What follows from the moments of a quantity over trials, and from those of a pair of quantities.
local moments = {}

local ROUNDING = 2 ^ -48

---@class Moments
---@field count number
---@field mean number
---@field m2 number # the sum of squared deviations from the mean
---@field min number
---@field max? number # stores of version 0.2 lack it

---@class JointMoments
---@field x Moments
---@field y Moments
---@field products number # the sum of the products of their deviations
---@field outlier? { x: number, y: number } # the pair that was furthest from Σx / Σy; stores of version 0.2 lack it

---@param point { x: number, y: number }
---@param ratio number
---@return number
local function distance(point, ratio)
  return math.abs(point.x - ratio * point.y)
end

---The delta method: Σx / Σy varies as the mean of (x − ratio · y) / mean y does.
---@param pair JointMoments
---@return number ratio # 1 if both sums are 0
---@return number m2 # of that quantity
function moments.ratio_of_sums(pair)
  local x, y = pair.x, pair.y
  if y.mean == 0 then
    return 1.0, 0.0
  end
  local ratio = x.mean / y.mean
  local m2 = x.m2 - 2 * ratio * pair.products + ratio * ratio * y.m2
  if m2 <= ROUNDING * x.m2 then -- x is a multiple of y
    return ratio, 0.0
  end
  return ratio, m2 / y.mean / y.mean
end

---@param of Moments
---@return number # the largest deviation from the mean that is known
function moments.furthest(of)
  return math.max((of.max or of.mean) - of.mean, of.mean - of.min)
end

---Each merge keeps one pair, by the ratio so far, so this may fall short of the largest deviation. It never exceeds it.
---@param pair JointMoments
---@return number # a deviation of the quantity whose m2 `ratio_of_sums` gives
function moments.furthest_from_ratio(pair)
  if not pair.outlier or pair.y.mean == 0 then
    return 0
  end
  return distance(pair.outlier, (moments.ratio_of_sums(pair))) / pair.y.mean
end

return moments
