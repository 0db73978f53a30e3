-- Ski rental in continuous time, with rent and price both 1, so that OPT is min(x, 1).
-- A rule turns the prediction y into the law of the time B at which it buys.

---@class Law
---@field atoms table<number, number> # by time: the chance of buying just then
---@field ramps Ramp[]
---@field never number # the chance of not buying at all

---@alias Ramp { from: number, to: number, slope: number } # a stretch of time on which the density is slope · e^t
---@alias Rule fun(y: number): Law

local rules = {}

local E = math.exp(1)
local CLASSICAL_RATIO = E / (E - 1)
local BISECTIONS = 60 -- enough for every digit
local LEAST_LAMBDA = 0.002 -- e^(1/λ) overflows not far below it

---Buying at t < x costs t + 1, and (t + 1) · e^t integrates to t · e^t. Not having bought by x costs x.
---@param law Law
---@param x number
---@return number # the exact expectation
function rules.cost(law, x)
  local cost = law.never * x
  for time, chance in pairs(law.atoms) do
    cost = cost + chance * (time < x and time + 1 or x)
  end
  for _, ramp in ipairs(law.ramps) do
    local split = math.max(ramp.from, math.min(x, ramp.to)) -- it buys in time only up to here
    local bought = split * math.exp(split) - ramp.from * math.exp(ramp.from)
    local rented = x * (math.exp(ramp.to) - math.exp(split))
    cost = cost + ramp.slope * (bought + rented)
  end
  return cost
end

---@type Rule
function rules.break_even()
  return { atoms = { [1] = 1 }, ramps = {}, never = 0 }
end

---@param y number
---@return Law
function rules.follow(y)
  if y >= 1 then
    return { atoms = { [0] = 1 }, ramps = {}, never = 0 }
  end
  return { atoms = {}, ramps = {}, never = 1 }
end

---Kumar, Purohit and Svitkina: P(B ≤ t) = (e^t − 1)/(e^K − 1) up to t = K. With λ = 1 it is the classical rule.
---@param lambda number
---@return Rule
function rules.randomized(lambda)
  if not (lambda >= LEAST_LAMBDA and lambda <= 1) then
    error(("lambda must be from %g to 1, got %s"):format(LEAST_LAMBDA, lambda), 2)
  end
  return function(y)
    local K = y >= 1 and lambda or 1 / lambda
    local ramp = { from = 0, to = K, slope = 1 / (math.exp(K) - 1) }
    return { atoms = {}, ramps = { ramp }, never = 0 }
  end
end

---@param rho number
---@return number # the price of each unit of error, for a rule whose ratio is ρ without error
function rules.mu(rho)
  local low, high = 0, 1 -- around the T that solves T² · e^−T = 1 − 1/ρ
  for _ = 1, BISECTIONS do
    local middle = (low + high) / 2
    if middle ^ 2 * math.exp(-middle) < 1 - 1 / rho then
      low = middle
    else
      high = middle
    end
  end
  local T = low
  return math.max((1 - rho / CLASSICAL_RATIO) / math.log(2), rho * (1 - T) * math.exp(-T))
end

---@param slope number
---@param chance number
---@return Ramp # from time 0, for as long as it takes to gather that chance
local function opening_ramp(slope, chance)
  if chance <= 0 then
    return { from = 0, to = 0, slope = 0 }
  end
  return { from = 0, to = math.log(1 + chance / slope), slope = slope }
end

---P(B ≤ t) starts at p, climbs until y at the latest, rests, and climbs again so as to reach 1 − q at time 1.
---@param rho number
---@param mu number
---@param y number # below 1
---@return Law
local function expecting_short(rho, mu, y)
  local p = y * math.min(mu, (rho - 1) / (1 - y))
  local a = math.max(0, rho - 1 - mu * (1 - y))
  local q = math.min(mu, 1 - p)
  local rest = math.min(1 - q, p + a * (math.exp(y) - 1))
  local closing_ramp = { from = 1 + math.log(1 - (1 - q - rest) / rho), to = 1, slope = rho / E }
  return { atoms = { [0] = p }, ramps = { opening_ramp(a, rest - p), closing_ramp }, never = q }
end

---P(B ≤ t) follows G until it reaches its ceiling, by time 1 at the latest.
---@param rho number
---@param mu number
---@param y number # at least 1
---@return Law
local function expecting_long(rho, mu, y)
  local slope = rho - 1 + mu * (y - 1)
  local G = function(t) return mu * y + slope * (math.exp(t) - 1) end
  local ceiling = math.min(1, G(1), math.max(1 - mu, G(y - 1)))
  local at_once = math.min(G(0), ceiling)
  return { atoms = { [0] = at_once }, ramps = { opening_ramp(slope, ceiling - at_once) }, never = 1 - ceiling }
end

---Antoniadis, Coester, Eliáš, Polak and Simon's (ρ, μ) rule.
---@param rho number
---@return Rule
function rules.rho_mu(rho)
  if not (rho >= 1 and rho <= CLASSICAL_RATIO) then
    error(("rho must be from 1 to e/(e − 1), which is about 1.58, got %s"):format(rho), 2)
  end
  local mu = rules.mu(rho)
  return function(y)
    if y < 1 then
      return expecting_short(rho, mu, math.max(0, y))
    end
    return expecting_long(rho, mu, y)
  end
end

return rules
