-- Reading logs.
local tools = require "tools"

local ROWS = 10000000
local CSV_RELEASE = "387727c" -- 0.2.0

-- Writes the log if it is not there yet. Gives its path and its megabytes.
local function log_of(kind)
  local path = ("%s/%s.log"):format(tools.scratch, kind)
  if not io.open(path) then
    local writer = (kind == "jsonl" or kind == "access") and "write_events" or "write_log"
    tools.hunch(("tests/bench/%s.lua %s %d %s"):format(writer, path, ROWS, kind))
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

-- Its bytes a second over those of CSV, both speeds, and its peak megabytes for two columns and for one.
local function against_csv(kind, first, second)
  local speed, _, memory = read(kind, first .. " " .. second)
  local _, _, less_memory = read(kind, first)
  local csv_speed = read("jobs", "actual predicted")
  return speed / csv_speed, speed, csv_speed, memory, less_memory
end

local AGAINST_CSV = "%.0f against %.0f MB/s; peak %.0f MB for two columns, %.0f MB for one"

return {
  {
    "read: CSV, time against 0.2.0",
    "<= 1.05",
    "%.2f against %.2f s",
    function()
      local words = ("tests/bench/read_log.lua %s actual predicted"):format((log_of "jobs"))
      return tools.ratio(tools.hunch(words), (tools.timed(tools.release(CSV_RELEASE) .. " run " .. words)))
    end,
    obstacle = function()
      return tools.lacks_release(CSV_RELEASE)
    end,
  },
  {
    "read: JSON Lines, bytes a second against CSV",
    ">= 0.334",
    AGAINST_CSV,
    function()
      return against_csv("jsonl", "actual", "predicted")
    end,
  },
  {
    "read: an access log, bytes a second against CSV",
    ">= 0.334",
    AGAINST_CSV,
    function()
      return against_csv("access", "time", "bytes")
    end,
  },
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
