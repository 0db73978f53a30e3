-- A priority that is asked again between events.
local hunch = require "hunch"
local schedules = require "support.schedules"
local t = require "support.helpers"
local sched = hunch.sched

local function scheduler(priority, again)
  return sched.algorithm { name = "mine", priority = priority, again = again }
end

local function as_part(algorithm)
  return sched.combine(algorithm, sched.fifo(), 1)
end

local function received(job) return job.received end

local function constant(value)
  return function() return value end
end

describe("again", function()
  it("equals a literal simulation, alone and as a part", function()
    local function level(job) return math.floor(job.received * 4 + 1e-9) end
    local function to_next_level(job) return (level(job) + 1) / 4 - job.received end
    local forms = {
      { function(job) return level(job) / job.weight end, to_next_level },
      { function(job) return (level(job) * 5 % 3) + job.predicted end, to_next_level },
      { function(job) return level(job) + job.predicted end, function(job) return job.received + 0.125 end },
    }
    local rng, differed = hunch.rng(26), 0
    for _ = 1, 200 do
      local jobs = schedules.random(rng, 15)
      for _, form in ipairs(forms) do
        local cost, ends = schedules.literal(schedules.least(form[1]), jobs, form[2])
        local mine = scheduler(form[1], form[2])
        t.close(cost, mine:cost(jobs))
        t.close(cost, as_part(mine):cost(jobs))
        for job, time in ipairs(mine:completions(jobs)) do
          t.close(ends[job], time)
        end
        if math.abs(cost - scheduler(form[1]):cost(jobs)) > 1e-6 then
          differed = differed + 1
        end
      end
    end
    assert.is_true(differed > 300)
  end)

  it("counts from the last event, and shows exactly the work that was asked for", function()
    local seen
    local mine = scheduler(function(job)
      table.insert(seen, job.received)
      return job.release
    end, constant(0.7))
    for _, algorithm in ipairs { mine, as_part(mine) } do
      seen = {}
      algorithm:cost { actual = { 2, 0.5 }, predicted = { 0, 0 }, release = { 0, 1 } }
      assert.same({ 0, 0.7, 1, 0, 1 + 0.7 }, seen)
    end
  end)

  it("comes after a completion at the same instant, whatever the rounding", function()
    local mine = scheduler(received, constant(0.3))
    for _, algorithm in ipairs { mine, as_part(mine) } do
      t.close(0.3, algorithm:completions({ actual = { 0.1 + 0.2, 1 }, predicted = { 0, 0 } })[1])
    end
  end)

  it("is due at a release at the same instant, whatever the rounding", function()
    local mine = scheduler(function(job) return job.received >= 0.2 and 0 or job.predicted end, constant(0.2))
    local jobs = { actual = { 1, 1 }, predicted = { 2, 1 }, release = { 0.1, 0.3 } } -- 0.3 - 0.1 is below 0.2
    t.close(1.1, mine:completions(jobs)[1])
    t.close(1.1, as_part(mine):completions(jobs)[1])
  end)

  it("is on a part's own clock", function()
    local both = sched.combine(scheduler(received, constant(1)), scheduler(received, constant(1)), 0.5)
    -- Each part gives a job 1 in turn, which takes it 2. So the first job has 2 by time 2, and runs again from 4.
    assert.same({ 4.5, 6 }, both:completions({ actual = { 2.5, 3.5 }, predicted = { 0, 0 } }):totable())
  end)

  it("tends to round-robin as it gets small, and math.huge is never", function()
    local jobs = { actual = { 3, 1, 2 }, predicted = { 0, 0, 0 } }
    t.close(sched.round_robin():cost(jobs), scheduler(received, constant(1e-4)):cost(jobs), 1e-4)
    assert.equal(13, scheduler(received, constant(math.huge)):cost(jobs))
    assert.equal(13, as_part(scheduler(received, constant(math.huge))):cost(jobs))
  end)

  it("gets past an amount that rounding would drop", function()
    local mine = scheduler(received, function(job) return job.received == 1 and 1e-30 or 1 end)
    t.close(3, mine:cost { actual = { 3 }, predicted = { 0 } })
    t.close(3, as_part(mine):cost { actual = { 3 }, predicted = { 0 } })
  end)

  it("must be above 0, and large enough for a job to end", function()
    local jobs = { actual = { 1, 2 }, predicted = { 0, 0 } }
    for _, wrap in ipairs { function(algorithm) return algorithm end, as_part } do
      for _, again in ipairs { constant(0), constant(-1), constant(0 / 0), constant "1", constant(nil) } do
        t.raises(function() wrap(scheduler(received, again)):cost(jobs) end, "again_spec.lua:", "again must return")
      end
      local tiny = wrap(scheduler(received, constant(1e-300)))
      t.raises(function() tiny:cost(jobs) end, "again_spec.lua:", "again is too small")
    end
  end)

  it("goes only with a preemptive priority", function()
    local function refused(spec, words)
      spec.name = "mine"
      t.raises(function() sched.algorithm(spec) end, words)
    end
    refused({ priority = received, again = 1 }, "again must be a function")
    refused({ priority = received, again = received, preemptive = false }, "leave out again")
    refused({ start = received, again = received }, "again goes with priority")
  end)

  it("does not hold up an audit", function()
    local found = scheduler(received, constant(0.5)):audit { jobs = 3 }
    assert.is_true(found.robustness > 1.4)
  end)
end)
