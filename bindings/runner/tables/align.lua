-- Lines of cells, padded into columns for a terminal.
local format = require "lib.base.format"
local text = require "lib.plot.text"

local align = {}

---@param lines string[][]
---@param left table<integer, boolean> # the columns that hold text
---@return string[][] # with each cell as wide as its column
function align.pad(lines, left)
  local widths, padded = {}, {}
  for _, cells in ipairs(lines) do
    for index, cell in ipairs(cells) do
      widths[index] = math.max(widths[index] or 0, text.cells(cell))
    end
  end
  for number, cells in ipairs(lines) do
    padded[number] = {}
    for index, cell in ipairs(cells) do
      local padding = (" "):rep(widths[index] - text.cells(cell))
      padded[number][index] = left[index] and cell .. padding or padding .. cell
    end
  end
  return padded
end

---@param lines string[][]
---@param escape fun(cell: string): string
---@return string[][]
function align.escaped(lines, escape)
  local escaped = {}
  for number, cells in ipairs(lines) do
    escaped[number] = {}
    for index, cell in ipairs(cells) do
      escaped[number][index] = escape(cell)
    end
  end
  return escaped
end

---@param lines string[][] # the first is the header
---@param left table<integer, boolean> # the columns that hold text
---@return string
function align.terminal(lines, left)
  local visible, joined = align.escaped(lines, format.visible), {}
  for number, cells in ipairs(align.pad(visible, left)) do
    if left[#cells] then
      cells[#cells] = visible[number][#cells] -- no blanks at the end of a line
    end
    joined[number] = table.concat(cells, "  ") .. "\n"
  end
  return table.concat(joined)
end

return align
