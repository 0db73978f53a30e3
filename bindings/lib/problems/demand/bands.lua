-- Cuts a demand series into bands of levels that are the same ski instance. There are at most three
-- bands for each day, however high the demand is.
local native = require "native"

local EPSILON = 2 ^ -52 -- the relative gap between doubles

---@class Bands
---@field top hunch.vec # each band's highest level
---@field levels hunch.vec # how many it has
---@field actual hunch.vec # the days on which one of them is needed
---@field predicted hunch.vec

---@param series { buy_cost: number, actual: hunch.vec, predicted: any }
---@return Bands
return function(series)
  local actual = series.actual:sort()
  local days = #actual
  local forecast = series.predicted
  if not native.is_vec(forecast) or #forecast ~= days then
    forecast = native.vec(days) -- a structured prediction is for the user's algorithm alone, and OPT needs none
  end
  local predicted = forecast:clamp(0, actual[days] or 0):sort()
  local floors, ceilings = predicted:floor(), predicted:ceil()
  local top = actual:concat(floors, ceilings):unique()
  if top[1] == 0 then
    top = top:slice(2)
  end

  -- A forecast of 4.5 counts in full for the levels up to 4, and as half a day for level 5.
  local lengths = days - floors:count_below(top)
  if #top > 0 and floors ~= predicted then
    local band = top:count_below(ceilings) + 1
    -- Ten forecasts of 2.3 are meant to give level 3 three days, not 2.999999999999998.
    local slack = ((ceilings - floors) * ceilings * EPSILON):sum_by(band, #top)
    lengths = (lengths + (predicted - floors):sum_by(band, #top)):round(slack)
    if series.buy_cost % 1 ~= 0 then
      lengths = (lengths - series.buy_cost):abs():le(slack):select(series.buy_cost, lengths)
    end
  end
  return { top = top, levels = top - top:shift(), actual = days - actual:count_below(top), predicted = lengths }
end
