-- Reading logs.
local tools = require "tools"
local hunch = tools.hunch

local LOG = tools.scratch .. "/log.csv"

local function log_size()
  local file = io.open(LOG) or hunch("tests/bench/write_log.lua " .. LOG .. " 10000000") and io.open(LOG)
  return file:seek "end" / 1e6, file:close()
end

return {
  {
    "read: 10^7 rows in MB/s",
    ">= 100",
    "%.0f MB; peak %.0f MB for two columns, %.0f MB for one",
    function()
      local size = log_size()
      local seconds, memory = hunch("tests/bench/read_log.lua " .. LOG .. " actual predicted")
      return size / seconds, size, memory, select(2, hunch("tests/bench/read_log.lua " .. LOG .. " actual"))
    end,
  },
}
