-- Ski algorithms written in Lua. A rule is never shown the actual number of days.
local check = require "lib.base.check"
local curves = require "lib.problems.ski.audit.curve"
local native = require "native"
local tables = require "lib.base.tables"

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
---@param chances any # that it returned
---@return number[] days # in order, and only those with a chance
---@return table<number, number> chances
local function read_chances(callback, chances)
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

---@param batch Batch
---@return any # for each trial's prediction
local function predictions_of(batch)
  return batch.predictions or native.placeholder(batch.predicted)
end

---@param callback function
---@param batch Batch
---@param costs hunch.vec
local function refuse_overflow(callback, batch, costs)
  local at = native.find_outside(costs, "real")
  if at then
    batch.cursor:move(at)
    check.blame(callback, "the cost is too large for a double")
  end
end

---@param callback fun(buy_cost: number, predicted: any): table<number, number>
---@param buy_cost number
---@return SkiRule
function scripted.of_buy_days(callback, buy_cost)
  ---@type fun(predicted: any): number[], table<number, number>
  local function chances_for(predicted)
    return read_chances(callback, callback(buy_cost, predicted))
  end

  ---The core takes a plain table or a vec, if nothing is wrong with it.
  ---@type fun(actual: number, predicted: any): number
  local function expected_cost(actual, predicted)
    local given = callback(buy_cost, predicted)
    local cost = native.ski_expected_cost(given, buy_cost, actual, SUM_TOLERANCE)
    if not cost then
      local days, chances = read_chances(callback, given)
      cost = 0.0
      for _, day in ipairs(days) do
        cost = cost + chances[day] * cost_on(buy_cost, day, actual)
      end
    end
    return cost
  end

  local rule = { chances = chances_for }
  rule.cost = function(actual, predicted) return expected_cost(actual, tables.deep_copy(predicted)) end
  rule.curve = function(predicted) return curves.of_chances(buy_cost, chances_for(predicted)) end
  rule.costs = function(batch, out)
    local call = { run = expected_cost, into = out, otherwise = tonumber }
    call.arguments = { native.placeholder(batch.actual), predictions_of(batch) }
    native.each(batch.cursor, { call }, 1, batch.count)
    refuse_overflow(callback, batch, out)
  end
  rule.buy_day = function(predicted, rng)
    local days, chances = chances_for(predicted)
    local left = rng:uniform(0, 1)
    for index = 1, #days - 1 do
      left = left - chances[days[index]]
      if left < 0 then
        return days[index]
      end
    end
    return days[#days]
  end
  return rule
end

---@param callback fun(buy_cost: number, predicted: any, rng: hunch.Rng): number
---@param buy_cost number
---@return SkiRule
function scripted.of_buy_day(callback, buy_cost)
  ---@type fun(day: any): number
  local function checked(day)
    if not is_day(day) then
      check.blame(callback, "buy_day must return %s, got %s", DAY, native.describe(day))
    end
    return day
  end

  local rule = {}
  rule.buy_day = function(predicted, rng) return checked(callback(buy_cost, predicted, rng)) end
  rule.cost = function(actual, predicted, rng)
    return cost_on(buy_cost, rule.buy_day(tables.deep_copy(predicted), rng), actual)
  end
  rule.costs = function(batch, out)
    local call = { run = callback, into = out, rule = "day", otherwise = checked }
    call.arguments = { buy_cost, predictions_of(batch), batch.rng }
    native.each(batch.cursor, { call }, 1, batch.count)
    native.put(out, 0, batch.actual:ge(out):select(buy_cost + (out - 1), batch.actual))
    refuse_overflow(callback, batch, out)
  end
  return rule
end

return scripted
