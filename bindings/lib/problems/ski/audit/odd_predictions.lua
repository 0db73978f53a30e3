-- Predictions that a rule's author may not have thought of: fractional, negative, tiny and huge ones.
local errors = require "lib.base.errors"
local format = require "lib.base.format"
local native = require "native"
local raise = require "lib.base.raise"
local tables = require "lib.base.tables"

local odd = {}

local DECADES, PER_DECADE = 12, 8 -- on each side of the buy cost
local HALVES = 40
local LARGEST = 1e300
local MAX_INSTRUCTIONS = 10000000 -- for one prediction

---@param buy_cost number
---@param grid number[] # the predictions from 0 up that are tried anyway, in order
---@return number[] positive # that are not on the grid, the smallest first
---@return number[] negative # the nearest to 0 first
function odd.predictions(buy_cost, grid)
  local list = { math.ceil(buy_cost) - 0.5, math.ceil(buy_cost) + 0.5 }
  for step = 0, HALVES - 1 do
    table.insert(list, grid[#grid] / HALVES * step // 1 + 0.5)
  end
  for step = -DECADES * PER_DECADE, DECADES * PER_DECADE do
    local magnitude = math.min(buy_cost * 10 ^ (step / PER_DECADE), LARGEST)
    table.insert(list, tonumber(format.fixed("%.3g", magnitude)))
  end
  local positive, negative = {}, {}
  for _, magnitude in ipairs(native.vec(list):unique()) do
    table.insert(negative, -magnitude)
    if not tables.has(grid, magnitude) then
      table.insert(positive, magnitude)
    end
  end
  return positive, negative
end

---A rule may loop over the days up to its prediction, which for a huge one would never end.
---@generic T
---@param action fun(...): T
---@param ... any
---@return boolean finished
---@return T? result
function odd.within_budget(action, ...)
  local thread, spent = coroutine.create(errors.attempt), false
  debug.sethook(thread, function()
    spent = true
    raise "out of budget"
  end, "", MAX_INSTRUCTIONS)
  local resumed, ok, result = coroutine.resume(thread, action, ...)
  if spent then
    return false
  elseif not resumed then -- by Ctrl-C
    error(ok, 0)
  elseif not ok then
    error(result, 0)
  end
  return true, result
end

return odd
