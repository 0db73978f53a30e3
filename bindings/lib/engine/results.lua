-- The results of a run: one row for each cell and algorithm, and what must be said about them.
local Tally = require "lib.engine.tally"
local columns = require "lib.engine.columns"
local doubts = require "lib.engine.warnings"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"
local moments = require "lib.engine.moments"
local percentiles = require "lib.engine.percentiles"
local plot_options = require "lib.plot.options"
local problem = require "lib.model.problem"
local raise = require "lib.base.raise"
local samples = require "lib.engine.samples"
local series_results = require "lib.engine.series_results"
local tables = require "lib.base.tables"

local results = {}

---For results whose OPT is only a bound, by their goal.
results.ONLY_A_BOUND = {
  min = "OPT is only a lower bound here, so the true ratios may be smaller",
  max = "OPT is only an upper bound here, so the true ratios may be larger",
}

---@class Results
---@field rows hunch.Row[]
---@field columns string[] # the swept keys, then the result columns
---@field asked string[] # those of them that not every run has
---@field baseline? string
---@field warnings string[]
---@field notes string[] # on how to read results with which nothing is wrong
---@field goal "min"|"max"
---@field lower_bound? boolean # some OPT is only a bound: an upper one, if the goal is "max"
---@field cdfs? { x: number[], y: number[] }[] # by row, if the figure needs them
---@field series? SeriesResult[] # by row, and then by name
---@field series_columns? string[]

---@param plan Plan
---@return Results # with no rows yet
local function start(plan)
  local asked = plan.measures and plan.measures.columns or {}
  return {
    rows = {},
    columns = columns.after_keys(plan.axes, columns.ALWAYS, asked),
    asked = asked,
    baseline = plan.measures and plan.measures.baseline,
    warnings = {},
    notes = {},
    goal = plan.goal or "min",
  }
end

---@param measures Measures
---@param measured Measured
---@param score Score
---@param sample Sample
---@param paired Sample # of the differences from the baseline
---@return table<string, number> # every further column that the tally can give
local function further_values(measures, measured, score, sample, paired)
  local values = {}
  if measured.totals then
    local ratio, m2 = moments.ratio_of_sums(measured.totals)
    values.total_ratio = ratio
    values.stderr_total_ratio = samples.spread(sample, m2)
    values.stderr_cost = samples.spread(sample, measured.totals.x.m2)
  end
  if measured.ratio then
    values.min_ratio = measured.ratio.min
  end
  if measured.inverse then
    values.inverse_ratio = measured.inverse.mean
    values.stderr_inverse_ratio = samples.spread(sample, measured.inverse.m2)
  end
  if measured.to_baseline then
    values.baseline_ratio = measured.to_baseline.mean
    values.stderr_baseline_ratio = samples.spread(paired, measured.to_baseline.m2)
  end
  if measured.diff then
    values.diff_ratio = measured.diff.mean
    values.stderr_diff_ratio = samples.spread(paired, measured.diff.m2)
  end
  for index, name in ipairs(measures.metrics) do
    values["mean_" .. name] = measured.metrics[index].mean
    values["stderr_" .. name] = samples.spread(sample, measured.metrics[index].m2)
  end
  for _, column in ipairs(measures.columns) do
    local percentile = columns.percentile(column)
    if percentile then
      values[column] = percentiles.at(measured.sketch, percentile, score.max)
    end
  end
  return values
end

---@param values table<string, number>
---@param plan Plan
---@param measured Measured
local function add_metric_band(values, plan, measured)
  local band = measured.metric_sketch and plot_options.band_columns(plan.plot)
  for side, column in ipairs(band or {}) do
    local max = measured.metrics[plan.measures.sketched_metric].max --[[@as number]]
    values[column] = percentiles.at(measured.metric_sketch, plan.plot.band[side], max)
  end
end

---@param plan Plan
---@param cell integer
---@param tally Tally
---@param algorithm integer
---@param score Score
---@return hunch.Row
local function sampled_row(plan, cell, tally, algorithm, score)
  local about, measures = plan.cells[cell], plan.measures
  local sample = samples.of(about, tally, algorithm)
  local stderr, margin = samples.spread(sample, score.m2)
  local row = {
    algorithm = about.algorithms[algorithm],
    trials = math.tointeger(score.count),
    mean_ratio = score.mean,
    stderr = stderr,
    ci_low = score.mean - margin,
    ci_high = score.mean + margin,
    max_ratio = score.max,
    mean_cost = score.mean_cost,
    mean_opt = score.mean_opt,
    mean_error = score.mean_error,
  }
  grid.values(plan.axes, cell, row)
  if Tally.remark(tally, "no_error") then
    row.mean_error = nil
  end
  if measures then
    local paired = samples.of(about, tally, algorithm, measures.baseline)
    local values = further_values(measures, tally.measured[algorithm], score, sample, paired)
    add_metric_band(values, plan, tally.measured[algorithm])
    for _, column in ipairs(measures.columns) do
      if values[column] - values[column] ~= 0 then
        local context = grid.context(plan.axes, cell)
        raise("%s of %s is too large for a double; scale the values down%s", column, row.algorithm, context)
      end
      row[column] = values[column]
    end
  end
  return row
