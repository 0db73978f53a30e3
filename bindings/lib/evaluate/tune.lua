-- hunch.tune: picks lambda on the earlier part of a log, and reports on the later part.
local check = require "lib.base.check"
local eval = require "lib.evaluate.eval"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local native = require "native"

local tune = {}

local WHERE = "hunch.tune"
local FINE_STEPS = 10000 -- where the limit of robustness is looked for; the grid takes every hundredth

---@class Candidate
---@field lambda number
---@field algorithm hunch.Algorithm
---@field robustness number
---@field allowed boolean

---@param study Study
---@param make fun(lambda: number): hunch.Algorithm
---@param limit number
---@return Candidate[] # the most robust first
local function candidates(study, make, limit)
  local list, classical, lambdas = {}, study.profile.classical, study.lambdas
  ---@type fun(lambda: number): Candidate?
  local function candidate(lambda)
    local algorithm = (lambda > 0 or classical == 0 or study.lambdas) and make(lambda)
    local robustness = algorithm and eval.robustness(study, algorithm)
    local allowed = robustness and robustness <= limit * (1 + 1e-12)
    return robustness and { lambda = lambda, algorithm = algorithm, robustness = robustness, allowed = allowed } or nil
  end
  ---@type fun(step: integer): number
  local function lambda_at(step)
    return (classical == 0 and step or FINE_STEPS - step) / FINE_STEPS
  end
  if not lambdas then
    local low, high = 0, FINE_STEPS + 1
    while high - low > 1 do
      local middle = (low + high) // 2
      local allowed = (candidate(lambda_at(middle)) or {}).allowed
      low, high = allowed and middle or low, allowed and high or middle
    end
    lambdas = ((native.vec(101, 1):cumsum() - 1) / 100):concat { lambda_at(low) }
  end
  for _, lambda in ipairs(lambdas:unique()) do
    local each = candidate(lambda)
    if each then
      table.insert(list, classical == 0 and #list + 1 or 1, each)
    end
  end
  return list
end

---@param study Study
---@param share any
---@return integer # the rows in the earlier part, in whole batches if there are several
local function split(study, share)
  share = share == nil and 0.5
    or check.that(type(share) == "number" and share > 0 and share < 1, WHERE, "train", "between 0 and 1", share)
  local count = #study.actual
  if count < 2 then
    check.fail("%s: the log needs at least 2 rows, one to choose on and one to report on", WHERE)
  end
  local earlier = math.max(1, math.min(count - 1, math.floor(count * share + 1e-9)))
  return study.batch and earlier >= study.batch and earlier - earlier % study.batch or earlier
end

---@param result hunch.Tuning
---@param list Candidate[]
---@param earlier hunch.Row[]
---@param later hunch.Row[]
---@return hunch.Figure
local function figure_of(result, list, earlier, later)
  local lambdas, ratios, edge = {}, { {}, {} }, nil
  for index, each in ipairs(list) do
    lambdas[index], ratios[1][index], ratios[2][index] = each.lambda, earlier[index].mean_ratio, later[index].mean_ratio
    edge = each.allowed and each.lambda or edge
  end
  local all = native.vec(ratios[1]):concat(ratios[2])
  return experiment.figure {
    xlabel = "λ",
    ylabel = "Mean competitive ratio",
    curves = {
      { name = "earlier part (to choose)", x = lambdas, y = ratios[1] },
      { name = "later part (to report)", x = lambdas, y = ratios[2] },
      { name = "limit of allowed λ", x = { edge, edge }, y = { all:min(), all:max() } },
      { name = "chosen λ = " .. format.short(result.lambda), x = { result.lambda }, y = { result.earlier_ratio } },
    },
  }
end

---@param family string
---@param limit number
---@param best? Candidate
local function refuse(family, limit, best)
  local least = best and format.short(math.ceil(best.robustness * 1e4 - 1e-6) / 1e4)
  check.fail(
    "%s: no lambda of %s has a proven robustness of at most %s; %s",
    WHERE,
    family,
    format.short(limit),
    best and ("the least possible is %s, at lambda = %s"):format(least, format.short(best.lambda))
      or "none of those given can run at this buy cost"
  )
end

---@param spec hunch.TuneSpec
---@return hunch.Tuning
function tune.public(spec)
  local study = eval.study(WHERE, spec, "max_robustness", "family", "train")
  local profile, limit = study.profile, spec.max_robustness
  check.that(type(limit) == "number" and limit == limit, WHERE, "max_robustness", "a number", limit)
  local family = spec.family == nil and profile.order[1] or check.choice(WHERE, "family", spec.family, profile.order)
  local make = profile.families[family]
  local list, algorithms = candidates(study, make, limit), {}
  if not (list[1] and list[1].allowed) then
    refuse(family, limit, list[1])
  end
  for index, each in ipairs(list) do
    algorithms[index] = each.algorithm:named(tostring(index))
  end
  local cut, count, best = split(study, spec.train), #study.actual, 1
  local earlier, later = eval.rows(study, algorithms, 1, cut), eval.rows(study, algorithms, cut + 1, count)
  for index, each in ipairs(list) do
    best = each.allowed and earlier[index].mean_ratio < earlier[best].mean_ratio * (1 - 1e-12) and index or best
  end
  local chosen, classical = list[best], make(profile.classical)
  local compared = { chosen.algorithm, classical.name ~= chosen.algorithm.name and classical or nil }
  compared[#compared + 1] = profile.blind()
  local result = {
    lambda = chosen.lambda,
    algorithm = chosen.algorithm,
    robustness = chosen.robustness,
    earlier_rows = cut,
    earlier_ratio = earlier[best].mean_ratio,
    rows = eval.rows(study, compared, cut + 1, count),
    rule = profile.rule(family, chosen.lambda, study.buy_cost),
  }
  result.figure = figure_of(result, list, earlier, later)
  return result
end

return tune
