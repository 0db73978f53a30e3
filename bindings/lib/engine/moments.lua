-- The mergeable moments of a quantity over trials, and of a pair of them.
local native = require "native"

local moments = {}

local ROUNDING = 2 ^ -48

---@class Moments
---@field count number
---@field mean number
---@field m2 number # the sum of squared deviations from the mean
---@field min number

---@class JointMoments
---@field x Moments
---@field y Moments
---@field products number # the sum of the products of their deviations

---@param values hunch.vec
---@return Moments
function moments.of(values)
  local mean, m2, min = native.moments(values)
  return { count = #values + 0.0, mean = mean, m2 = m2, min = min }
end

---@param x hunch.vec
---@param y hunch.vec
---@return JointMoments
function moments.of_pair(x, y)
  local of_x, of_y = moments.of(x), moments.of(y)
  return { x = of_x, y = of_y, products = native.products(x, of_x.mean, y, of_y.mean) }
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
  }
end

---@param a JointMoments
---@param b JointMoments
---@return JointMoments
function moments.merge_pairs(a, b)
  local gaps = (b.x.mean - a.x.mean) * (b.y.mean - a.y.mean)
  return {
    x = moments.merge(a.x, b.x),
    y = moments.merge(a.y, b.y),
    products = a.products + b.products + gaps * weight_of_gap(a.x, b.x),
  }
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

return moments
