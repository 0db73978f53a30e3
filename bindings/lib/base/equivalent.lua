-- Whether two values were built alike: tables with equivalent items, and functions with the same code and
-- equivalent upvalues. What it cannot look into is equivalent only to itself.
local native = require "native"

---@class Comparison
---@field contents fun(value: table): table? # what stands for a table that has a metatable
---@field assumed table<any, table<any, true>> # pairs that are being compared, so that a cycle ends

local equivalent

---@param comparison Comparison
---@param a function
---@param b function
---@return boolean
local function same_function(comparison, a, b)
  local about = debug.getinfo(a, "Su")
  if about.what == "C" or debug.getinfo(b, "S").what == "C" or string.dump(a, true) ~= string.dump(b, true) then
    return false
  end
  for index = 1, about.nups do
    local _, of_a = debug.getupvalue(a, index)
    local _, of_b = debug.getupvalue(b, index)
    if not equivalent(comparison, of_a, of_b) then
      return false
    end
  end
  return true
end

---@param comparison Comparison
---@param a table
---@param b table
---@return boolean
local function same_table(comparison, a, b)
  if getmetatable(a) ~= nil or getmetatable(b) ~= nil then
    local of_a, of_b = comparison.contents(a), comparison.contents(b)
    return of_a ~= nil and equivalent(comparison, of_a, of_b)
  end
  for key in pairs(b) do
    if a[key] == nil then
      return false
    end
  end
  for key, item in pairs(a) do
    if not equivalent(comparison, item, b[key]) then
      return false
    end
  end
  return true
end

---@param comparison Comparison
---@param a any
---@param b any
---@return boolean
function equivalent(comparison, a, b)
  if rawequal(a, b) then
    return true
  elseif native.is_vec(a) and native.is_vec(b) then
    return a == b
  elseif type(a) ~= type(b) or (type(a) ~= "table" and type(a) ~= "function") then
    return false
  end
  local assumed = comparison.assumed[a] or {}
  if assumed[b] then
    return true
  end
  assumed[b] = true
  comparison.assumed[a] = assumed
  if type(a) == "function" then
    return same_function(comparison, a, b)
  end
  return same_table(comparison, a, b)
end

---@param a any
---@param b any
---@param contents fun(value: table): table? # what stands for a table that has a metatable
---@return boolean
return function(a, b, contents)
  return equivalent({ contents = contents, assumed = {} }, a, b)
end
