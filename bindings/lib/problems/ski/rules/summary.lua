-- A rule that is a table of bins, for people: in a few lines, and as a figure.
local binned = require "lib.problems.ski.rules.binned"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local listing = require "lib.evaluate.listing"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local summary = {}

local MAX_LISTED = 3 -- spans on a line
local LOG_AXIS_RANGE = 50 -- from this ratio of the greatest prediction to the least
local QUANTILES = {
  { share = 0.1, name = "10% have bought" },
  { share = 0.5, name = "50% have bought" },
  { share = 0.9, name = "90% have bought" },
}

---@param rule BinnedRule
---@param day number
---@return number # the day itself, or in continuous time the wait before it
local function shown(rule, day)
  return rule.continuous and units.length(day - 1, rule.unit) or day
end

---@param rule BinnedRule
---@param first number
---@param last number
---@return string
local function days_text(rule, first, last)
  local text_of = rule.continuous and format.short or format.exact
  local from, to = text_of(shown(rule, first)), text_of(shown(rule, last))
  return from == to and from or from .. " to " .. to
end

---@param rule BinnedRule
---@param list Span[]
---@return string
local function spans_text(rule, list)
  local whole = days_text(rule, list[1].first, list[#list].last)
  if spans.is_one_day(list) then
    return whole
  elseif #list == 1 or #list > MAX_LISTED then
    local median = spans.quantile(list, rule.buy_cost, 0.5)
    return ("%s, half of the time by %s"):format(whole, days_text(rule, median, median))
  end
  local parts = {}
  for index, span in ipairs(list) do
    local percent = format.fixed("%.3g", 100 * span.chance)
    parts[index] = ("%s (%s%%)"):format(days_text(rule, span.first, span.last), percent)
  end
  return table.concat(parts, ", ")
end

---@param rule BinnedRule
---@param first integer
---@param last integer
---@return string # the predictions of these bins
local function range_text(rule, first, last)
  ---@type fun(bin: integer): string
  local function limit(bin)
    return format.short(rule.continuous and rule.limits[bin] or binned.up_to(rule, bin))
  end
  if last < #rule.bins then
    return "up to " .. limit(last)
  end
  return first == 1 and "any" or "above " .. limit(first - 1)
end

---@param rule BinnedRule
---@return string # a table, in which neighbours that read the same share a line
function summary.text(rule)
  local lines = { { name = "prediction", value = rule.continuous and "wait" or "buy on day" } }
  local first = 1
  for bin, list in ipairs(rule.bins) do
    local days, following = spans_text(rule, list), rule.bins[bin + 1]
    if not following or spans_text(rule, following) ~= days then
      table.insert(lines, { name = range_text(rule, first, bin), value = days })
      first = bin + 1
    end
  end
  return listing(lines)
end

---@param rule BinnedRule
---@param predicted hunch.vec # those that it was fitted to
---@param in_units string # what the axes count in, to follow their names
---@return hunch.Figure # the buy day or the wait against the prediction
function summary.figure(rule, predicted, in_units)
  local edges = rule.continuous and rule.limits or rule.edges
  local lowest, highest = predicted:min(), predicted:max()
  local least_positive = predicted:gt(0):select(predicted, math.huge):min()
  local curves = {}
  for index, quantile in ipairs(QUANTILES) do
    local x, y = {}, {}
    for bin, list in ipairs(rule.bins) do
      local day = spans.quantile(list, rule.buy_cost, quantile.share)
      for _, side in ipairs { edges[bin - 1] or lowest, edges[bin] or highest } do
        table.insert(x, side)
        table.insert(y, shown(rule, day))
      end
    end
    curves[index] = { name = quantile.name, x = x, y = y, style = lowest < highest and "line" or "points" }
  end
  local buy_cost = rule.continuous and units.length(rule.buy_cost, rule.unit) or rule.buy_cost
  return experiment.figure {
    title = "The best rule at a buy cost of " .. format.short(buy_cost),
    xlabel = "Prediction" .. in_units,
    ylabel = rule.continuous and "Wait before buying" .. in_units or "Buy day",
    logx = lowest >= 0 and highest >= LOG_AXIS_RANGE * least_positive,
    curves = curves,
  }
end

return summary
