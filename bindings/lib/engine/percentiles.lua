-- Percentiles and CDFs of the ratio or a metric, from a sketch (core/stats/sketch.h).
local native = require "native"

local percentiles = {}

local CDF_STEPS = 400 -- even in share; the steps of the tail come on top
local ROUNDING = 2 ^ -50

---The ratio of the trial of rank ⌈percentile · trials / 100⌉, less at most 0.05%.
---@param sketch string
---@param percentile number
---@param max number # the largest ratio, which is known exactly
---@return number
function percentiles.at(sketch, percentile, max)
  local values, counts = native.sketch_steps(sketch)
  local trials = counts[#counts]
  local rank = math.ceil(percentile * trials / 100 * (1 - ROUNDING))
  if rank >= trials then
    return max
  end
  return values[math.tointeger(counts:count_below({ rank })[1]) + 1]
end

---@param sketch string
---@return { x: number[], y: number[] } # some ratios in order, and the share of the trials at or below each
function percentiles.cdf(sketch)
  local values, counts = native.sketch_steps(sketch)
  local trials = counts[#counts]
  local cdf, shown = { x = {}, y = {} }, 0
  for index = 1, #values do
    local step = math.min(trials / CDF_STEPS, (trials - shown) / 4)
    local comes_before_jump = index < #values and counts[index + 1] - counts[index] >= step
    if index == 1 or counts[index] - shown >= step or comes_before_jump then
      table.insert(cdf.x, values[index])
      table.insert(cdf.y, counts[index] / trials)
      shown = counts[index]
    end
  end
  return cdf
end

return percentiles
