-- Solves an instance, unless an equal one has been solved already.
local native = require "native"

---@class Solution
---@field instance native.Template
---@field opt any
---@field solution any

---@param known Solution[] # the latest first. A new one is added
---@param each table # an instance, without its prediction
---@param solve fun(each: table, ...: any): any, any
---@param ... any # for `solve`
---@return any opt
---@return any solution
return function(known, each, solve, ...)
  local kept = native.values(1)
  kept:keep(1, each)
  for _, earlier in ipairs(known) do
    if earlier.instance:keeps_same(kept, 1) then
      return earlier.opt, earlier.solution
    end
  end
  local opt, solution = solve(each, ...)
  table.insert(known, 1, { instance = kept, opt = opt, solution = solution })
  return opt, solution
end
