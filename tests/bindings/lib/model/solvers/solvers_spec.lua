local hunch = require "hunch"
local t = require "support.helpers"
local solve = hunch.solve

local INF = math.huge

local function list_of(count, make)
  local list = {}
  for i = 1, count do
    list[i] = make(i)
  end
  return list
end

local function random_graph(rng, left, right, degree)
  return list_of(left, function() return rng:integer(1, right, rng:integer(0, degree)):totable() end)
end

local function random_costs(rng, rows, columns)
  local forbidden, is_whole = rng:choice { 0, 0.3, 0.7 }, rng:bernoulli(0.5) == 1
  return list_of(rows, function()
    local costs = is_whole and rng:integer(-2, 2, columns) or rng:normal(0, 100, columns)
    return rng:bernoulli(forbidden, columns):select(INF, costs)
  end)
end

-- 1 for an edge, and 0 for any other pair.
local function as_gains(graph, right)
  return list_of(#graph, function(u) return hunch.vec(#graph[u], 1):sum_by(graph[u], right):clamp(nil, 1) end)
end

-- The least of sign * total, with `pairs_left` pairs from this row on.
local function brute_force(costs, sign, row, taken, pairs_left)
  if pairs_left == 0 then
    return 0
  elseif row > #costs then
    return INF
  end
  local best = brute_force(costs, sign, row + 1, taken, pairs_left)
  for column, cost in ipairs(costs[row]) do
    if cost < INF and not taken[column] then
      taken[column] = true
      best = math.min(best, sign * cost + brute_force(costs, sign, row + 1, taken, pairs_left - 1))
      taken[column] = false
    end
  end
  return best
end

local function best_total(costs, sign)
  local least = brute_force(costs, sign, 1, {}, math.min(#costs, #costs[1]))
  return least < INF and sign * least or nil
end

-- Gives the sum of the costs that the rows take, and how many take one. No column may be taken twice.
local function total_of(costs, column)
  local total, count, taken = 0, 0, {}
  assert.equal(#costs, #column)
  for i, j in ipairs(column) do
    if j > 0 then
      assert(not taken[j])
      taken[j] = true
      total, count = total + costs[i][j], count + 1
    end
  end
  return total, count
end

local function checked_matching(graph, right)
  local size, mate = solve.matching(graph)
  assert.same({ size, size }, { total_of(as_gains(graph, right), mate) })
  return size
end

local function checked_assignment(costs, goal)
  local total, column = solve.assignment(costs, { goal = goal })
  if total then
    assert.same({ total, math.min(#costs, #costs[1]) }, { total_of(costs, column) })
  else
    assert.equal("infeasible", column)
  end
  return total
end

local function as_program(costs, goal)
  local rows, columns = #costs, #costs[1]
  local of_rows = list_of(rows, function() return { at_least = rows <= columns and 1 or 0, at_most = 1 } end)
  local of_columns = list_of(columns, function() return { at_least = rows > columns and 1 or 0, at_most = 1 } end)
  local objective = {}
  for i, row in ipairs(costs) do
    for j, cost in ipairs(row) do
      if cost < INF then
        table.insert(objective, cost)
        of_rows[i][#objective], of_columns[j][#objective] = 1, 1
      end
    end
  end
  return { [goal .. "imize"] = objective, constraints = table.move(of_columns, 1, columns, rows + 1, of_rows) }
end

local function same_value(expected, actual)
  assert.equal(expected == nil, actual == nil)
  assert.near(expected or 0, actual or 0, 1e-7)
end

describe("matchings and assignments", function()
  it("equal brute force", function()
    local rng = hunch.rng(1)
    for _ = 1, 1500 do
      local rows, columns = rng:integer(1, 6), rng:integer(1, 6)
      local graph, costs = random_graph(rng, rows, columns, 3), random_costs(rng, rows, columns)
      assert.equal(best_total(as_gains(graph, columns), -1), checked_matching(graph, columns))
      same_value(best_total(costs, 1), checked_assignment(costs, "min"))
      same_value(best_total(costs, -1), checked_assignment(costs, "max"))
    end
  end)

  it("equal each other and the linear program", function()
    local rng = hunch.rng(2)
    for round = 1, 40 do
      local rows = rng:integer(20, 110)
      local columns = round % 2 == 0 and rows or rng:integer(20, 110)
      local graph = random_graph(rng, 3 * rows, 3 * columns, 5)
      assert.equal(checked_assignment(as_gains(graph, 3 * columns), "max"), checked_matching(graph, 3 * columns))
      local costs, goal = random_costs(rng, rows, columns), rng:choice { "min", "max" }
      local program = as_program(costs, goal)
      program.integer = round % 5 == 0
      same_value(solve.lp(program), checked_assignment(costs, goal))
    end
  end)

  it("pair points on a line in order, also where far pairs are forbidden", function()
    local rng = hunch.rng(3)
    local from, to = rng:uniform(0, 1, 400), rng:uniform(0, 1, 400):sort()
    local costs = list_of(400, function(i)
      local squares = (to - from[i]) ^ 2
      return squares:lt(0.04):select(squares, INF)
    end)
    local total, column = solve.assignment(costs)
    t.close(((from:sort() - to) ^ 2):sum(), total)
    assert.equal(from:argsort():argsort(), column)
  end)

  it("follow a path of 10^6 vertices", function()
    local count = 500000
    local size, mate = solve.matching(list_of(count, function(u) return u < count and { u + 1, u } or { u } end))
    assert.equal(count, size)
    assert.equal(hunch.vec(count, 1):cumsum(), mate)
  end)

  it("answer empty and extreme problems", function()
    assert.same({ 2, hunch.vec { 2, 1, 0 } }, { solve.matching { { 1, 2 }, { 1 }, {} } })
    assert.same({ 0, hunch.vec {} }, { solve.matching {} })
    assert.same({ 0, hunch.vec {} }, { solve.assignment {} })
    assert.same({ 0, hunch.vec { 0, 0 } }, { solve.assignment { {}, {} } })
    assert.equal(1, solve.assignment({ { -INF, 1, INF } }, { goal = "max" }))
    assert.equal(3, solve.assignment { { 1e300, 1 }, { 2, 1e300 } })
  end)

  it("refuse bad input", function()
    for _, vertex in ipairs { 0, 1.5, 0 / 0, "1", 1e7 + 1 } do
      t.raises(function() solve.matching { {}, { vertex } } end, "solvers_spec.lua:", "vertex 2", "from 1 to 10000000")
    end
    t.raises(function() solve.matching { { [3] = true } } end, "row 1 must be a list", "named keys")
    t.raises(function() solve.matching { [2] = { 1 } } end, "expected a list of lists")
    t.raises(function() solve.matching { 1, 2 } end, "row 1 must be a list of numbers, got 1")
    t.raises(function() solve.assignment { { 1, 2 }, { 3 } } end, "solvers_spec.lua:", "row 2 has 1", "row 1 has 2")
    t.raises(function() solve.assignment { { 1, 0 / 0 } } end, "costs[1][2]", "got NaN")
    t.raises(function() solve.assignment { { 1e308 } } end, "at most 1e300")
    t.raises(function() solve.assignment({}, { goal = "most" }) end, "one of min, max")
    t.raises(function() solve.assignment({}, "max") end, "options must be a table")
    local row = hunch.vec(20000)
    local rows = list_of(20000, function() return row end)
    t.raises(function() solve.assignment(rows) end, "100000000 costs")
    t.raises(function() solve.matching(rows) end, "100000000 edges")
  end)
end)

describe("linear programs", function()
  local function meets(program, x)
    for _, constraint in ipairs(program.constraints) do
      local sum = (x * { table.unpack(constraint) }):sum()
      local lowest = constraint.at_least or constraint.equals or -INF
      local highest = constraint.at_most or constraint.equals or INF
      if sum < lowest or sum > highest then
        return false
      end
    end
    return true
  end

  -- Over the whole numbers from -1 to 2.
  local function brute_force_minimum(program)
    local best
    for code = 0, (1 << 2 * #program.minimize) - 1 do
      local x = hunch.vec(list_of(#program.minimize, function(i) return (code >> 2 * (i - 1) & 3) - 1 end))
      if meets(program, x) then
        best = math.min(best or INF, (x * program.minimize):sum())
      end
    end
    return best
  end

  it("with whole variables equal brute force", function()
    local rng = hunch.rng(4)
    for _ = 1, 200 do
      local count = rng:integer(1, 5)
      local program = { minimize = rng:normal(0, 9, count), lower = -1.5, upper = 2, integer = true }
      program.constraints = list_of(rng:integer(0, 3), function()
        local constraint = rng:integer(-4, 4, count):totable()
        constraint[rng:choice { "at_least", "at_most", "equals" }] = rng:integer(-4, 4)
        return constraint
      end)
      local value, x = solve.lp(program)
      same_value(brute_force_minimum(program), value)
      assert.is_true(x == "infeasible" or (x == x:round() and meets(program, x)))
    end
  end)

  it("equal their duals, and are infeasible where those are unbounded", function()
    local rng, seen = hunch.rng(5), {}
    for _ = 1, 600 do
      local gains, limits = rng:integer(-3, 5, rng:integer(1, 6)), rng:integer(-3, 5, rng:integer(1, 6))
      local rows = list_of(#limits, function(i) return { at_most = limits[i] } end)
      local columns = list_of(#gains, function(j) return { at_least = gains[j] } end)
      for i, row in ipairs(rows) do
        for j, column in ipairs(columns) do
          row[j] = rng:integer(-3, 4)
          column[i] = row[j]
        end
      end
      local value, x = solve.lp { maximize = gains, constraints = rows }
      local dual_value, y = solve.lp { minimize = limits, constraints = columns }
      same_value(value, dual_value)
      seen[value and "optimal" or x .. " " .. y] = true
    end
    local expected = { "optimal", "unbounded infeasible", "infeasible unbounded", "infeasible infeasible" }
    for _, outcome in ipairs(expected) do
      assert.is_true(seen[outcome], outcome)
    end
    assert.is_nil(seen["unbounded unbounded"])
  end)

  it("take bounds, some whole variables and numbers far from 1", function()
    local half = { { 2, 2, at_most = 5 } }
    local mixed = { maximize = { 2, 1 }, constraints = half, integer = { 1 } }
    assert.same({ 4.5, hunch.vec { 2, 0.5 } }, { solve.lp(mixed) })
    assert.equal(-7, solve.lp { minimize = { 1, -1 }, lower = { -3, -INF }, upper = hunch.vec { INF, 4 } })
    t.close(5e-12, solve.lp { maximize = { 2e-12, 1e-12 }, constraints = half })
    t.close(3, solve.lp { minimize = { 1 }, constraints = { { 1e-12, at_least = 3e-12 } } })
    t.close(1e14, solve.lp { maximize = { 1 }, constraints = { { 1, at_most = 1e14 } }, lower = -INF })
  end)

  it("tell infeasible from unbounded, and answer empty problems", function()
    local function outcome(program) return select(2, solve.lp(program)) end
    assert.equal("unbounded", outcome { maximize = { 1 } })
    assert.equal("unbounded", outcome { maximize = { 1 }, integer = true })
    assert.equal("infeasible", outcome { maximize = { 1, 0 }, constraints = { { 0, 2, equals = 1 } }, integer = true })
    assert.equal("infeasible", outcome { minimize = { 1 }, lower = 2, upper = 1 })
    assert.equal("infeasible", outcome { minimize = { 1 }, lower = 0.2, upper = 0.8, integer = true })
    assert.equal("infeasible", outcome { minimize = { 1 }, constraints = { { at_least = 1 } } })
    assert.equal("infeasible", outcome { minimize = {}, constraints = { { at_least = 1 } } })
    assert.same({ 0, hunch.vec {} }, { solve.lp { minimize = {}, constraints = {}, integer = true } })
  end)

  it("survive numbers of very different sizes, on which the solver may abort", function()
    local rng = hunch.rng(6)
    local function numbers(count) return rng:normal(0, 1, count) * 10 ^ rng:integer(-15, 14, count) end
    for _ = 1, 300 do
      local constraints = list_of(3, function() return { equals = numbers(1)[1], table.unpack(numbers(4)) } end)
      local ok, message = pcall(solve.lp, { minimize = numbers(4), constraints = constraints, lower = -INF })
      assert.is_true(ok or message:find "solve.lp: the solver" ~= nil)
    end
  end)

  it("refuse bad input", function()
    local function refuses(key, value, ...)
      t.raises(function() solve.lp { minimize = { 1, 2 }, [key] = value } end, "solvers_spec.lua:", ...)
    end
    refuses("constraints", { { [3] = 1, equals = 1 } }, "names the variable 3", "1 to 2")
    refuses("constraints", { { [0] = 1, equals = 1 } }, "names the variable 0")
    refuses("constraints", { { 1, atleast = 1 } }, "unknown key 'atleast'", "at_least")
    refuses("constraints", { { 1 } }, "needs at_least, at_most or equals")
    refuses("constraints", { { 1, equals = 1, at_most = 2 } }, "has equals")
    refuses("constraints", { { 1, 0 / 0, equals = 1 } }, "coefficient 2 of constraint 1", "NaN")
    refuses("constraints", { { 1, at_most = 1e30 } }, "at_most of constraint 1", "1e15")
    refuses("upper", { 1 }, "one number for each variable, got 1 for 2")
    refuses("integer", { 1.5 }, "integer[1] must be a variable from 1 to 2")
    refuses("maximize", { 1 }, "either minimize or maximize")
    t.raises(function() solve.lp { minimize = { INF } } end, "minimize[1]")
  end)

  it("say what to install when Cbc is missing, which only whole variables need", function()
    local here = t.folder {
      ["libCbcSolver.so.3"] = "",
      ["libCbcSolver.so"] = "",
      ["a.lua"] = [[local lp = require("hunch").solve.lp
        print((lp { maximize = { 1 }, upper = 2 }))
        lp { maximize = { 1 }, upper = 2, integer = true }]],
    }
    local result = here.fails("LD_LIBRARY_PATH=$PWD hunch run a.lua", 1, "a.lua:3:", "coinor-libcbc-dev")
    assert.equal("2.0\n", result.out)
  end)
end)
