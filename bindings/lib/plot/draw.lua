-- Draws a chart into a folder: plot.gp, and from it plot.svg, plot.pdf and plot.png.
local drawing_of = require "lib.plot.page.drawing"
local files = require "lib.base.files"
local fit_to_fonts = require "lib.plot.gnuplot.fonts"
local layout = require "lib.plot.page.layout"
local resize_pdf = require "lib.plot.gnuplot.pdf"
local run_gnuplot = require "lib.plot.gnuplot.run"
local script_of = require "lib.plot.gnuplot.script"
local tables = require "lib.base.tables"
local terminals = require "lib.plot.gnuplot.terminals"

local MAX_PANELS, MAX_CURVES = 36, 60
local MORE_ROOM = "give it a larger size, or fewer panels, fewer curves or shorter names"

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

---@param chart Chart
---@param notes string[] # gains what the figure leaves out
---@return string? script
---@return string? why_not
local function compose(chart, notes)
  local refusal = overcrowded(chart)
  if refusal then
    return nil, refusal
  end
  local drawing, losses = drawing_of(chart)
  tables.extend(notes, losses)
  if drawing.empty then
    return nil, "it has no value that can be plotted"
  end
  local page = layout.page(drawing)
  if not page then
    return nil, "its text leaves no room for the curves; " .. MORE_ROOM
  elseif page.points < layout.LEGIBLE_POINTS then
    table.insert(notes, ("the figure's text is only %d points high; %s"):format(page.points, MORE_ROOM))
  end
  if page.rulers.x.thinned or page.rulers.y.thinned then
    table.insert(notes, "the figure has no room for every name on an axis; give it a larger size")
  end
  return script_of(drawing, page)
end

---Leaves the folder as it was unless the disk takes every file.
---@param draft string # the script
---@param size? number[]
---@param folder string
---@param notes string[]
---@return table<string, FileOutcome>
local function render(draft, size, folder, notes)
  local workshop = files.temporary(folder .. "/plot")
  local _ <close> = files.scratch(workshop)
  ---@type fun(name: string, bytes: string)
  local function put(name, bytes)
    local code = files.put(workshop .. name, bytes)
    if code then
      files.cannot_write(folder .. name, code)
    end
  end
  files.make_folders(workshop)
  local script, note = fit_to_fonts(draft, workshop)
  if note then
    table.insert(notes, note)
  end
  put("/plot.gp", script)
  local outcomes = run_gnuplot(workshop)
  for _, terminal in ipairs(terminals) do
    if outcomes[terminal.kind].unwritten then
      files.cannot_write(folder .. "/plot." .. terminal.kind, outcomes[terminal.kind].reason)
    end
  end
  if size and not outcomes.pdf.reason then
    put("/plot.pdf", resize_pdf(assert(files.read(workshop .. "/plot.pdf")), size))
  end

  local changed = files.read(folder .. "/plot.gp") ~= script
  for _, terminal in ipairs(terminals) do
    local name = "/plot." .. terminal.kind
    if not outcomes[terminal.kind].reason then
      files.replace(workshop .. name, folder .. name)
    elseif changed then
      os.remove(folder .. name) -- it shows something else
    end
  end
  files.write(folder .. "/plot.gp", script)
  return outcomes
end

---Raises an error if a file cannot be written.
---@param chart Chart
---@param folder string
---@return string? why_not # nil if it is in at least one kind of file
---@return string[] notes
return function(chart, folder)
  local notes = tables.copy(chart.notes)
  local script, why_not = compose(chart, notes)
  if not script then
    return why_not, notes
  end
  local outcomes = render(script, chart.size, folder, notes)
  local absent = {}
  for _, terminal in ipairs(terminals) do
    local reason = outcomes[terminal.kind].reason
    if reason then
      table.insert(absent, ("there is no plot.%s: %s"):format(terminal.kind, reason))
    end
  end
  if #absent == #terminals then
    return outcomes[terminals[1].kind].reason, notes
  end
  return nil, tables.extend(notes, absent)
end
