-- write_requests.lua FILE ROWS GROUPS writes a CSV of requests to that many functions, in time order.
local rng = require("hunch").rng(1)
local file <close> = assert(io.open(arg[1], "w"))
local rows, groups = tonumber(arg[2]), tonumber(arg[3])

file:write "start,func,duration\n"
local now = 0
for _ = 1, rows do
  now = now + rng:exponential(0.01)
  assert(file:write(("%.3f,func%d,%.3f\n"):format(now, rng:integer(1, groups), rng:exponential(2))))
end
assert(file:flush())
