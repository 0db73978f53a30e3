-- JSON through dkjson, with numbers that read back exactly and keys in a fixed order.
local check = require "lib.base.check"
local dkjson = require "dkjson"
local format = require "lib.base.format"

local json = {}

local verbatim = { __tojson = function(self) return self.text end }

---@param map table
---@param order? string[] # its keys; alphabetical by default
---@return table # which is written as an object, even if it is empty
function json.object(map, order)
  return setmetatable(map, { __jsontype = "object", __jsonorder = order })
end

---@param value any
---@return any
local function prepared(value)
  if type(value) == "number" then
    if not check.is_finite(value) then
      return dkjson.null
    end
    return setmetatable({ text = format.exact(value) }, verbatim)
  elseif type(value) == "string" then
    return format.as_utf8(value)
  elseif type(value) ~= "table" then
    return value
  end
  local class = getmetatable(value) or {}
  if class == verbatim then
    return value
  end
  local copy = {}
  for key, item in pairs(value) do
    copy[key] = prepared(item)
  end
  if class.__jsontype == "object" or (#copy == 0 and next(copy)) then
    json.object(copy, class.__jsonorder or format.sorted_keys(copy))
  end
  return copy
end

---@param value any
---@param indent? boolean
---@return string # an infinite number is null, and a byte that is not UTF-8 is taken as Latin-1
function json.encode(value, indent)
  return dkjson.encode(prepared(value), { indent = indent })
end

---@param list table[] # in which one table may stand many times
---@return table # for `json.encode`, which then spends its time on each only once
function json.repetitive(list)
  local texts, items = {}, {}
  for index, item in ipairs(list) do
    texts[item] = texts[item] or json.encode(item)
    items[index] = texts[item]
  end
  return setmetatable({ text = "[" .. table.concat(items, ",") .. "]" }, verbatim)
end

---@param text string
---@return table? # nil unless it is an object or an array
function json.decode(text)
  local ok, value = pcall(dkjson.decode, text)
  if ok and type(value) == "table" then
    return value
  end
end

return json
