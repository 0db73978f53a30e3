-- Lines of cells, padded into columns for a terminal.
local format = require "lib.base.format"
local text = require "lib.plot.text"

local align = {}

local WIDEST_FIELD = 99 -- that string.format takes

---@param lines string[][]
---@param escape fun(cell: string): string
---@return integer[]
function align.widths(lines, escape)
  local widths = {}
  for _, cells in ipairs(lines) do
    for index, cell in ipairs(cells) do
      widths[index] = math.max(widths[index] or 0, text.cells(escape(cell)))
    end
  end
  return widths
end

---It takes one line, since each copy of a whole large grid would take much memory.
---@param cells string[]
---@param widths integer[]
---@param left table<integer, boolean> # the columns that hold text
---@param escape fun(cell: string): string
---@return string[] # escaped, and each as wide as its column
function align.pad(cells, widths, left, escape)
  local padded = {}
  for index, cell in ipairs(cells) do
    local escaped = escape(cell)
    local padding = (" "):rep(widths[index] - text.cells(escaped))
    padded[index] = left[index] and escaped .. padding or padding .. escaped
  end
  return padded
end

---@param lines string[][]
---@param left table<integer, boolean>
---@return string? # for string.format to set a line with, if all cells are short and printable ASCII
local function plain_pattern(lines, left)
  local widths = {}
  for _, cells in ipairs(lines) do
    if #cells ~= #lines[1] or not table.concat(cells):find "^[ -~]*$" then
      return nil
    end
    for index = 1, #cells do
      if #cells[index] > (widths[index] or 0) then
        widths[index] = #cells[index]
      end
    end
  end
  local fields = {}
  for index = 1, #lines[1] do
    if not widths[index] or (left[index] and index == #lines[1]) then
      fields[index] = "%s"
    elseif widths[index] > WIDEST_FIELD then
      return nil
    else
      fields[index] = "%" .. (left[index] and "-" or "") .. widths[index] .. "s"
    end
  end
  return table.concat(fields, "  ") .. "\n"
end

---@param lines string[][] # the first is the header
---@param left table<integer, boolean> # the columns that hold text
---@return string
function align.terminal(lines, left)
  local joined = {}
  local pattern = plain_pattern(lines, left)
  if pattern then -- several times as quick, which a large grid feels
    for number, cells in ipairs(lines) do
      joined[number] = pattern:format(table.unpack(cells))
    end
    return table.concat(joined)
  end
  local widths = align.widths(lines, format.visible)
  for number, cells in ipairs(lines) do
    local padded = align.pad(cells, widths, left, format.visible)
    if left[#cells] then
      padded[#cells] = format.visible(cells[#cells]) -- no blanks at the end of a line
    end
    joined[number] = table.concat(padded, "  ") .. "\n"
  end
  return table.concat(joined)
end

return align
