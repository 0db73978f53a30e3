-- Audits of gains, and of instances that are more than numbers.
local audit = require "support.audits"
local hunch = require "hunch"
local t = require "support.helpers"

-- The ratio is the instance's `size`. Its prediction is right if it equals `truth`.
local function sizes(parts)
  return ([[
    local toy = hunch.problem { name = "toy", domain = "any", opt = function() return 1 end, %s }
    local own = toy.algorithm { name = "own", cost = function(case) return case.size end, %s }
    return hunch.experiment { scenario = function() return toy.scenario { %s, algorithms = { own } } end }
  ]]):format(parts.problem or "", parts.claims or "", parts.scenario)
end

local GROW = "mutate = function(case) case.size = math.min(case.size + 1, 9); return case end,"
local WRONG = "instance = { { size = 2, truth = 'a', predicted = 'b' }, { size = 3, truth = 'a', predicted = 'b' } }"
local ERROR = "error = function(case) return case.truth == case.predicted and 0 or 1 end,"

describe("a skipped case", function()
  local RIGHT = "instance = { { size = 2, truth = 'a', predicted = 'a' }, { size = 3, truth = 'a', predicted = 'b' } }"

  it("counts once, though it is a trial and a start of each climb", function()
    local problem = ERROR .. "opt_is_bound = true,"
    t.contains(audit(sizes { problem = problem, claims = "bound = 1.5", scenario = RIGHT }).err, "skipped 2 cases")
    t.contains(audit(sizes { problem = problem, claims = "bound = 2.5", scenario = RIGHT }).err, "skipped 1 case:")
  end)

  it("counts once, however often a search comes back to it", function()
    local met = {}
    local toy = hunch.problem {
      name = "toy",
      domain = "any",
      opt = function() return 1 end,
      opt_is_bound = true,
      mutate = function(_, rng) return { size = rng:integer(2, 9) } end,
    }
    local function cost(case)
      table.insert(met, case.size)
      return case.size
    end
    local found = toy.algorithm({ name = "own", bound = 1.5, cost = cost }):audit { instance = { { size = 2 } } }
    assert.is_true(#met > 100)
    assert.same({ 8, 8 }, { #hunch.vec(met):unique(), found.skipped.count })
  end)

  it("counts once, though the algorithm fails on it in each climb", function()
    local toy = hunch.problem {
      name = "toy",
      domain = "any",
      opt = function() return 1 end,
      error = function() return 0 end,
    }
    local own = toy.algorithm { name = "own", bound = 2, cost = function(case) return assert(case.size) end }
    assert.equal(2, own:audit({ instance = { { size = 1 }, { a = 1 }, { a = 2 } } }).skipped.count)
  end)
end)

describe("an audit without mutate", function()
  it("checks the sampled trials, and says that this is all", function()
    local result = audit(sizes { claims = "bound = 3", scenario = WRONG })
    assert.same({ { name = "own", robustness = 3, method = "sampled", verdict = "not refuted" } }, result.rows)
    t.contains(result.out, "only the sampled trials were checked")
    result = audit(sizes { claims = "bound = 2.5", scenario = WRONG })
    assert.same({ 1, { size = 3, truth = "a", predicted = "b" } }, { result.status, result.instances[1] })
  end)

  it("is incomplete if a consistency is claimed and no prediction is right", function()
    local result = audit(sizes { problem = ERROR, claims = "guarantees = { consistency = 1 }", scenario = WRONG })
    assert.same({ 0, "incomplete" }, { result.status, result.rows[1].verdict })
    t.contains(result.err, "consistency is not checked")
  end)

  it("takes structured predictions, which the scenario's error tells to be right", function()
    local result = audit [[
      local own = ski.algorithm { name = "own", guarantees = { consistency = 1.5 },
        buy_day = function(b, y) return y.low >= b and 1 or b end }
      return hunch.experiment { trials = 100, scenario = function() return ski.scenario {
        buy_cost = 10, actual = dist.integer(1, 40), algorithms = { own },
        predicted = hunch.structured(function(actual) return { low = actual - 5, high = actual + 5 } end),
        error = function(trip) return math.max(0, trip.predicted.low - trip.actual) end,
      } end }]]
    assert.same({ 1, 1.9, "sampled" }, { result.status, result.rows[1].consistency, result.rows[1].method })
    assert.equal(result.instances[1].actual - 5, result.instances[1].predicted.low)
  end)

  it("holds an instance with settings of its own to the claim for those", function()
    local result = audit(sizes {
      problem = 'keys = { "size" }',
      claims = "guarantees = function(at) return { robustness = at.size } end",
      scenario = "size = 2, instance = { {}, { size = 5 } }",
    })
    assert.same({ 0, 5 }, { result.status, result.rows[1].robustness })
  end)
end)

describe("an audit through mutate", function()
  it("goes beyond the trials, for consistency through perfect", function()
    local result = audit(sizes {
      problem = GROW .. "perfect = function(case) return case.truth end",
      claims = "guarantees = { consistency = 8, robustness = 9 }",
      scenario = WRONG,
    })
    assert.same({ 1, { { size = 9, truth = "a", predicted = "a" } } }, { result.status, result.instances })
  end)

  it("starts from the worst trials", function()
    local result = audit("local all = {}; for i = 1, 500 do all[i] = { size = i * 7 % 500 + 1 } end" .. sizes {
      problem = "mutate = function(case) case.size = case.size == 497 and 501 or 1; return case end",
      scenario = "instance = all",
    })
    assert.equal(501, result.rows[1].robustness)
  end)

  it("stops before an unbounded ratio overflows", function()
    local tenfold = "mutate = function(case) return { size = case.size * 10.0 } end"
    local result = audit(sizes { problem = tenfold, scenario = WRONG })
    assert.same({ "no claim", "" }, { result.rows[1].verdict, result.err:match "skipped" or "" })
    assert.is_true(result.rows[1].robustness >= 1e12)
  end)

  it("reports a mutate that fails, or that changes a setting", function()
    local result = audit(sizes { problem = "mutate = function() end", scenario = WRONG })
    assert.equal(1, result.status)
    t.contains(result.err, "mutate must return an instance")
    result = audit(sizes { problem = GROW .. 'keys = { "size" }', scenario = "size = 1, instance = { {} }" })
    t.contains(result.err, "mutate changed size")
  end)
end)

describe("algorithm:audit", function()
  local function sized(domain, mutate)
    local toy = hunch.problem { name = "toy", domain = domain, opt = function() return 1 end, mutate = mutate }
    return toy.algorithm { name = "own", cost = function(case) return case.actual == 1001 and 7 or 1 end }
  end
  local function next_one(case)
    case.actual = case.actual + 1
    return case
  end

  it("starts from the instances that it is given, and asks for some if it has none", function()
    t.raises(function() sized("any"):audit {} end, "cannot make up instances", "instance = ")
    t.raises(function() sized("any"):audit { instance = { actual = 1 } } end, "a list of instances in braces")
    assert.equal(7, sized("any", next_one):audit({ instance = { { actual = 990 } }, steps = 100 }).robustness)
    assert.equal(1, sized("any", next_one):audit({ instance = { { actual = 990 } }, steps = 0 }).robustness)
    local found = sized("any"):audit { instance = function(rng) return { actual = rng:integer(1000, 1005) } end }
    assert.same({ 7, "sampled", { actual = 1001 } }, { found.robustness, found.method, found.robustness_instance })
  end)

  it("uses the mutate of a problem of numbers", function()
    local function jump(case)
      case.actual = 1001
      return case
    end
    assert.equal(7, sized("whole", jump):audit({ steps = 50 }).robustness)
  end)

  it("says how to audit a rule for structured predictions", function()
    local rule = hunch.ski.algorithm { name = "own", buy_day = function(_, y) return y.day end }
    t.raises(function() rule:audit { buy_cost = 5 } end, "For another shape, give it `instance = { ... }`")
    assert.equal(5, rule:audit({ buy_cost = 5, instance = { { actual = 1, predicted = { day = 1 } } } }).robustness)
  end)
end)

describe("an audit of a gain", function()
  local HALVES = "instance = { { size = 0.5 }, { size = 0.75 } }"

  it("takes the least ratio for the worst, and a claim for a lower limit", function()
    local result = audit(sizes { problem = 'goal = "max"', claims = "bound = 0.5", scenario = HALVES })
    assert.same({ 0, 0.5 }, { result.status, result.rows[1].robustness })
    assert.truthy(result.out:find "none +0.5")
    result = audit(sizes { problem = 'goal = "max"', claims = "bound = 0.6", scenario = HALVES })
    t.contains(result.out, "own violates its bound of 0.6: its ratio is 0.5")
  end)

  it("finds fault with a gain above OPT", function()
    local result = audit(sizes { problem = 'goal = "max"', scenario = WRONG })
    assert.same({ 1, "ABOVE OPT" }, { result.status, result.rows[1].verdict })
  end)

  it("searches lists for the least ratio, down to 0", function()
    local pick = hunch.problem {
      name = "pick",
      goal = "max",
      length = "n",
      domain = "whole",
      opt = function(case) return case.actual:sum() end,
    }
    local function audit_of(cost)
      return pick.algorithm({ name = "own", cost = cost, bound = 0.3 }):audit { n = 4, steps = 100 }
    end
    local largest = audit_of(function(case) return case.actual:max() end)
    assert.same({ 0.25, 0.25 }, { largest.robustness, largest.violation.ratio })
    assert.equal(0, audit_of(function(case) return case.actual[1] end).robustness)
  end)

  it("gives a randomized algorithm the benefit of the doubt", function()
    local toy = hunch.problem { name = "toy", goal = "max", domain = "any", opt = function() return 1 end }
    local function violation(bound)
      local coin = toy.algorithm { name = "coin", bound = bound, cost = function(_, rng) return rng:uniform(0, 1) end }
      return coin:audit({ instance = function(rng) return { rng:integer(1, 40) } end }).violation
    end
    assert.is_nil(violation(0.505))
    assert.near(0.5, violation(0.6).ratio, 0.02)
  end)
end)
