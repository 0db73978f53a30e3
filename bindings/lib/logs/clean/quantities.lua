-- Gives each column its unit of time, where that is known, and computes the columns that are formulas.
local calendar = require "lib.logs.clean.calendar"
local epochs = require "lib.logs.clean.epochs"
local flags = require "lib.logs.clean.flags"
local format = require "lib.base.format"
local native = require "native"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"
local tables = require "lib.base.tables"
local timeline = require "lib.logs.clean.timeline"
local units = require "lib.base.units"

local quantities = {}

local SERIAL_TICKS = 1000 -- in a second; a spreadsheet keeps its times to the millisecond

-- The last words of a column's name that state its unit. min is not one, since it also stands for minimum.
local UNITS_IN_NAMES = {
  ns = "ns",
  nanos = "ns",
  nanoseconds = "ns",
  us = "us",
  usec = "us",
  micros = "us",
  microseconds = "us",
  ms = "ms",
  msec = "ms",
  millis = "ms",
  milliseconds = "ms",
  mins = "min",
  minutes = "min",
  hours = "h",
  days = "d",
}

---Warns if the name of a column says that it has another unit, as duration_ms, durationMs and "Time (ms)" do.
---@param log Log
---@param column Column # whose plain numbers are taken as seconds
local function check_name(log, column)
  local name = log.layout.names[column.field] or ""
  local last_word = name:gsub("(%l)(%u)", "%1 %2"):lower():match "(%a+)[%])]?$"
  local unit = UNITS_IN_NAMES[last_word]
  if unit then
    local text = "the numbers of %s were taken as seconds, but its name says %s; to convert them, write %s"
    log:warn(text, column.label, last_word, format.shell(("%s*1%s"):format(name, unit)))
  end
end

---@param log Log
---@param column Column # of plain numbers
---@param beside string # a column or an option that is in seconds
function quantities.take_as_seconds(log, column, beside)
  log:note("%s: the plain numbers were taken as seconds, to go with %s", column.label, beside)
  check_name(log, column)
end

---Plain numbers may be in any unit.
---@param log Log
---@param columns Column[] # that are added up or compared
function quantities.refuse_mixed_units(log, columns)
  local first, first_unit
  for _, column in ipairs(columns) do
    local unit = column.unit or (column.kind == "duration" and "seconds")
    if unit and not first then
      first, first_unit = column, unit
    elseif unit and unit:gsub("(...)s$", "%1") ~= first_unit:gsub("(...)s$", "%1") then
      log:fail("%s is in %s and %s in %s; give them one unit", first.label, first_unit, column.label, unit)
    end
  end
end

---Sets `per_second`, and skips the rows whose time was never set.
---@param log Log
---@param column Column
local function find_unit(log, column)
  local seconds = log.layout.seconds or {}
  if column.kind == "duration" or column.kind == "timestamp" or seconds[column.field] then
    column.per_second = 1
  end
  local is_moment = column.is_moment or (column.needed and column.kind == "timestamp")
  if not (is_moment and column.values) then
    return
  end
  local scale, unset = epochs.survey(column.values, column.kind, column.flags)
  column.per_second = column.per_second or scale
  column.since_1970 = column.since_1970 or scale ~= nil or column.kind == "timestamp"
  if unset and not column.optional then
    log:skip { { mask = unset, reason = "a time that was never set, such as the start of 1970, in " .. column.label } }
  end
end

---@param log Log
---@param column Column # of times since 1970, in parts of a second
local function convert_to_seconds(log, column)
  log:note_once(("%s: the times were taken as %s since 1970"):format(column.label, epochs.FRACTIONS[column.per_second]))
  column.values = column.values / column.per_second
  column.per_second = 1
end

---Times in parts of a second stay as they are, unless something that goes with them has another unit.
---@param log Log
---@param columns Column[] # that go together
---@param wants_seconds? boolean
local function agree_on_unit(log, columns, wants_seconds)
  local first
  for _, column in ipairs(columns) do
    first = first or column.per_second
    if column.per_second and column.per_second ~= first then
      wants_seconds = true
    end
  end
  for _, column in ipairs(columns) do
    if wants_seconds and epochs.FRACTIONS[column.per_second] then
      convert_to_seconds(log, column)
    end
  end
end

