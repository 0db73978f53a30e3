-- Chooses a log's layout. It is found again, in a wider way, only if the first one cannot give what is asked for,
-- so that a text such as 5m never changes how a log of plain values is read.
local Preview = require "lib.logs.detect.preview"
local errors = require "lib.base.errors"
local json_lines = require "lib.logs.formats.json_lines"
local layout_of = require "lib.logs.detect.layout"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"

-- How badly a layout gives the values that are asked for. Below these, it is the count of extra fields in its rows.
local MISFIT = { no_values = math.huge, mixed_kinds = math.maxinteger }

---@param log Log
---@return number # 0 for a perfect fit
local function misfit_of(log)
  local layout, fields = log.layout, selection.value_fields(log)
  if not fields then
    return MISFIT.no_values
  end
  local misfit = 0
  if fields[1] and layout.delimiter == " " then
    for _, row in ipairs(layout.rows) do
      misfit = misfit + math.max(#row - layout.width, 0)
    end
  end
  for _, field in ipairs(fields) do
    local _, is_of_one_kind = records.kind_of(layout.rows, field)
    if records.kind_of(layout.rows, field, true) == "text" then
      return MISFIT.no_values
    elseif not is_of_one_kind then
      misfit = MISFIT.mixed_kinds
    end
  end
  return misfit
end

---@param log Log # gets the layout, and the notes on it
---@param preview Preview
---@return number misfit
local function detect(log, preview)
  log.notes = {}
  log.layout = layout_of(log, preview)
  return misfit_of(log)
end

---@param log Log
local function find_later_keys(log)
  if log.rereadable and not (log.request.columns and selection.value_fields(log)) then
    local again <close> = Preview.open(log)
    json_lines.find_all_keys(log.layout, again)
  end
end

---@param log Log
---@param preview Preview
return function(log, preview)
  local misfit = detect(log, preview)
  if log.layout.lacks_keys then
    find_later_keys(log)
  end
  if misfit == 0 or log.layout.format == "jsonl" or log.layout.format == "access" then
    return
  end
  local layout, notes = log.layout, log.notes
  preview:allow_units()
  local ok, with_units = errors.attempt(detect, log, preview)
  if not (ok and with_units < misfit) then
    log.layout, log.notes = layout, notes
  end
end
