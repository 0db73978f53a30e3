-- What an actual or a predicted value may be, alone and in lists.
local check = require "lib.base.check"
local native = require "native"
local numbers = require "lib.base.numbers"

local domains = {}

---@alias Domain "real"|"positive"|"nonnegative"|"whole"

domains.rules = {
  real = "a finite number",
  positive = "a finite number above 0",
  nonnegative = "a finite number of at least 0",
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
  elseif domain == "positive" then
    return value > 0
  elseif domain == "nonnegative" then
    return value >= 0
  elseif domain == "whole" then
    return value >= 0 and value % 1 == 0
  end
  return true
end

---@param value any
---@return boolean
function domains.is_list(value)
  return native.is_vec(value) or (type(value) == "table" and getmetatable(value) == nil)
end

---@param list table # which is not a list of numbers
---@param domain Domain
---@return string # why not, to follow the list's name
local function fault_of(list, domain)
  if domains.excuses[list] then
    return " must be numbers, but it was read as text: " .. domains.excuses[list]
  elseif rawlen(list) > native.max_length then
    return (" must have at most %d values, got %d"):format(native.max_length, rawlen(list))
  end
  for index = 1, rawlen(list) do
    if type(rawget(list, index)) ~= "number" then
      return ("[%d] must be %s, got %s"):format(index, domains.rules[domain], native.describe(rawget(list, index)))
    end
  end
  return " must be a list of numbers, got a table with holes or named keys"
end

---Gives a vec as it is, and an array as a new vec.
---@param list any
---@param domain Domain
---@return hunch.vec? vec
---@return string? fault # to follow the list's name
function domains.try_list(list, domain)
  if type(list) == "table" then
    local ok, vec = pcall(native.vec, list)
    if not ok then
      return nil, fault_of(list, domain)
    end
    list = vec
  elseif not native.is_vec(list) then
    return nil, " must be a list of numbers, got " .. native.describe(list)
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
  if not vec then
    check.fail("%s: %s%s", where, name, fault)
  end
  return vec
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
