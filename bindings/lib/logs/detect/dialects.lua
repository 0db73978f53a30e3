-- The ways in which a table's lines may be split. layout.lua tries each, and among equals takes the first.
local native = require "native"
local raise = require "lib.base.raise"
local records = require "lib.logs.detect.records"

---What a dialect makes of the preview.
---@class Trial
---@field dialect Dialect
---@field syntax Syntax
---@field sample Sample
---@field lines Record[] # the preview's, unsplit and without comments
---@field request Request
---@field named integer # the wanted names in the header
---@field several boolean # a column beyond the first is wanted
---@field ruled boolean
---@field fault? string

---@class Dialect
---@field format "csv"|"tsv"|"list"
---@field syntaxes fun(preview: Preview): Syntax[] # those that are worth a try on this file
---@field suits fun(trial: Trial): boolean
---@field fits? fun(row: Record): boolean # by default, a row fits if it has the table's width
---@field flow? boolean # every cell is a row
---@field check? fun(log: Log, trial: Trial) # once it is chosen: notes or refuses what is in doubt

local LINES_WITH_A_SAY = 5 -- on an unusual delimiter
local LONGEST_GUESS = 8

-- ---- Cells with a delimiter between them ----

---@param preview Preview
---@param pattern string
---@param plain? boolean
---@return boolean
local function has_line(preview, pattern, plain)
  for _, line in ipairs(preview.lines) do
    if line.text:find(pattern, 1, plain) then
      return true
    end
  end
  return false
end

