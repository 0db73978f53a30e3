-- Arranges a sheet for people, as a few small grids of text. The terminal, Markdown and LaTeX each set them in type.
local cells = require "runner.output.tables.fields"
local columns = require "lib.plot.columns"
local format = require "lib.base.format"
local headings = require "runner.output.tables.headings"
local tables = require "lib.base.tables"

local digest = {}

---@class Grid
---@field lines string[][] # the first is the header
---@field left table<integer, boolean> # the columns that hold text
---@field labels integer # how many of the first columns say which row it is
---@field note? string # goes under it
---@field shown string[] # the result columns that it has

local MARGINS = "After ± is half the width of the 95% interval."

---@param sheet Sheet
---@param always string[]
---@return string[] # those, then the columns that were asked for; a standard error goes with its column
local function measures_of(sheet, always)
  local all = tables.extend(tables.copy(always), sheet.asked or {})
  local covered, measures = {}, {}
  for _, column in ipairs(all) do
    covered[columns.stderr_of(column)] = true
  end
  for _, column in ipairs(all) do
    if not covered[column] then
      covered[column] = true
      table.insert(measures, column)
    end
  end
  return measures
end

---@param sheet Sheet
---@param trials integer
---@return boolean # whether there are rows, and each has so many
local function all_have(sheet, trials)
  for _, row in ipairs(sheet.rows) do
    if row.trials ~= trials then
      return false
    end
  end
  return #sheet.rows > 0
end

---@param grid Grid
---@param sentence string
local function add_note(grid, sentence)
  grid.note = grid.note and grid.note .. " " .. sentence or sentence
end

---@param sheet Sheet
---@return string[]
local function keys_of(sheet)
  return table.move(sheet.columns, 1, sheet.keys or 0, 1, {})
end

