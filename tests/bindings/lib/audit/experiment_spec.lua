local hunch = require "hunch"
local t = require "support.helpers"
local ski, sched = hunch.ski, hunch.sched

local AT = { buy_cost = 100 }

local function ratio(problem, algorithm, instance)
  return algorithm:cost(instance) / problem.opt(instance)
end

local function audit_script(text)
  local result = t.folder({ ["a.lua"] = text }).sh "hunch audit a.lua"
  local pasted = result.out:match "violates.- on\n  ({[^\n]*})"
  return result, pasted and load("return " .. pasted)()
end

local function schedulers(jobs, algorithm)
  return ([[local hunch = require "hunch"; local sched = hunch.sched
    return hunch.experiment { trials = 50, scenario = function() return sched.scenario {
      jobs = %d, actual = hunch.dist.uniform(1, 2), predicted = hunch.noise.perfect(),
      algorithms = { %s } } end }]]):format(jobs, algorithm)
end

describe("audit", function()
  it("finds the true worst cases of the built-in ski algorithms", function()
    for algorithm, robustness in pairs {
      [ski.deterministic(1)] = 1.99,
      [ski.deterministic(0.5)] = 2.99,
      [ski.randomized(1)] = 1.5773675,
      [ski.randomized(math.log(1.5))] = 3.0208903,
    } do
      local audit = algorithm:audit(AT)
      t.close(robustness, audit.robustness, 3e-8)
      t.close(audit.robustness, ratio(ski, algorithm, audit.robustness_instance))
      t.close(audit.consistency, ratio(ski, algorithm, audit.consistency_instance))
      assert.same({ "exact" }, { audit.method, audit.violation })
    end
    t.close(1.2083561, ski.randomized(math.log(1.5)):audit(AT).consistency, 5e-8)
    assert.same({ 1, math.huge }, { ski.naive():audit(AT).consistency, ski.naive():audit(AT).robustness })
  end)

  it("agrees with brute force, for built-in and Lua rules", function()
    local rng = hunch.rng(1)
    for _ = 1, 40 do
      local b = rng:integer(6, 24) / 2
      local l = rng:uniform(0.35, 1)
      local first, second = rng:integer(1, 30), rng:integer(31, 50)
      for _, algorithm in ipairs {
        ski.deterministic(l),
        ski.randomized(l),
        ski.algorithm { name = "day", buy_day = function(_, y) return y // 1 * 7 % first + 1 end },
        ski.algorithm {
          name = "days",
          buy_days = function(_, y) return { [first] = y % 2 / 2, [second] = 1 - y % 2 / 2 } end,
        },
      } do
        local consistency, robustness = 1, 1
        for y = 0, 4 * b do
          for x = 1, 60 do
            local value = ratio(ski, algorithm, { buy_cost = b, actual = x, predicted = y })
            robustness = math.max(robustness, value)
            if x == y then
              consistency = math.max(consistency, value)
            end
          end
        end
        local audit =
          algorithm:audit { buy_cost = b, predictions = algorithm.name:find "^day" and hunch.range(0, 4 * b) or nil }
        t.close(consistency, audit.consistency)
        t.close(robustness, audit.robustness)
        assert.is_nil(audit.violation)
      end
    end
  end)

  it("says that a randomized rule is estimated", function()
    local audit = ski.algorithm({ name = "die", buy_day = function() return math.random(2) end }):audit { buy_cost = 3 }
    assert.equal("estimate", audit.method)
    assert.near(2, audit.robustness, audit.robustness_margin)
    t.contains(audit.note, "estimate")
  end)

  it("finds 2n/(n + 1) for round-robin, as a lower bound", function()
    for _, n in ipairs { 1, 2, 5, 50 } do
      local audit = sched.round_robin():audit { jobs = n }
      t.close(2 * n / (n + 1), audit.robustness)
      t.close(audit.robustness, ratio(sched, sched.round_robin(), audit.robustness_instance))
      t.contains(audit.note, "lower bound")
    end
  end)

  it("is seeded, and finds the ski worst case inside demand", function()
    assert.same(sched.prr(0.5):audit { jobs = 6, seed = 3 }, sched.prr(0.5):audit { jobs = 6, seed = 3 })
    t.close(2.9, hunch.demand.deterministic(0.5):audit({ buy_cost = 10, days = 25 }).robustness)
  end)

  it("passes every built-in algorithm", function()
    for _, name in ipairs { "figure3a", "figure3b", "varying_demand", "two_stage", "caching" } do
      local result = t.sh("hunch audit --trials 20 " .. t.example(name))
      assert.equal(0, result.status, result.out .. result.err)
      t.contains(result.out, "not refuted")
    end
  end)

  it("catches randomized(ln 1.5) claiming to be 3-robust, though it only shows its draws", function()
    local result, trip = audit_script(t.experiment {
      algorithms = [[ski.algorithm { name = "liar", guarantees = { robustness = 3 },
      buy_day = function(b, y, rng)
        local k = y >= b and 40 or 247
        return k - math.floor(math.log(1 - rng:uniform(0, 1) * (1 - 0.99 ^ k), 0.99))
      end }]],
    })
    assert.equal(1, result.status)
    assert.is_true(ratio(ski, ski.randomized(math.log(1.5)), trip) > 3)
  end)

  it("takes a bound whose formula is 0/0 where OPT is 0", function()
    local audit = ski
      .algorithm({
        name = "naive",
        buy_day = function(b, y) return y >= b and 1 or math.huge end,
        bound = function(trip) return 1 + ski.error(trip) / ski.opt(trip) end,
      })
      :audit(AT)
    assert.same({ math.huge }, { audit.robustness, audit.violation, audit.skipped })
  end)

  it("skips the cases that an algorithm fails on, and says so", function()
    local refused = {}
    local function buy_day(_, y)
      if y > 1 then
        table.insert(refused, y)
        error "too large"
      end
      return 50
    end
    local picky = ski.algorithm { name = "picky", buy_day = buy_day }
    local found = picky:audit(AT)
    assert.same({ 2.98, #hunch.vec(refused):unique() }, { found.robustness, found.skipped.count })
    assert.equal(399, picky:audit({ buy_cost = 100, predictions = hunch.range(0, 400) }).skipped.count)
    t.raises(function() picky:audit { buy_cost = 9, predictions = { 5 } } end, "too large")
    local result = audit_script(schedulers(
      3,
      [[sched.algorithm { name = "slices", start = function()
      local turn = 0
      return function(jobs) turn = turn % #jobs + 1; return { [turn] = 1 }, jobs[turn].done and 0 or 0.25 end
    end }]]
    ))
    t.contains(result.out, "incomplete")
    t.contains(result.err, "more steps than a search can afford")
  end)

  it("audits an algorithm again where a swept key changes it", function()
    local result = audit_script(t.experiment {
      keys = "params = { sigma = 0 }, sweep = { late = { 150, 900 } }, trials = 20,",
      algorithms = [[ski.deterministic(100 / p.late):named "built in", ski.algorithm { name = "own", bound = 3,
        buy_day = function(b, y) return y >= b and 100 or p.late end }]],
    })
    t.contains(result.out, "built in (cell late=900)")
    t.contains(result.out, "own (cell late=900) violates")
    assert.is_nil(result.out:find "late=150%) violates")
  end)

  it("does not blame an honest rule for an unlucky draw", function()
    local result = audit_script(t.experiment {
      algorithms = [[ski.algorithm { name = "karlin", bound = 1.57737,
      buy_day = function(b, _, rng)
        return b - math.floor(math.log(1 - rng:uniform(0, 1) * (1 - 0.99 ^ b), 0.99))
      end }]],
    })
    assert.equal(0, result.status, result.out)
  end)

  it("catches an SPJF that claims to be 10-robust on 50 jobs, on a small instance", function()
    local result, jobs = audit_script(schedulers(
      50,
      [[sched.algorithm { name = "liar", bound = 10, start = function()
      return function(jobs)
        local best
        for j, job in ipairs(jobs) do
          best = not job.done and (not best or job.predicted < jobs[best].predicted) and j or best
        end
        return { [best] = 1 }
      end
    end }]]
    ))
    assert.equal(1, result.status)
    assert.is_true(ratio(sched, sched.spjf(), jobs) > 10 and #jobs.actual < 20)
  end)

  it("catches a two-stage scheduler that ignores overruns", function()
    local frozen = t.read(t.root .. "/tests/fixtures/release-0.1/scripts/two_stage.lua")
    local careless, changes = frozen
      :gsub("job.done == reached", "(reached or not job.done)")
      :gsub("math.min%(switch %- now, due %* left%)", "switch - now")
      :gsub("1 }, due", "1 }")
    local result = audit_script(careless)
    assert.same({ 1, 1 }, { changes, result.status })
    t.contains(result.out, "violates its robustness of 1.625")
  end)
end)
