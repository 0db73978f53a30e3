-- The mergeable moments of a quantity over trials, and of a pair of them.
local native = require "native"

local moments = {}

local ROUNDING = 2 ^ -48

---@class Moments
---@field count number
---@field mean number
---@field m2 number # the sum of squared deviations from the mean
---@field min number
---@field max? number # if it was asked for; stores of version 0.2 lack it

---@class JointMoments
---@field x Moments
---@field y Moments
---@field products number # the sum of the products of their deviations
---@field outlier? { x: number, y: number } # the pair that was furthest from Σx / Σy; stores of version 0.2 lack it

---@param values hunch.vec
---@param with_max? boolean
---@return Moments
function moments.of(values, with_max)
  local mean, m2, min = native.moments(values)
  local max = with_max and native.greatest(values) or nil
  return { count = #values + 0.0, mean = mean, m2 = m2, min = min, max = max }
end

---@param x hunch.vec
---@param y hunch.vec
---@param with_max? boolean # of x
---@return JointMoments
function moments.of_pair(x, y, with_max)
  local of_x, of_y = moments.of(x, with_max), moments.of(y)
  local at = native.furthest_pair(x, y, of_x.mean / of_y.mean)
  local products = native.products(x, of_x.mean, y, of_y.mean)
  return { x = of_x, y = of_y, products = products, outlier = { x = x[at], y = y[at] } }
end

---@param point { x: number, y: number }
---@param ratio number
---@return number
local function distance(point, ratio)
  return math.abs(point.x - ratio * point.y)
end

---@param a Moments
---@param b Moments
---@return number # what a product of two gaps between their means counts for, in Chan, Golub and LeVeque's update
local function weight_of_gap(a, b)
  return a.count * (b.count / (a.count + b.count))
end

---@param a Moments
---@param b Moments
---@return Moments
function moments.merge(a, b)
  local count, gap = a.count + b.count, b.mean - a.mean
  return {
    count = count,
    mean = a.mean + gap * (b.count / count),
    m2 = a.m2 + b.m2 + gap * gap * weight_of_gap(a, b),
    min = math.min(a.min, b.min),
    max = (a.max or b.max) and math.max(a.max or a.mean, b.max or b.mean),
  }
end

---@param a JointMoments
---@param b JointMoments
---@return JointMoments
function moments.merge_pairs(a, b)
  local gaps = (b.x.mean - a.x.mean) * (b.y.mean - a.y.mean)
  local pair = {
    x = moments.merge(a.x, b.x),
    y = moments.merge(a.y, b.y),
    products = a.products + b.products + gaps * weight_of_gap(a.x, b.x),
    outlier = a.outlier or b.outlier,
  }
  if a.outlier and b.outlier then
    local ratio = pair.x.mean / pair.y.mean
    if distance(b.outlier, ratio) > distance(a.outlier, ratio) then
      pair.outlier = b.outlier
    end
  end
  return pair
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
