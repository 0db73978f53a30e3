local hunch = require "hunch"
local t = require "support.helpers"
local demand, ski = hunch.demand, hunch.ski

local function random_series(rng)
  local days = rng:integer(1, 25)
  local actual = rng:integer(0, 9, days)
  return { buy_cost = rng:integer(5, 20) / 2, actual = actual, predicted = actual + rng:integer(-12, 12, days) / 4 }
end

describe("demand", function()
  it("gives the reference costs", function()
    for _, row in ipairs(t.fixture "reference/demand.tsv") do
      local series = { buy_cost = row.buy_cost, actual = t.list(row.actual), predicted = t.list(row.predicted) }
      t.close(row.cost, demand[row.algorithm](tonumber(row.lambda)):cost(series))
      t.close(row.cost, demand.by_level(ski[row.algorithm](tonumber(row.lambda))):cost(series))
      t.close(row.opt, demand.opt(series))
    end
  end)

  it("is ski rental when the demand is all ones", function()
    for days = 0, 25 do
      for _, kind in ipairs { "naive", "deterministic", "randomized" } do
        t.close(
          ski[kind](0.5):cost { buy_cost = 10, actual = days, predicted = days },
          demand[kind](0.5):cost { buy_cost = 10, actual = hunch.vec(days, 1), predicted = hunch.vec(days, 1) }
        )
      end
    end
  end)

  it(
    "handles a peak of 10^15 in one band",
    function()
      assert.equal(
        4e15,
        demand.deterministic(0.5):cost { buy_cost = 3, actual = { 1e15, 1e15 }, predicted = { 1e15, 1e15 } } * 2
      )
    end
  )

  it("counts ten forecasts of 2.3 as three days", function()
    local series = { buy_cost = 3, actual = hunch.vec(10, 3), predicted = hunch.vec(10, 2.3) }
    assert.equal(9, demand.naive():cost(series))
  end)

  it("keeps its bounds", function()
    local rng = hunch.rng(1)
    for _ = 1, 500 do
      local series, l = random_series(rng), rng:uniform(0.41, 1)
      for _, algorithm in ipairs {
        demand.naive(),
        demand.deterministic(l),
        demand.randomized(l),
        demand.by_level(ski.naive()),
      } do
        local opt = demand.opt(series)
        assert(algorithm:cost(series) <= (opt > 0 and algorithm:bound(series) * opt * (1 + 1e-12) or 0))
      end
    end
  end)

  it("has the theorems' bounds, and no looser ones", function()
    local series = { buy_cost = 10, actual = { 2, 1, 1 }, predicted = { 2, 1, 2 } } -- OPT is 4, the error 1
    t.close(1 + 1 / 4, demand.naive():bound(series))
    t.close(1.5 + 1 / (0.5 * 4), demand.deterministic(0.5):bound(series))
    t.close(0.5 / (1 - math.exp(-0.5)) * (1 + 1 / 4), demand.randomized(0.5):bound(series))
    t.close((3 * 1.5 + 1 * 3) / 4, demand.by_level(ski.deterministic(0.5)):bound(series))
  end)

  it("plans each day as a level-by-level simulation does", function()
    local rng = hunch.rng(2)
    local rule = ski.algorithm { name = "odd", buy_day = function(_, predicted) return predicted * 4 % 5 + 1 end }
    for _ = 1, 200 do
      local series = random_series(rng)
      local owned, rented = hunch.vec(#series.actual), hunch.vec(#series.actual)
      for level = 1, series.actual:max() do
        local predicted = (series.predicted - (level - 1)):clamp(0, 1):sum()
        local busy = series.actual:ge(level)
        local has = busy:cumsum():ge(rule:buy_day { buy_cost = series.buy_cost, predicted = predicted })
        owned, rented = owned + has, rented + busy * (1 - has)
      end
      local plan = demand.by_level(rule):plan(series)
      assert.same({ owned:totable(), rented:totable() }, { plan.owned:totable(), plan.rented:totable() })
      t.close(demand.by_level(rule):cost(series), plan.cost)
    end
  end)

  it("takes a structured prediction only in an algorithm of the user's own", function()
    local series = { buy_cost = 2, actual = { 1, 3, 1 }, predicted = { peak = 3 } }
    local own = demand.algorithm { name = "own", cost = function(case) return case.buy_cost * case.predicted.peak end }
    assert.same({ 6, 4 }, { own:cost(series), demand.opt(series) })
    local rule = ski.algorithm { name = "rule", buy_day = function() return 1 end }
    for _, refusing in ipairs { demand.naive(), demand.by_level(rule) } do
      t.raises(function() refusing:cost(series) end, refusing.name .. " takes only numbers")
    end
  end)

  it("speaks of demand in its errors", function()
    local series = { buy_cost = 2, actual = { 1 }, predicted = { 1 } }
    t.raises(function() return demand.deterministic(2) end, "demand_spec.lua:", "demand.deterministic: lambda")
    t.raises(
      function() demand.randomized(0.5):cost(series) end,
      "demand_spec.lua:",
      "demand.randomized: lambda must be above"
    )
    t.raises(function() return demand.by_level(hunch.sched.spjf()) end, "demand_spec.lua:", "ski algorithm")
    t.raises(function() demand.opt { buy_cost = 0, actual = { 1 } } end, "demand.opt: buy_cost must be")
    t.raises(function() demand.opt { buy_cost = 2, actual = { -1 } } end, "actual[1] must be a whole number")
  end)
end)
