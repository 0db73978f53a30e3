-- Whether two values were built alike: tables with equivalent items, and functions with the same code and
-- equivalent upvalues. What it cannot look into is equivalent only to itself.
local tables = require "lib.base.tables"

---@param lua_function function
---@return table
local function parts_of(lua_function)
  local parts = { code = string.dump(lua_function, true) }
  for index = 1, debug.getinfo(lua_function, "u").nups do
    local _, upvalue = debug.getupvalue(lua_function, index)
    parts[index] = upvalue
  end
  return parts
end

---@param a any
---@param b any
---@param contents fun(value: table): table? # what stands for a table that has a metatable
---@return boolean
return function(a, b, contents)
  return tables.equal(a, b, function(value)
    if type(value) == "function" and debug.getinfo(value, "S").what ~= "C" then
      return parts_of(value)
    elseif type(value) == "table" and getmetatable(value) ~= nil then
      return contents(value) or { [value] = true } -- keys are compared by identity
    end
    return value
  end)
end
