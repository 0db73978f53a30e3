-- Hands a linear program to COIN-OR Clp, or to Cbc if some variables are whole. Each is loaded on first use.
local check = require "lib.base.check"
local native = require "native"

local coin = {}

---@type table<string, native.Minimize>
local loaded = {}

---@param where string
---@param name "Clp"|"Cbc"
---@return native.Minimize
local function load(where, name)
  local minimize, cause = native.load_solver(name)
  if not minimize then
    local cure = ("install it with `make deps`, or as the package coinor-lib%s-dev"):format(name:lower())
    check.fail("%s: the solver COIN-OR %s cannot be loaded (%s); %s", where, name, cause, cure)
  end
  return minimize --[[@as native.Minimize]]
end

---@param where string
---@param program native.Program
---@return hunch.vec? x
---@return "infeasible"|"unsolved"|nil # as the solver sees it; an unbounded program may be either
function coin.minimize(where, program)
  local name = #program.integers > 0 and "Cbc" or "Clp"
  loaded[name] = loaded[name] or load(where, name)
  local x, fault = loaded[name](program)
  if not x and fault ~= "infeasible" and fault ~= "unsolved" then
    check.fail("%s: the solver COIN-OR %s gave no answer: %s", where, name, fault)
  end
  return x, fault
end

return coin
