-- Schedulers written in Lua, with arrivals.
local hunch = require "hunch"
local schedules = require "support.schedules"
local t = require "support.helpers"
local sched = hunch.sched

local function by_priority(priority, preemptive)
  return sched.algorithm { name = "mine", priority = priority, preemptive = preemptive }
end

local function stepping(step)
  return sched.algorithm { name = "mine", start = function() return step end }
end

local function first_unfinished(jobs)
  for j, job in ipairs(jobs) do
    if not job.done then
      return { [j] = 1 }
    end
  end
end

-- It runs the jobs in order of release, and writes down all that it is shown.
local function spy(diary)
  return sched.algorithm {
    name = "spy",
    start = function(...)
      diary.arguments = select("#", ...)
      diary.at_start = ...
      return function(jobs, now, ...)
        assert.equal(0, select("#", ...))
        local page = { now = now }
        for j, job in pairs(jobs) do
          page[j] = job.predicted
        end
        table.insert(diary, page)
        return first_unfinished(jobs)
      end
    end,
  }
end

describe("the priority form", function()
  it("equals the built-in schedulers, alone and as a part", function()
    local function per_weight(job) return job.predicted / job.weight end
    local built_in, rng = schedules.built_in(), hunch.rng(8)
    local twins = {
      fifo = by_priority(function(job) return job.release end),
      spjf = by_priority(per_weight),
      spjf_nonpreemptive = by_priority(per_weight, false),
      sprpt = by_priority(function(job) return (job.predicted - job.received) / job.weight end, true),
    }
    for _ = 1, 100 do
      local jobs = schedules.random(rng, 20)
      for name, twin in pairs(twins) do
        t.close(built_in[name]:cost(jobs), twin:cost(jobs))
        t.close(built_in[name]:completions(jobs)[1], twin:completions(jobs)[1])
        t.close(built_in[name]:cost(jobs), sched.combine(twin, sched.fifo(), 1):cost(jobs))
      end
      t.close(sched.prr(0.25):cost(jobs), sched.combine(twins.spjf, sched.round_robin(), 0.25):cost(jobs))
    end
  end)

  it("is asked at a release, and again for the running jobs at each event", function()
    local asked = {}
    local least_served = by_priority(function(job, rng, ...)
      assert.equal(0, select("#", ...))
      job.calls = (job.calls or 0) + 1
      table.insert(asked, { job.predicted, job.received, job.release, job.weight, job.calls, job.actual })
      return job.received + rng:uniform(0, 0)
    end)
    local jobs = { actual = { 1, 4 }, predicted = { 7, 9 }, release = { 2, 0 }, weight = { 3, 1 } }
    for _, algorithm in ipairs { least_served, sched.combine(least_served, sched.fifo(), 1) } do
      asked = {}
      assert.same({ 3, 5 }, algorithm:completions(jobs):totable())
      assert.same({ { 9, 0, 0, 1, 1 }, { 9, 2, 0, 1, 2 }, { 7, 0, 2, 3, 1 } }, asked)
    end
  end)

  it("ranks the running jobs anew on many machines", function()
    local jobs = { actual = { 10, 10, 1 }, predicted = { 1, 2, 3 }, release = { 0, 0, 4 }, machines = 2 }
    local ageing = by_priority(function(job) return job.predicted == 1 and job.received or job.predicted end)
    assert.same({ 11, 10, 5 }, ageing:completions(jobs):totable())
  end)

  it("refuses what is not a number, and a spec of two minds", function()
    local jobs = { actual = { 1 }, predicted = { 1 } }
    for shown, value in pairs { NaN = 0 / 0, ['the string "1"'] = "1", ["false"] = false } do
      local bad = by_priority(function() return value end)
      local cause = "priority must return a number, got " .. shown
      t.raises(function() bad:cost(jobs) end, "simulate_spec.lua:", cause)
      t.raises(function() sched.combine(bad, sched.fifo(), 0.5):cost(jobs) end, "simulate_spec.lua:", cause)
    end
    t.raises(function() sched.algorithm { name = "a", start = print, priority = print } end, "give only one")
    t.raises(function() sched.algorithm { name = "a" } end, "give either start or priority")
    t.raises(function() sched.algorithm { name = "a", start = print, preemptive = false } end, "goes with priority")
  end)
end)

