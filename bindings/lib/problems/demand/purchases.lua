-- Says how many machines a tuned rule buys, and when.
local bands_of = require "lib.problems.demand.bands"
local format = require "lib.base.format"
local listing = require "lib.evaluate.listing"
local time_words = require "lib.logs.time_words"

local QUARTERS = 4

---The period of its use in which a machine is bought.
---@class BuyPeriods
---@field long number # if the forecast needs it for as many periods as the buy cost
---@field short number # otherwise
---@field is_random? boolean # these are then the last that can be sampled

---@param study Study
---@param count number
---@return string # such as "143 5-minute periods (11 hours 55 minutes)"
local function periods_in_words(study, count)
  local noun, seconds = study.profile.row, study.origin.period
  local text = format.count(count, noun)
  if seconds and noun:find "%-%a+ period$" and not noun:find "month" then
    return ("%s (%s)"):format(text, time_words.length(count * seconds))
  end
  return text
end

---@param study Study
---@param period number
---@param is_random? boolean
---@return string
local function when_to_buy(study, period, is_random)
  if period == 1 then
    return "buy it when it is first needed"
  end
  local wait = periods_in_words(study, period - 1)
  if is_random then
    wait = "a random time, sampled as the rule says, of at most " .. wait
  end
  return ("rent it for %s of use, then buy it when it is next needed"):format(wait)
end

---@param count number
---@return string
local function machines(count)
  if count % 1 == 0 then
    return format.count(count, "machine")
  end
  return format.fixed("%.1f", count) .. " machines"
end

---@param study Study
---@param bands Bands
---@param rule BuyPeriods
---@param demand hunch.vec # so far
---@return number # the machines that are owned by then; their mean, for a randomized rule
local function owned_after(study, bands, rule, demand)
  local buy_cost = study.settings.buy_cost
  local uses = #demand - demand:sort():count_below(bands.top)
  local last = bands.predicted:ge(buy_cost):select(rule.long, rule.short)
  if not rule.is_random then
    return (bands.levels * uses:ge(last)):sum()
  end
  local log_ratio = math.log(1 - 1 / buy_cost) -- of each period's chance to the next one's
  local whole = (last * log_ratio):exp()
  local chances = (((last - uses):clamp(0) * log_ratio):exp() - whole) / (1 - whole)
  return (bands.levels * chances):sum()
end

---@param study Study
---@param bands Bands
---@param rule BuyPeriods
---@return string[] # lines
local function instructions(study, bands, rule)
  if rule.long == rule.short then
    return { ("  Each machine: %s."):format(when_to_buy(study, rule.long, rule.is_random)) }
  end
  local buy_cost = study.settings.buy_cost
  local trusted = (bands.levels * bands.predicted:ge(buy_cost)):sum()
  local lines = {
    ("  A machine that your forecast for the whole time ahead needs for at least %s: %s."):format(
      periods_in_words(study, buy_cost),
      when_to_buy(study, rule.long, rule.is_random)
    ),
    ("  Any other: %s."):format(when_to_buy(study, rule.short, rule.is_random)),
    ("  The forecast of the later part puts %s in the first group."):format(machines(trusted)),
  }
  if study.origin.sees_future then
    table.insert(lines, "  But that forecast sees the future, so you cannot have one like it when you start.")
  end
  return lines
end

---@param study Study
---@param bands Bands
---@param rule BuyPeriods
---@param demand hunch.vec
---@return string
local function history(study, bands, rule, demand)
  local total = owned_after(study, bands, rule, demand)
  local peak = format.exact(demand:max())
  if total == 0 then
    return ("On the later part, with a peak demand of %s, that buys no machine and rents them all."):format(peak)
  end
  local entries, previous = {}, 0
  for quarter = 1, QUARTERS do
    local count = #demand * quarter // QUARTERS
    if count > previous then
      local owned = owned_after(study, bands, rule, demand:slice(1, count))
      table.insert(entries, { name = "after " .. periods_in_words(study, count), value = machines(owned) })
      previous = count
    end
  end
  local pattern = "On the later part, with a peak demand of %s, that buys %s%s and rents the rest. It owns:\n%s"
  return pattern:format(peak, machines(total), rule.is_random and " on average" or "", listing(entries))
end

---@param study Study
---@param rule BuyPeriods
---@param first integer # the first row of the later part
---@return string
return function(study, rule, first)
  local demand = study.actual:slice(first)
  local forecast = study.predicted:slice(first)
  local bands = bands_of { buy_cost = study.settings.buy_cost, actual = demand, predicted = forecast }
  local opening = "What to do: start with no machine bought. Machine n is in use whenever the demand is at least n"
  if study.origin.unit then
    opening = ("%s, in units of %s rounded up"):format(opening, study.origin.unit_name)
  end
  if study.profile.row == "period" then
    opening = opening .. ". A period is one row of the series"
  end
  local lines = table.concat(instructions(study, bands, rule), "\n")
  return ("%s.\n%s\n%s"):format(opening, lines, history(study, bands, rule, demand))
end
