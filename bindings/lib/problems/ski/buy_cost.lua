-- The one setting of ski rental and of varying demand.
local check = require "lib.base.check"
local native = require "native"

---@param settings table
---@return string? fault
return function(settings)
  if not (check.is_finite(settings.buy_cost) and settings.buy_cost > 1) then
    return "buy_cost must be a finite number above 1, got " .. native.describe(settings.buy_cost)
  end
end
