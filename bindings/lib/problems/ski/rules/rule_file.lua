-- rule.json: a ski rule for another program to apply, in the units of its log. docs/best-rule.md has the format.
local binned = require "lib.problems.ski.rules.binned"
local check = require "lib.base.check"
local json = require "lib.base.json"
local native = require "native"
local rule_json = require "lib.evaluate.rule_json"
local spans = require "lib.problems.ski.rules.spans"
local units = require "lib.base.units"

local rule_file = {}

---@type RuleFormat
local FORMAT = {
  problem = "ski",
  version = 1,
  keys = { "format", "format_version", "name", "unit", "buy_cost", "robustness", "continuous_robustness", "bins" },
  bin_keys = { "up_to", "choices" },
}
local CHOICE_KEYS = { "probability", "min_wait", "max_wait" }
local SUM_TOLERANCE = 1e-9
local MAX_CHOICES = 1000000 -- the bins, times the choices of the one with most

---@param rule BinnedRule
---@param name string
---@param robustness number
---@param continuous_robustness? number # for a rule of whole days, where a server may not bill by those
---@return table<string, string> # for the output folder
function rule_file.files(rule, name, robustness, continuous_robustness)
  local unit, bins = rule.unit or 1, {}
  for bin, list in ipairs(rule.bins) do
    local choices = {}
    for index, span in ipairs(list) do
      local least, most = units.length(span.first - 1.0, unit), units.length(span.last - 1.0, unit)
      choices[index] = json.object({ probability = span.chance, min_wait = least, max_wait = most }, CHOICE_KEYS)
    end
    bins[bin] = { choices = choices }
  end
  return rule_json.files(FORMAT, {
    name = name,
    unit = unit,
    buy_cost = rule.buy_cost,
    robustness = robustness,
    continuous_robustness = continuous_robustness,
    bins = bins,
  }, binned.limits(rule))
end

---@param value number
---@param unit number
---@return number
local function in_days(value, unit)
  if unit == 1 then
    return value -- which may be meant to lie just below a whole number
  end
  return units.count(value, unit)
end

---@param where string
---@param choice table
---@param key string
---@param unit number
---@return number # the day to buy on
local function read_wait(where, choice, key, unit)
  local days = in_days(check.finite(where, key, choice[key]), unit)
  local ok = days >= 0 and days < spans.MAX_DAY and days % 1 == 0
  check.that(ok, where, key, "a whole number of units, from 0 to 10^15", choice[key])
  return days + 1
end

---@param where string
---@param choices any
---@param unit number
---@return Span[]
local function read_choices(where, choices, unit)
  local list, total = {}, 0
  for index, choice in ipairs(check.array(where, "choices", choices)) do
    local here = rule_json.check_object(where, ("choice %d"):format(index), choice, CHOICE_KEYS)
    local span = {
      first = read_wait(here, choice, "min_wait", unit),
      last = read_wait(here, choice, "max_wait", unit),
      chance = check.fraction(here, "probability", choice.probability),
    }
    check.that(span.last >= span.first, here, "max_wait", "at least min_wait", choice.max_wait)
    local in_order = #list == 0 or span.first > list[#list].last
    check.that(in_order, here, "min_wait", "above the max_wait of the choice before", choice.min_wait)
    if span.chance > 0 then
      table.insert(list, span)
    end
    total = total + span.chance
  end
  check.that(math.abs(total - 1) <= SUM_TOLERANCE, where, "the sum of the probabilities", "1", total)
  return list
end

---@param where string
---@param bins any
---@param rule BinnedRule # gains its edges and bins
local function read_bins(where, bins, rule)
  local limits, places = rule_json.check_bins(where, bins, FORMAT.bin_keys)
  rule.limits = limits
  rule.edges = native.vec(#limits)
  rule.bins = {}
  for index, here in ipairs(places) do
    if index <= #limits then
      rule.edges[index] = in_days(limits[index], rule.unit)
      local in_order = index == 1 or rule.edges[index] > rule.edges[index - 1]
      check.that(in_order, here, "up_to", "above that of the bin before", limits[index])
    end
    rule.bins[index] = read_choices(here, bins[index].choices, rule.unit)
    check.whole(here, "the number of choices", #rule.bins[index], 1, MAX_CHOICES // #bins)
  end
end

---@param path any
---@return BinnedRule # the file's own word on its robustness is not taken
---@return string name
function rule_file.read(path)
  local given, where = rule_json.read(FORMAT, path)
  local unit, buy_cost = given.unit, given.buy_cost
  check.that(check.is_finite(unit) and unit > 0, where, "unit", "a finite number above 0", unit)
  local in_range = type(buy_cost) == "number" and buy_cost > 1 and buy_cost <= spans.MAX_DAY
  check.that(in_range, where, "buy_cost", "a number above 1 and at most 10^15", buy_cost)
  local rule = { unit = unit, buy_cost = buy_cost }
  read_bins(where, given.bins, rule)
  return rule, given.name
end

return rule_file