---@param sheet Sheet
---@param header string[] # it starts with the swept keys
---@param labels integer
---@param shown string[]
---@return Grid
local function new_grid(sheet, header, labels, shown)
  local grid = { lines = { header }, left = {}, labels = labels, shown = shown }
  local last = sheet.rows[#sheet.rows] or {}
  for index, key in ipairs(keys_of(sheet)) do
    grid.left[index] = type(last[key]) ~= "number"
  end
  return grid
end

---@param sheet Sheet
---@param row table
---@return string[] # the values of its swept keys
local function new_line(sheet, row)
  local line = {}
  for index, key in ipairs(keys_of(sheet)) do
    line[index] = format.value(row[key])
  end
  return line
end

---A line for each row.
---@param sheet Sheet
---@param shown string[] # the columns after the swept keys; the first names the row
---@param with_margins boolean
---@return Grid
local function row_by_row(sheet, shown, with_margins)
  local keys = keys_of(sheet)
  local grid = new_grid(sheet, tables.extend(keys_of(sheet), shown), #keys + 1, shown)
  for _, row in ipairs(sheet.rows) do
    local line = new_line(sheet, row)
    for _, column in ipairs(shown) do
      if with_margins and cells.margin(row, column) then
        table.insert(line, cells.with_margin(row, column))
        grid.note = MARGINS
      else
        table.insert(line, cells.plain(row, column))
      end
      if row[column] ~= nil and type(row[column]) ~= "number" then
        grid.left[#line] = true
      end
    end
    table.insert(grid.lines, line)
  end
  return grid
end

---@param sheet Sheet
---@param column string
---@return string
local function caption(sheet, column)
  if column ~= "mean_ratio" then
    return ("%s (%s)."):format(columns.label(column, sheet), column)
  end
  local ratio = ("ratio of %s to OPT"):format(columns.cost_word(sheet))
  if all_have(sheet, 0) then
    return ("Exact expected %s."):format(ratio)
  elseif all_have(sheet, 1) then
    return ("The %s in a single trial."):format(ratio)
  end
  return ("Mean %s."):format(ratio)
end

---@param sheet Sheet
---@param column string
---@return string? # what can be said of all the column's intervals at once
local function widest_interval(sheet, column)
  local widest, some_have_none = nil, false
  for _, row in ipairs(sheet.rows) do
    local margin = cells.margin(row, column)
    if margin then
      widest = math.max(widest or 0, margin)
    else
      some_have_none = true
    end
  end
  if not widest then
    return nil
  end
  local exception = some_have_none and ", but some values have none" or ""
  return ("Each 95%% interval is within ±%s%s."):format(cells.two_digits_up(widest), exception)
end

---One measure of a sweep, with a line for each cell and a column for each algorithm.
---@param sheet Sheet
---@param names string[]
---@param column string
---@return Grid
local function side_by_side(sheet, names, column)
  local grid = new_grid(sheet, tables.extend(keys_of(sheet), names), sheet.keys, { column })
  -- A difference is read for whether its own interval holds 0. The widest interval will do for the rest.
  local show = column == "diff_ratio" and cells.with_margin or cells.plain
  for first = 1, #sheet.rows, #names do
    local line = new_line(sheet, sheet.rows[first])
    for index = first, first + #names - 1 do
      table.insert(line, show(sheet.rows[index], column))
    end
    table.insert(grid.lines, line)
  end
  add_note(grid, caption(sheet, column))
  local widest = widest_interval(sheet, column)
  if widest then
    add_note(grid, show == cells.plain and widest or MARGINS)
  end
  return grid
end

---@param sheet Sheet
---@return Grid[] # every column: first the usual ones, then those that were asked for
local function in_full(sheet)
  local asked, usual = {}, {}
  for _, column in ipairs(sheet.asked or {}) do
    asked[column] = true
    asked[columns.stderr_of(column)] = true
  end
  local worst_goes_first = sheet.goal == "max" and asked.min_ratio and tables.has(sheet.columns, "max_ratio")
  local one_trial = all_have(sheet, 1)
  for index = (sheet.keys or 0) + 1, #sheet.columns do
    local column = sheet.columns[index]
    if column == "max_ratio" and worst_goes_first then
      table.insert(usual, "min_ratio")
    end
    if not asked[column] and not (one_trial and cells.is_spread(column)) then
      table.insert(usual, column)
    end
  end
  local grids = { row_by_row(sheet, usual, false) }
  local further = {}
  for _, column in ipairs(measures_of(sheet, {})) do
    if not tables.has(usual, column) then
      table.insert(further, column)
    end
  end
  if #further > 0 then
    table.insert(grids, row_by_row(sheet, tables.extend({ "algorithm" }, further), true))
  end
  return grids
end

---@param sheet Sheet
---@return Grid[] # the mean and the worst ratio, and what was asked for
local function in_brief(sheet)
  if not tables.has(sheet.columns, "mean_ratio") then
    return in_full(sheet)
  end
  local measures = { "algorithm", "mean_ratio" }
  local worst = sheet.goal == "max" and "min_ratio" or "max_ratio"
  if tables.has(sheet.columns, worst) then
    table.insert(measures, worst)
  end
  local grid = row_by_row(sheet, measures_of(sheet, measures), true)
  add_note(grid, ("Ratios are of %s to OPT."):format(columns.cost_word(sheet)))
  return { grid }
end

---@param grid Grid
---@return boolean
local function rests_on_opt(grid)
  for _, column in ipairs(grid.shown) do
    if columns.rests_on_opt(column) then
      return true
    end
  end
  return false
end

---@param sheet Sheet
---@param otherwise fun(sheet: Sheet): Grid[] # for rows that cannot stand side by side
---@return Grid[]
local function arrange(sheet, otherwise)
  local names, grids = headings(sheet), {}
  if names then
    for index, column in ipairs(measures_of(sheet, { "mean_ratio" })) do
      grids[index] = side_by_side(sheet, names, column)
    end
  else
    grids = otherwise(sheet)
  end
  if sheet.baseline then -- its columns come last
    add_note(grids[#grids], ("diff_ratio is the ratio less that of %s, on the same trials."):format(sheet.baseline))
  end
  for _, grid in ipairs(grids) do
    if sheet.lower_bound and rests_on_opt(grid) then
      local side, way = "a lower", "smaller"
      if sheet.goal == "max" then
        side, way = "an upper", "larger"
      end
      add_note(grid, ("OPT is only %s bound, so the true ratios may be %s."):format(side, way))
    end
  end
  return grids
end

---@param sheet Sheet
---@return Grid[]
function digest.for_screen(sheet)
  return arrange(sheet, in_full)
end

---@param sheet Sheet
---@return Grid[]
function digest.for_paper(sheet)
  return arrange(sheet, in_brief)
end

return digest
