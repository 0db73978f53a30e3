-- Chooses a log's layout. It is found again, in a wider way, only if the first one cannot give what is asked for,
-- so that a text such as 5m never changes how a log of plain values is read.
local Preview = require "lib.logs.detect.preview"
local errors = require "lib.base.errors"
local json_lines = require "lib.logs.formats.json_lines"
local layout_of = require "lib.logs.detect.layout"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"

local FIT = { none = 0, partial = 1, full = 2 }

---@param log Log
---@return integer # how well its layout gives the values that are asked for
local function fit_of(log)
  local layout, fields = log.layout, selection.value_fields(log)
  if not fields then
    return FIT.none
  end
  local fit = FIT.full
  for _, field in ipairs(fields) do
    if records.kind_of(layout.rows, field, true) == "text" then
      return FIT.none
    elseif not select(2, records.kind_of(layout.rows, field)) then
      fit = FIT.partial
    end
  end
  for _, row in ipairs(layout.rows) do
    if fields[1] and layout.delimiter == " " and #row > layout.width then
      return FIT.partial
    end
  end
  return fit
end

---@param log Log # gets the layout, and the notes on it
---@param preview Preview
---@return integer fit
local function detect(log, preview)
  log.notes = {}
  log.layout = layout_of(preview, log.request, function(message)
    log:note("%s", message)
  end)
  return fit_of(log)
end

---@param log Log
local function find_later_keys(log)
  if log.rereadable and not (log.request.columns and selection.value_fields(log)) then
    local again <close> = Preview.open(log.path, log.request)
    json_lines.find_all_keys(log.layout, again)
  end
end

---@param log Log
---@param preview Preview
return function(log, preview)
  local fit = detect(log, preview)
  if log.layout.lacks_keys then
    find_later_keys(log)
  end
  if fit == FIT.full or log.layout.format == "jsonl" or log.layout.format == "access" then
    return
  end
  local layout, notes = log.layout, log.notes
  preview:allow_units()
  local ok, wider_fit = errors.attempt(detect, log, preview)
  if not (ok and wider_fit > fit) then
    log.layout, log.notes = layout, notes
  end
end
