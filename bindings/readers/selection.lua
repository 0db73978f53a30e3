-- Which columns to read, and how.
local check = require "lib.base.check"
local format = require "lib.base.format"

local selection = {}

---A column to read. columns.c adds what it finds: `values`, `flags`, `texts`, and the first cell
---that is `bad`, `empty`, a `marker`, or in doubt (under "." or ",").
---@class Column
---@field field integer
---@field label string # for messages
---@field keys string[] # its names in the result
---@field needed? boolean # a row with no value here is skipped
---@field as_numbers boolean
---@field as_text boolean

---@param layout Layout
---@return string
function selection.listing(layout)
  if #layout.names == 0 then
    return ("the file has no header, so give a column's number, from 1 to %d"):format(math.max(layout.width, 1))
  end
  local shown = table.concat(layout.names, ", ", 1, math.min(#layout.names, 100))
  return "the columns are " .. format.visible(shown) .. (#layout.names > 100 and ", ..." or "")
end

---@param layout Layout
---@param file string
---@param wanted string|number
---@return integer? field
function selection.find(layout, file, wanted)
  local exact, folded = {}, {}
  for field, name in ipairs(type(wanted) == "string" and layout.names or {}) do
    exact[#exact + 1] = name == wanted and field or nil
    folded[#folded + 1] = selection.fold(name) == selection.fold(wanted) and field or nil
  end
  local found = #exact > 0 and exact or folded
  if #found > 1 then
    error(
      ("%s: columns %d and %d are both named '%s'; give the number of the one you mean"):format(
        file,
        found[1],
        found[2],
        wanted
      ),
      0
    )
  end
  local number = math.tointeger(type(wanted) == "string" and tonumber(wanted:match "^%d+$" or "") or wanted)
  return found[1]
    or layout.roles[tostring(wanted):lower()]
    or (number and number >= 1 and number <= math.max(layout.width, 1) and number)
    or (wanted == "actual" and #layout.names == 0 and layout.width <= 1 and 1)
    or nil
end

---Lower case for Latin-1, Greek and Cyrillic letters too.
---@param name string
---@return string
function selection.fold(name)
  return (
    name:gsub("[A-Z]", string.lower):gsub("[\xC3\xCE\xD0][\x80-\xBF]", function(char)
      local code = utf8.codepoint(char)
      local upper = code >= 0xC0 and code <= 0xDE or code >= 0x391 and code <= 0x3A9 or code >= 0x410 and code <= 0x42F
      return upper and utf8.char(code + 32) or nil
    end)
  )
end

---@param layout Layout
---@param file string
---@param wanted string|number
---@return integer field
function selection.require(layout, file, wanted)
  local field = selection.find(layout, file, wanted)
  local nearest = not field and check.nearest(tostring(wanted), layout.names)
  return field
    or error(
      ("%s: there is no column '%s'; %s%s"):format(
        file,
        wanted,
        nearest and ("did you mean '%s'? "):format(format.visible(nearest)) or "",
        selection.listing(layout)
      ),
      0
    )
end

---@param layout Layout
---@param field integer
---@return string
local function label_of(layout, field)
  local name = layout.names[field]
  return name and name ~= "" and ("column %d (%s)"):format(field, format.visible(name)) or "column " .. field
end

---@param layout Layout
---@param file string
---@param options { columns: table?, text: boolean|table? }
---@return Column[]
function selection.columns(layout, file, options)
  local columns, by_field, textual = {}, {}, {}
  for _, wanted in ipairs(type(options.text) == "table" and options.text or {}) do
    textual[selection.require(layout, file, wanted)] = true
  end
  ---@type fun(field: integer, key: string?, needed: boolean?)
  local function add(field, key, needed)
    local text = options.text == true or textual[field] or false
    local column = by_field[field] or { field = field, label = label_of(layout, field), keys = {} }
    columns[#columns + 1], by_field[field] = not by_field[field] and column or nil, column
    column.keys[#column.keys + 1], column.needed = key, column.needed or (needed and not text)
    column.as_numbers, column.as_text = not text, not column.needed
  end
  ---@type fun(field: integer): string?
  local function own_name(field)
    return layout.names[field] ~= "" and layout.names[field] or nil
  end

  for _, key in ipairs(format.sorted_keys(options.columns or {})) do
    local wanted = options.columns[key]
    local field = selection.require(layout, file, wanted)
    add(field, type(key) == "string" and key or own_name(field), true)
    if type(key) ~= "string" and type(wanted) == "string" and wanted:lower() ~= (own_name(field) or ""):lower() then
      add(field, wanted)
    end
  end
  for field = 1, math.max(layout.width, 1) do
    if not options.columns or (textual[field] and not by_field[field]) then
      add(field, own_name(field))
    end
  end
  for _, role in ipairs(options.columns and {} or { "actual", "predicted" }) do
    local field = selection.find(layout, file, role)
    if field then
      add(field, (layout.roles[role] or not own_name(field)) and role or nil, true)
    end
  end
  return columns
end

return selection
