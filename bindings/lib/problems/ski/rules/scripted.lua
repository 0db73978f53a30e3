-- Ski algorithms written in Lua. A rule is never shown the actual number of days.
local check = require "lib.base.check"
local native = require "native"

local scripted = {}

local DAY = "a whole number of at least 1, or math.huge for never"
local SUM_TOLERANCE = 1e-9

---@param day any
---@return boolean
local function is_day(day)
  return type(day) == "number" and day >= 1 and (day % 1 == 0 or day == math.huge)
end

---@param buy_cost number
---@param day number
---@param actual number
---@return number
local function cost_on(buy_cost, day, actual)
  return actual >= day and buy_cost + (day - 1.0) or actual
end

---@param callback function
---@param buy_cost number
---@param predicted number
---@return number[] days # in order, and only those with a chance
---@return table<number, number> chances
local function call_buy_days(callback, buy_cost, predicted)
  local chances = callback(buy_cost, predicted)
  if type(chances) ~= "table" and not native.is_vec(chances) then
    check.blame(callback, "buy_days must return a table of { [day] = probability }, got %s", native.describe(chances))
  end
  local days, count = {}, 0
  local ordered = true
  for day, chance in pairs(chances) do
    if not is_day(day) then
      check.blame(callback, "buy_days: a day must be %s, got %s", DAY, native.describe(day))
    elseif not (type(chance) == "number" and chance >= 0) then
      check.blame(
        callback,
        "buy_days: the probability of day %s must be a number from 0 to 1, got %s",
        day,
        native.describe(chance)
      )
    elseif chance > 0 then
      if count > 0 and days[count] > day then
        ordered = false
      end
      count = count + 1
      days[count] = day
    end
  end
  if not ordered then
    table.sort(days)
  end
  local total = 0
  for index = 1, count do
    total = total + chances[days[index]]
  end
  if math.abs(total - 1) > SUM_TOLERANCE then
    check.blame(callback, "buy_days: the probabilities must sum to 1, got %s", native.describe(total))
  end
  return days, chances
end

---@param record table # gains `cost_of`, `decide` and, for a distribution over days, `chances`
---@param callback fun(buy_cost: number, predicted: number): table<number, number>
function scripted.from_buy_days(record, callback)
  record.chances = function(buy_cost, predicted) return call_buy_days(callback, buy_cost, predicted) end
  record.cost_of = function(buy_cost, actual, predicted)
    local days, chances = call_buy_days(callback, buy_cost, predicted)
    local cost = 0.0
    for index = 1, #days do
      local day = days[index]
      cost = cost + chances[day] * cost_on(buy_cost, day, actual)
    end
    return cost
  end
  record.decide = function(buy_cost, predicted, rng)
    local days, chances = call_buy_days(callback, buy_cost, predicted)
    local left = rng:uniform(0, 1)
    for index = 1, #days - 1 do
      left = left - chances[days[index]]
      if left < 0 then
        return days[index]
      end
    end
    return days[#days]
  end
end

---@param record table # gains `cost_of` and `decide`
---@param callback fun(buy_cost: number, predicted: number, rng: hunch.Rng): number
function scripted.from_buy_day(record, callback)
  record.decide = function(buy_cost, predicted, rng)
    local day = callback(buy_cost, predicted, rng)
    if not is_day(day) then
      check.blame(callback, "buy_day must return %s, got %s", DAY, native.describe(day))
    end
    return day
  end
  record.cost_of = function(buy_cost, actual, predicted, rng)
    return cost_on(buy_cost, record.decide(buy_cost, predicted, rng), actual)
  end
end

return scripted
