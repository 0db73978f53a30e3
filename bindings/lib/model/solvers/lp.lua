-- hunch.solve.lp. The solvers' tolerances are absolute, and they often confuse an infeasible program with an unbounded
-- one. So small numbers are scaled up, each solution is checked, and a program with no optimum is asked about again.
local check = require "lib.base.check"
local coin = require "lib.model.solvers.coin"
local native = require "native"
local read_program = require "lib.model.solvers.lp_input"
local tables = require "lib.base.tables"

local WHERE = "solve.lp"
local TOLERANCE = 1e-6 -- of a constraint, relative to the size of its terms
local SOLVER_TOLERANCE = 1e-9
local SMALLEST_SIZE = 2 ^ -1000

local function give_up()
  check.fail("%s: the solver found no reliable answer; rescale the numbers to be closer in size", WHERE)
end

---@param size number
---@return number # the power of two that lifts it to at least 1, and so rounds nothing
local function lift(size)
  local factor = 1.0
  while size > SMALLEST_SIZE and size * factor < 1 do
    factor = 2 * factor
  end
  return factor
end

---@param bounds hunch.vec
---@return hunch.vec
local function finite_sizes(bounds)
  local sizes = bounds:abs()
  return sizes:lt(math.huge):select(sizes, 0)
end

---@param program native.Program
local function scale_up(program)
  local factors = program.values:abs():sum_by(program.rows, #program.row_lower)
    + finite_sizes(program.row_lower)
    + finite_sizes(program.row_upper)
  for row, size in ipairs(factors) do
    factors[row] = lift(size)
  end
  program.values = program.values * factors:take(program.rows)
  program.row_lower = program.row_lower * factors
  program.row_upper = program.row_upper * factors
  program.objective = program.objective * lift(program.objective:abs():max())
end

---@param program native.Program
local function round_bounds(program)
  for _, variable in ipairs(program.integers) do
    program.lower[variable] = math.ceil(program.lower[variable] - SOLVER_TOLERANCE)
    program.upper[variable] = math.floor(program.upper[variable] + SOLVER_TOLERANCE)
  end
end

---@param lower hunch.vec
---@param upper hunch.vec
---@return boolean
local function has_empty_range(lower, upper)
  return (lower:gt(upper) + lower:eq(math.huge) + upper:eq(-math.huge)):sum() > 0
end

---@param program native.Program
---@param x hunch.vec
---@return boolean
local function meets_constraints(program, x)
  local count = #program.row_lower
  local variables = native.vec(#program.values + 1) -- of each coefficient
  for _, start in ipairs(program.starts) do
    variables[start] = variables[start] + 1
  end
  local terms = program.values * x:take(variables:cumsum():slice(1, -2))
  local sums = terms:sum_by(program.rows, count)
  local slack = TOLERANCE * (1 + terms:abs():sum_by(program.rows, count))
  return (sums:ge(program.row_lower - slack) * sums:le(program.row_upper + slack)):sum() == count
end

---@param program native.Program
---@return hunch.vec? x # within its bounds, and whole where it must be
---@return string? # or why there is none
local function minimize(program)
  local x, fault = coin.minimize(WHERE, program)
  if not x then
    return nil, fault
  end
  local rounded = x:round()
  for _, variable in ipairs(program.integers) do
    x[variable] = rounded[variable]
  end
  x = x:clamp(program.lower, program.upper) + 0 -- which turns -0 into 0
  if not meets_constraints(program, x) then
    return nil, "unsolved"
  end
  return x
end

---@param program native.Program
---@return boolean # whether x can go on for ever in some direction that lowers the objective
local function has_descending_ray(program)
  local rays = tables.copy(program)
  rays.integers = native.vec(0)
  rays.lower = program.lower:eq(-math.huge):select(-1, 0)
  rays.upper = program.upper:eq(math.huge)
  rays.row_lower = program.row_lower:eq(-math.huge):select(-math.huge, 0)
  rays.row_upper = program.row_upper:eq(math.huge):select(math.huge, 0)
  local ray = minimize(rays)
  return ray ~= nil and (program.objective * ray):sum() < -SOLVER_TOLERANCE
end

---@param program native.Program # for which the solver found no optimum
---@return "infeasible"|"unbounded"
local function diagnose(program)
  local any_point = tables.copy(program)
  any_point.objective = native.vec(#program.objective)
  local x, fault = minimize(any_point)
  if fault == "infeasible" then
    return "infeasible"
  elseif not (x and has_descending_ray(program)) then
    give_up()
  end
  return "unbounded"
end

---@param spec hunch.LinearProgram
---@return number? value
---@return hunch.vec|"infeasible"|"unbounded" x
return function(spec)
  local program = read_program(spec)
  local objective = program.objective
  round_bounds(program)
  if has_empty_range(program.lower, program.upper) or has_empty_range(program.row_lower, program.row_upper) then
    return nil, "infeasible"
  elseif #objective == 0 then
    if (program.row_lower:gt(0) + program.row_upper:lt(0)):sum() > 0 then
      return nil, "infeasible"
    end
    return 0.0, objective
  end
  if spec.maximize then
    program.objective = -objective
  end
  scale_up(program)
  local x = minimize(program)
  if not x then
    return nil, diagnose(program)
  end
  return (objective * x):sum() + 0, x
end
