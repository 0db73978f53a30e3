-- What figures and tables know of the result columns: their labels, and where each one's 95% interval is.
local native = require "native"

local columns = {}

local ROUNDING = 1e-12 -- a smaller standard error, relative to its mean, leaves too few digits in the interval

-- RATIO stands for the ratio's name, which depends on the goal.
local LABELS = {
  algorithm = "Algorithm",
  trials = "Trials",
  mean_ratio = "Mean RATIO",
  stderr = "Standard error of the ratio",
  ci_low = "Mean ratio, low end of its interval",
  ci_high = "Mean ratio, high end of its interval",
  max_ratio = "Largest RATIO",
  min_ratio = "Smallest RATIO",
  total_ratio = "Total COST / total OPT",
  diff_ratio = "Ratio less the baseline's",
  inverse_ratio = "Mean of OPT / COST",
  baseline_ratio = "Mean of COST / the baseline's",
  mean_cost = "Mean COST",
  mean_opt = "Mean optimal COST",
  mean_error = "Mean prediction error",
  stderr_cost = "Standard error of the COST",
}

---What a run says of all its rows.
---@class Meaning
---@field goal? "min"|"max"
---@field lower_bound? boolean # OPT is only a lower bound in some trial

---@param name string
---@return string? # the N of pN_ratio
local function percentile_of(name)
  return name:match "^p([%d.]+)_ratio$"
end

---@param name string
---@return boolean # whether a run could have such a result column
function columns.is_result(name)
  return LABELS[name] ~= nil or percentile_of(name) ~= nil or name:find "^mean_." ~= nil or name:find "^stderr_." ~= nil
end

---@param name string
---@return boolean # whether it is on the scale of the ratio
function columns.is_ratio(name)
  return name:find "_ratio$" ~= nil or name == "stderr" or name == "ci_low" or name == "ci_high"
end

---@param name string
---@return boolean # whether its value would change if OPT did
function columns.rests_on_opt(name)
  return (columns.is_ratio(name) and name ~= "baseline_ratio") or name == "mean_opt"
end

---@param meaning Meaning
---@return "cost"|"gain"
function columns.cost_word(meaning)
  return meaning.goal == "max" and "gain" or "cost"
end

---@param meaning Meaning
---@return string
function columns.ratio_words(meaning)
  return meaning.goal == "max" and "ratio of gain to OPT" or "competitive ratio"
end

---@param name string
---@param meaning Meaning
---@return string
function columns.label(name, meaning)
  if name == "share_done" then -- of partial results, so a script cannot ask for it
    return "Share of the cell's trials that are done"
  elseif LABELS[name] then
    return (LABELS[name]:gsub("%u+", { RATIO = columns.ratio_words(meaning), COST = columns.cost_word(meaning) }))
  elseif percentile_of(name) then
    return ("Percentile %s of the ratio"):format(percentile_of(name))
  elseif name:find "^p[%d.]+_." then -- an edge of a metric's band
    return (name:gsub("^p([%d.]+)_", "Percentile %1 of "))
  end
  return (name:gsub("^mean_", "Mean "):gsub("^stderr_", "Standard error of "))
end

---@param name string
---@return string # the column that has its standard error, if any has
function columns.stderr_of(name)
  if name == "mean_ratio" then
    return "stderr"
  end
  return "stderr_" .. name:gsub("^mean_", "")
end

---@param row table
---@return number # standard errors in half of a 95% interval: as many as for the mean ratio, if that has any spread
local function critical_value(row)
  if row.stderr > ROUNDING * row.mean_ratio and row.ci_high < math.huge then
    return (row.ci_high - row.mean_ratio) / row.stderr
  end
  return native.critical_value(row.trials)
end

---@param row table
---@param name string
---@return number? low # nil if the column has no standard error, or the row is exact or of one trial
---@return number? high
function columns.interval(row, name)
  if type(row[name]) ~= "number" or (row.trials or 0) < 2 then
    return nil
  elseif name == "mean_ratio" then
    return row.ci_low, row.ci_high
  end
  local stderr = row[columns.stderr_of(name)]
  if type(stderr) ~= "number" then
    return nil
  end
  local margin = critical_value(row) * stderr
  return row[name] - margin, row[name] + margin
end

return columns
