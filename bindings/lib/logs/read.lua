-- hunch.read: a log as named columns.
local check = require "lib.base.check"
local load = require "lib.logs.load"
local request = require "lib.logs.request"
local selection = require "lib.logs.columns.selection"
local tables = require "lib.base.tables"

local read = {}

---@param columns Column[]
---@return table<string|integer, hunch.vec|string[]> # without a name that two columns share, which must not pick one
local function by_key(columns)
  local result, shared = {}, {}
  for _, column in ipairs(columns) do
    for _, key in ipairs(#column.keys > 0 and column.keys or { column.field }) do
      if result[key] and not rawequal(result[key], column.content) then
        table.insert(shared, key)
      end
      result[key] = column.content
    end
  end
  for _, key in ipairs(shared) do
    result[key] = nil
  end
  return result
end

---@param log Log
---@param result table<string|integer, hunch.vec|string[]>
---@return fun(_: table, key: any): any # which finds a column by its number, or by its name in another letter case
local function finder(log, result)
  local by_field, folded = {}, {}
  for _, column in ipairs(log.columns) do
    if not column.gaps then
      by_field[column.field] = column.content
    end
    for _, key in ipairs(column.keys) do
      folded[selection.fold(key)] = result[key]
    end
  end
  -- Only this much is kept, so that the rest can be freed.
  local outline = setmetatable({ name = log.name, layout = {}, request = {} }, getmetatable(log))
  for _, key in ipairs { "names", "roles", "width", "advice" } do
    outline.layout[key] = log.layout[key]
  end
  return function(_, key)
    if type(key) ~= "string" then
      return by_field[key]
    end
    local content = folded[selection.fold(key)] or by_field[selection.require(outline, key)]
    if not content then
      check.fail("%s: the column '%s' was not read; add it to the columns option", outline.name, key)
    end
    return content
  end
end

---@param path string
---@param options? hunch.ReadOptions
---@return table<string|integer, hunch.vec|string[]> columns
---@return hunch.ReadInfo
function read.public(path, options)
  local is_path = type(path) == "string" and path ~= "" and not path:find "\0"
  check.that(is_path, "hunch.read", "the path", "a file name or -", path)
  local log = load(path, request.of_options(options))
  tables.extend(log.notes, log.warnings) -- there are no results for them to stand beside
  log:show_notes()
  local result = by_key(log.columns)
  local info = {
    format = log.layout.format,
    rows = log.count,
    names = { table.unpack(log.layout.names) },
    skipped = log.skipped,
    notes = log.notes,
  }
  return setmetatable(result, { __index = finder(log, result) }), info
end

return read
