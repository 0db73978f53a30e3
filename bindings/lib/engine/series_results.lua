-- The results of a run's series: a mean and its standard error for each cell, algorithm, series and index.
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local native = require "native"
local raise = require "lib.base.raise"
local samples = require "lib.engine.samples"

local series_results = {}

---@class SeriesResult
---@field row hunch.Row # of its cell and algorithm
---@field name string
---@field mean hunch.vec
---@field stderr hunch.vec
---@field critical_value number # standard errors in half of a 95% interval

---@param plan Plan
---@param cell integer
---@param tally Tally
---@param algorithm integer
---@param row hunch.Row
---@return SeriesResult[]
function series_results.of_row(plan, cell, tally, algorithm, row)
  local list, sample = {}, samples.of(plan.cells[cell], tally, algorithm)
  for index, name in ipairs(plan.measures.series) do
    local moments = native.unpack_series(tally.measured[algorithm].series[index])
    if native.find_outside(moments.m2, "real") then
      local subject = format.visible(("the series %s of %s"):format(name, row.algorithm))
      raise("%s varies too much for a double; scale the values down%s", subject, grid.context(plan.axes, cell))
    end
    local stderr = {}
    for at = 1, #moments.m2 do
      stderr[at] = samples.spread(sample, moments.m2[at])
    end
    list[index] = {
      row = row,
      name = name,
      mean = moments.mean,
      stderr = native.vec(stderr),
      critical_value = native.critical_value(sample.size),
    }
  end
  return list
end

---There may be many, so they are made one by one.
---@param results Results # with series
---@return fun(): hunch.SeriesRow?
function series_results.rows(results)
  local number, index = 1, 0
  return function()
    local series = results.series[number]
    if not series then
      return nil
    end
    index = index + 1
    ---@type table<string, any>
    local own = { series = series.name, index = index, mean = series.mean[index], stderr = series.stderr[index] }
    for _, column in ipairs(results.series_columns) do
      if own[column] == nil then
        own[column] = series.row[column] --[[@as any]]
      end
    end
    if index == #series.mean then
      number, index = number + 1, 0
    end
    return own
  end
end

return series_results
