-- What is known of a scenario without sampling: the chance of each trip, and of where its prediction falls.
local dist = require "lib.model.dist"
local native = require "native"

local outcomes = {}

local EPSILON = 2 ^ -52 -- the relative gap between doubles

---@param number number
---@return number
local function just_below(number)
  return native.next_after(number, -math.huge)
end

---@param number number
---@return number
local function just_above(number)
  return native.next_after(number, math.huge)
end

---For each kind of noise, the chance of a prediction of at most `edge`. The thresholds allow for rounding, so an
---atom at the edge falls as it does in a sampled run.
---@type table<string, fun(model: Model, actual: number, edge: number): number>
local UP_TO = {
  perfect = function(_, actual, edge) return actual <= edge and 1 or 0 end,
  additive = function(model, actual, edge)
    local limit = just_above(edge)
    local gap = limit - actual
    return model.dist:cdf(gap - math.max((limit - edge) / 2, math.abs(gap) * EPSILON))
  end,
  multiplicative = function(model, actual, edge)
    if actual == 0 then
      return edge >= 0 and 1 or 0
    end
    local factor = just_above(just_above(just_above(edge) / actual))
    while actual * factor > edge do
      factor = just_below(factor)
    end
    return model.dist:cdf(factor)
  end,
  replace = function(model, actual, edge)
    local kept = actual <= edge and 1 - model.probability or 0
    return model.probability * model.dist:cdf(edge) + kept
  end,
}

---For each kind of noise, the expected error.
---@type table<string, fun(model: Model, actual: number): number>
local ERROR = {
  perfect = function() return 0 end,
  additive = function(model) return native.dist_distance(model.dist, 0) end,
  multiplicative = function(model, actual)
    if actual == 0 then
      return 0
    end
    return actual * native.dist_distance(model.dist, 1)
  end,
  replace = function(model, actual)
    if model.probability == 0 then
      return 0
    end
    return model.probability * native.dist_distance(model.dist, actual)
  end,
}

---@param predicted Generator
---@return boolean # whether it is built-in noise with a known CDF
function outcomes.is_known(predicted)
  return predicted.model ~= nil and not predicted.scripted
end

---@param actual Generator
---@return hunch.vec? days
---@return hunch.vec|string chances # or why they are not known
function outcomes.trips(actual)
  if actual.data then
    return actual.data, native.vec(#actual.data, 1 / #actual.data)
  elseif actual.scripted or not actual.dist then
    return nil, "actual is sampled in Lua, so its distribution is not known"
  end
  local days, chances = dist.support(actual.dist)
  if not days then
    return nil, ("actual is %s, which has no finite range of at most 10000000 values"):format(tostring(actual.dist))
  end
  return days, chances
end

---@param predicted Model|hunch.vec # known noise, or each trip's own prediction
---@param days hunch.vec
---@param edge number
---@return hunch.vec # for each trip, the chance of a prediction of at most `edge`
local function up_to(predicted, days, edge)
  if native.is_vec(predicted) then
    return predicted:le(edge)
  end
  local chances, chance_of = native.vec(#days), UP_TO[predicted.kind]
  for index, actual in ipairs(days) do
    chances[index] = chance_of(predicted, actual, edge)
  end
  return chances
end

---@param predicted? Model|hunch.vec # not needed if there is one bin
---@param days hunch.vec
---@param edges hunch.List # as in a BinnedRule
---@return fun(): integer?, hunch.vec? # each bin, and for each trip the chance that its prediction falls there
function outcomes.by_bin(predicted, days, edges)
  local bin, before = 0, native.vec(#days)
  return function()
    bin = bin + 1
    if bin > #edges + 1 then
      return nil
    end
    local through = edges[bin] and up_to(predicted, days, edges[bin]) or native.vec(#days, 1)
    local shares = (through - before):clamp(0)
    before = through
    return bin, shares
  end
end

---@param predicted Model|hunch.vec
---@param days hunch.vec
---@return hunch.vec # the expected error of each trip
function outcomes.errors(predicted, days)
  if native.is_vec(predicted) then
    return (predicted - days):abs()
  end
  local errors = native.vec(#days)
  for index, actual in ipairs(days) do
    errors[index] = ERROR[predicted.kind](predicted, actual)
  end
  return errors
end

return outcomes
