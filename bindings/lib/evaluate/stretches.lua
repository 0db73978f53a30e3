-- How far to trust a result from a log, whose rows depend on their neighbours: the same result on stretches of it.
local columns = require "lib.plot.columns"
local format = require "lib.base.format"
local listing = require "lib.evaluate.listing"
local native = require "native"

local stretches = {}

local STRETCHES = 10
local QUARTERS = 4
local LEAST_FOR_QUARTERS = 8 -- rows

---@param study Study
---@param whole Scores # whose algorithms and rows these are
---@param measures? table
---@param count integer # of stretches
---@param size integer # the rows that must stay together; the last such piece takes what is left
---@param pieces integer # how many of those there are
---@return hunch.Row[][] # for each stretch, the row of each algorithm
local function score_each(study, whole, measures, count, size, pieces)
  local all = {}
  for stretch = 1, count do
    local first = whole.first + (stretch - 1) * pieces // count * size
    local last = stretch == count and whole.last or whole.first + stretch * pieces // count * size - 1
    all[stretch] = study:score(whole.scenario.algorithms, first, last, measures).results.rows
  end
  return all
end

---@param column string
---@param whole hunch.Row
---@param stretch hunch.Row
---@return number # whose mean varies as the column does
local function value_of(column, whole, stretch)
  if column == "total_ratio" and whole.mean_opt > 0 then
    return (stretch.mean_cost - whole.total_ratio * stretch.mean_opt) / whole.mean_opt
  end
  return stretch[column] --[[@as number]]
end

---The standard error is set so that the usual multiple of it is the wider of the two intervals.
---@param row hunch.Row
---@param column string
---@param parts hunch.Row[] # the same algorithm's, by stretch
local function widen(row, column, parts)
  local values = native.vec(#parts)
  for index, stretch in ipairs(parts) do
    values[index] = value_of(column, row, stretch)
  end
  local _, m2 = native.moments(values)
  local _, margin = native.spread(#parts, m2)
  local name, stderr = columns.stderr_of(column), margin / native.critical_value(row.trials)
  if stderr <= row[name] then
    return
  end
  row[name] = stderr
  if column == "mean_ratio" then
    row.ci_low = row.mean_ratio - margin
    row.ci_high = row.mean_ratio + margin
  end
end

---@param study Study
---@param scores Scores
---@param measures table
local function widen_all(study, scores, measures)
  local results = scores.results
  local all = score_each(study, scores, measures, STRETCHES, study:rows_in_trial(), results.rows[1].trials)
  for algorithm, row in ipairs(results.rows) do
    local parts = {}
    for stretch, rows in ipairs(all) do
      parts[stretch] = rows[algorithm]
    end
    for _, column in ipairs(results.columns) do
      if row[columns.stderr_of(column)] then
        widen(row, column, parts)
      end
    end
  end
end

---@param study Study
---@param scores Scores
---@return hunch.vec[] # for each algorithm, its ratio in each quarter
local function quarter_ratios(study, scores)
  local ratios = {}
  for quarter, rows in ipairs(score_each(study, scores, nil, QUARTERS, 1, scores.last - scores.first + 1)) do
    for algorithm, row in ipairs(rows) do
      ratios[algorithm] = ratios[algorithm] or native.vec(QUARTERS)
      ratios[algorithm][quarter] = row.mean_ratio
    end
  end
  return ratios
end

---@param values hunch.vec
---@return string # such as "1.0250 to 1.3000"
function stretches.range(values)
  return ("%s to %s"):format(format.fixed("%.4f", values:min()), format.fixed("%.4f", values:max()))
end

---Scores a part of the log, with intervals that allow for bursts, or else with the range over its quarters.
---@param study Study
---@param algorithms hunch.Algorithm[]
---@param first integer # of the part, which reaches to the end
---@param measures table
---@param with_ranges? boolean # the profile's findings are to have their range over the quarters
---@return Scores
function stretches.score(study, algorithms, first, measures, with_ranges)
  local scores = study:score(algorithms, first, #study.actual, measures)
  local rows, length = scores.results.rows, scores.last - first + 1
  if study.profile.findings then
    local quarters = with_ranges and length >= LEAST_FOR_QUARTERS and QUARTERS or nil
    scores.findings = study.profile.findings(study, scores, quarters)
  end
  if rows[1].trials > STRETCHES then
    widen_all(study, scores, measures)
  elseif rows[1].trials == 1 and length >= LEAST_FOR_QUARTERS then
    scores.quarters = quarter_ratios(study, scores)
    local entries = {}
    for index, row in ipairs(rows) do
      entries[index] = { name = row.algorithm, value = stretches.range(scores.quarters[index]) }
    end
    local whose = length == #study.actual and "The log" or "This part"
    local heading = whose .. " is one trial, so there is no interval. The ratio in its quarters, each run by itself:"
    local caveat = study.profile.too_short and study.profile.too_short(study, length // QUARTERS)
    table.insert(scores.findings, heading .. "\n" .. listing(entries) .. (caveat and "\n" .. caveat or ""))
  end
  return scores
end

return stretches
