-- Reading logs.
local tools = require "tools"

local ROWS = 10000000

-- Writes the log if it is not there yet. Gives its path and its megabytes.
local function log_of(kind)
  local path = ("%s/%s.csv"):format(tools.scratch, kind)
  if not io.open(path) then
    tools.hunch(("tests/bench/write_log.lua %s %d %s"):format(path, ROWS, kind))
  end
  local file <close> = assert(io.open(path))
  return path, file:seek "end" / 1e6
end

-- Megabytes a second, the file's megabytes, and the peak megabytes.
local function read(kind, words)
  local path, size = log_of(kind)
  local seconds, memory = tools.hunch(("tests/bench/read_log.lua %s %s"):format(path, words))
  return size / seconds, size, memory
end

return {
  {
    "read: 10^7 rows in MB/s",
    ">= 100",
    "%.0f MB; peak %.0f MB for two columns, %.0f MB for one",
    function()
      local speed, size, memory = read("jobs", "actual predicted")
      local _, _, less_memory = read("jobs", "actual")
      return speed, size, memory, less_memory
    end,
  },
  {
    "read: a tenth of 10^7 rows by where, in MB/s",
    ">= 100",
    "%.0f MB; peak %.0f MB",
    function()
      return read("series", "actual predicted where=site=site1")
    end,
  },
  {
    "read: 10^7 rows ordered and summed by time, in MB/s",
    ">= 50",
    "%.0f MB; peak %.0f MB",
    function()
      return read("series", "actual predicted time=ds sum=true fill=zero")
    end,
  },
}
