-- Checks the argument of hunch.solve.lp, and puts it in the form that the solvers take.
local check = require "lib.base.check"
local native = require "native"

local WHERE = "solve.lp"
local KEYS = { "minimize", "maximize", "constraints", "lower", "upper", "integer" }
local SIDES = { "at_least", "at_most", "equals" }
local IS_SIDE = { at_least = true, at_most = true, equals = true }
local MAX_SIZE = 10000000 -- of the variables, of the constraints, and of their coefficients
local MAX_NUMBER = 1e15
local NUMBER_RULE = "a number of at most 1e15 in size"
local BOUND_RULE = NUMBER_RULE .. ", or infinite"

---@param value any
---@return boolean
local function is_number(value)
  return type(value) == "number" and value >= -MAX_NUMBER and value <= MAX_NUMBER
end

---@param value any
---@return boolean
local function is_bound(value)
  return is_number(value) or value == math.huge or value == -math.huge
end

---@param count integer
---@param what string
local function check_size(count, what)
  if count > MAX_SIZE then
    check.fail("%s: there may be at most %d %s", WHERE, MAX_SIZE, what)
  end
end

---@param name string
---@param list any
---@return any[]|hunch.vec # which may be empty
local function check_list(name, list)
  if native.is_vec(list) or (type(list) == "table" and next(list) == nil) then
    return list
  end
  return check.array(WHERE, name, list)
end

---@param name string
---@param list any
---@param accepts fun(value: any): boolean
---@param rule string
---@return hunch.vec
local function read_numbers(name, list, accepts, rule)
  for index, value in ipairs(check_list(name, list)) do
    if not accepts(value) then
      check.that(false, WHERE, ("%s[%d]"):format(name, index), rule, value)
    end
  end
  return native.vec(list)
end

---@param name string
---@param given any
---@param default number
---@param count integer
---@return hunch.vec
local function read_bounds(name, given, default, count)
  if given == nil then
    return native.vec(count, default)
  elseif type(given) == "number" then
    return native.vec(count, check.that(is_bound(given), WHERE, name, BOUND_RULE, given))
  end
  check.that(type(given) == "table" or native.is_vec(given), WHERE, name, "a number or a list", given)
  local bounds = read_numbers(name, given, is_bound, BOUND_RULE)
  if #bounds ~= count then
    check.fail("%s: %s must have one number for each variable, got %d for %d", WHERE, name, #bounds, count)
  end
  return bounds
end

---@param given any
---@param count integer
---@return hunch.vec # the variables that are whole
local function read_integers(given, count)
  if not given then
    return native.vec(0)
  elseif given == true then
    return native.vec(count, 1):cumsum()
  end
  check.that(type(given) == "table" or native.is_vec(given), WHERE, "integer", "true or a list of variables", given)
  local rule = ("a variable from 1 to %d"):format(count)
  return read_numbers("integer", given, function(value)
    return is_number(value) and value % 1 == 0 and value >= 1 and value <= count
  end, rule):unique()
end

---@param row integer
---@param key any
---@param count integer
local function refuse_key(row, key, count)
  if type(key) == "string" then
    check.fail("%s: constraint %d has the unknown key '%s'; %s", WHERE, row, key, check.suggest(key, SIDES))
  end
  local pattern = "%s: constraint %d names the variable %s, but the objective has variables 1 to %d"
  check.fail(pattern, WHERE, row, native.describe(key), count)
end

---Checks a constraint, and counts its coefficients that are not 0.
---@param row integer
---@param constraint any
---@param counts integer[] # for each variable
local function count_coefficients(row, constraint, counts)
  if type(constraint) ~= "table" then
    check.that(false, WHERE, "constraint " .. row, "a table", constraint)
  end
  for key, value in next, constraint do
    if counts[key] then
      if not is_number(value) then
        check.that(false, WHERE, ("coefficient %d of constraint %d"):format(key, row), NUMBER_RULE, value)
      elseif value ~= 0 then
        counts[key] = counts[key] + 1
      end
    elseif not IS_SIDE[key] then
      refuse_key(row, key, #counts)
    elseif not is_bound(value) then
      check.that(false, WHERE, ("%s of constraint %d"):format(key, row), BOUND_RULE, value)
    end
  end
end

---@param row integer
---@param constraint hunch.Constraint
---@return number lower
---@return number upper
local function read_sides(row, constraint)
  local at_least, at_most = rawget(constraint, "at_least"), rawget(constraint, "at_most")
  local equals = rawget(constraint, "equals")
  if equals and (at_least or at_most) then
    check.fail("%s: constraint %d has equals, so it can have no at_least or at_most", WHERE, row)
  elseif not (equals or at_least or at_most) then
    check.fail("%s: constraint %d needs at_least, at_most or equals", WHERE, row)
  end
  return equals or at_least or -math.huge, equals or at_most or math.huge
end

---A column lists its rows in order, so the program does not depend on the order of a table's keys.
---@param program native.Program
---@param constraints hunch.Constraint[]
local function add_constraints(program, constraints)
  check_size(#constraints, "constraints")
  local counts, row_lower, row_upper = {}, native.vec(#constraints), native.vec(#constraints)
  for variable = 1, #program.objective do
    counts[variable] = 0
  end
  for row, constraint in ipairs(constraints) do
    count_coefficients(row, constraint, counts)
    row_lower[row], row_upper[row] = read_sides(row, constraint)
  end
  local starts = native.vec({ 1 }):concat(counts):cumsum()
  local total = math.floor(starts[#starts]) - 1
  check_size(total, "coefficients that are not 0")
  local next_place, rows, values = starts:totable(), native.vec(total), native.vec(total)
  for row, constraint in ipairs(constraints) do
    for key, value in next, constraint do
      if counts[key] and value ~= 0 then
        local place = next_place[key]
        rows[place], values[place] = row, value
        next_place[key] = place + 1
      end
    end
  end
  program.starts, program.rows, program.values = starts, rows, values
  program.row_lower, program.row_upper = row_lower, row_upper
end

---@param spec any
---@return native.Program # whose lists are vecs, and whose objective is as given, even one to maximize
return function(spec)
  check.keys(WHERE, spec, KEYS)
  if (spec.minimize == nil) == (spec.maximize == nil) then
    check.fail("%s: give either minimize or maximize, as a list with a number for each variable", WHERE)
  end
  local goal = spec.minimize == nil and "maximize" or "minimize"
  local objective = read_numbers(goal, spec[goal], is_number, NUMBER_RULE)
  check_size(#objective, "variables")
  local program = {
    objective = objective,
    lower = read_bounds("lower", spec.lower, 0, #objective),
    upper = read_bounds("upper", spec.upper, math.huge, #objective),
    integers = read_integers(spec.integer, #objective),
  }
  add_constraints(program, spec.constraints == nil and {} or check_list("constraints", spec.constraints))
  return program
end
