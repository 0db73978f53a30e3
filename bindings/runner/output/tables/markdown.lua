-- Grids as the pipe tables of GitHub's Markdown.
local align = require "runner.output.tables.align"
local format = require "lib.base.format"

local ENTITIES = { ["<"] = "&lt;", [">"] = "&gt;", ["&"] = "&amp;" }
local LEAST_WIDTH = 3 -- of the rule under the header

---@param words string
---@return string # in which nothing is markup
local function escape(words)
  local plain = format.visible(format.as_utf8(words))
  return (
    plain:gsub("()([\\`*_%[%]|~$^@:<>&])", function(at, char)
      if char == "_" and at > 1 and plain:find("^%w_%w", at - 1) then
        return char -- inside a word it starts no emphasis
      end
      return ENTITIES[char] or "\\" .. char
    end)
  )
end

---@param cells string[]
---@return string
local function line_of(cells)
  return "| " .. table.concat(cells, " | ") .. " |\n"
end

---@param grid Grid
---@return string
local function pipe_table(grid)
  local widths, rule = align.widths(grid.lines, escape), {}
  for index = 1, #widths do
    widths[index] = math.max(widths[index], LEAST_WIDTH)
    local dashes = ("-"):rep(widths[index] - 1)
    rule[index] = grid.left[index] and ":" .. dashes or dashes .. ":"
  end
  local joined = {}
  for number, cells in ipairs(grid.lines) do
    joined[number] = line_of(align.pad(cells, widths, grid.left, escape))
  end
  table.insert(joined, 2, line_of(rule))
  if grid.note then
    table.insert(joined, "\n" .. escape(grid.note) .. "\n")
  end
  return table.concat(joined)
end

---@param grids Grid[]
---@return string
return function(grids)
  local parts = {}
  for index, grid in ipairs(grids) do
    parts[index] = pipe_table(grid)
  end
  return table.concat(parts, "\n")
end
