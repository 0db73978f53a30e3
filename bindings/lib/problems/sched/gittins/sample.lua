-- The jobs that sched.gittins learns from: the user's data, or a sample from a model.
local batches = require "lib.model.batch"
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local generator = require "lib.model.generator"
local instance = require "lib.model.instance"
local native = require "native"

local MODEL_JOBS = 100000
local SEED = 0x5EED5C1 -- not one that an experiment is likely to have, or the rule would be scored on its own sample

---@param lists hunch.vec[]
---@param total integer # of their lengths
---@return hunch.vec
local function joined(lists, total)
  local all, offset = native.vec(total), 0
  for _, list in ipairs(lists) do
    native.put(all, offset, list)
    offset = offset + #list
  end
  return all
end

---@param where string
---@param actual Generator
---@param predicted? Generator
---@return FitSample # fixed data once, and otherwise instances until there are enough jobs
local function sampled(where, actual, predicted)
  local is_fixed = actual.rows and (not predicted or predicted.rows)
  local rows = math.max(actual.rows or 1, predicted and predicted.rows or 1)
  local width = actual.dist and MODEL_JOBS or actual.width or 0
  local rng, lengths, predictions, total = native.rng(SEED), {}, {}, 0
  repeat
    local batch = batches.on_stream(native.vec(width), native.vec(width), width, rng)
    batch.first = #lengths
    actual.fill(batch)
    table.insert(lengths, domains.list(where, "actual", batch.actual, "positive"))
    if predicted then
      predicted.fill(batch)
    end
    table.insert(predictions, domains.list(where, "predicted", batch.predicted, "real"))
    total = total + #batch.actual
  until #lengths >= rows and (is_fixed or math.max(total, #lengths) >= MODEL_JOBS)
  if total == 0 then
    check.fail("%s: actual is empty; give it at least one value", where)
  end
  return { actual = joined(lengths, total), predicted = joined(predictions, total) }
end

---@param problem Problem
---@param where string
---@param spec table # with `actual`, and perhaps `predicted`, as a scenario takes them
---@return FitSample # whose predictions are 0 if there are none
return function(problem, where, spec)
  local width = native.dist_about(spec.actual) and MODEL_JOBS or nil
  local actual = generator.actual(problem, where, spec.actual, width)
  if spec.predicted == nil then
    return sampled(where, actual)
  end
  local predicted = generator.predicted(problem, where, spec.predicted)
  if predicted.structured then
    check.fail("%s: predicted must give numbers, and this model is structured", where)
  elseif predicted.rows then
    check.that(actual.rows, where, "actual", "a list, since predicted is one", spec.actual)
  end
  if actual.data and predicted.data then
    instance.same_length(where, actual.data, predicted.data)
  end
  return sampled(where, actual, predicted)
end
