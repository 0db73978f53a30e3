-- Where the values of one dimension lie along its axis.
local scale = {}

---@class Scale: Dimension
---@field low number
---@field high number
---@field zero? number # on a log axis that shows 0, the value in whose place it stands
---@field start number # where the axis proper starts, after any such 0

scale.LARGEST = 1e300 -- gnuplot fails near the ends of a double's range
scale.SMALLEST = 1e-250 -- on a log axis, which needs room below for its 0

local FLAT = 1e-9 -- a relative spread that is only rounding
local FLAT_SHARE, FLAT_LEAST = 0.05, 1e-3 -- the room round one value: a share of it, or this much round 0
local FLAT_FACTOR = 2 -- and on a log axis
local MOST_SPAN = math.log(1e50) -- room is a share of at most this, so that it stays within the range of a double
local ZERO_GAP = 0.16 -- between 0 and the rest of a log axis, as a share of that rest

---@param values number[]
---@param log? boolean
---@return number? low # of those that have a place of their own
---@return number? high
---@return boolean has_zero
local function extent(values, log)
  local low, high, has_zero = nil, nil, false
  for _, value in ipairs(values) do
    has_zero = has_zero or value == 0
    if value >= scale.SMALLEST or not log then
      low = math.min(low or value, value)
      high = math.max(high or value, value)
    end
  end
  return low, high, has_zero
end

---@param value number
---@param least number
---@return number
local function within_reach(value, least)
  return math.min(math.max(value + 0.0, least), scale.LARGEST)
end

---@param low number
---@param high number
---@return boolean
local function is_flat(low, high)
  return high - low <= math.max(math.abs(high) * FLAT, scale.SMALLEST)
end

---@param made Scale
---@param values number[]
---@param margin number
local function fit_linear(made, values, margin)
  local low, high = extent(values)
  if made.range then
    low, high = made.range[1], made.range[2]
  end
  low, high = within_reach(low or 1, -scale.LARGEST), within_reach(high or 1, -scale.LARGEST)
  local pad = (high - low) * margin
  if is_flat(low, high) then
    pad = math.max(math.abs(high) * FLAT_SHARE, FLAT_LEAST)
  end
  made.low, made.high = low - pad, high + pad
  made.start = made.low
end

---@param made Scale
---@param values number[]
---@param margin number
local function fit_log(made, values, margin)
  local low, high, has_zero = extent(values, true)
  if made.range then
    has_zero = made.range[1] == 0
    high = made.range[2]
    if has_zero then
      low = math.min(low or high, high)
    else
      low = made.range[1]
    end
  end
  low, high = within_reach(low or 1, scale.SMALLEST), within_reach(high or 1, scale.SMALLEST)
  if is_flat(low, high) then
    low, high = low / FLAT_FACTOR, high * FLAT_FACTOR
  end
  local span = math.min(math.log(high) - math.log(low), MOST_SPAN)
  local pad = math.exp(span * margin)
  made.low, made.high = low / pad, high * pad
  made.start = made.low
  if has_zero then
    made.zero = made.start / math.exp(span * ZERO_GAP)
    made.low = made.zero / pad
  end
end

---@param dimension Dimension
---@param values number[] # all that must be seen
---@param margin number # the room beyond them at each end, as a share of their spread
---@return Scale
function scale.new(dimension, values, margin)
  local made = setmetatable({}, { __index = dimension })
  if dimension.range then
    margin = 0
  end
  if dimension.categories then
    made.low, made.high = 0.5, #dimension.categories + 0.5
    made.start = made.low
  elseif dimension.log then
    fit_log(made, values, margin)
  else
    fit_linear(made, values, margin)
  end
  return made
end

---@param made Scale
---@param value number
---@return number # from 0 at the low end of the axis to 1 at the high end
function scale.position(made, value)
  if made.log then
    local origin = math.log(made.low)
    return (math.log(value) - origin) / (math.log(made.high) - origin)
  end
  return (value - made.low) / (made.high - made.low)
end

return scale
