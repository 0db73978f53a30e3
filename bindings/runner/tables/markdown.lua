-- Grids as the pipe tables of GitHub's Markdown.
local align = require "runner.tables.align"
local format = require "lib.base.format"
local text = require "lib.plot.text"

local ENTITIES = { ["<"] = "&lt;", [">"] = "&gt;", ["&"] = "&amp;" }
local LEAST_RULE = "---"

---@param words string
---@return string # in which nothing is markup
local function escape(words)
  local plain = format.visible(text.as_utf8(words))
  return (
    plain:gsub("()([\\`*_%[%]|~$^@:<>&])", function(at, char)
      if char == "_" and at > 1 and plain:find("^%w_%w", at - 1) then
        return char -- inside a word it starts no emphasis
      end
      return ENTITIES[char] or "\\" .. char
    end)
  )
end

---@param grid Grid
---@return string
local function pipe_table(grid)
  local lines, rule = align.escaped(grid.lines, escape), {}
  for index = 1, #lines[1] do
    rule[index] = LEAST_RULE
  end
  table.insert(lines, 2, rule)
  lines = align.pad(lines, grid.left)
  for index, cell in ipairs(lines[2]) do
    local dashes = ("-"):rep(#cell - 1)
    lines[2][index] = grid.left[index] and ":" .. dashes or dashes .. ":"
  end
  local joined = {}
  for number, cells in ipairs(lines) do
    joined[number] = "| " .. table.concat(cells, " | ") .. " |\n"
  end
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
