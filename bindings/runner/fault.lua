-- An error that the runner decides on: bad usage, or trouble with a store. Its kind says what went wrong, so that
-- nothing depends on the words of a message. A script never sees one.

---@class Fault
---@field kind string
---@field message string
local Fault = {}

---@return string
function Fault:__tostring()
  return self.message
end

---@param kind string
---@param message string
function Fault.raise(kind, message)
  error(setmetatable({ kind = kind, message = message }, Fault))
end

---@param raised any
---@param kind? string
---@return boolean # whether it is a Fault, and of that kind
function Fault.is(raised, kind)
  return debug.getmetatable(raised) == Fault and (kind == nil or raised.kind == kind)
end

return Fault