describe("the step form", function()
  it("equals round-robin and prr in every setting", function()
    local rng = hunch.rng(9)
    for _ = 1, 100 do
      local jobs = schedules.random(rng, 15)
      jobs.objective = "flow"
      local mine = schedules.lua_round_robin(jobs.machines)
      t.close(sched.round_robin():cost(jobs), mine:cost(jobs))
      t.close(sched.prr(0.75):cost(jobs), sched.combine(sched.spjf(), mine, 0.75):cost(jobs))
    end
  end)

  it("shows no job before its release, and is not asked while there is none", function()
    local diary = {}
    local jobs = { actual = { 1, 2, 1, 1 }, predicted = { 40, 10, 30, 20 }, release = { 9, 1, 2, 1 } }
    assert.same({ 10, 3, 5, 4 }, spy(diary):completions(jobs):totable())
    assert.same({ 10, 20 }, diary.at_start:totable())
    assert.equal(2, diary.arguments)
    assert.same({
      { now = 1, 10, 20 },
      { now = 2, 10, 20, 30 },
      { now = 3, 10, 20, 30 },
      { now = 4, 10, 20, 30 },
      { now = 9, 10, 20, 30, 40 },
    }, { table.unpack(diary) })
  end)

  it("shows a part the releases on its own clock", function()
    local seen
    local watcher = stepping(function(jobs, now)
      seen = { now, jobs[#jobs].release }
      return first_unfinished(jobs)
    end)
    sched.combine(watcher, sched.fifo(), 0.25):cost { actual = { 1, 1 }, predicted = { 1, 1 }, release = { 0, 8 } }
    assert.same({ 2, 2 }, seen)
  end)

  it("may wait for a release, and give its rates as a vec or through __pairs", function()
    local jobs = { actual = { 1, 2 }, predicted = { 1, 1 }, release = { 0, 5 }, machines = 2 }
    local lazy = setmetatable({}, { __pairs = function() return pairs { 1, 1 } end })
    for _, both in ipairs { hunch.vec { 1, 1 }, lazy } do
      assert.equal(13, stepping(function(seen) return #seen == 2 and both or {} end):cost(jobs))
    end
  end)

  it("is not upset by a scheduler that changes the caller's lists", function()
    local jobs = { actual = hunch.vec { 1, 2 }, predicted = { 1, 1 }, release = hunch.vec { 0, 5 } }
    local vandal = stepping(function(seen)
      jobs.actual[2] = 100
      return first_unfinished(seen)
    end)
    assert.equal(8, vandal:cost(jobs))
  end)

  it("reads a long list of rates as it reads a short one", function()
    local lengths = hunch.rng(4):uniform(1, 9, 100)
    local jobs = { actual = lengths, predicted = lengths }
    local function sharing(extra)
      return stepping(function(seen)
        local rates = {}
        for j in ipairs(seen) do
          rates[j] = 1 / 128
        end
        for key, rate in pairs(extra) do
          rates[key] = rate
        end
        return rates
      end)
    end
    t.close(128 * lengths:sum(), sharing({}):cost(jobs))
    for cause, extra in pairs {
      ["got one for 101"] = { [101] = 0 },
      ["got one for 500"] = { [500] = 0 },
      ['got one for the string "all"'] = { all = 0 },
      ["rates[70] must be a number of at least 0, got NaN"] = { [70] = 0 / 0 },
      ['rates[70] must be a number of at least 0, got the string "0"'] = { [70] = "0" },
      ["sum to at most 1, got 1.2734375"] = { [100] = 0.5 },
    } do
      t.raises(function() sharing(extra):cost(jobs) end, cause)
    end
  end)

  it("refuses rates that the machines cannot give", function()
    local jobs = { actual = { 1, 1, 1, 1 }, predicted = { 1, 1, 1, 1 }, release = { 0, 0, 0, 5 }, machines = 2 }
    for cause, rates in pairs {
      ["rates[1] must be at most 1, got 1.5"] = { 1.5 },
      ["must sum to at most 2, got 2.5"] = { 1, 1, 0.5 },
      ["jobs 1 to 3, got one for 4; a job that is not released"] = { 1, 0, 0, 1 },
      ["rates[2] must be a number of at least 0, got -1"] = { 1, -1 },
    } do
      for _, given in ipairs { rates, hunch.vec(rates) } do
        t.raises(function() stepping(function() return given end):cost(jobs) end, "simulate_spec.lua:", cause)
      end
    end
  end)
end)

describe("a structured prediction", function()
  local intervals = { { low = 3, high = 5 }, { low = 1, high = 2 } }
  local by_high = by_priority(function(job) return job.predicted.high end)

  it("gives each job its item, and start the items of the jobs that are there", function()
    assert.equal(6, by_high:cost { actual = { 4, 1 }, predicted = intervals })
    local diary = {}
    spy(diary):cost { actual = { 4, 1 }, predicted = intervals }
    assert.same(intervals, diary.at_start)
    diary = {}
    sched.combine(spy(diary), by_high, 0.5):cost { actual = { 4, 1 }, predicted = intervals, release = { 7, 0 } }
    assert.same({ intervals[2] }, diary.at_start)
    assert.same({ now = 0, intervals[2] }, diary[1])
  end)

  it("of any other shape goes to start alone, unless it could tell of jobs to come", function()
    local diary, whole = {}, { order = { 2, 1 } }
    assert.equal(9, spy(diary):cost { actual = { 4, 1 }, predicted = whole })
    assert.same(whole, diary.at_start)
    assert.same({ now = 0 }, diary[1])
    local jobs = { actual = { 4, 1 }, predicted = whole, release = { 0, 1 } }
    t.raises(function() spy(diary):cost(jobs) end, "simulate_spec.lua:", "a list with one item for each job")
  end)

  local function run_once(predicted, algorithm, release)
    local spec = { actual = { 4, 1, 2, 3 }, release = release, algorithms = { algorithm } }
    spec.predicted = hunch.structured(function() return predicted end)
    local experiment = hunch.experiment { trials = 1, scenario = function() return sched.scenario(spec) end }
    return hunch.run(experiment, { workers = 1 })[1]
  end

  it("may leave out some jobs, and the others keep theirs", function()
    local known_first = by_priority(function(job) return job.predicted or math.huge end)
    assert.equal(1 + 5 + 7 + 10, run_once({ 4, 1 }, known_first).mean_cost)
    assert.equal(1 + 5 + 7 + 10, run_once(hunch.vec { 4, 1 }, known_first).mean_cost)
    assert.equal(1 + 3 + 7 + 10, run_once({ [2] = 1, [3] = 2 }, known_first).mean_cost)
    assert.equal(4 + 5 + 7 + 10, run_once({ [2] = 1, [5] = 2 }, known_first).mean_cost)
    local diary = {}
    run_once({ [1] = 40, [3] = 20 }, spy(diary), { 5, 0, 0, 0 })
    assert.same({ [2] = 20 }, diary.at_start)
    assert.same({ now = 0, [2] = 20 }, diary[1])
  end)

  it("of a few lists about all the jobs is refused when some come later", function()
    local experts = { { 4, 1, 2, 3 }, { 1, 1, 1, 1 } }
    t.raises(function() run_once(experts, spy {}, { 0, 1, 2, 3 }) end, "a list with one item for each job")
  end)

  it("is replayed whole when it leaves out some jobs", function()
    local here = t.folder {
      ["a.lua"] = [[local hunch = require "hunch"
        local any = hunch.sched.algorithm { name = "any", priority = function() return 1 end }
        local predicted = hunch.structured(function() return { [2] = 7 } end)
        return hunch.experiment { trials = 1, scenario = function()
          return hunch.sched.scenario { actual = { 4, 1, 2 }, predicted = predicted, algorithms = { any } }
        end }]],
    }
    t.contains(here.ok("hunch run a.lua --out o --no-plot; hunch replay o --trial 1").out, "predicted = { [2] = 7 }")
  end)

  it("is refused by a built-in scheduler that uses predictions, also as a part", function()
    for _, algorithm in ipairs { sched.sprpt(), sched.prr(0.5), sched.combine(by_high, sched.spjf(), 0.5) } do
      t.raises(function() algorithm:cost { actual = { 4, 1 }, predicted = intervals } end, algorithm.name, "structured")
    end
  end)

  it("reaches a scenario's schedulers", function()
    local predicted = hunch.structured(function(actual)
      local each = {}
      for job = 1, #actual do
        each[job] = { high = actual[job] + 1 }
      end
      return each
    end)
    local spec = { jobs = 9, actual = hunch.dist.uniform(1, 9), predicted = predicted, algorithms = { by_high } }
    spec.machines = 2
    local experiment = hunch.experiment { trials = 20, scenario = function() return sched.scenario(spec) end }
    t.close(1, hunch.run(experiment, { workers = 1 })[1].max_ratio)
  end)
end)
