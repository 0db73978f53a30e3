-- One value of a row as people read it.
local columns = require "lib.plot.columns"
local format = require "lib.base.format"

local cells = {}

cells.NONE = "-"

local MAX_FIXED = 1e6 -- a larger ratio is shown with an exponent
local ROUNDING = 1e-9
local FIXED = "%.4f"

---@param column string
---@return boolean # whether it says how precise another column is
function cells.is_spread(column)
  return column == "stderr" or column == "ci_low" or column == "ci_high" or column:find "^stderr_" ~= nil
end

---@type table<string, boolean> # by column, since a large grid asks very often
local is_ratio = {}

---@param column string
---@param number number
---@return boolean
local function has_fixed_point(column, number)
  if is_ratio[column] == nil then
    is_ratio[column] = columns.is_ratio(column)
  end
  return is_ratio[column] and math.abs(number) < MAX_FIXED
end

---@param number number
---@return string
function cells.two_digits(number)
  return format.short(tonumber(format.fixed("%.2g", number)) or number)
end

---@param number number # at least 0
---@return string # with two digits, and not below it
function cells.two_digits_up(number)
  local shown = tonumber(format.fixed("%.2g", number)) or number
  if shown < number * (1 - ROUNDING) then
    shown = shown + 10 ^ (math.floor(math.log(number, 10)) - 1)
  end
  return format.short(shown)
end

---@param row table
---@param column string # a result column
---@return string
function cells.plain(row, column)
  local value = row[column]
  if value == nil or (row.trials == 1 and cells.is_spread(column)) then
    return cells.NONE
  elseif type(value) ~= "number" then
    return tostring(value)
  elseif value ~= value then
    return "nan"
  elseif has_fixed_point(column, value) then
    return format.fixed(FIXED, value)
  end
  return format.short(value)
end

---@param row table
---@param column string
---@return number? # half the width of the value's 95% interval, if it has one
function cells.margin(row, column)
  local _, high = columns.interval(row, column)
  if not high then
    return nil
  end
  local margin = high - row[column]
  return margin == margin and margin or nil
end

---@param row table
---@param column string
---@return string # such as "1.2345 ± 0.0012"
function cells.with_margin(row, column)
  local value, margin = cells.plain(row, column), cells.margin(row, column)
  if not margin then
    return value
  elseif has_fixed_point(column, margin) then
    return value .. " ± " .. format.fixed(FIXED, margin)
  end
  return value .. " ± " .. cells.two_digits(margin)
end

return cells
