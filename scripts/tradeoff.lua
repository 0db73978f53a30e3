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
    x[i] = found.consistency
    y[i] = found.robustness
  end
  return { name = name, x = x, y = y, style = style }
end

---Wei and Zhang's bound, as b → ∞. It lies on the proven curve.
---@param lambda number
---@return hunch.Guarantees
local function deterministic_limit(lambda)
  return { consistency = 1 + lambda, robustness = 1 + 1 / lambda }
end

---Wei and Zhang's bound, as b → ∞, at the robustness γ that the randomized rule tends to.
---@param lambda number
---@return hunch.Guarantees
local function randomized_limit(lambda)
  local gamma = 1 / (1 - math.exp(-lambda))
  return { consistency = gamma * math.log(1 + 1 / (gamma - 1)), robustness = gamma }
end

---@param buy_cost number
---@return number # 0.05, or else the first hundredth above 1/b, which the randomized rule needs
local function least_lambda(buy_cost)
  local hundredths = 100 // buy_cost + 1
  return math.max(0.05, hundredths / 100)
end

return hunch.figure {
  params = { buy_cost = 100 },
  xlabel = "Consistency",
  ylabel = "Robustness",
  yrange = { 1, 12 },
  curves = function(p)
    local settings = { buy_cost = p.buy_cost }
    local fine = hunch.range(1, least_lambda(p.buy_cost), -0.01)
    local coarse = hunch.range(1, least_lambda(p.buy_cost), -0.05)
    local curves = {}
    for _, kind in ipairs { "deterministic", "randomized" } do
      local rule = hunch.ski[kind]
      local proven = function(lambda) return rule(lambda):guarantees(settings) end
      local measured = function(lambda) return rule(lambda):audit(settings) end
      table.insert(curves, curve(kind .. ", proven", fine, proven))
      table.insert(curves, curve(kind .. ", measured", coarse, measured, "points"))
    end
    table.insert(curves, curve("deterministic, lower bound", fine, deterministic_limit))
    table.insert(curves, curve("randomized, lower bound", fine, randomized_limit))
    return curves
  end,
}
