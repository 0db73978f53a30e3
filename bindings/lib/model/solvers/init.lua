-- hunch.solve: what an offline optimum often needs.
local check = require "lib.base.check"
local native = require "native"

local solve = { matching = native.matching }

---@param costs hunch.List[]
---@param options? { goal?: "min"|"max" }
---@param ... any # ignored
---@return number? total
---@return hunch.vec|"infeasible" column
function solve.assignment(costs, options, ...)
  native.warn_ignored("solve.assignment", ...)
  local goal = "min"
  if options ~= nil then
    check.that(type(options) == "table", "solve.assignment", "options", 'a table such as { goal = "max" }', options)
    check.keys("solve.assignment", options, { "goal" })
    if options.goal ~= nil then
      goal = check.choice("solve.assignment", "goal", options.goal, { "min", "max" })
    end
  end
  return native.assignment(costs, goal == "max")
end

---@param spec hunch.LinearProgram
---@param ... any # ignored
---@return number? value
---@return hunch.vec|"infeasible"|"unbounded" x
function solve.lp(spec, ...)
  native.warn_ignored("solve.lp", ...)
  return require "lib.model.solvers.lp"(spec)
end

return check.public(solve)