---Bars have quotes only if a spreadsheet or R has written them, since sacct and psql never do.
---@param preview Preview
---@param delimiter string
---@return Syntax
local function syntax_of(preview, delimiter)
  local syntax = { delimiter = delimiter, quoting = #delimiter == 1 }
  if delimiter == "|" then
    syntax.quoting = has_line(preview, '^%s*"[^|]*"%s*|')
  end
  local is_bar = delimiter == "|" or #delimiter > 1
  if is_bar and preview.rules[1] then
    local bordered = records.those(preview.lines, function(line)
      return line[1]:sub(1, #delimiter) == delimiter and line[1]:sub(-#delimiter) == delimiter
    end)
    syntax.bordered = #bordered * 2 > #preview.lines
  end
  return syntax
end

---@param trial Trial
---@return boolean
local function is_mostly_split(trial)
  local rows = trial.sample.rows
  local split = records.those(rows, function(row)
    return #row > 1
  end)
  local has_names = trial.sample.head ~= nil and trial.sample.width > 1
  if has_names and (#rows == 0 or #split > 0) then
    return true
  end
  return #split > 0 and (#split * 2 >= #rows or #rows[#rows] > 1)
end

---@param delimiter string
---@return Dialect
local function delimited(delimiter)
  return {
    format = delimiter == "\t" and "tsv" or "csv",
    syntaxes = function(preview)
      return has_line(preview, delimiter, true) and { syntax_of(preview, delimiter) } or {}
    end,
    suits = is_mostly_split,
  }
end

---@param line Record
---@return boolean
local function is_one_value(line)
  local may_be_date = not line[1]:find ",%S"
  return records.kind(line, 1, may_be_date) ~= "text" and not line[1]:find ",$"
end

---@param trial Trial
---@return boolean # as with 1,5 on each line
local function may_be_one_column(trial)
  return not trial.sample.head and not trial.several and #records.those(trial.lines, is_one_value) == #trial.lines
end

local commas = delimited ","

---@param trial Trial
---@return boolean
function commas.suits(trial)
  return is_mostly_split(trial) and not (trial.request.decimal == "," and may_be_one_column(trial))
end

---@param log Log
---@param trial Trial
function commas.check(log, trial)
  if may_be_one_column(trial) then
    local cure = log.request.spell("format", "list")
    log:note("the commas were taken to separate columns; if they are inside numbers, give %s", cure)
  end
end

---@param trial Trial
---@return boolean
local function has_values(trial)
  for field = 1, trial.sample.width do
    if records.value_kind(trial.sample.rows, field) then
      return true
    end
  end
  return false
end

---@param line string
---@return string? # the run of marks that stands most often between the line's words, if it is an unusual one
local function guess_delimiter(line)
  local counts = { [""] = 0 }
  local best = ""
  for run in line:gmatch "%f[%p]%p+" do
    local is_usual = run:find "^[-+.,;:|/_()%[%]%%#'=]$" or run:find "[\"()%[%]]" or run:find "^[,;|][-+.,;]+$"
    if not is_usual and #run <= LONGEST_GUESS then
      counts[run] = (counts[run] or 0) + 1
      if counts[run] > counts[best] then
        best = run
      end
    end
  end
  return best ~= "" and best or nil
end

---Such as the ^|^ of `sacct --delimiter`.
---@type Dialect
local unusual = {
  format = "csv",
  syntaxes = function(preview)
    local syntaxes, seen = {}, {}
    for index = 1, math.min(#preview.lines, LINES_WITH_A_SAY) do
      local delimiter = guess_delimiter(preview.lines[index][1])
      if delimiter and not seen[delimiter] then
        seen[delimiter] = true
        table.insert(syntaxes, { delimiter = delimiter })
      end
    end
    return syntaxes
  end,
  suits = function(trial)
    local _, alike = records.common_width(trial.sample.rows, rawlen)
    if not is_mostly_split(trial) or #trial.sample.names == 1 then
      return false
    end
    local has_several = trial.sample.rows[1] == nil or records.width(trial.sample.rows[1]) > 1
    return has_several and (trial.named > 0 or (alike * 2 >= #trial.lines and has_values(trial)))
  end,
}

---@param line Record
---@param text string
---@return integer
local function count_in(line, text)
  return select(2, line.text:gsub(text:gsub("%p", "%%%0"), ""))
end

---Whatever follows sacct's JobID, and stands as often in a row as in the header, such as <SEP>.
---@type Dialect
local after_job_id = {
  format = "csv",
  syntaxes = function(preview)
    local head, row = preview.lines[1], preview.lines[2]
    local rest = row and (head.text:match "^JobIDRaw(%S+)" or head.text:match "^JobID(%S+)")
    if not rest then
      return {}
    end
    for size = #rest:sub(1, LONGEST_GUESS), 2, -1 do
      local delimiter = rest:sub(1, size)
      if count_in(row, delimiter) == count_in(head, delimiter) then
        return { { delimiter = delimiter } }
      end
    end
    return {}
  end,
  suits = is_mostly_split,
}

-- ---- Cells with blanks between them ----

---A rule such as `------ ----` gives the widths, as in sacct's default output.
---@type Dialect
local fixed = {
  format = "csv",
  syntaxes = function(preview)
    local rule = preview.rules[1]
    if rule and rule.text:find "^[-= ]+$" and rule.text:find "%S +%S" then
      return { { delimiter = " ", ruler = rule.text } }
    end
    return {}
  end,
  suits = is_mostly_split,
}

---@param rows Record[]
---@return boolean # whether most of them, and the last, have the same several cells
local function is_regular(rows)
  local width, count = records.common_width(rows, rawlen)
  return width > 1 and count * 2 > #rows and #rows[#rows] == width
end

---@param row Record
---@return boolean # whether a delimiter is left in one of its texts
local function has_leftover(row)
  return #records.those(row, function(text)
    return text:find "[,;|]" and not records.is_value(text)
  end) > 0
end

---Timestamps and titles have blanks in them, so a delimited file may pass for one with blanks between its cells.
---@param sample Sample
---@return boolean
local function is_delimited(sample)
  local tabs_align = sample.head ~= nil and sample.head.text:find "\t" ~= nil
  local delimited_rows = records.those(sample.rows, function(row)
    local has_tab = row.text:find "%S *\t" ~= nil
    return (has_tab and not tabs_align) or (has_leftover(row) and not row.text:find '"[ \t]')
  end)
  return #delimited_rows * 2 > #sample.rows
end

---@return Syntax[] # with a date and its time of day as one cell, and as two
local function blank_syntaxes()
  return { { delimiter = " ", quoting = true, joins_times = true }, { delimiter = " ", quoting = true } }
end

---@type Dialect
local blanks = {
  format = "csv",
  syntaxes = function(preview)
    return has_line(preview, "%S[ \t]+%S") and blank_syntaxes() or {}
  end,
  suits = function(trial)
    local sample = trial.sample
    local first = sample.head or sample.rows[1]
    local delimited_cells = records.those(first, function(text)
      return text:find "[,;|]$"
    end)
    if #delimited_cells > 0 or sample.width < 2 then
      return false
    elseif trial.named > 0 then
      return is_mostly_split(trial)
    elseif is_delimited(sample) then
      return false
    end
    local has_table = sample.head or trial.several or #sample.rows > 1
    local is_titled_text = sample.titles > 0 and not sample.head and not records.all_numbers(first)
    return has_table and not is_titled_text and is_regular(sample.rows) and has_values(trial)
  end,
}

-- ---- Lists ----

---@param line Record
---@return boolean # as with 1 500
local function is_spaced_number(line)
  return line[1]:find "%d[ \t]+%d" ~= nil and native.parse_cell(line[1]) == "number"
end

---@param line Record
---@return integer
local function count_words(line)
  return select(2, line[1]:gsub("%S+", ""))
end

---@param head Record
---@param row Record
---@return boolean # whether they split alike, as "a,b" and 1,5 do, or "a b" and 1 500
local function splits_like(head, row)
  if head.text:find '^[^"]*,' and row.text:find "," then
    return true
  end
  return is_spaced_number(row) and count_words(row) == count_words(head) and not head.text:find '^"'
end

---@type Dialect
local single = {
  format = "list",
  syntaxes = function()
    return { { delimiter = "", quoting = true } }
  end,
  suits = function(trial)
    local head = trial.sample.head
    local split_rows = records.those(trial.sample.rows, function(row)
      return head and splits_like(head, row)
    end)
    return not trial.several and #split_rows == 0
  end,
  fits = is_one_value,
  check = function(log, trial)
    local spaced = records.those(trial.lines, is_spaced_number)[1]
    local all_numbers = #records.those(trial.lines, records.all_numbers) == #trial.lines
    if spaced and all_numbers and not trial.request.format then
      local spell = log.request.spell
      local fault = "%s:%d: '%s' is ambiguous: it may be one number or several; give %s for one, or %s for several"
      raise(fault, log.name, spaced.line, spaced[1], spell("format", "csv"), spell("format", "list"))
    end
  end,
}

---Numbers with blanks between them, on lines that are not alike.
---@type Dialect
local flow = {
  format = "list",
  flow = true,
  syntaxes = function()
    return { { delimiter = " ", comment = "#" } }
  end,
  suits = function(trial)
    local rows = trial.sample.rows
    local numbers = records.those(rows, records.all_numbers)
    local several = records.those(numbers, function(row)
      return #row > 1
    end)
    local unmistakable = records.those(several, function(row)
      return not records.is_value(table.concat(row, " "))
    end)
    if trial.request.format == "list" then
      return #unmistakable > 0 or (#several > 0 and #numbers == #trial.lines)
    end
    local is_table = is_regular(rows) and (#trial.lines > 1 or trial.several)
    return #unmistakable > 0 and not is_table and not is_delimited(trial.sample)
  end,
  fits = records.all_numbers,
}

-- ---- The choice ----

local DELIMITED = { delimited "\t", delimited ";", delimited "|", delimited "│", commas, unusual, after_job_id }
local BY_FORMAT = {
  list = { flow, single },
  csv = { single },
  sacct = { fixed, blanks },
  any = { fixed, single, blanks, flow },
}

local dialects = { SINGLE = single }

---@param delimiter string
---@return Dialect # which is taken however badly it fits
local function imposed(delimiter)
  return {
    format = delimited(delimiter).format,
    syntaxes = function(preview)
      return delimiter == " " and blank_syntaxes() or { syntax_of(preview, delimiter) }
    end,
    suits = function()
      return true
    end,
  }
end

---@param format? string
---@param delimiter? string
---@return Dialect[] # those that the user has left open
function dialects.open_to(format, delimiter)
  if delimiter or format == "tsv" then
    return { imposed(delimiter or "\t") }
  elseif format == "list" then
    return BY_FORMAT.list
  end
  local others = BY_FORMAT[format or "any"]
  return table.move(others, 1, #others, #DELIMITED + 1, { table.unpack(DELIMITED) })
end

return dialects
