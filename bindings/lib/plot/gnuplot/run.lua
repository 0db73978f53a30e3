-- Runs gnuplot on the plot.gp in a folder, and finds out what it really made, since it ignores failed writes.
local files = require "lib.base.files"
local native = require "native"
local run_program = require "lib.plot.gnuplot.program"
local terminals = require "lib.plot.gnuplot.terminals"

local NOT_FOUND = 127
local FILE_TOO_LARGE = 25 -- SIGXFSZ
local TAIL_BYTES = 32
local PROBE_BYTES = 4096

local NO_GNUPLOT =
  "gnuplot is not installed. Install it (Debian: apt install gnuplot-nox), then run `gnuplot plot.gp` there"

---@class FileOutcome
---@field reason? string # why the file was not made
---@field unwritten? boolean # gnuplot could draw it, but the disk would not take it

---@param folder string
---@param kinds string
---@return "exit"|"signal"|"unstarted" how
---@return integer|string status
local function start_gnuplot(folder, kinds)
  local terminal = "GNUTERM=unknown" -- with one that it lacks, gnuplot only half starts
  local command = ("kinds = '%s'"):format(kinds)
  return run_program(folder, "/usr/bin/env", terminal, "gnuplot", "--default-settings", "-e", command, "plot.gp")
end

---@param folder string
---@param size integer
---@return string? # why the folder cannot take so many bytes and a few more
local function disk_fault(folder, size)
  local code = files.put(folder .. "/probe", (" "):rep(size + PROBE_BYTES))
  os.remove(folder .. "/probe")
  return code and native.strerror(code)
end

---@param folder string
---@param terminal Terminal
---@param how "exit"|"signal"|"unstarted"
---@param status integer|string
---@return FileOutcome
local function judge(folder, terminal, how, status)
  if how == "unstarted" then
    return { reason = "cannot start gnuplot: " .. status }
  elseif how == "exit" and status == NOT_FOUND then
    return { reason = NO_GNUPLOT }
  elseif how == "signal" and status == FILE_TOO_LARGE then
    return { reason = "File too large", unwritten = true }
  end
  local made = files.read(folder .. "/plot." .. terminal.kind) or ""
  if status == 0 and made:sub(-TAIL_BYTES):find(terminal.ending) then
    return {}
  end
  local fault = disk_fault(folder, #made)
  if fault or status == 0 then
    return { reason = fault or "gnuplot left it unfinished; is the disk full?", unwritten = true }
  end
  local log = files.read(folder .. "/log") or ""
  -- gnuplot 6 only warns of a terminal that it lacks, and then fails on the next word.
  local cause = log:match "[^\n]*unknown or ambiguous terminal[^\n]*" or log:match "([^\n]*)%s*$"
  return { reason = ("gnuplot failed (%s %d): %s"):format(how, status, cause) }
end

---@param folder string
---@return table<string, FileOutcome> # for each kind of file
return function(folder)
  local kinds, outcomes = {}, {}
  for index, terminal in ipairs(terminals) do
    kinds[index] = terminal.kind
  end
  local how, status = start_gnuplot(folder, table.concat(kinds, " "))
  for _, terminal in ipairs(terminals) do
    if status == 0 then
      outcomes[terminal.kind] = judge(folder, terminal, how, status)
    else -- one failure ends the script, so each kind has a run of its own
      outcomes[terminal.kind] = judge(folder, terminal, start_gnuplot(folder, terminal.kind))
    end
  end
  return outcomes
end
