-- solvers.lua WORK FILE prints the answer and the CPU seconds of one solve, with the conversion from Lua's tables.
-- It leaves the input in FILE for solver_peers.py: the numbers of rows and columns, then the rows, all as doubles.
local hunch = require "hunch"

local SIDE, VERTICES, DEGREE, REQUESTS, SERVERS = 1000, 100000, 3, 1000, 10

local work, path = ...
local rng = hunch.rng(1)

local function rows_of(count, make_row)
  local rows = {}
  for i = 1, count do
    rows[i] = make_row(i):totable()
  end
  return rows
end

-- Each request takes its server from a starting point or from an earlier request.
local function k_server_rows()
  local places = hunch.vec(SERVERS):concat(rng:uniform(0, 1, REQUESTS))
  local order = hunch.vec(#places, 1):cumsum()
  local rows = {}
  for i = 1, REQUESTS do
    rows[i] = order:lt(SERVERS + i):select((places - places[SERVERS + i]):abs(), math.huge)
  end
  return rows
end

local INPUTS = {
  uniform = function() return rows_of(SIDE, function() return rng:uniform(0, 1, SIDE) end) end,
  ties = function() return rows_of(SIDE, function() return rng:integer(1, 100, SIDE) end) end,
  line = function()
    local points = rng:uniform(0, 1, SIDE)
    return rows_of(SIDE, function() return (points - rng:uniform(0, 1)):abs() end)
  end,
  matching = function() return rows_of(VERTICES, function() return rng:integer(1, VERTICES, DEGREE) end) end,
}

local rows = INPUTS[work] and INPUTS[work]()
collectgarbage()
local start = os.clock()
rows = rows or k_server_rows()
local answer = (work == "matching" and hunch.solve.matching or hunch.solve.assignment)(rows)
print(answer, os.clock() - start)

local file <close> = assert(io.open(path, "wb"))
file:write(string.pack("dd", #rows, #rows[1]))
for _, row in ipairs(rows) do
  file:write(string.pack(("d"):rep(#row), table.unpack(row)))
end
