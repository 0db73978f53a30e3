-- Draws a chart into a folder: plot.gp, and from it plot.svg, plot.pdf and plot.png.
local files = require "lib.base.files"
local gnuplot = require "lib.plot.gnuplot"
local native = require "native"

local MAX_PANELS, MAX_CURVES = 36, 60
local NOT_FOUND = 127

---@param chart Chart
---@return string? # why nobody could read this figure
local function overcrowded(chart)
  if #chart.panels > MAX_PANELS then
    return ("it would have %d panels, and the limit is %d"):format(#chart.panels, MAX_PANELS)
  end
  for _, panel in ipairs(chart.panels) do
    if #panel.curves > MAX_CURVES then
      return ("it would have %d curves, and the limit is %d"):format(#panel.curves, MAX_CURVES)
    end
  end
end

---@param folder string
---@return string? fault
local function run_gnuplot(folder)
  local pid, channel = native.fork()
  if not pid then
    return "cannot start gnuplot: " .. channel
  elseif pid == 0 then
    native.become(folder, "log", "gnuplot", "--default-settings", "plot.gp")
  end
  native.close(channel)
  local how, status = native.reap(pid)
  if how == "exit" and status == NOT_FOUND then
    return "gnuplot is not installed. Install it (Debian: apt install gnuplot-nox), then run `gnuplot plot.gp` there"
  elseif status ~= 0 then
    return ("gnuplot failed (%s %d): %s"):format(how, status, (files.read(folder .. "/log") or ""):match "([^\n]*)%s*$")
  end
end

---@param chart Chart
---@param folder string
---@return boolean? drawn
---@return string? why_not
return function(chart, folder)
  local fault = overcrowded(chart)
  if fault then
    return nil, fault
  end
  local script, workshop = gnuplot(chart), files.temporary(folder .. "/plot")
  files.write(folder .. "/plot.gp", script)
  files.make_folders(workshop)
  local _ <close> = setmetatable({}, { __close = function() files.remove_folder(workshop) end })
  files.write(workshop .. "/plot.gp", script)
  fault = run_gnuplot(workshop)
  for _, name in ipairs { "/plot.svg", "/plot.pdf", "/plot.png" } do
    fault = fault or select(2, os.rename(workshop .. name, folder .. name))
  end
  return not fault or nil, fault
end
