-- rule.json: a scheduler for a real queue to apply, in the units of its log. docs/best-scheduler.md has the format.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local json = require "lib.base.json"
local native = require "native"
local rule_json = require "lib.evaluate.rule_json"

local rule_file = {}

---@type RuleFormat
local FORMAT = {
  problem = "sched",
  version = 1,
  keys = { "format", "format_version", "name", "share", "bins", "no_prediction" },
  bin_keys = { "up_to", "checkpoints", "ranks" },
}
local TABLE_KEYS = { "checkpoints", "ranks" }

---@param each RankTable
---@return table
local function fields_of(each)
  return { checkpoints = each.checkpoints:totable(), ranks = each.ranks:totable() }
end

---@param rule GittinsRule
---@param name string
---@param share number # of the machines; round-robin has the rest
---@return table<string, string> # for the output folder
function rule_file.files(rule, name, share)
  local bins = {}
  for index, each in ipairs(rule.bins) do
    bins[index] = fields_of(each)
  end
  local no_prediction = json.object(fields_of(rule.no_prediction), TABLE_KEYS)
  return rule_json.files(FORMAT, { name = name, share = share, bins = bins, no_prediction = no_prediction }, rule.edges)
end

---@param where string
---@param given table
---@return RankTable
local function read_table(where, given)
  local checkpoints = domains.list(where, "checkpoints", given.checkpoints, "nonnegative")
  local ranks = domains.list(where, "ranks", given.ranks, "nonnegative")
  if #checkpoints < 2 or checkpoints[1] ~= 0 or checkpoints:diff():min() <= 0 then
    check.fail("%s: checkpoints must start at 0, and go on with at least one more, each above the one before", where)
  elseif #ranks ~= #checkpoints then
    check.fail("%s: checkpoints and ranks must be of one length, got %d and %d", where, #checkpoints, #ranks)
  end
  return { checkpoints = checkpoints, ranks = ranks }
end

---@param path any
---@return GittinsRule
---@return string name
---@return number share
function rule_file.read(path)
  local given, where = rule_json.read(FORMAT, path)
  local share = check.fraction(where, "share", given.share)
  local inside = rule_json.check_object(where, "no_prediction", given.no_prediction, TABLE_KEYS)
  local rule = { edges = native.vec(0), bins = {}, no_prediction = read_table(inside, given.no_prediction) }
  local ignores_predictions = type(given.bins) == "table" and next(given.bins) == nil
  if not ignores_predictions then
    local edges, places = rule_json.check_bins(where, given.bins, FORMAT.bin_keys)
    rule.edges = edges
    for index, here in ipairs(places) do
      rule.bins[index] = read_table(here, given.bins[index])
    end
  end
  return rule, given.name, share
end

return rule_file
