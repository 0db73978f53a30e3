-- write_log.lua FILE ROWS [series] writes a CSV with five columns: jobs, or ten hourly series, newest first.
local SERIES, HOUR = 10, 3600

local rng = require("hunch").rng(1)
local file <close> = assert(io.open(arg[1], "w"))
local rows = tonumber(arg[2])
local is_series = arg[3] == "series"

file:write(is_series and "ds,site,actual,predicted,state\n" or "id,user,actual,predicted,state\n")
for row = 1, rows do
  local actual = math.ceil(rng:lognormal(5, 1))
  local start
  if is_series then
    start = ("%s,site%d"):format(os.date("!%Y-%m-%dT%H:%M:%SZ", (rows - row) // SERIES * HOUR), row % SERIES)
  else
    start = ("%d,user%d"):format(row, row % 97)
  end
  assert(file:write(("%s,%d,%.2f,COMPLETED\n"):format(start, actual, actual * rng:lognormal(0, 0.5))))
end
assert(file:flush())
