-- An audit reaches beyond the usual values and lengths, and says when a violation lies only out there.
local audit = require "support.audits"
local hunch = require "hunch"
local t = require "support.helpers"
local ski = hunch.ski

describe("the audit of a ski rule in Lua", function()
  local function buying_at_once_if(holds)
    local function buy_day(b, y) return holds(y) and 1 or b end
    return ski.algorithm { name = "mine", buy_day = buy_day, guarantees = { robustness = 2 } }
  end

  for name, holds in pairs {
    negative = function(y) return y < 0 end,
    ["very negative"] = function(y) return y < -1e9 end,
    tiny = function(y) return y > 0 and y < 1e-3 end,
    fractional = function(y) return y > 99 and y < 100 end,
    large = function(y) return y > 1000 and y < 2000 end,
    huge = function(y) return y > 1e13 end,
  } do
    it(("tries %s predictions"):format(name), function()
      local found = buying_at_once_if(holds):audit { buy_cost = 100 }
      assert.same({ 100, 100 }, { found.robustness, found.violation.ratio })
      assert.is_true(holds(found.violation.instance.predicted))
    end)
  end

  it("keeps a true claim, and tries only the predictions that it is given", function()
    local found = buying_at_once_if(function() return false end):audit { buy_cost = 100 }
    assert.same({ 1.99 }, { found.robustness, found.violation, found.skipped })
    local given = { buy_cost = 100, predictions = { 5 } }
    assert.is_nil(buying_at_once_if(function(y) return y < 0 end):audit(given).violation)
  end)

  it("stops where a rule that counts up to its prediction gets slow, and says so", function()
    local function buy_day(b, y)
      for _ = 1, y do
        b = b + 0
      end
      return b
    end
    local found = ski.algorithm({ name = "slow", buy_day = buy_day }):audit { buy_cost = 100 }
    t.contains(found.skipped.first, "it takes too long on predictions from")
    assert.matches("from %-1e%+14 to [%d.]+e%+06", found.note)
  end)

  it("has no consistency if no prediction can be right", function()
    local found = ski.deterministic(0.5):audit { buy_cost = 100, predictions = { -1, 2.5 } }
    assert.same({}, { found.consistency, found.consistency_margin, found.consistency_instance })
  end)
end)

describe("a search that is cut short", function()
  local function demand(days, claims)
    return audit(([[local demand = hunch.demand
      local function cost(series) return demand.deterministic(0.5):cost(series) end
      local own = demand.algorithm { name = "own", cost = cost, guarantees = { %s } }
      return hunch.experiment { trials = 2, scenario = function() return demand.scenario { buy_cost = 500, days = %d,
        actual = dist.bernoulli(0.001), predicted = hunch.noise.perfect(), algorithms = { own } } end }
    ]]):format(claims, days))
  end

  it("tries instances of the full length", function()
    local result = demand(1000, "consistency = 1.1, robustness = 1.5")
    assert.same({ name = "own", consistency = 1.498, robustness = 2.998, method = "search", verdict = "VIOLATED" },
      result.rows[1])
    t.contains(result.out, "with days = 200, and a few instances with days = 1000")
    assert.equal(1000, #result.instances[1].actual)
    local row = demand(1000, "consistency = 1.5, robustness = 3").rows[1]
    assert.same({ 1.498, 2.998, "not refuted" }, { row.consistency, row.robustness, row.verdict })
  end)

  it("is incomplete if that is too long", function()
    local result = demand(100001, "robustness = 3")
    assert.equal("incomplete", result.rows[1].verdict)
    t.contains(result.err, "no instance with days = 100001")
  end)
end)

describe("a violation on values of a kind that no trial had", function()
  local function toy(domain, actual, is_bad)
    return audit(([[
      local toy = hunch.problem { name = "toy", domain = %q, opt = function() return 1 end }
      local function cost(case) local x = case.actual; return (%s) and 3 or 1 end
      local own = toy.algorithm { name = "own", cost = cost, guarantees = { robustness = 2 } }
      return hunch.experiment { trials = 50, scenario = function()
        return toy.scenario { actual = %s, predicted = hunch.noise.perfect(), algorithms = { own } }
      end }]]):format(domain, is_bad, actual))
  end

  for domain, case in pairs {
    nonnegative = { "dist.uniform(1, 9)", "x < 0" },
    positive = { "dist.uniform(1, 9)", "x == 0", from = "nonnegative" },
    whole = { "dist.integer(0, 9)", "x > 0 and x % 1 > 0" },
  } do
    it(("points to the domain %s, in which there is none"):format(domain), function()
      local result = toy(case.from or "real", case[1], case[2])
      assert.equal(1, result.status)
      t.contains(result.out, ('give hunch.problem domain = "%s"'):format(domain))
      assert.equal("not refuted", toy(domain, case[1], case[2]).rows[1].verdict)
    end)
  end

  it("gives way to one on the trials' kind of values", function()
    local result = toy("real", "dist.integer(0, 9)", "x == 0.5 or x == 1000")
    assert.same({ 1000 }, { result.instances[1].actual, (result.out:find "domain") })
  end)

  it("is not that if a trial had one", function()
    local result = toy("real", "dist.uniform(1, 9)", "x == 0.5")
    assert.same({ "VIOLATED" }, { result.rows[1].verdict, (result.out:find "domain") })
  end)

  it("is refused by the domain nonnegative", function()
    local problem = hunch.problem { name = "toy", domain = "nonnegative", opt = function() return 1 end }
    assert.equal(1, problem.opt { actual = 0 })
    t.raises(function() problem.opt { actual = -0.5 } end, "a finite number of at least 0")
  end)
end)
