-- A rule that is a table of bins, for people: in a few lines, and as a figure.
local binned = require "lib.problems.ski.binned"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local spans = require "lib.problems.ski.spans"

local summary = {}

local MAX_LISTED = 3 -- spans on a line
local LOG_AXIS_RANGE = 50 -- from this ratio of the greatest prediction to the least
local QUANTILES = {
  { share = 0.1, name = "10% have bought" },
  { share = 0.5, name = "50% have bought" },
  { share = 0.9, name = "90% have bought" },
}

---@param first number
---@param last number
---@return string
local function days_text(first, last)
  return first == last and format.exact(first) or format.exact(first) .. " to " .. format.exact(last)
end

---@param list Span[]
---@param buy_cost number
---@return string
local function spans_text(list, buy_cost)
  local whole = days_text(list[1].first, list[#list].last)
  if #list == 1 and list[1].first == list[1].last then
    return whole
  elseif #list == 1 or #list > MAX_LISTED then
    return ("%s, half of the time by %s"):format(whole, format.exact(spans.quantile(list, buy_cost, 0.5)))
  end
  local parts = {}
  for index, span in ipairs(list) do
    parts[index] = ("%s (%s%%)"):format(days_text(span.first, span.last), format.fixed("%.3g", 100 * span.chance))
  end
  return table.concat(parts, ", ")
end

---@param rule BinnedRule
---@param first integer
---@param last integer
---@return string # the predictions of these bins
local function range_text(rule, first, last)
  if last < #rule.bins then
    return "up to " .. format.short(binned.up_to(rule, last))
  end
  return first == 1 and "any" or "above " .. format.short(binned.up_to(rule, first - 1))
end

---@param rule BinnedRule
---@return string # a table, in which neighbours that read the same share a line
function summary.text(rule)
  local lines = { { range = "prediction", days = "buy on day" } }
  local first, width = 1, #lines[1].range
  for bin, list in ipairs(rule.bins) do
    local days, following = spans_text(list, rule.buy_cost), rule.bins[bin + 1]
    if not following or spans_text(following, rule.buy_cost) ~= days then
      local range = range_text(rule, first, bin)
      table.insert(lines, { range = range, days = days })
      width = math.max(width, #range)
      first = bin + 1
    end
  end
  local text = {}
  for index, line in ipairs(lines) do
    text[index] = ("  %s%s  %s"):format(line.range, (" "):rep(width - #line.range), line.days)
  end
  return table.concat(text, "\n")
end

---@param rule BinnedRule
---@param predicted hunch.vec # those that it was fitted to
---@param unit_name? string
---@return hunch.Figure # the buy day against the prediction
function summary.figure(rule, predicted, unit_name)
  local lowest, highest = predicted:min(), predicted:max()
  local least_positive = predicted:gt(0):select(predicted, math.huge):min()
  local curves = {}
  for index, quantile in ipairs(QUANTILES) do
    local x, y = {}, {}
    for bin, list in ipairs(rule.bins) do
      local day = spans.quantile(list, rule.buy_cost, quantile.share)
      for _, side in ipairs { rule.edges[bin - 1] or lowest, rule.edges[bin] or highest } do
        table.insert(x, side)
        table.insert(y, day)
      end
    end
    curves[index] = { name = quantile.name, x = x, y = y, style = lowest < highest and "line" or "points" }
  end
  return experiment.figure {
    title = "The best rule at a buy cost of " .. format.short(rule.buy_cost),
    xlabel = unit_name and ("Prediction, in days (a day is %s)"):format(unit_name) or "Prediction, in days",
    ylabel = "Buy day",
    logx = lowest >= 0 and highest >= LOG_AXIS_RANGE * least_positive,
    curves = curves,
  }
end

return summary
