-- An error that hunch's own code decides on. Its fields say what went wrong, so that nothing depends on the
-- words of a message. A script never sees one: `Fault.as_text` makes it a string at the public function.

---@class Fault
---@field kind string
---@field message string
---@field [string] any # whatever else its kind has
local Fault = {}

---@return string
function Fault:__tostring()
  return self.message
end

---@param kind string
---@param message string
---@param fields? table
---@return Fault
function Fault.new(kind, message, fields)
  local fault = setmetatable(fields or {}, Fault)
  fault.kind = kind
  fault.message = message
  return fault
end

---@param kind string
---@param message string
---@param fields? table
function Fault.raise(kind, message, fields)
  error(Fault.new(kind, message, fields))
end

---@param raised any
---@param kind? string
---@return boolean # whether it is a Fault, and of that kind
function Fault.is(raised, kind)
  return debug.getmetatable(raised) == Fault and (kind == nil or raised.kind == kind)
end

---@param ok boolean
---@param ... any # the results, or what was raised
---@return any ...
local function results_or_text(ok, ...)
  if ok then
    return ...
  end
  local raised = ...
  error(Fault.is(raised) and raised.message or raised, 0)
end

---@param action function
---@return function # which raises a Fault's message in its place
function Fault.as_text(action)
  return function(...)
    return results_or_text(pcall(action, ...))
  end
end

return Fault
