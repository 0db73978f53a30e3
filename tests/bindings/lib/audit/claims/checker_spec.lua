-- False claims that an audit must not pass.
local audit = require "support.audits"
local hunch = require "hunch"
local t = require "support.helpers"

-- A problem whose OPT is 1, so a cost is a ratio. The search never reaches an actual value of 777.
local function toy(parts)
  return ([[
    local toy = hunch.problem { name = "toy", domain = "whole", opt = function() return 1 end, %s }
    local own = toy.algorithm { name = "own", %s }
    return hunch.experiment { %s scenario = function(p) return toy.scenario { %s, algorithms = { own } } end }
  ]]):format(parts.problem or "", parts.algorithm, parts.keys or "trials = 20,", parts.scenario)
end

local function ski_rule(algorithm, scenario)
  return ([[return hunch.experiment { trials = 50, scenario = function()
    return ski.scenario { buy_cost = 100, %s, algorithms = { ski.algorithm { name = "own", %s } } }
  end }]]):format(scenario, algorithm)
end

describe("an audit of a sweep", function()
  it("tells apart rules that agree on every sampled trial", function()
    local result = audit [[return hunch.experiment {
      sweep = { late = { 150, 900 }, sigma = { 10, 30 } }, trials = 50,
      scenario = function(p)
        local own = ski.algorithm { name = "own", guarantees = { robustness = 3 },
          buy_day = function(b, y) return y >= b and 100 or p.late end }
        return ski.scenario { buy_cost = 100, actual = dist.integer(1, 140),
          predicted = hunch.noise.additive(dist.normal(0, p.sigma)), algorithms = { own, ski.deterministic(0.5) } }
      end }]]
    assert.same({ 1, 3 }, { result.status, #result.rows })
    local early = t.find(result.rows, { name = "own (cell late=150, sigma=10)" })
    local late = t.find(result.rows, { name = "own (cell late=900, sigma=10)" })
    assert.same({ 2.49, "not refuted" }, { early.robustness, early.verdict })
    assert.same({ 9.99, "VIOLATED" }, { late.robustness, late.verdict })
    t.contains(result.out, "A row stands for all cells")
  end)

  it("searches an algorithm on lists again in each cell", function()
    local result = audit [[
      local toy = hunch.problem { name = "toy", length = "n", domain = "whole", opt = function() return 1 end }
      return hunch.experiment { sweep = { worst = { 2, 5 } }, trials = 5, scenario = function(p)
        local own = toy.algorithm { name = "own", bound = 3,
          cost = function(case) return case.actual[1] == 0 and p.worst or 1 end }
        return toy.scenario { actual = { 7, 7 }, predicted = { 7, 7 }, algorithms = { own } }
      end }]]
    assert.same({ "not refuted", "VIOLATED" }, { result.rows[1].verdict, result.rows[2].verdict })
  end)

  it("tells apart built-in algorithms of one name", function()
    local result = audit [[return hunch.experiment { sweep = { lambda = { 0.25, 0.75 } }, trials = 5,
      scenario = function(p)
        local own = sched.prr(p.lambda):named "own"
        return sched.scenario { actual = { 1, 2 }, predicted = { 1, 2 }, algorithms = { own } }
      end }]]
    assert.is_true(result.rows[1].robustness < result.rows[2].robustness)
  end)

  it("shows the worst trial of any cell that a row stands for", function()
    local result = audit(toy {
      algorithm = "cost = function(case) return case.actual == 777 and 9 or 1 end",
      keys = "sweep = { x = { 5, 777 } }, trials = 2,",
      scenario = "actual = p.x, predicted = 0",
    })
    assert.same({ 1, 1, 9 }, { #result.rows, result.rows[1].consistency, result.rows[1].robustness })
  end)

  it("counts once what a search that serves several cells skips", function()
    local script = [[
      local toy = hunch.problem { name = "toy", length = "n", opt = function() return 1 end }
      local own = toy.algorithm { name = "own", cost = function(case) return assert(case.actual[1] ~= 0) and 1 end }
      return hunch.experiment { sweep = { k = { 1, 2, 3 } }, scenario = function()
        return toy.scenario { actual = { 7, 7 }, predicted = { 7, 7 }, algorithms = { own } }
      end }]]
    local count = audit(script, "--set k=1").err:match "skipped %d+ cases"
    t.contains(audit(script).err, count)
  end)
end)

describe("an audit of a randomized algorithm", function()
  local COIN = "bound = 2.1, cost = function(case, rng) return (%s and 50 or 1) + 2 * rng:bernoulli(0.5) end"

  it("is not blinded by an honest cell of many trials", function()
    local result = audit(toy {
      algorithm = COIN:format "case.actual == 777",
      keys = "sweep = { x = { 5, 777 } }, trials = 10000,",
      scenario = "actual = p.x, predicted = 0",
    })
    assert.same({ 1, "not refuted", "VIOLATED" }, { result.status, result.rows[1].verdict, result.rows[2].verdict })
    assert.near(51, result.rows[2].robustness, 0.1)
    assert.matches(" 5%d%.%d%d  search +VIOLATED", result.out)
  end)

  it("settles the worst of many doubtful trials first, and says when some are left", function()
    local function first_trials(count)
      return audit(toy {
        algorithm = COIN:format "case.actual == 36000",
        keys = ("trials = %d,"):format(count),
        scenario = "actual = hunch.range(20001, 36000), predicted = 0",
      })
    end
    local refuted = first_trials(16000)
    assert.same({ 1, 36000 }, { refuted.status, refuted.instances[1].actual })
    local honest = first_trials(6000)
    assert.same({ 0, "incomplete" }, { honest.status, honest.rows[1].verdict })
    t.contains(honest.err, "budget of 400000 runs")
  end)

  it("runs an instance more often if it is doubtful often", function()
    local result = audit(toy {
      algorithm = [[bound = 3, cost = function(case, rng)
        return case.actual == 777 and 1 + 3000 * rng:bernoulli(0.005) or 1
      end]],
      keys = "trials = 10000,",
      scenario = "actual = 777, predicted = 0",
    })
    assert.equal("VIOLATED", result.rows[1].verdict)
  end)

  it("does not refute a true claim that rests on a rare outcome", function()
    local function status(problem, claim, cost)
      local algorithm = ("bound = %s, cost = function(_, rng) return %s end"):format(claim, cost)
      local script = toy { problem = problem, algorithm = algorithm, scenario = "actual = 5, predicted = 5" }
      return audit(script).status
    end
    assert.equal(0, status("", 3 - 2e-5, "3 - 2 * rng:bernoulli(1e-5)"))
    assert.equal(1, status("", 2.99, "3 - 2 * rng:bernoulli(1e-5)"))
    assert.equal(0, status('goal = "max"', 1e-5, "rng:bernoulli(1e-5)"))
    assert.equal(1, status('goal = "max"', 0.01, "rng:bernoulli(1e-5)"))
  end)

  it("prints an estimate with its margin, and with no more digits", function()
    local algorithm = "guarantees = { robustness = 1.5 }, cost = function(_, rng) return rng:uniform(1, 3) end"
    local out = audit(toy { algorithm = algorithm, scenario = "actual = 5, predicted = 5" }).out
    assert.matches("1%.5 +%d%.%d%d%d  search", out)
    local ratio, margin = out:match "its ratio is (%d%.%d%d%d) ± (0%.0%d%d) on"
    assert.near(5 / math.sqrt(3 * 2000) + 15 / 2000, tonumber(margin), 0.003)
    assert.near(2, tonumber(ratio), tonumber(margin))
  end)

  it("allows for a ski rule's rare days", function()
    local rule = hunch.ski.algorithm {
      name = "own",
      buy_day = function(_, _, rng) return rng:bernoulli(1e-7) == 1 and 10 or 1 end,
    }
    local found = rule:audit { buy_cost = 10, predictions = { 1 } }
    assert.equal(10, found.robustness)
    t.close(15 * 9 / 100000, found.robustness_margin)
  end)

  it("notices draws from a generator of the algorithm's own", function()
    local result = audit("local turn = 0\n" .. toy {
      algorithm = [[bound = 2.1, cost = function(case)
        turn = turn + 1
        return case.actual == 777 and 1 + turn % 2 * 2 or 1
      end]],
      keys = "trials = 1,",
      scenario = "actual = 777, predicted = 0",
    }, "-j 1")
    assert.equal(0, result.status, result.out)
  end)
end)

describe("an audit of sampled trials", function()
  local TWO_AT_777 = "cost = function(case) return case.actual == 777 and 2 or 1 end"
  local CONSISTENT = "guarantees = { consistency = 1.5 }, " .. TWO_AT_777

  it("holds those with right predictions, and no others, to the consistency", function()
    local result = audit(toy { algorithm = CONSISTENT, scenario = "actual = 777, predicted = 777" })
    assert.same({ 1, 2 }, { result.status, result.rows[1].consistency })
    t.contains(result.out, "own violates its consistency of 1.5: its ratio is 2 (trial 1)")
    assert.equal(0, audit(toy { algorithm = CONSISTENT, scenario = "actual = 777, predicted = 776" }).status)
  end)

  it("knows a right prediction by the problem's perfect", function()
    for predicted, status in pairs { [-777] = 1, [777] = 0 } do
      local result = audit(toy {
        problem = "perfect = function(case) return -case.actual end",
        algorithm = CONSISTENT,
        scenario = "actual = 777, predicted = " .. predicted,
      })
      assert.equal(status, result.status)
    end
  end)

  it("holds them to the robustness beside a looser bound", function()
    local algorithm = "bound = 9, guarantees = { robustness = 1.5 }, " .. TWO_AT_777
    local result = audit(toy { algorithm = algorithm, scenario = "actual = 777, predicted = 0" })
    t.contains(result.out, "violates its robustness of 1.5")
  end)

  it("prints enough digits to show a narrow violation", function()
    local algorithm = "bound = 1.99999999, " .. TWO_AT_777
    local result = audit(toy { algorithm = algorithm, scenario = "actual = 777, predicted = 0" })
    t.contains(result.out, "bound of 1.99999999: its ratio is 2 ")
  end)

  it("asks for the guarantees at their own length", function()
    local result = audit [[
      local toy = hunch.problem { name = "toy", length = "n", opt = function() return 1 end }
      local own = toy.algorithm { name = "own", cost = function() return 2 end,
        guarantees = function(at) return { robustness = at.n == 3 and 1.5 or 2 } end }
      return hunch.experiment { scenario = function()
        return toy.scenario { actual = { { 1 }, { 1, 2, 3 } }, predicted = hunch.noise.perfect(), algorithms = { own } }
      end }]]
    t.contains(result.out, "own violates its robustness of 1.5: its ratio is 2 (trial 2)")
  end)
end)

describe("an audit from Lua", function()
  it("takes the robustness for the bound, where there is no other", function()
    local toy_problem = hunch.problem { name = "toy", opt = function() return 1 end }
    local function violations(robustness)
      local claim = { robustness = robustness }
      local rule = hunch.ski.algorithm { name = "own", guarantees = claim, buy_day = function() return 5 end }
      local own = toy_problem.algorithm { name = "own", guarantees = claim, cost = function() return 2.8 end }
      return { rule:audit({ buy_cost = 10 }).violation, own:audit({ steps = 0 }).violation }
    end
    assert.same({}, violations(2.8))
    local found = violations(2.5)
    assert.same({ 2.8, 2.5, 5 }, { found[1].ratio, found[1].bound, found[1].instance.actual })
    assert.same({ 2.8, 2.5 }, { found[2].ratio, found[2].bound })
  end)
end)

describe("the exact audit", function()
  it("refutes a false consistency that no trial shows", function()
    local result = audit(ski_rule(
      "guarantees = { consistency = 1.5 }, buy_day = function(b, y) return y >= b and y <= 5 * b and 50 or 200 end",
      "actual = dist.integer(501, 900), predicted = 3"
    ))
    assert.same({ 1, 2.99 }, { result.status, result.rows[1].consistency })
    assert.equal(result.instances[1].actual, result.instances[1].predicted)
  end)

  it("tries each prediction that the scenario makes, for every actual value", function()
    local result = audit(ski_rule(
      "guarantees = { robustness = 2 }, buy_day = function(b, y) return y == 7.25 and 900 or b end",
      "actual = hunch.vec(50, 1), predicted = hunch.vec(49, 0.5):concat { 7.25 }"
    ))
    assert.same({ 1, { buy_cost = 100, actual = 900, predicted = 7.25 } }, { result.status, result.instances[1] })
  end)
end)

describe("the audit of a table of bins", function()
  it("is exact over all predictions, as brute force shows", function()
    local rule = hunch.ski.optimal {
      buy_cost = 10,
      max_robustness = 3,
      bins = 4,
      actual = hunch.dist.integer(1, 40),
      predicted = hunch.noise.additive(hunch.dist.normal(0, 6)),
    }
    local consistency, robustness = 1, 1
    for actual = 1, 100 do
      for predicted = -20, 100 do
        local trip = { buy_cost = 10, actual = actual, predicted = predicted }
        local ratio = rule:cost(trip) / hunch.ski.opt(trip)
        robustness = math.max(robustness, ratio)
        if actual == predicted then
          consistency = math.max(consistency, ratio)
        end
      end
    end
    local found = rule:audit { buy_cost = 10 }
    t.close(consistency, found.consistency)
    t.close(robustness, found.robustness)
    assert.equal("exact over all actual values and predictions", found.note)
  end)
end)

describe("a cost below OPT", function()
  it("fails the audit, on a trial or on a searched instance, with no claim", function()
    for actual, place in pairs { [777] = "its ratio is 0.5 (trial 1) on", [1000] = "its ratio is 0.5 on" } do
      local result = audit(toy {
        algorithm = ("cost = function(case) return case.actual == %d and 0.5 or 1 end"):format(actual),
        scenario = "actual = 777, predicted = 0",
      })
      assert.same({ 1, "BELOW OPT", actual }, { result.status, result.rows[1].verdict, result.instances[1].actual })
      t.contains(result.out, place)
    end
  end)

  it("counts in a single run, but not through rounding", function()
    local toy_problem = hunch.problem { name = "toy", opt = function() return 1 end }
    local function beats_opt(cost)
      return toy_problem.algorithm({ name = "own", cost = cost }):audit({ steps = 0 }).beats_opt
    end
    local runs = 0
    local function lucky_once(_, rng)
      runs = runs + 1
      return runs == 2 and 0.5 or rng:uniform(1, 2)
    end
    assert.equal(0.5, beats_opt(lucky_once).ratio)
    assert.is_nil(beats_opt(function() return 1 - 1e-12 end))
  end)
end)
