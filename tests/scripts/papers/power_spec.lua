local t = require "support.helpers"

package.path = t.root .. "/scripts/papers/?.lua;" .. package.path
local rules = require "power.rules"
local states = require "power.states"

local E = math.exp(1)
local RHOS = { 1, 1.01, 1.05, 1.1596, 1.3, 1.5, 1.57, E / (E - 1) }
local TIMES = { 0, 0.05, 0.3, 0.6, 0.9, 0.99, 1, 1.01, 1.3, 1.7, 2, 2.5, 6, 40 }

local function parameter(row, name)
  return row.parameters:match(name .. "=([^,]*)")
end

local function rule_of(row)
  if row.rule == "rho_mu" then
    return rules.rho_mu(tonumber(parameter(row, "rho")))
  elseif row.rule == "kps_randomized" then
    return rules.randomized(tonumber(parameter(row, "lambda")))
  elseif row.rule == "classical_randomized" then
    return rules.randomized(1)
  end
  return rules[row.rule]
end

-- P(B <= time) for the (ρ, μ) rule as one formula, where the script has atoms and ramps.
local function literal_cdf(rho, mu, y, time)
  time = math.min(time, 1)
  if y < 1 then
    local p = y * math.min(mu, (rho - 1) / (1 - y))
    local a = math.max(0, rho - 1 - mu * (1 - y))
    local q = math.min(mu, 1 - p)
    local early = p + a * (math.exp(math.min(time, y)) - 1)
    local late = 1 - q - rho * (1 - math.exp(time - 1))
    return math.min(1 - q, math.max(early, late))
  end
  local function G(at)
    return mu * y + (rho - 1 + mu * (y - 1)) * (math.exp(at) - 1)
  end
  return math.min(G(time), 1, math.max(1 - mu, G(y - 1)))
end

local function integrated_cost(rho, mu, y, x)
  local steps = 300
  local width = math.min(x, 1) / steps
  local rent = math.max(0, x - 1) * (1 - literal_cdf(rho, mu, y, 1))
  for step = 1, steps do
    rent = rent + width * (1 - literal_cdf(rho, mu, y, (step - 0.5) * width))
  end
  return rent + literal_cdf(rho, mu, y, x)
end

local function for_each_case(check)
  for _, rho in ipairs(RHOS) do
    local rule = rules.rho_mu(rho)
    local mu = rules.mu(rho)
    for _, y in ipairs(TIMES) do
      for index = 2, #TIMES do
        check(rules.cost(rule(y), TIMES[index]), rho, mu, y, TIMES[index])
      end
    end
  end
end

describe("ski rental in continuous time", function()
  it("has the authors' costs", function()
    for _, row in ipairs(t.fixture "reference/continuous_ski.tsv") do
      local law = rule_of(row)(tonumber(row.predicted) or 0)
      assert.near(row.cost, rules.cost(law, row.actual), row.tolerance)
      if row.rule == "rho_mu" then
        assert.near(tonumber(parameter(row, "mu")), rules.mu(tonumber(parameter(row, "rho"))), 1e-9)
      end
    end
  end)

  it("has the cost that the (ρ, μ) rule's formula integrates to", function()
    for_each_case(function(cost, rho, mu, y, x) t.close(integrated_cost(rho, mu, y, x), cost, 1e-5) end)
  end)

  it("costs at most ρ · OPT + μ · error", function()
    for_each_case(function(cost, rho, mu, y, x)
      assert(cost <= rho * math.min(x, 1) + mu * math.abs(x - y) + 1e-9, ("ρ %g, y %g, x %g"):format(rho, y, x))
    end)
  end)

  it("takes a negative prediction as 0, and a huge one as certain", function()
    local rule = rules.rho_mu(1.3)
    assert.same(rule(0), rule(-3))
    assert.equal(1, rules.cost(rule(1e300), 5))
  end)

  it("loses no digits on a very long period", function()
    t.close(E / (E - 1), rules.cost(rules.randomized(1)(1e12), 1e12), 1e-14)
  end)

  it("refuses a parameter outside its range", function()
    t.raises(function() rules.rho_mu(1.6) end, "rho must be from 1 to", "got 1.6")
    t.raises(function() rules.rho_mu(0.9) end, "rho must be from 1 to")
    t.raises(function() rules.randomized(0) end, "lambda must be from")
    t.raises(function() rules.randomized(1.1) end, "lambda must be from")
  end)
end)

describe("power states", function()
  it("have the authors' costs and OPT", function()
    for _, row in ipairs(t.fixture "reference/power_states.tsv") do
      local idle = {
        power = t.list(parameter(row, "power"):gsub("/", " ")),
        wake = t.list(parameter(row, "wake"):gsub("/", " ")),
        actual = row.actual,
        predicted = row.predicted,
      }
      assert.is_nil(states.check(idle))
      assert.near(row.cost, states.cost(rule_of(row), idle), row.tolerance)
      assert.near(row.opt, states.opt(idle), 1e-9)
    end
  end)

  it("pay for the power of the deepest state", function()
    local idle = { power = { 3, 1 }, wake = { 0, 4 }, actual = 10, predicted = 10 }
    assert.equal(1 * 10 + 4, states.cost(rules.follow, idle))
    assert.equal(3 * 2 + 4 + 1 * 8, states.cost(rules.break_even, idle))
  end)

  it("must each be the best for some period", function()
    t.contains(states.check { power = { 1, 0 }, wake = { 0 } }, "a number for each state")
    t.contains(states.check { power = { 1, 0 }, wake = { 1, 2 } }, "start at 0")
    t.contains(states.check { power = { 1, 1 }, wake = { 0, 1 } }, "state 2 must have less power")
    t.contains(states.check { power = { 1, 0 }, wake = { 0, 0 } }, "a higher wake-up cost")
    t.contains(states.check { power = { 1, 0.9, 0 }, wake = { 0, 0.9, 1 } }, "state 2 is never the best")
  end)
end)

describe("the example power_management", function()
  it("draws a figure, and keeps to each rule's consistency", function()
    local rows = t.run_example("power_management", "--set sigma=0,4 --trials 300")
    for _, device in ipairs { "on_off", "four_states" } do
      local function exact(algorithm)
        return t.find(rows, { device = device, sigma = 0, algorithm = algorithm })
      end
      t.close(1, exact("follow").total_ratio)
      t.close(E / (E - 1), exact("classical").total_ratio)
      assert.is_true(exact("rho_mu(1.16)").max_ratio <= 1.16 + 1e-9)
      t.close(1.157489, exact("randomized(0.3)").max_ratio, 1e-6)
    end
    t.close(1.16, t.find(rows, { device = "on_off", sigma = 0, algorithm = "rho_mu(1.16)" }).max_ratio)
  end)

  it("has claims that the audit does not refute", function()
    local audit = "hunch audit %s --set device=four_states --set sigma=2 --trials 200"
    local out = t.folder().ok(audit:format(t.example "papers/power_management")).out
    assert.equal(5, select(2, out:gsub("not refuted", "")))
  end)
end)
