-- Which columns to read, and how.
local check = require "lib.base.check"
local format = require "lib.base.format"
local formula = require "lib.logs.columns.formula"
local records = require "lib.logs.detect.records"
local tables = require "lib.base.tables"

local selection = {}

local MOST_LISTED = 100
local COUNT = "count" -- 1 in every row, unless a column has that name
local CAPITALS = { { 0xC0, 0xDE }, { 0x391, 0x3A9 }, { 0x410, 0x42F } } -- Latin-1, Greek and Cyrillic
local TO_SMALL = 0x20

---@alias Cell { line: integer, text: string, why: string? }

---A column to read. columns.c adds what it finds: `values`, `flags`, `texts`, `kind`, `mark`, and the first Cell that
---is `bad`, `empty`, a `marker`, or in doubt (under ".", "," or `day_in_doubt`).
---@class Column
---@field field? integer|string # or the text of a formula; none for a column that is made from others
---@field label string # for messages
---@field keys string[] # its names in the result
---@field needed? boolean # a row with no value here is skipped
---@field gaps? boolean # it is to hold the time from each row to the next
---@field is_moment? boolean # it says when something happened
---@field is_derived? boolean # from the actual values
---@field optional? boolean # the log can do without it, so nothing in it is an error
---@field terms? Term[] # of a formula
---@field parts? table<integer, Column> # its columns, by field
---@field part_list? Column[] # the same in order, until the formula is computed
---@field has_own_unit? boolean # a formula multiplies it by a duration
---@field has_time_units? boolean # its cells do, as in 850 ms
---@field may_be_milli? boolean # all of them have the unit m
---@field multiplied? boolean # some have k, M or G
---@field unit? string # that all its numbers have, such as req/s
---@field per_second? number # how many of its values make a second, if that is known
---@field since_1970? boolean
---@field as_numbers? boolean
---@field as_text? boolean
---@field as_dates? boolean
---@field as_clocks? boolean
---@field as_digests? boolean
---@field as_keys? boolean
---@field lenient? boolean
---@field values? hunch.vec
---@field flags? hunch.vec
---@field texts? string[]
---@field kind? native.FieldKind
---@field empty? table
---@field marker? table
---@field content? hunch.vec|string[] # once the log is read

---@param name ColumnName
---@return string? # the COL of gaps:COL
local function gaps_of(name)
  return type(name) == "string" and name:match "^gaps:(.+)" or nil
end

---@param request Request
---@return ColumnName[] values # that it reads numbers or times from
---@return ColumnName[] labels # that it reads as they are
---@return ColumnName[] optional # values that the file may lack
local function names_in(request)
  local values, labels, optional = {}, tables.copy(request.by or {}), {}
  for key, wanted in pairs(request.columns or { "actual", "predicted" }) do
    local may_lack = not request.columns or key == request.may_lack
    table.insert(may_lack and optional or values, wanted)
  end
  if request.ending then
    table.insert(values, request.ending)
  end
  if request.time and request.time ~= "none" then
    table.insert(values, request.time)
  end
  if type(request.text) == "table" then
    tables.extend(labels, request.text --[[@as ColumnName[] ]])
  end
  for _, condition in ipairs(request.where) do
    table.insert(labels, condition.column)
  end
  return values, labels, optional
end

---@param request Request
---@return string[] # the names that the header should have, in lower case
---@return boolean # whether a column beyond the first is asked for by its number
function selection.wanted_names(request)
  local values, all, optional = names_in(request)
  for _, wanted in ipairs(tables.extend(values, optional)) do
    local name = gaps_of(wanted) or wanted
    table.insert(all, name)
    if type(name) == "string" then
      tables.extend(all, formula.names_in(name))
    end
  end
  local names, several = {}, false
  for _, name in ipairs(all) do
    several = several or (tonumber(name) or 0) > 1
    if type(name) == "string" then
      table.insert(names, name:lower())
    end
  end
  return names, several
end

---@param char string # of two bytes
---@return string?
local function to_small(char)
  local code = utf8.codepoint(char)
  for _, range in ipairs(CAPITALS) do
    if code >= range[1] and code <= range[2] then
      return utf8.char(code + TO_SMALL)
    end
  end
