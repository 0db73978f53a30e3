-- hunch.eval: how the algorithms would have done on a log.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local profiles = require "lib.problems.profiles"
local run = require "lib.engine.run"

local eval = {}

---@class Study
---@field profile Profile
---@field actual hunch.vec
---@field predicted hunch.vec
---@field buy_cost? number
---@field batch? integer
---@field lambdas? hunch.vec

---@param where string
---@param spec any
---@param ... string # further keys
---@return Study
function eval.study(where, spec, ...)
  check.keys(where, spec, { "problem", "actual", "predicted", "buy_cost", "batch", "lambdas", ... })
  local profile = profiles[check.choice(where, "problem", spec.problem, format.sorted_keys(profiles))]
  local study = {
    profile = profile,
    actual = domains.list(where, "actual", spec.actual, profile.domain),
    predicted = domains.list(where, "predicted", spec.predicted, "real"),
    lambdas = spec.lambdas ~= nil and domains.list(where, "lambdas", spec.lambdas, "real") or nil,
    batch = spec.batch ~= nil and check.whole(where, "batch", spec.batch, 1, native.max_length) or nil,
    buy_cost = spec.buy_cost,
  }
  instance.same_length(where, study.actual, study.predicted)
  if #study.actual == 0 then
    check.fail("%s: the log is empty", where)
  elseif (study.batch and not profile.batched) or (study.buy_cost ~= nil and not profile.priced) then
    check.fail("%s: %s has no %s", where, spec.problem, profile.priced and "batch" or "buy_cost")
  elseif profile.priced then
    local ok = check.is_finite(spec.buy_cost) and spec.buy_cost > 1
    check.that(ok, where, "buy_cost", "a finite number above 1", spec.buy_cost)
  end
  return study
end

---@param study Study
---@param algorithm hunch.Algorithm
---@return number? # nil if the algorithm cannot run at this buy cost
---@return string? why_not
function eval.robustness(study, algorithm)
  local ok, proven = pcall(algorithm.guarantees, algorithm, { buy_cost = study.buy_cost })
  return ok and proven.robustness or nil, not ok and proven:match "lambda must.*" or nil
end

---@param study Study
---@param list hunch.vec
---@param first integer
---@param last integer
---@return hunch.vec|hunch.vec[] # these rows, in batches if the study has them
local function part_of(study, list, first, last)
  if not study.batch then
    return last - first + 1 == #list and list or list:slice(first, last)
  end
  local batches = {}
  for from = first, last, study.batch do
    batches[#batches + 1] = list:slice(from, math.min(from + study.batch - 1, last))
  end
  return batches
end

---@param study Study
---@param algorithms hunch.Algorithm[]
---@param first integer
---@param last integer
---@return hunch.Row[] # on these rows of the log
function eval.rows(study, algorithms, first, last)
  local scenario = study.profile.problem.scenario {
    buy_cost = study.buy_cost,
    actual = part_of(study, study.actual, first, last),
    predicted = part_of(study, study.predicted, first, last),
    algorithms = algorithms,
  }
  return run.experiment(experiment.new { scenario = function() return scenario end })
end

---@param spec hunch.EvalSpec
---@return hunch.Row[]
---@return string[] notes
function eval.public(spec)
  local study = eval.study("hunch.eval", spec)
  local profile, algorithms, seen, notes = study.profile, {}, {}, {}
  ---@type fun(algorithm: hunch.Algorithm)
  local function add(algorithm)
    local _, why_not = eval.robustness(study, algorithm)
    notes[#notes + 1] = why_not and ("left out %s: %s"):format(algorithm.name, why_not)
    algorithms[#algorithms + 1] = not why_not and not seen[algorithm.name] and algorithm or nil
    seen[algorithm.name] = true
  end
  for _, family in ipairs(profile.order) do
    add(profile.families[family](profile.classical))
  end
  add(profile.blind())
  for _, lambda in ipairs(study.lambdas or { 0.5 }) do
    for _, family in ipairs(profile.order) do
      add(profile.families[family](lambda))
    end
  end
  notes[#notes + 1] = profile.caveat
  return eval.rows(study, algorithms, 1, #study.actual), notes
end

return eval
