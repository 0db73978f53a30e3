-- write_events.lua FILE ROWS jsonl|access writes write_log.lua's jobs as JSON Lines, or requests as an access log.
local START = 1714557600
local JOB = '{"id":%d,"user":"user%d","actual":%d,"predicted":%.2f,"state":"COMPLETED"}\n'
local REQUEST = '192.0.2.%d - - [%s +0000] "GET /item/%d HTTP/1.1" 200 %d "-" "curl/8.5.0" %.3f\n'

local rng = require("hunch").rng(1)
local file <close> = assert(io.open(arg[1], "w"))

for row = 1, tonumber(arg[2]) do
  local actual = math.ceil(rng:lognormal(5, 1))
  local predicted = actual * rng:lognormal(0, 0.5)
  if arg[3] == "jsonl" then
    assert(file:write(JOB:format(row, row % 97, actual, predicted)))
  else
    local time = os.date("!%d/%b/%Y:%H:%M:%S", START + row // 10)
    assert(file:write(REQUEST:format(row % 97, time, row % 1000, actual, predicted / 1000)))
  end
end
assert(file:flush())
