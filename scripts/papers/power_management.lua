-- When to put an idle device to sleep: the (ρ, μ) rule of Antoniadis, Coester, Eliáš, Polak and Simon.
local hunch = require "hunch"
local rules = require "power.rules"
local states = require "power.states"

local DEVICES = {
  on_off = { power = { 1, 0 }, wake = { 0, 1 } }, -- this is ski rental in continuous time
  four_states = { power = { 1, 0.47, 0.105, 0 }, wake = { 0, 0.12, 0.33, 1 } },
}

local power = hunch.problem {
  name = "power",
  keys = { "power", "wake" },
  domain = "positive",
  check = states.check,
  opt = states.opt,
}

---@param name string
---@param rule Rule
---@param guarantees hunch.Guarantees
---@param bound? fun(idle: Idle): number
---@return hunch.Algorithm
local function algorithm(name, rule, guarantees, bound)
  return power.algorithm {
    name = name,
    cost = function(idle) return states.cost(rule, idle) end,
    guarantees = guarantees,
    bound = bound,
  }
end

local break_even = algorithm("break-even", rules.break_even, { robustness = 2 })
local follow = algorithm("follow", rules.follow, { consistency = 1 })

---@param lambda number
---@return hunch.Algorithm
local function randomized(lambda)
  local robustness = 1 / (1 - math.exp(-lambda))
  local guarantees = { consistency = lambda * robustness, robustness = robustness }
  return algorithm(("randomized(%g)"):format(lambda), rules.randomized(lambda), guarantees)
end

---Each step costs at most ρ times its own OPT, plus μ times the rent for the error. No ratio holds for all errors.
---@param rho number
---@return hunch.Algorithm
local function rho_mu(rho)
  local mu = rules.mu(rho)
  local bound = function(idle)
    local all_rents = idle.power[1] - idle.power[#idle.power]
    return rho + mu * all_rents * power.error(idle) / states.opt(idle)
  end
  return algorithm(("rho_mu(%g)"):format(rho), rules.rho_mu(rho), { consistency = rho }, bound)
end

return hunch.experiment {
  params = { shortest = 0.25, longest = 8, rho = 1.16, lambda = 0.3 }, -- this ρ and λ are about equally consistent
  sweep = { device = { "on_off", "four_states" }, sigma = hunch.range(0, 8, 1) },
  trials = 3000,
  report = { "total_ratio" },
  scenario = function(p)
    local device = DEVICES[p.device] or error("device must be on_off or four_states; add others to DEVICES")
    return power.scenario {
      power = device.power,
      wake = device.wake,
      actual = hunch.dist.uniform(p.shortest, p.longest),
      predicted = hunch.noise.additive(hunch.dist.normal(0, p.sigma)),
      algorithms = { break_even, follow, randomized(1):named "classical", randomized(p.lambda), rho_mu(p.rho) },
    }
  end,
  plot = { x = "sigma", y = "total_ratio", xlabel = "Prediction error σ", ylabel = "Energy ÷ least possible" },
}
