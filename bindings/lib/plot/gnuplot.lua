-- Writes a chart as a gnuplot script that holds its own data.
local format = require "lib.base.format"

-- Okabe and Ito's colour-blind-safe palette, without its yellow. Each curve has its own dash too.
local COLOURS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }
local DASHES = { "solid", "(8,4)", "(2,3)", "(9,3,2,3)", "(14,5)", "(6,3,2,3,2,3)", "(4,6)", "(14,3,5,3)" }
local MARKS = { 7, 5, 9, 13, 11, 6, 4, 8, 12 }
local FONT = "sans,11"
local CHAR, LINE = 0.08, 0.21 -- inches of text at that size

---A gnuplot string. Octal escapes keep quotes, backticks and macros from ever being seen as such.
---@param text string
---@return string
local function quote(text)
  return '"' .. text:gsub("%c", " "):gsub('["\\`@]', function(char) return ("\\%03o"):format(char:byte()) end) .. '"'
end

---@param text string
---@return integer
local function length(text)
  return utf8.len(text) or #text
end

---@param chart Chart
---@return string[] names # in order of appearance
---@return table<string, integer> style # by name
local function legend_of(chart)
  local names, style = {}, {}
  for _, panel in ipairs(chart.panels) do
    for _, curve in ipairs(panel.curves) do
      if not style[curve.name] then
        names[#names + 1], style[curve.name] = curve.name, #names + 1
      end
    end
  end
  return names, style
end

---@param chart Chart
---@param axis "x"|"y"
---@return number low
---@return number high
local function extent(chart, axis)
  local low, high, log = math.huge, -math.huge, chart["log" .. axis]
  for _, panel in ipairs(chart.panels) do
    for _, curve in ipairs(panel.curves) do
      for _, list in ipairs(axis == "x" and { curve.x } or { curve.y, curve.low, curve.high }) do
        for _, value in ipairs(list) do
          if value < math.huge and (value > 0 or not log) then
            low, high = math.min(low, value), math.max(high, value)
          end
        end
      end
    end
  end
  if low > high then
    low, high = 1, 1
  end
  local share = high - low <= math.abs(high) * 1e-9 and 1 or axis == "y" and 0.05 or 0
  if log then
    local factor = share == 1 and 2 or (high / low) ^ share
    return low / factor, high * factor
  end
  local pad = share == 1 and math.max(math.abs(high) * 0.05, 1e-3) or (high - low) * share
  return low - pad, high + pad
end

---@param low number
---@param high number
---@return string # tics for a logarithmic axis that is too short for one at each power of ten
local function close_tics(low, high)
  local tics = {}
  for step = 0, 40 do
    local power = 10.0 ^ (math.floor(math.log(low, 10)) + step // 6)
    local tic = high > 3 * low and ({ 1, 1.5, 2, 3, 5, 7 })[step % 6 + 1] * power
      or low + (high - low) * (step + 0.5) / 4
    tics[#tics + 1] = tic >= low and tic <= high and format.fixed("%.3g", tic) or nil
  end
  return table.concat(tics, ", ")
end

---@param chart Chart
---@param say fun(pattern: string, ...)
---@return number # inches below each panel for the labels of its x axis
local function write_axes(chart, say)
  local below = 0.62
  for _, axis in ipairs { "x", "y" } do
    local range = chart[axis .. "range"] or { extent(chart, axis) }
    if axis == "x" and chart.categories then
      range = { 0.5, #chart.categories + 0.5 }
    elseif chart["log" .. axis] then
      say("set logscale %s", axis)
      if range[2] < 30 * range[1] then
        say("set %stics (%s)", axis, close_tics(range[1], range[2]))
      end
    end
    say("set %srange [%s:%s]", axis, format.fixed("%.15e", range[1]), format.fixed("%.15e", range[2]))
    say("set %slabel %s", axis, quote(chart[axis .. "label"] or axis))
  end
  if chart.categories then
    local tics, longest = {}, 0
    for index, label in ipairs(chart.categories) do
      tics[index], longest = quote((label:gsub("%%", "%%%%"))) .. " " .. index, math.max(longest, length(label))
    end
    local crowded = longest * #tics * CHAR > (#chart.panels > 1 and 2.8 or 5.2)
    say("set xtics %s(%s)", crowded and "rotate by 35 right " or "", table.concat(tics, ", "))
    below = below + (crowded and math.min(longest, 40) * CHAR * 0.58 or 0)
  end
  return below
end

---@param curve Curve
---@param block string
---@param say fun(pattern: string, ...)
---@param shift number # keeps the points of one category apart
local function write_data(curve, block, say, shift)
  local order = {}
  for index = 1, #curve.x do
    order[index] = index
  end
  if curve.low then -- a sweep may list its values in any order
    table.sort(order, function(a, b) return curve.x[a] < curve.x[b] or (curve.x[a] == curve.x[b] and a < b) end)
  end
  say("%s << END", block)
  for _, index in ipairs(order) do
    local band = curve.low and " " .. format.exact(curve.low[index]) .. " " .. format.exact(curve.high[index]) or ""
    say("%s %s%s", format.exact(curve.x[index] + shift), format.exact(curve.y[index]), band)
  end
  say "END"
end

---@param curve Curve
---@return string
local function manner(curve)
  return (curve.style == "points" or #curve.x == 1) and "points" or "lines"
end

---@param chart Chart
---@param style table<string, integer>
---@param spread number # the width over which a category's points lie
---@param say fun(pattern: string, ...)
---@return string[] commands # one plot command for each panel
local function write_panels(chart, style, spread, say)
  local commands = {}
  for number, panel in ipairs(chart.panels) do
    local bands, lines = {}, {}
    for index, curve in ipairs(panel.curves) do
      local block, look = ("$panel%d_curve%d"):format(number, index), style[curve.name]
      write_data(curve, block, say, spread * ((index - 0.5) / #panel.curves - 0.5))
      if curve.low then
        bands[#bands + 1] = (
          manner(curve) == "lines" and "%s using 1:3:4 with filledcurves ls %d notitle"
          or "%s using 1:2:3:4 with yerrorbars ls %d dt solid lw 1.2 notitle"
        ):format(block, look)
      end
      lines[index] = ("%s using 1:2 with %s ls %d notitle"):format(block, manner(curve), look)
    end
    commands[number] = "plot " .. table.concat(table.move(lines, 1, #lines, #bands + 1, bands), ", \\\n  ")
  end
  return commands
end

---@param chart Chart
---@param names string[]
---@return string # plot elements that draw nothing but the legend
local function legend_entries(chart, names)
  local entries, manners = {}, {}
  for _, panel in ipairs(chart.panels) do
    for _, curve in ipairs(panel.curves) do
      manners[curve.name] = manners[curve.name] or manner(curve)
    end
  end
  for index, name in ipairs(names) do
    entries[index] = (", \\\n  keyentry with %s ls %d title %s"):format(manners[name], index, quote(name))
  end
  return table.concat(entries)
end

---@param chart Chart
---@return string
return function(chart)
  local lines = { "# Redraw with: gnuplot plot.gp", "if (!exists('pass')) {", "", "  exit", "}", "set encoding utf8" }
  ---@type fun(pattern: string, ...)
  local function say(pattern, ...)
    lines[#lines + 1] = pattern:format(...)
  end
  local names, style = legend_of(chart)
  local longest = 0
  for index, name in ipairs(names) do
    longest = math.max(longest, length(name))
    say(
      "set style line %d lc rgb '%s' lw 2 dt %s pt %d ps 0.8",
      index,
      COLOURS[(index - 1) % #COLOURS + 1],
      DASHES[(index - 1) % #DASHES + 1],
      MARKS[(index - 1) % #MARKS + 1]
    )
  end
  say "set style fill transparent solid 0.2 noborder\nset border 3\nset tics nomirror out scale 0.6"
  say "set grid ytics lc rgb '#DDDDDD' lt 1 dt solid lw 0.6\nunset key"
  local below = write_axes(chart, say)
  local labelled = chart.categories and table.concat(chart.categories, "\0") == table.concat(names, "\0")
  local commands = write_panels(chart, style, chart.categories and not labelled and 0.6 or 0, say)

  -- The layout is in inches. The legend has a strip of its own at the foot, so it never covers a curve.
  local across = math.min(#commands, #commands == 4 and 2 or #commands > 9 and 4 or 3)
  local down = math.ceil(#commands / across)
  local panel_width, panel_height = across == 1 and 6.4 or 3.9, (across == 1 and 3.4 or 2.6) + below
  local width = across * panel_width
  local key_rows = labelled and 0 or math.ceil(#names / math.max(1, (width - 0.3) // (longest * CHAR + 0.8)))
  local foot, head = key_rows * LINE + 0.12, chart.title and 0.35 or 0
  local height = down * panel_height + foot + head
  ---@type fun(inches: number, whole: number): string
  local function share(inches, whole)
    return format.fixed("%.4f", inches / whole)
  end
  say "set multiplot"
  for number, command in ipairs(commands) do
    local title = chart.panels[number].title
    local left, bottom = (number - 1) % across * panel_width, foot + (down - 1 - (number - 1) // across) * panel_height
    say(
      "set lmargin at screen %s; set rmargin at screen %s",
      share(left + 0.9, width),
      share(left + panel_width - 0.3, width)
    )
    say(
      "set bmargin at screen %s; set tmargin at screen %s",
      share(bottom + below, height),
      share(bottom + panel_height - (title and 0.38 or 0.15), height)
    )
    say("set title %s offset 0,-0.6", quote(title or ""))
    if number == #commands and chart.title then
      say("set label %s at screen 0.5,%s center font 'sans,12'", quote(chart.title), share(height - 0.22, height))
    end
    if number == #commands and key_rows > 0 then
      say(
        "set key at screen 0.5,%s center top vertical maxrows %d Left reverse samplen 3.5 width 1",
        share(foot - 0.02, height),
        key_rows
      )
      command = command .. legend_entries(chart, names)
    end
    say("%s", command)
  end
  say "unset multiplot\nunset output\nreset"

  local terminals = {
    svg = ("svg size %.0f,%.0f background 'white' fontscale 1.1"):format(width * 92, height * 92),
    pdf = ("pdfcairo size %sin,%sin fontscale 0.63 linewidth 1.3 dashlength 1.8"):format(
      share(width, 1),
      share(height, 1)
    ),
    png = ("pngcairo size %.0f,%.0f fontscale 1.6 linewidth 1.6 pointscale 2 dashlength 2"):format(
      width * 160,
      height * 160
    ),
  }
  local passes = {}
  for index, kind in ipairs { "svg", "pdf", "png" } do
    passes[index] = ("  set terminal %s noenhanced font '%s'\n"):format(terminals[kind], FONT)
      .. ("  set output 'plot.%s'; pass = %d; load 'plot.gp'"):format(kind, index)
  end
  lines[3] = table.concat(passes, "\n")
  return table.concat(lines, "\n") .. "\n"
end