end

---@param name string
---@return string # in lower case, whatever the locale
function selection.fold(name)
  return (name:gsub("[A-Z]", string.lower):gsub("[\xC3\xCE\xD0][\x80-\xBF]", to_small))
end

---@param log Log
---@param name string
---@return integer?
local function find_by_name(log, name)
  local exact, folded = {}, {}
  for field, each in ipairs(log.layout.names) do
    if each == name then
      table.insert(exact, field)
    elseif selection.fold(each) == selection.fold(name) then
      table.insert(folded, field)
    end
  end
  local found = #exact > 0 and exact or folded
  if #found > 1 then
    log:fail("columns %d and %d are both named '%s'; give the number of the one you mean", found[1], found[2], name)
  end
  return found[1]
end

---@param log Log
---@param wanted ColumnName
---@return integer? field
---@return boolean? # whether it goes by its place
function selection.find(log, wanted)
  local layout = log.layout
  local number = wanted
  if type(wanted) == "string" then
    local field = find_by_name(log, wanted) or layout.roles[wanted:lower()]
    if field then
      return field
    elseif wanted == "actual" and #layout.names == 0 and layout.width <= 1 then
      return 1
    end
    number = wanted:find "^%d+$" and tonumber(wanted)
  end
  local place = number and math.tointeger(number)
  if place and place >= 1 and place <= math.max(layout.width, 1) then
    return place, true
  end
end

