-- Runs `hunch audit` on a script, and reads its report.
local t = require "support.helpers"

local PRELUDE = 'local hunch = require "hunch"; local ski, sched, dist = hunch.ski, hunch.sched, hunch.dist\n'

local function cells(line)
  local list = {}
  for cell in (line:gsub("  +", "\0")):gmatch "[^\0]+" do
    table.insert(list, cell)
  end
  return list
end

-- Gives { status, out, err }, with the table's `rows` and the `instances` that are printed.
return function(script, flags)
  local result = t.folder({ ["a.lua"] = PRELUDE .. script }).sh("hunch audit a.lua " .. (flags or ""))
  result.rows = {}
  for line in (result.out:match "^[^\n]*\n(.-)\n\n" or ""):gmatch "[^\n]+" do
    local list = cells(line)
    table.insert(result.rows, {
      name = list[1],
      consistency = tonumber(list[#list - 4]),
      robustness = tonumber(list[#list - 2]),
      method = list[#list - 1],
      verdict = list[#list],
    })
  end
  result.instances = {}
  for text in result.out:gmatch " on\n  ({[^\n]*})" do
    table.insert(result.instances, load("local hunch = require 'hunch'; return " .. text)())
  end
  return result
end