end

---@param plan Plan
---@param tallies table<integer, Tally>
---@return string? # for the first cell whose intervals narrow with each pass over its fixed data
local function note_on_repeated_rows(plan, tallies)
  for cell, about in ipairs(plan.cells) do
    if tallies[cell] and samples.repeats_rows_with_noise(about, tallies[cell]) then
      local pattern = "the intervals cover the noise on these %d rows of fixed data only%s, and not how other rows "
        .. "would differ; one pass, with %d trials, treats the rows as a sample"
      return pattern:format(about.rows, grid.context(plan.axes, cell), about.rows)
    end
  end
end

---@param plan Plan
---@param tallies table<integer, Tally> # of the cells that are finished
---@return Results
function results.sampled(plan, tallies)
  local made = start(plan)
  if plan.plot.kind == "cdf" then
    made.cdfs = {}
  end
  if plan.measures and plan.measures.series then
    made.series = {}
    made.series_columns = columns.after_keys(plan.axes, columns.OF_SERIES)
  end
  for cell = 1, #plan.cells do
    local tally = tallies[cell]
    if tally then
      for algorithm, score in ipairs(Tally.scores(tally)) do
        local row = sampled_row(plan, cell, tally, algorithm, score)
        table.insert(made.rows, row)
        if made.series then
          tables.extend(made.series, series_results.of_row(plan, cell, tally, algorithm, row))
        end
        if made.cdfs then
          local measured = tally.measured[algorithm]
          table.insert(made.cdfs, percentiles.cdf(measured.metric_sketch or measured.sketch))
        end
      end
      if Tally.remark(tally, "lower_bound") then
        made.lower_bound = true
      end
    end
  end
  made.warnings = doubts(plan, tallies)
  made.notes = { note_on_repeated_rows(plan, tallies) }
  return made
end

---@param plan Plan
---@param scenario Scenario
---@return string? # what keeps it from having an exact result, as far as the engine can tell
local function needs_trials(plan, scenario)
  local measures = plan.measures or { metrics = {} }
  if not scenario.problem.exact then
    local others = table.concat(problem.with_exact, " and ")
    return ("the problem is %s, and only %s has one"):format(scenario.problem.name, others)
  elseif scenario.structured then
    return "the predictions are structured"
  elseif scenario.error then
    return "the scenario's error is a Lua function"
  elseif #measures.metrics > 0 then
    return ("the metric %s is a Lua function of a trial"):format(format.visible(measures.metrics[1]))
  elseif measures.series then
    return ("the series %s is a Lua function of a trial"):format(format.visible(measures.series[1]))
  elseif measures.inverse or measures.to_baseline then
    local column = measures.inverse and "inverse_ratio" or "baseline_ratio"
    return column .. " divides by each trial's cost, and only the mean cost is known exactly"
  elseif measures.sketch or measures.least then
    return "percentiles, min_ratio and a CDF need trials"
  end
end

---@param rows hunch.Row[] # of one cell
---@param measures Measures
local function add_exact_measures(rows, measures)
  local baseline
  for _, row in ipairs(rows) do
    if row.algorithm == measures.baseline then
      baseline = row
    end
  end
  for _, row in ipairs(rows) do
    local values = { total_ratio = row.mean_opt > 0 and row.mean_cost / row.mean_opt or 1.0 }
    if baseline then
      values.diff_ratio = row.mean_ratio - baseline.mean_ratio
    end
    for _, column in ipairs(measures.columns) do
      row[column] = values[column] or 0.0 -- the others are standard errors
    end
  end
end

---@param plan Plan
---@return Results
function results.exact(plan)
  local made = start(plan)
  for cell, scenario in ipairs(plan.scenarios) do
    local reason = needs_trials(plan, scenario)
    if reason then
      raise("%sno exact result: %s; run it with sampling", scenario.place, reason)
    end
    local rows = scenario.problem.exact(scenario)
    for index, row in ipairs(rows) do
      grid.values(plan.axes, cell, row)
      row.algorithm = scenario.algorithms[index].name
      row.trials = 0
      row.stderr = 0.0
      row.ci_low, row.ci_high = row.mean_ratio, row.mean_ratio
      table.insert(made.rows, row)
    end
    if plan.measures then
      add_exact_measures(rows, plan.measures)
    end
  end
  return made
end

return results
