-- A Gittins rule as a figure: the priority against the work received, for a few typical predictions.
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local native = require "native"
local ranks = require "lib.problems.sched.gittins.ranks"

local QUANTILES = { 0.1, 0.5, 0.9 } -- of the predictions

---@param compiled native.SchedRanks
---@param name string
---@param predicted number
---@param from number
---@param to number
---@return hunch.Curve # in steps
local function curve_of(compiled, name, predicted, from, to)
  local x, y, received = {}, {}, from
  while received < to do
    local priority, following = compiled:ask(predicted, received, 1)
    for _, side in ipairs { received, math.min(following, to) } do
      table.insert(x, side)
      table.insert(y, priority)
    end
    received = following
  end
  return { name = name, x = x, y = y, style = "line" }
end

---@param rule GittinsRule
---@param predicted hunch.vec # those that it was fitted to
---@return hunch.vec # a few typical ones, or 0 if it ignores them
local function typical(rule, predicted)
  if #rule.bins == 0 then
    return native.vec(1)
  end
  local sorted = predicted:clamp(0):sort()
  return sorted:take((native.vec(QUANTILES) * #sorted):ceil()):unique()
end

---@param rule GittinsRule
---@param predicted hunch.vec # those that it was fitted to
---@param in_units string # what the axes count in, to follow their names
---@return hunch.Figure
return function(rule, predicted, in_units)
  local compiled, curves = ranks.compile(rule), {}
  for index, each in ipairs(typical(rule, predicted)) do
    local name, scale, checkpoints = "no prediction", 1, rule.no_prediction.checkpoints
    if each > 0 then
      name = "prediction " .. format.short(each)
      scale = each
      checkpoints = rule.bins[rule.edges:count_below({ each })[1] + 1].checkpoints
    end
    curves[index] = curve_of(compiled, name, each, scale * checkpoints[2] / 2, scale * checkpoints[#checkpoints] * 2)
  end
  return experiment.figure {
    title = "The job with the smallest priority value runs",
    xlabel = "Work received" .. in_units,
    ylabel = "Priority" .. in_units,
    logx = true,
    logy = true,
    curves = curves,
  }
end