---@param layout Layout
---@return string
local function listing(layout)
  local names = layout.names
  if #names == 0 then
    return ("the file has no header, so give a column's number, from 1 to %d"):format(math.max(layout.width, 1))
  end
  local shown = {}
  for field = 1, math.min(#names, MOST_LISTED) do
    shown[field] = names[field] == "" and tostring(field) or format.visible(names[field])
  end
  return "the columns are " .. table.concat(shown, ", ") .. (#names > MOST_LISTED and ", ..." or "")
end

---@param log Log
---@param wanted ColumnName
---@param key? string|integer # what it is wanted as
---@return integer field
---@return boolean? # whether it goes by its place
function selection.require(log, wanted, key)
  local field, by_place = selection.find(log, wanted)
  if field then
    return field, by_place
  end
  local layout = log.layout
  local nearest = check.nearest(tostring(wanted), layout.names)
  local cure = listing(layout)
  if nearest then
    cure = ("did you mean '%s'? %s"):format(format.visible(nearest), cure)
  end
  if layout.advice and #layout.names > 0 and (wanted == "actual" or wanted == "predicted") then
    local lacking = {}
    for _, role in ipairs { { "actual", "Elapsed" }, { "predicted", "Timelimit" } } do
      if not layout.roles[role[1]] then
        table.insert(lacking, role[2])
      end
    end
    cure = ("%s. This output of sacct lacks %s, so %s"):format(cure, table.concat(lacking, " and "), layout.advice)
  end
  if layout.lacks_keys then
    cure = cure .. ". Those are the keys in the first MiB; hunch finds later ones in a file, but not in a pipe"
  elseif layout.format == "jsonl" and tostring(wanted):find "%." then
    cure = ("%s. Only top-level keys are columns; `jq -c '.x = .a.b'` makes one of a nested key"):format(cure)
  end
  if key and log.request.alternatives then
    cure = ("%s (choose with %s)"):format(cure, log.request.spell(key))
  end
  local alternative = log.request.alternatives and log.request.alternatives[key]
  if alternative and not nearest then
    cure = ("%s. %s"):format(cure, alternative)
  end
  log:fail("there is no column '%s'; %s", wanted, cure)
end

---@param log Log
---@param text string
---@return Term[]? terms
---@return string? unknown
local function parse_formula(log, text)
  if text == COUNT then
    return { { sign = 1, fields = {} } }
  end
  return formula.parse(text, function(name)
    return (selection.find(log, name))
  end)
end

---Like `require`, where a number or a time is wanted, which a formula may give too.
---@param log Log
---@param wanted ColumnName
---@param key? string|integer
---@return integer|string field # or the formula
---@return boolean? # whether it goes by its place
function selection.require_value(log, wanted, key)
  if type(wanted) == "string" and not selection.find(log, wanted) then
    local terms, unknown = parse_formula(log, wanted)
    if terms then
      return wanted
    elseif unknown and unknown ~= wanted and tonumber(unknown) then
      local cure = "a plain number is a column's place, so give a factor as a duration, as in x*1ms or x*60s"
      log:fail("in '%s' there is no column %s; %s", format.visible(wanted), unknown, cure)
    elseif unknown and unknown ~= "" and not check.nearest(wanted, log.layout.names) then
      wanted = unknown
    end
  end
  return selection.require(log, wanted, key)
end

---@param log Log
---@return integer[]? # the fields that must hold values; nil if the layout lacks some column that is asked for
function selection.value_fields(log)
  local values, labels, optional = names_in(log.request)
  for _, name in ipairs(labels) do
    if not selection.find(log, name) then
      return nil
    end
  end
  for _, name in ipairs(optional) do
    if selection.find(log, name) then
      table.insert(values, name)
    end
  end
  local fields = {}
  for _, wanted in ipairs(values) do
    local name = gaps_of(wanted) or wanted
    local field = selection.find(log, wanted) or selection.find(log, name)
    local terms = field and { { fields = { field } } } or parse_formula(log, tostring(name))
    if not terms then
      return nil
    end
    for _, term in ipairs(terms) do
      tables.extend(fields, term.fields)
    end
  end
  return fields
end

---@param log Log
---@param field integer|string
---@return boolean # whether it holds dates that are not ISO 8601
local function has_other_dates(log, field)
  local rows = log.layout.rows
  return records.kind_of(rows, field) == "text" and records.kind_of(rows, field, true) == "timestamp"
end

---@param log Log
---@param text string # a formula
---@return Column
local function formula_column(log, text)
  local terms = assert(parse_formula(log, text))
  local column = { field = text, label = format.visible(text), keys = {}, terms = terms, parts = {}, part_list = {} }
  for _, term in ipairs(terms) do
    for _, field in ipairs(term.fields) do
      local part = column.parts[field] or selection.column(log, field)
      if not column.parts[field] then
        part.as_numbers = true
        part.needed = true
        part.as_dates = has_other_dates(log, field)
        column.parts[field] = part
        table.insert(column.part_list, part)
      end
      part.is_moment = part.is_moment or (#terms > 1 and #term.fields == 1 and not term.seconds)
      part.has_own_unit = term.seconds ~= nil
    end
  end
  for _, name in ipairs(formula.names_in(text)) do
    local field, by_place = selection.find(log, name)
    if by_place and column.parts[field] and #log.layout.names > 0 then
      log:note_once(("in %s, %s was taken as %s"):format(column.label, name, column.parts[field].label))
    end
  end
  return column
end

---@param column Column
---@param field? integer
---@return boolean # whether the column is that field, or a product of it
function selection.scales(column, field)
  if column.terms then
    return #column.terms == 1 and column.parts[field] ~= nil
  end
  return column.field == field
end

---@param log Log
---@param field integer
---@return string # as an option takes it
function selection.name_of(log, field)
  local name = log.layout.names[field] or ""
  return name == "" and tostring(field) or format.visible(name)
end

---@param log Log
---@param field integer|string # or a formula
---@return Column # of which nothing is read yet
function selection.column(log, field)
  if type(field) == "string" then
    return formula_column(log, field)
  end
  local name = log.layout.names[field] or ""
  return {
    field = field,
    label = name == "" and "column " .. field or ("column %d (%s)"):format(field, format.visible(name)),
    keys = {},
    has_markers = log.layout.has_markers,
    as_dates = log.layout.dates and log.layout.dates[field],
  }
end

---@param log Log
---@param field integer|string
---@return Column # that is read as a time, however its dates are written
function selection.time_column(log, field)
  local column = selection.column(log, field)
  column.is_moment = true
  if column.terms then
    return column
  end
  local rows = log.layout.rows
  local kind, unanimous = records.kind_of(rows, field, true)
  column.as_numbers = true
  column.as_dates = kind == "timestamp" and (unanimous or records.kind_of(rows, field) ~= "number")
  if log.layout.seconds and log.layout.seconds[field] then
    column.as_dates = false
  end
  return column
end

---Gathers the columns to read, one for each field.
---@class Choice
---@field log Log
---@field columns Column[]
---@field by_field table<integer, Column>
---@field textual table<integer, boolean>
local Choice = {}
Choice.__index = Choice

---@param field integer
---@param key? string
---@param needed? boolean
function Choice:add(field, key, needed)
  local column = self.by_field[field]
  if not column then
    column = selection.column(self.log, field)
    self.by_field[field] = column
    table.insert(self.columns, column)
  end
  if key then
    table.insert(column.keys, key)
  end
  column.as_numbers = column.terms ~= nil or (self.log.request.text ~= true and not self.textual[field])
  if needed and column.as_numbers then
    column.needed = true
    column.as_dates = has_other_dates(self.log, field)
    column.is_moment = column.is_moment or (key ~= nil and key == self.log.request.timed_by)
  end
  column.as_text = not column.needed
end

---@param field integer
---@return string?
function Choice:own_name(field)
  local name = self.log.layout.names[field]
  return name ~= "" and name or nil
end

---With a header such as 0,1 the name 1 and the place 2 are the same column, which nobody means.
---@param log Log
---@param picks { wanted: ColumnName, field: integer, by_place: boolean? }[]
local function refuse_mixed_picks(log, picks)
  local by_numeric_name = records.those(picks, function(pick)
    return not pick.by_place and tonumber(pick.wanted)
  end)
  for _, named in ipairs(by_numeric_name) do
    local place = tonumber(named.wanted)
    for _, placed in ipairs(picks) do
      if placed.by_place and placed.field == named.field then
        log:fail(
          "'%s' and '%s' both pick the same column, one by its name and one by its place; %s, so give those names",
          named.wanted,
          placed.wanted,
          listing(log.layout)
        )
      end
    end
    if place >= 1 and place <= log.layout.width and place ~= named.field then
      log:note("'%s' was taken as the name of column %d, and not as a place", named.wanted, named.field)
    end
  end
end

---@param wanted_columns table<integer|string, ColumnName>
function Choice:add_wanted(wanted_columns)
  local log = self.log
  local picks = {}
  for _, key in ipairs(format.sorted_keys(wanted_columns)) do
    local wanted = wanted_columns[key]
    if gaps_of(wanted) and not selection.find(log, wanted) then
      local column = selection.time_column(log, (selection.require_value(log, gaps_of(wanted), key)))
      column.keys = { type(key) == "string" and key or wanted }
      column.needed = true
      column.gaps = true
      table.insert(self.columns, column)
    else
      local field, by_place = selection.require_value(log, wanted, key)
      local name = self:own_name(field)
      table.insert(picks, { wanted = wanted, field = field, by_place = by_place })
      self:add(field, type(key) == "string" and key or name, true)
      if type(key) ~= "string" and type(wanted) == "string" and wanted:lower() ~= (name or ""):lower() then
        self:add(field, wanted)
      end
    end
  end
  refuse_mixed_picks(log, picks)
end

---Only `actual` and `predicted` are needed.
function Choice:add_all()
  local layout = self.log.layout
  for field = 1, math.max(layout.width, 1) do
    self:add(field, self:own_name(field))
  end
  for _, role in ipairs { "actual", "predicted" } do
    local field = selection.find(self.log, role)
    if field then
      local has_other_name = layout.roles[role] or not self:own_name(field)
      self:add(field, has_other_name and role or nil, true)
    end
  end
end

---@param log Log
---@return Column[]
function selection.columns(log)
  local request = log.request
  local choice = setmetatable({ log = log, columns = {}, by_field = {}, textual = {} }, Choice)
  if type(request.text) == "table" then
    for _, wanted in ipairs(request.text) do
      choice.textual[selection.require(log, wanted)] = true
    end
  end
  if not request.columns then
    choice:add_all()
    return choice.columns
  end
  choice:add_wanted(request.columns)
  for field = 1, math.max(log.layout.width, 1) do
    if choice.textual[field] and not choice.by_field[field] then
      choice:add(field, choice:own_name(field))
    end
  end
  return choice.columns
end

return selection
