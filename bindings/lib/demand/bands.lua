-- Cuts a demand series into bands of levels that are the same ski instance. There are at most three
-- bands for each day, however high the demand is.

---@class Bands
---@field top hunch.vec # each band's highest level
---@field levels hunch.vec # how many it has
---@field actual hunch.vec # the days on which one of them is needed
---@field predicted hunch.vec

---@param series { buy_cost: number, actual: hunch.vec, predicted: hunch.vec }
---@return Bands
return function(series)
  local days, actual = #series.actual, series.actual:sort()
  local predicted = series.predicted:clamp(0, actual[days] or 0):sort()
  local floors, ceilings = predicted:floor(), predicted:ceil()
  local edges = actual:concat(floors, ceilings, { 0 }):unique()

  -- A forecast of 4.5 counts in full for the levels up to 4, and as half a day for level 5.
  local band = edges:count_below(ceilings) + 1
  local lengths = days - floors:count_below(edges) + (predicted - floors):sum_by(band, #edges)

  -- Ten forecasts of 2.3 are meant to give level 3 three days, not 2.999999999999998.
  local slack = (ceilings - floors):sum_by(band, #edges) * edges * 2 ^ -52
  local rounded = lengths:round()
  lengths = (lengths - rounded):abs():le(slack):select(rounded, lengths)
  lengths = (lengths - series.buy_cost):abs():le(slack):select(series.buy_cost, lengths)

  local top = edges:slice(2)
  return { top = top, levels = edges:diff(), actual = days - actual:count_below(top), predicted = lengths:slice(2) }
end
