-- write_log.lua FILE ROWS writes a CSV with five columns.
local rng, file = require("hunch").rng(1), assert(io.open(arg[1], "w"))
file:write "id,user,actual,predicted,state\n"
for row = 1, tonumber(arg[2]) do
  local actual = math.ceil(rng:lognormal(5, 1))
  file:write(("%d,user%d,%d,%.2f,COMPLETED\n"):format(row, row % 97, actual, actual * rng:lognormal(0, 0.5)))
end
assert(file:close())
