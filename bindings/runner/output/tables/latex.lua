-- Grids as booktabs tables that fit one column of a two-column paper. There is no float round them, so that the
-- paper has the caption, the label and the place.
local cells = require "runner.output.tables.fields"
local console = require "runner.output.console"
local format = require "lib.base.format"
local latex_text = require "runner.output.tables.latex_text"
local tables = require "lib.base.tables"
local text = require "lib.plot.text"

-- Lengths are in points, for \footnotesize in a paper of 10 points.
local LINE_WIDTH = 228 -- a column of LaTeX's own two-column article, which is narrower than most
local DIGIT_WIDTH = 4.25
local WIDE_LETTER = 1.55 -- in digits: a capital, m, w or a sign such as ±
local NARROW_LETTER = 0.7 -- in digits: i, l, a blank or a stop
local CODE_WIDTH = 8.5 -- in digits: such as [U+65E5]
local WIDEST_NAME = 90 -- a longer text is broken over lines

---@class TableSetting
---@field size string # of the type
---@field shrink number # its width, as a share of that of \footnotesize
---@field gap integer # between columns
---@field heading number # a longer heading is broken, unless its column is as wide

---@type TableSetting[] # from the loosest to the tightest
local SETTINGS = {
  { size = "footnotesize", shrink = 1, gap = 8, heading = WIDEST_NAME },
  { size = "footnotesize", shrink = 1, gap = 8, heading = 40 },
  { size = "scriptsize", shrink = 0.94, gap = 6, heading = 40 },
}

local LINES_IN_COLUMN = 55
local LINES_ROUND_TABLE = 3 -- its rules and its note

local MAX_LISTED = 10 -- characters in the note about those that cannot be set

---@param words string
---@return number # about how wide TeX sets it
local function width_of(words)
  local digits = 0
  for char in words:gmatch(utf8.charpattern) do
    if #char > 1 and latex_text.lacks(char) then
      digits = digits + CODE_WIDTH
    elseif #char > 1 or char:find "[%umw%%&#@<>=+]" then
      digits = digits + WIDE_LETTER
    elseif char:find "[fijlrst .,:;()'_-]" then
      digits = digits + NARROW_LETTER
    else
      digits = digits + 1
    end
  end
  return digits * DIGIT_WIDTH
end

---@class TypesetColumn
---@field cells string[][] # the lines of each cell, from the heading down
---@field width number
---@field left boolean

---@param grid Grid
---@param index integer
---@param heading_room number
---@return TypesetColumn
local function column_of(grid, index, heading_room)
  local column = { cells = {}, width = 0, left = grid.left[index] or false }
  ---@type fun(number: integer, room: number)
  local function fill(number, room)
    column.cells[number] = text.wrap(format.visible(format.as_utf8(grid.lines[number][index])), room, width_of)
    column.width = math.max(column.width, text.widest(column.cells[number], width_of))
  end
  for number = 2, #grid.lines do
    fill(number, column.left and WIDEST_NAME or math.huge)
  end
  local widest_word = math.min(text.widest_word(format.as_utf8(grid.lines[1][index]), width_of), WIDEST_NAME)
  fill(1, math.max(column.width, heading_room, widest_word))
  return column
end

---Columns that do not fit go on in a further table, which repeats those that say which row it is.
---@param grid Grid
---@param setting TableSetting
---@return TypesetColumn[][]
local function split(grid, setting)
  local labels, room = {}, LINE_WIDTH / setting.shrink
  local gap = setting.gap / setting.shrink
  for index = 1, grid.labels do
    labels[index] = column_of(grid, index, setting.heading)
    room = room - labels[index].width - gap
  end
  local parts, left_over = { tables.copy(labels) }, room
  for index = grid.labels + 1, #grid.lines[1] do
    local column = column_of(grid, index, setting.heading)
    if column.width > left_over and #parts[#parts] > #labels then
      table.insert(parts, tables.copy(labels))
      left_over = room
    end
    table.insert(parts[#parts], column)
    left_over = left_over - column.width - gap
  end
  return parts
end

---@param grid Grid
---@return TypesetColumn[][]
---@return TableSetting # a tighter one is taken only if that saves a table
local function fit(grid)
  local best, chosen
  for _, setting in ipairs(SETTINGS) do
    local parts = split(grid, setting)
    if not best or #parts < #best then
      best, chosen = parts, setting
    end
  end
  return best, chosen
end

---@param column TypesetColumn
---@param number integer
---@param unknown table<string, boolean>
---@return string
local function cell_of(column, number, unknown)
  local lines = {}
  for index, line in ipairs(column.cells[number]) do
    lines[index] = latex_text.escape(line, unknown)
  end
  if #lines > 1 then
    local anchor = number == 1 and "b" or "t"
    local side = column.left and "l" or "r"
    return ("\\begin{tabular}[%s]{@{}%s@{}}%s\\end{tabular}"):format(anchor, side, table.concat(lines, "\\\\"))
  elseif column.left or number == 1 then
    return lines[1]
  elseif lines[1] == cells.NONE then
    return "--"
  end
  return (lines[1]:gsub("^%-", "$-$"):gsub("inf", "$\\infty$"))
end

---@param part TypesetColumn[]
---@param unknown table<string, boolean>
---@return string
local function tabular(part, unknown)
  local sides = {}
  for index, column in ipairs(part) do
    sides[index] = column.left and "l" or "r"
  end
  local lines = { ("\\begin{tabular}{@{}%s@{}}"):format(table.concat(sides)), "\\toprule" }
  for number = 1, #part[1].cells do
    local line = {}
    for index, column in ipairs(part) do
      line[index] = cell_of(column, number, unknown)
    end
    table.insert(lines, table.concat(line, " & ") .. " \\\\")
    if number == 1 then
      table.insert(lines, "\\midrule")
    end
  end
  table.insert(lines, "\\bottomrule\n\\end{tabular}")
  return table.concat(lines, "\n")
end

---@param grids Grid[]
---@return string
return function(grids)
  local unknown, blocks = {}, {}
  local height = 0
  for _, grid in ipairs(grids) do
    local parts, setting = fit(grid)
    local preamble = ("\\%s\\setlength{\\tabcolsep}{%dpt}\n"):format(setting.size, setting.gap // 2)
    height = height + #parts * (#grid.lines + LINES_ROUND_TABLE)
    local pieces = {}
    for index, part in ipairs(parts) do
      pieces[index] = tabular(part, unknown)
    end
    if grid.note then
      table.insert(pieces, latex_text.escape(grid.note, unknown))
    end
    table.insert(blocks, preamble .. table.concat(pieces, "\n\\par\\smallskip\n"))
  end
  if height > LINES_IN_COLUMN then
    local pattern = "the tables take about %d lines, and a column holds %d; give each a float of its own (they part at "
      .. "\\bigskip), or ask for fewer cells or measures"
    console.say(pattern, height, LINES_IN_COLUMN)
  end
  if next(unknown) then
    local listed = format.some_of(format.sorted_keys(unknown), MAX_LISTED, " ")
    console.say("pdflatex has no glyph for %s, so the table has codes such as [U+65E5]; use other names", listed)
  end
  return "% Needs \\usepackage{booktabs}.\n\\begingroup\\centering\n"
    .. table.concat(blocks, "\n\\par\\bigskip\n")
    .. "\n\\par\\endgroup\n"
end
