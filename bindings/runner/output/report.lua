-- Rows as text: tables for people, CSV or JSON for programs. Each format is a function of a Sheet,
-- which gives the text. CSV, which may be very long, gives an iterator over its lines instead.
local align = require "runner.output.tables.align"
local csv = require "runner.output.tables.csv"
local digest = require "runner.output.tables.arrange"
local format = require "lib.base.format"
local tables = require "lib.base.tables"

local report = {}

---@class Sheet: Meaning
---@field columns string[]
---@field rows table[] # any value may be nil
---@field keys? integer # how many of the first columns are swept keys
---@field baseline? string
---@field asked? string[] # the further columns that the user asked for
---@field warnings? string[]
---@field notes? string[]

report.FORMATS = { "table", "csv", "json", "latex", "markdown" }

report.align = align.terminal
report.csv = csv.lines
report.csv_line = csv.line

---@param sheet Sheet
---@return string
function report.json(sheet)
  local json, lines = require "lib.base.json", {}
  local null = 0 / 0 -- JSON has no NaN, so that is how one is written
  for index, row in ipairs(sheet.rows) do
    local whole = tables.copy(row)
    for _, column in ipairs(sheet.columns) do
      if whole[column] == nil then
        whole[column] = null
      end
    end
    lines[index] = "\n  " .. json.encode(json.object(whole, sheet.columns))
  end
  return "[" .. table.concat(lines, ",") .. "\n]\n"
end

---@param sheet Sheet
---@return string
function report.table(sheet)
  local parts = {}
  for _, grid in ipairs(digest.for_screen(sheet)) do
    table.insert(parts, align.terminal(grid.lines, grid.left))
    if grid.note then
      table.insert(parts, format.visible(grid.note) .. "\n")
    end
  end
  return table.concat(parts, "\n")
end

---@param sheet Sheet
---@return string
function report.markdown(sheet)
  return require "runner.output.tables.markdown"(digest.for_screen(sheet))
end

---@param sheet Sheet
---@return string
function report.latex(sheet)
  return require "runner.output.tables.latex"(digest.for_paper(sheet))
end

return report
