-- A value for each of a few names, in aligned lines.
local format = require "lib.base.format"
local text = require "lib.plot.text"

---@param entries { name: string, value: string }[]
---@return string
return function(entries)
  local width = 0
  for _, entry in ipairs(entries) do
    width = math.max(width, text.cells(format.visible(entry.name)))
  end
  local lines = {}
  for _, entry in ipairs(entries) do
    local name = format.visible(entry.name)
    table.insert(lines, ("  %s%s  %s"):format(name, (" "):rep(width - text.cells(name)), entry.value))
  end
  return table.concat(lines, "\n")
end
