-- Robustness against consistency for ski rental: proven, measured, and the lower bounds.
local hunch = require "hunch"

---@param name string
---@param lambdas number[]
---@param point fun(lambda: number): hunch.Guarantees
---@param style? "points"
---@return hunch.Curve
local function curve(name, lambdas, point, style)
  local x, y = {}, {}
  for i, lambda in ipairs(lambdas) do
    local found = point(lambda)
    x[i], y[i] = found.consistency, found.robustness
  end
  return { name = name, x = x, y = y, style = style }
end

return hunch.figure {
  params = { buy_cost = 100 },
  xlabel = "Consistency",
  ylabel = "Robustness",
  yrange = { 1, 12 },
  curves = function(p)
    local at, curves = { buy_cost = p.buy_cost }, {}
    local least = math.max(5, 100 // p.buy_cost + 1) -- in hundredths; randomized needs λ > 1/b
    local fine, coarse = hunch.range(1, least / 100, -0.01), hunch.range(1, least / 100, -0.05)
    for _, kind in ipairs { "deterministic", "randomized" } do
      local make = hunch.ski[kind]
      table.insert(curves, curve(kind .. ", proven", fine, function(l) return make(l):guarantees(at) end))
      table.insert(curves, curve(kind .. ", measured", coarse, function(l) return make(l):audit(at) end, "points"))
    end
    -- Wei and Zhang's bounds, which hold as b → ∞. The first lies on the proven curve.
    table.insert(curves, curve("deterministic, lower bound", fine, function(l)
      return { consistency = 1 + l, robustness = 1 + 1 / l }
    end))
    table.insert(curves, curve("randomized, lower bound", fine, function(l)
      local gamma = 1 / (1 - math.exp(-l))
      return { consistency = gamma * math.log(1 + 1 / (gamma - 1)), robustness = gamma }
    end))
    return curves
  end,
}
