-- What an actual or a predicted value may be, alone and in lists.
local check = require "lib.base.check"
local native = require "native"
local numbers = require "lib.base.numbers"

local domains = {}

---@alias Domain "real"|"positive"|"whole"

domains.rules = {
  real = "a finite number",
  positive = "a finite number above 0",
  whole = "a whole number of at least 0",
}

---Why a column that hunch.read gave is text and not numbers.
---@type table<table, string>
domains.excuses = setmetatable({}, { __mode = "k" })

---@param domain Domain
---@param value any
---@return boolean
function domains.fits(domain, value)
  if not check.is_finite(value) then
    return false
  end
  return domain == "real"
    or (domain == "positive" and value > 0)
    or (domain == "whole" and value >= 0 and value % 1 == 0)
end

---@param value any
---@return boolean
function domains.is_list(value)
  return native.is_vec(value) or (type(value) == "table" and getmetatable(value) == nil)
end

---Gives a vec as it is, and an array as a new vec.
---@param list any
---@param domain Domain
---@return hunch.vec? vec
---@return string? fault # to follow the list's name
function domains.try_list(list, domain)
  if not native.is_vec(list) then
    if type(list) ~= "table" then
      return nil, " must be a list of numbers, got " .. native.describe(list)
    end
    local ok, vec = pcall(native.vec, list)
    if not ok and domains.excuses[list] then
      return nil, " must be numbers, but it was read as text: " .. domains.excuses[list]
    elseif not ok then
      for index = 1, rawlen(list) do
        if type(list[index]) ~= "number" then
          return nil, ("[%d] must be %s, got %s"):format(index, domains.rules[domain], native.describe(list[index]))
        end
      end
      return nil, " must be a list of numbers: " .. vec:gsub("^.*hunch%.vec: ", "")
    end
    list = vec
  end
  local at = native.find_outside(list, domain)
  if at then
    return nil, ("[%d] must be %s, got %s"):format(at, domains.rules[domain], native.describe(numbers.plain(list[at])))
  end
  return list
end

---@param where string
---@param name string
---@param list any
---@param domain Domain
---@return hunch.vec # which may be the caller's own
function domains.list(where, name, list, domain)
  local vec, fault = domains.try_list(list, domain)
  return vec or check.fail("%s: %s%s", where, name, fault)
end

---@param where string
---@param name string
---@param value any
---@param domain Domain
---@return number
function domains.number(where, name, value, domain)
  return check.that(domains.fits(domain, value), where, name, domains.rules[domain], value) + 0.0
end

return domains
