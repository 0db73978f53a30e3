-- Chooses the ticks of an axis: round numbers, as many as there is room for, each with a label of its own.
local format = require "lib.base.format"
local scale = require "lib.plot.page.scale"

---@class Tick
---@field value number
---@field label string
---@field lines? string[] # the label, if it is broken

local MOST_TICKS = 8
local SLACK = 1e-9 -- a tick that rounding has put just outside the axis is still on it
local NARROW_LOG = 3 -- a log axis whose ends are closer than this factor has evenly spaced values for ticks
local LEAST_PLAIN, MOST_PLAIN = 1e-4, 1e6 -- beyond these a label has an exponent
local LINEAR_STEPS = { 1, 2, 5, 10, 20, 50, 100 }
local LOG_DIGITS = { { 1, 1.5, 2, 3, 5, 7 }, { 1, 2, 5 }, { 1, 3 }, { 1 } }
local DECADE_STEPS = { 2, 3, 5, 10, 20, 50, 100, 200 }

---@param digits number
---@param exponent integer
---@return number # without the rounding of a product
local function decimal(digits, exponent)
  return tonumber(("%se%d"):format(format.exact(digits), exponent)) + 0.0
end

---@param value number
---@return string # such as 2.5e-6
local function with_exponent(value)
  if value == 0 then
    return "0"
  end
  local digits, exponent = format.fixed("%.12e", value):match "^(.-)%.?0*e(.*)$"
  return ("%se%d"):format(digits, tonumber(exponent))
end

---@param size number
---@return boolean
local function is_plain(size)
  return size >= LEAST_PLAIN and size < MOST_PLAIN
end

---@param axis Scale
---@return Tick[][] # from the closest to the farthest apart
local function linear_choices(axis)
  local exponent = math.floor(math.log((axis.high - axis.start) / MOST_TICKS, 10))
  local plain = is_plain(math.max(math.abs(axis.start), math.abs(axis.high)))
  local choices = {}
  for index, digits in ipairs(LINEAR_STEPS) do
    local step = decimal(digits, exponent)
    local decimals = math.max(0, -exponent - #tostring(digits):match "0*$")
    choices[index] = {}
    for multiple = math.ceil(axis.start / step - SLACK), math.floor(axis.high / step + SLACK) do
      local value = decimal(multiple * digits, exponent)
      local label = plain and format.fixed("%." .. decimals .. "f", value) or with_exponent(value)
      table.insert(choices[index], { value = value, label = label })
    end
  end
  return choices
end

---@param axis Scale
---@param digits number[]
---@param decades integer # from one group of ticks to the next
---@return Tick[]
local function log_ticks(axis, digits, decades)
  local list = {}
  local first = math.floor(math.log(axis.start, 10)) // decades * decades
  for exponent = first, math.ceil(math.log(axis.high, 10)), decades do
    for _, digit in ipairs(digits) do
      local value = decimal(digit, exponent)
      if value >= axis.start * (1 - SLACK) and value <= axis.high * (1 + SLACK) then
        table.insert(list, { value = value, label = is_plain(value) and format.short(value) or with_exponent(value) })
      end
    end
  end
  return list
end

---@param axis Scale
---@return Tick[][]
local function log_choices(axis)
  local choices = {}
  for _, digits in ipairs(LOG_DIGITS) do
    table.insert(choices, log_ticks(axis, digits, 1))
  end
  for _, decades in ipairs(DECADE_STEPS) do
    table.insert(choices, log_ticks(axis, { 1 }, decades))
  end
  return choices
end

---@param axis Scale
---@param length number # of the axis
---@param room_for fun(label: string): number # along the axis, with a gap to the next
---@return Tick[]
return function(axis, length, room_for)
  ---@type fun(list: Tick[]): Tick[]
  local function uncrowded(list)
    local kept = {}
    for _, tick in ipairs(list) do
      local last = kept[#kept]
      local distance = last and (scale.position(axis, tick.value) - scale.position(axis, last.value)) * length
      if not last or distance >= (room_for(tick.label) + room_for(last.label)) / 2 then
        table.insert(kept, tick)
      end
    end
    return kept
  end

  local wide_log = axis.log and axis.high >= NARROW_LOG * axis.start
  local chosen = {}
  for _, list in ipairs(wide_log and log_choices(axis) or linear_choices(axis)) do
    if #list >= 2 then
      chosen = list
      if #list <= MOST_TICKS and #uncrowded(list) == #list then
        break
      end
    end
  end
  if axis.zero then
    table.insert(chosen, 1, { value = axis.zero, label = "0" })
  end
  return uncrowded(chosen)
end
