-- What `eval` and `tune` know of varying demand.
local demand = require "lib.problems.demand.init"
local rental = require "lib.problems.ski.rental"

---@param study Study
---@param kind SkiKind
---@param lambda number
---@return Description
local function describe(study, kind, lambda)
  local each = rental.in_words(kind, lambda, study.settings.buy_cost)
  return { rule = "for each machine, predict and count only the days on which it is needed; " .. each }
end

local profile = rental.profile(demand, "day", describe)
profile.series = true

return profile
