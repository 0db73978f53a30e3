-- What every rule.json has, whatever its problem: a format, a version, a name, and bins of predictions.
local binning = require "lib.evaluate.binning"
local check = require "lib.base.check"
local dkjson = require "dkjson"
local format = require "lib.base.format"
local inputs = require "lib.base.inputs"
local json = require "lib.base.json"
local native = require "native"

local rule_json = {}

local MAX_BYTES = 1 << 26

---@class RuleFormat
---@field problem string
---@field version integer
---@field keys string[] # all of them, in order
---@field bin_keys string[] # likewise

---@param kind RuleFormat
---@return string
local function format_name(kind)
  return ("hunch %s rule"):format(kind.problem)
end

---@param kind RuleFormat
---@param fields table # gains the format and its version, and each of its `bins` an `up_to`
---@param limits hunch.vec # the greatest prediction of each bin but the last
---@return table<string, string> # the file's text, by its name
function rule_json.files(kind, fields, limits)
  fields.format = format_name(kind)
  fields.format_version = kind.version
  for index, bin in ipairs(fields.bins) do
    bin.up_to = limits[index] or math.huge -- infinity is written as null
    json.object(bin, kind.bin_keys)
  end
  return { ["rule.json"] = json.encode(json.object(fields, kind.keys), true) .. "\n" }
end

---@param where string
---@param name string
---@param value any
---@param keys string[]
---@return string # the place of its keys
function rule_json.check_object(where, name, value, keys)
  check.that(type(value) == "table", where, name, "an object", value)
  local inside = where .. ": " .. name
  check.keys(inside, value, keys)
  return inside
end

---@param where string
---@param bins any
---@param keys string[] # of a bin
---@return hunch.vec # the `up_to` of each bin but the last
---@return string[] # the place of each bin's keys
function rule_json.check_bins(where, bins, keys)
  local count = check.whole(where, "the number of bins", #check.array(where, "bins", bins), 1, binning.MAX_BINS)
  local limits, places = native.vec(count - 1), {}
  for index, bin in ipairs(bins) do
    local here = rule_json.check_object(where, ("bin %d"):format(index), bin, keys)
    if index == count then
      check.that(bin.up_to == nil, here, "up_to", "null in the last bin", bin.up_to)
    else
      limits[index] = check.finite(here, "up_to", bin.up_to)
      local in_order = index == 1 or limits[index] > limits[index - 1]
      check.that(in_order, here, "up_to", "above that of the bin before", bin.up_to)
    end
    places[index] = here
  end
  return limits, places
end

---@param kind RuleFormat
---@param where string
---@param path string
---@return string
local function read_text(kind, where, path)
  local file <close>, fault = io.open(path, "rb")
  if not file then
    check.fail("%s.load: cannot read %s", kind.problem, fault)
  end
  ---@cast file -nil
  local text, cause = file:read(MAX_BYTES + 1)
  if not text then
    check.fail("%s: %s", where, cause or ("the file is empty; `hunch tune %s` writes a new one"):format(kind.problem))
  elseif #text > MAX_BYTES then
    check.fail("%s is over %d MiB, which is too large for a rule", where, MAX_BYTES >> 20)
  end
  return text
end

---@param kind RuleFormat
---@param where string
---@param text string
---@return any
local function parse(kind, where, text)
  local body = text:gsub("^\xEF\xBB\xBF", "")
  if not utf8.len(body) or body:find "\0" then
    check.fail("%s is not UTF-8 text; save it as UTF-8", where)
  end
  local ok, value, stop, fault = pcall(dkjson.decode, body, 1, nil, nil, nil)
  if not ok then
    fault = "it is nested too deeply"
  elseif not fault and body:find("%S", stop) then
    fault = "there is more after its end"
  end
  if fault then
    local pattern = "%s is not valid JSON (%s); `hunch tune %s` writes a new one"
    check.fail(pattern, where, format.visible(fault), kind.problem)
  end
  return value
end

---@param kind RuleFormat
---@param where string
---@param given any
local function check_format(kind, where, given)
  local named = type(given) == "table" and given.format
  local other = type(named) == "string" and named:match "^hunch (%l+) rule$"
  if not other then
    local pattern = '%s is not a rule: its "format" must be "%s"; `hunch tune %s` writes one'
    check.fail(pattern, where, format_name(kind), kind.problem)
  elseif other ~= kind.problem then
    local pattern = "%s is a %s rule, not a %s rule; it goes with `hunch eval %s` and %s.load"
    check.fail(pattern, where, other, kind.problem, other, other)
  end
  local version = check.whole(where, "format_version", given.format_version, 1, math.maxinteger)
  if version > kind.version then
    local pattern = "%s has format version %d, and this hunch reads only %d; use a newer hunch"
    check.fail(pattern, where, version, kind.version)
  end
end

---@param kind RuleFormat
---@param path any
---@return table # with no other keys than the format's, and a name
---@return string where # for errors in its other values
function rule_json.read(kind, path)
  check.text(kind.problem .. ".load", "the path", path)
  local where = ("%s.load: %s"):format(kind.problem, path)
  local text = read_text(kind, where, path)
  local given = parse(kind, where, text)
  check_format(kind, where, given)
  check.keys(where, given, kind.keys)
  check.text(where, "name", given.name)
  inputs.add { kind = "data", name = inputs.name_of(path), path = path, sha256 = native.sha256(text) }
  return given, where
end

return rule_json