---@param log Log
---@param column Column # a formula
---@param term Term
---@return Column # the product, with its values, kind and unit
local function product_of(log, column, term)
  if #term.fields == 1 and not term.seconds then
    return column.parts[term.fields[1]]
  end
  local product = { label = column.label, values = native.vec(log.count, 1), kind = "number" }
  for _, field in ipairs(term.fields) do
    local part = column.parts[field]
    if part.kind == "timestamp" then
      log:fail("%s: %s holds dates, which can be subtracted but not multiplied", column.label, part.label)
    elseif part.has_time_units and term.seconds and term.seconds ~= 1 then
      log:fail("%s: the cells of %s have their own units, so it needs no other", column.label, part.label)
    end
    product.values = product.values * part.values
    if part.per_second == 1 then
      product.per_second = 1
    end
  end
  if term.seconds == calendar.DAY and epochs.may_be_serial(product.values) then
    product.values = (product.values * (calendar.DAY * SERIAL_TICKS)):round() / SERIAL_TICKS
  elseif term.seconds then
    product.values = units.length(product.values, term.seconds)
  end
  if term.seconds then
    product.per_second = 1
  end
  return product
end

---A row lacks the formula's value if it lacks that of a part.
---@param column Column
local function inherit_flags(column)
  for _, part in ipairs(column.part_list) do
    if part.flags then
      column.flags = part.flags:select(part.flags, column.flags or flags.NONE)
      column.empty = column.empty or part.empty
      column.marker = column.marker or part.marker
    end
  end
  if column.flags then
    column.values = column.flags:select(0, column.values)
  end
end

---@param log Log
---@param column Column # a formula
---@param products Column[] # by term
local function find_unit_of_sum(log, column, products)
  local dates, moments = 0, 0
  for index, product in ipairs(products) do
    column.per_second = column.per_second or product.per_second
    if product.kind == "timestamp" then
      dates = dates + column.terms[index].sign
    end
    if product.since_1970 then
      moments = moments + column.terms[index].sign
    end
  end
  if dates > 1 or (dates < 0 and moments < 0) then
    log:fail("%s: dates cannot be added up; subtract one from another, or add a duration to one", column.label)
  end
  column.kind = (dates == 1 and moments == 1) and "timestamp" or "number"
  column.since_1970 = moments == 1
  for _, product in ipairs(products) do
    if column.per_second and not product.per_second then
      local unit = epochs.FRACTIONS[column.per_second] or "seconds"
      log:note_once(("%s: the plain numbers were taken as %s, in %s"):format(product.label, unit, column.label))
      if column.per_second == 1 then
        check_name(log, product)
      end
    end
  end
end

---@param log Log
---@param column Column # a formula
local function compute(log, column)
  for _, part in ipairs(column.part_list) do
    find_unit(log, part)
  end
  local products = {}
  for index, term in ipairs(column.terms) do
    products[index] = product_of(log, column, term)
  end
  quantities.refuse_mixed_units(log, products)
  agree_on_unit(log, products)
  find_unit_of_sum(log, column, products)
  local sum, size = native.vec(log.count), native.vec(log.count)
  for index, product in ipairs(products) do
    sum = sum + product.values * column.terms[index].sign
    size = size + product.values:abs()
  end
  local too_large = native.find_outside(size, "real")
  if too_large then
    log:fail_at(too_large, "%s is too large for a number", column.label)
  end
  column.values = sum
  if #products > 1 and log.count > 0 then
    column.values = timeline.without_noise(sum, size:max() / 2)
  end
  inherit_flags(column)
  column.part_list = nil
end

---@param log Log
---@param column Column
---@return Column[] # it or its parts, as far as they are points in time whose unit changes the result
local function measured_moments(log, column)
  local request = log.request
  local only_orders = column == log.time and not (column.terms or log.ends or (request.every or {}).in_seconds)
  if only_orders or (request.series and not column.is_moment) then
    return {}
  end
  return records.those(column.part_list or { column }, function(part)
    return part.is_moment and part.values
  end)
end

---Such numbers may as well be seconds of one day, so they are not converted unasked.
---@param log Log
local function warn_of_serial_dates(log)
  local is_settled = tables.copy(log.layout.seconds or {})
  for _, column in ipairs(log:own_columns()) do
    for _, part in ipairs(measured_moments(log, column)) do
      if not is_settled[part.field] and part.kind == "number" and epochs.may_be_serial(part.values) then
        is_settled[part.field] = true
        local name = selection.name_of(log, part.field --[[@as integer]])
        local cure = part == log.time and log.request.spell("time", name .. "*1d") or format.shell(name .. "*1d")
        local text = "%s looks like a spreadsheet's dates, which count days, but was read as plain numbers; "
          .. "to convert them to seconds, write %s, or %s if they are seconds already"
        log:warn(text, part.label, cure, format.shell(name .. "*1s"))
      end
    end
  end
end

---@param log Log # whose cells are settled
function quantities.settle(log)
  warn_of_serial_dates(log)
  local columns = log:own_columns()
  for _, column in ipairs(columns) do
    if column.terms then
      compute(log, column)
    end
    find_unit(log, column)
  end
  if log.request.lengths then
    local used = records.those(columns, function(column)
      return not column.optional
    end)
    agree_on_unit(log, used, log.request.in_seconds)
  end
end

return quantities
