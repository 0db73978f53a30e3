-- The cells of a sweep make the same things again and again. Those that never change can be made once.
local native = require "native"

---@type table<string, table>
local made = setmetatable({}, { __mode = "v" })

---What is made remembers the user's line, for its errors, so each line has its own.
---@generic T: table
---@param key? string # equal only for equal things; nil if that cannot be told
---@param make fun(...): T
---@param ... any
---@return T
return function(key, make, ...)
  if not key then
    return make(...)
  end
  key = native.place() .. key
  local thing = made[key] or make(...)
  made[key] = thing
  return thing
end
