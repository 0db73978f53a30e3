-- A device idles in one of several states. A deeper one draws less power, and costs more to wake from.
-- Each step down is a ski rental: the power that it saves is the rent, and the further wake-up cost is the price.
local rules = require "power.rules"

---@alias Device { power: number[], wake: number[] } # for each state, from the active one down
---@alias Idle { power: number[], wake: number[], actual: number, predicted: number } # one idle period

local states = {}

---@param device Device
---@param state integer # 2 or more
---@return number rent
---@return number price
local function step_to(device, state)
  return device.power[state - 1] - device.power[state], device.wake[state] - device.wake[state - 1]
end

---@param device Device
---@return string? # what is wrong with it
function states.check(device)
  if #device.power ~= #device.wake or device.wake[1] ~= 0 then
    return "power and wake must have a number for each state, and wake must start at 0"
  end
  local last_break_even = 0
  for state = 2, #device.power do
    local rent, price = step_to(device, state)
    if rent <= 0 or price <= 0 then
      return ("state %d must have less power and a higher wake-up cost than the one before it"):format(state)
    elseif price / rent < last_break_even then
      return ("state %d is never the best one to idle in; leave it out"):format(state - 1)
    end
    last_break_even = price / rent
  end
end

---@param idle Idle
---@return number # the energy in the best state for this period
function states.opt(idle)
  local least = math.huge
  for state, power in ipairs(idle.power) do
    least = math.min(least, power * idle.actual + idle.wake[state])
  end
  return least
end

---@param rule Rule
---@param idle Idle
---@return number # the expected energy, if that rule decides each step
function states.cost(rule, idle)
  local cost = idle.power[#idle.power] * idle.actual
  for state = 2, #idle.power do
    local rent, price = step_to(idle, state)
    local break_even = price / rent -- the rule's unit of time
    local law = rule(idle.predicted / break_even)
    cost = cost + price * rules.cost(law, idle.actual / break_even)
  end
  return cost
end

return states
