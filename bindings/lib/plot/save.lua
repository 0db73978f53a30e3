-- Draws a chart for a script. A folder that cannot be made is an error; for any other failure it is given the reason.
local draw = require "lib.plot.draw"
local files = require "lib.base.files"
local signals = require "lib.base.signals"

---@param chart Chart
---@param folder string
---@return boolean? drawn
---@return string? why_not
return function(chart, folder)
  files.make_folders(folder)
  local ok, why_not, notes = signals.deferred(draw, chart, folder)
  if not ok then
    return nil, tostring(why_not)
  end
  for _, note in ipairs(notes) do
    io.stderr:write(("hunch: %s: %s\n"):format(folder, note))
  end
  if why_not then
    return nil, why_not
  end
  return true
end
