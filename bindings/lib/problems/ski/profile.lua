-- What `eval` and `tune` know of ski rental.
local rental = require "lib.problems.ski.rental"
local ski = require "lib.problems.ski.init"

---@param study Study
---@return string? # what a day is, if it is not one of the log's own units
local function unit_remark(study)
  if study.origin.unit then
    return ("A day here is %s."):format(study.origin.unit_name)
  end
end

---@param study Study
---@param kind SkiKind
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  return { rule = rental.in_words(kind, lambda, study.settings.buy_cost), remark = unit_remark(study) }
end

return rental.profile(ski, "trial", describe)
