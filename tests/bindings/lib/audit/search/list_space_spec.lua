-- Audits of schedulers with releases, weights and several machines.
local audit = require "support.audits"
local hunch = require "hunch"
local t = require "support.helpers"
local sched = hunch.sched

local ROUND_ROBIN = [[start = function() return function(jobs)
  local waiting, rates = {}, {}
  for j, job in pairs(jobs) do
    if not job.done then table.insert(waiting, j) end
  end
  for _, j in ipairs(waiting) do rates[j] = 1 / #waiting end
  return rates
end end]]

local function script(algorithm, scenario)
  return ([[return hunch.experiment { scenario = function() return sched.scenario {
    %s, predicted = hunch.noise.perfect(), algorithms = { sched.algorithm { name = "own", %s } },
  } end }]]):format(scenario, algorithm)
end

local function ratio(algorithm, jobs)
  return algorithm:cost(jobs) / sched.opt(jobs)
end

describe("an audit with arrivals", function()
  it("refutes round-robin's 2 on the twenty jobs", function()
    local result = audit(script(
      "guarantees = { robustness = 2 }, " .. ROUND_ROBIN,
      [[actual = { 8485, 8485, 8485, 8485, 6364, 6071, 5618, 5307, 4804, 4661, 4195, 3814, 3621, 3546, 3508, 3275, 3070,
        2889, 2729, 2585 },
      release = { 0, 0, 0, 0, 8484, 9950, 12666, 14850, 18871, 20155, 24817, 29012, 31318, 32299, 32826, 36326, 39609,
        42677, 45569, 48296 }]]
    ))
    assert.equal(1, result.status)
    assert.truthy(result.out:find "violates its robustness of 2: its ratio is 2%.0274%d* %(trial 1%)")
    assert.near(2.02744, ratio(sched.round_robin(), result.instances[#result.instances]), 1e-5)
  end)

  it("says that nothing is claimed for flow time", function()
    for objective, verdict in pairs { flow = "no claim", completion = "not refuted" } do
      local result = audit(([[return hunch.experiment { scenario = function() return sched.scenario {
        actual = { 2, 1 }, predicted = { 1, 2 }, release = { 0, 1 }, objective = "%s", algorithms = { sched.prr(0.5) },
      } end }]]):format(objective))
      assert.equal(verdict, result.rows[1].verdict)
    end
  end)

  it("finds such jobs by itself", function()
    local found = sched.round_robin():audit { jobs = 20, release = true, steps = 0 }
    assert.is_true(found.robustness > 2)
    t.close(found.robustness, ratio(sched.round_robin(), found.robustness_instance))
    assert.same({}, { found.lower_bound, found.violation })
  end)

  it("searches weights, and tells the guarantees of them", function()
    local result = audit(script(
      "guarantees = function(at) return { consistency = at.weight and not at.release and 1.5 or 1e99 } end, "
        .. "priority = function(job) return job.predicted end",
      "actual = { 1, 2, 3 }, weight = { 1, 1, 1 }"
    ))
    t.contains(result.out, "jobs = 3, weight = true")
    t.contains(result.out, "violates its consistency of 1.5")
    assert.near(3, result.rows[1].consistency, 0.01) -- the only job that matters is the last of three
  end)

  it("takes all the settings, and finds no fault in the built-in schedulers", function()
    for _, algorithm in ipairs { sched.round_robin(), sched.prr(0.5), sched.spjf(), sched.sprpt(), sched.fifo() } do
      for _, objective in ipairs { "completion", "flow" } do
        local found =
          algorithm:audit { jobs = 6, release = true, weight = true, machines = 2, objective = objective, steps = 300 }
        local jobs = found.robustness_instance
        assert.same({ 2, objective, #jobs.actual }, { jobs.machines, jobs.objective, #jobs.weight })
        t.close(found.robustness, ratio(algorithm, jobs))
        assert.same({}, { found.violation, found.beats_opt })
      end
    end
    t.raises(function() sched.fifo():audit { jobs = 2, release = { 0, 1 } } end, "release must be a boolean")
  end)

  it("calls no ratio against a lower bound a violation, and says so", function()
    local result = audit(script(
      [[guarantees = { consistency = 1 }, bound = function(jobs) return sched.opt_is_bound(jobs) and 1 or math.huge end,
        priority = function(job) return (job.predicted - job.received) / job.weight end]],
      "actual = { 9, 1, 1 }, release = { 0, 1, 2 }, weight = { 1, 2, 3 }"
    ))
    assert.same({ 0, "incomplete" }, { result.status, result.rows[1].verdict })
    t.contains(result.err, "OPT is only a lower bound there")
    local found = sched.round_robin():audit { jobs = 6, release = true, machines = 3 }
    assert.equal(sched.opt_is_bound(found.robustness_instance), found.lower_bound == true)
  end)

  -- Lengths from 1 to 7 tie. With equal releases the worst is 7, 7, 1, 1, which no start is near: 30 / 18.
  it("still refutes a claim where OPT is exact", function()
    local result = audit(script(
      [[guarantees = { consistency = 1.6 },
        priority = function(job) return (job.predicted >= 1 and job.predicted <= 7) and 1 or job.predicted end]],
      "actual = { 1, 1, 1, 1 }, release = { 0, 1, 2, 3 }, machines = 2, objective = 'flow'"
    ))
    assert.same({ 1, "search*" }, { result.status, result.rows[1].method })
    t.contains(result.out, "*: OPT is only a lower bound")
    assert.is_false(sched.opt_is_bound(result.instances[1]))
    assert.near(30 / 18, tonumber(result.out:match "its ratio is (%S+)"), 0.01)
  end)
end)
