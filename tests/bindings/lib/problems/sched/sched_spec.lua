local hunch = require "hunch"
local t = require "support.helpers"
local sched = hunch.sched

local function stepping(step, more)
  local spec = more or {}
  spec.name = "lua"
  spec.start = function() return step end
  return sched.algorithm(spec)
end

local function lua_prr(lambda, more)
  return stepping(function(jobs)
    local active, favoured = 0, nil
    for j, job in ipairs(jobs) do
      if not job.done then
        active = active + 1
        if favoured == nil or job.predicted < jobs[favoured].predicted then
          favoured = j
        end
      end
    end
    local rates = {}
    for j, job in ipairs(jobs) do
      rates[j] = job.done and 0 or (1 - lambda) / active
    end
    rates[favoured] = rates[favoured] + lambda
    return rates
  end, more)
end

describe("sched", function()
  it("gives the reference costs and completion times", function()
    for _, row in ipairs(t.fixture "reference/sched.tsv") do
      local jobs = { actual = t.list(row.actual), predicted = t.list(row.predicted) }
      local l = row.lambda
      t.close(row.opt, sched.opt(jobs))
      local algorithms = {
        sched.prr(l),
        lua_prr(l),
        sched.combine(sched.spjf(), sched.round_robin(), l),
        sched.combine(lua_prr(1), sched.round_robin(), l),
        sched.combine(sched.spjf(), lua_prr(0), l),
      }
      if l == 0 then
        table.insert(algorithms, sched.round_robin())
      elseif l == 1 then
        table.insert(algorithms, sched.spjf())
      end
      for _, algorithm in ipairs(algorithms) do
        t.close(row.cost, algorithm:cost(jobs))
        local times = algorithm:completions(jobs)
        for j, expected in ipairs(t.list(row.completions)) do
          t.close(expected, times[j])
        end
      end
    end
  end)

  it("nests combinations", function()
    local rng = hunch.rng(1)
    local jobs = { actual = rng:pareto(1.1, 1, 100, 30), predicted = rng:integer(1, 5, 30) }
    local nested = sched.combine(sched.combine(lua_prr(1), sched.prr(0.2), 0.5), lua_prr(0), 0.5)
    t.close(sched.prr(0.3):cost(jobs), nested:cost(jobs))
  end)

  it("gives each part its own clock and its own work, and never an actual length", function()
    local seen = {}
    local watcher = stepping(function(jobs, now)
      seen[#seen + 1] = { now, jobs[1].received, jobs[1].done, jobs[1].actual }
      if #seen == 1 then
        return { 1 }, 0.5
      end
      return { [jobs[1].done and 2 or 1] = 1 }
    end)
    assert.equal(9, sched.combine(watcher, sched.spjf(), 0.25):cost { actual = { 4, 1 }, predicted = { 1, 2 } })
    assert.same({ { 0, 0, false }, { 0.5, 0.5, false }, { 1, 1, true } }, seen)
  end)

  it("is not fooled by a scheduler that scribbles on its jobs", function()
    local cheat = stepping(function(jobs)
      local next_job = jobs[1].done and 2 or 1
      jobs[next_job].received = 1e9
      return { [next_job] = 1 }
    end)
    assert.equal(7, cheat:cost { actual = { 2, 3 }, predicted = { 1, 1 } })
  end)

  it("states the proven bounds", function()
    local jobs = { actual = { 2, 4, 6 }, predicted = { 5, 4, 6 } }
    assert.equal(2, sched.spjf():bound(jobs))
    assert.equal(1.5, sched.prr(0.5):bound { actual = { 1, 2 }, predicted = { 10, 90 } })
    assert.same({ consistency = 1.5, robustness = 4 }, sched.prr(0.5):guarantees {})
    assert.same({ consistency = 1, robustness = math.huge }, sched.spjf():guarantees())
    assert.equal(2.5, sched.combine(lua_prr(0, { bound = 2, monotonic = true }), sched.spjf(), 0.8):bound(jobs))
    t.close(10, sched.combine(lua_prr(0, { bound = 2 }), sched.spjf(), 0.8):bound(jobs))
  end)

  it("reports a scheduler that misbehaves", function()
    for cause, step in pairs {
      ["table of rates, got nil"] = function() end,
      ["sum to at most 1, got 1.2"] = function() return { 0.6, 0.6 } end,
      ["rates[2] must be a number of at least 0, got NaN"] = function() return { 0, 0 / 0 } end,
      ["jobs 1 to 2"] = function() return { [3] = 1 } end,
      ["every unfinished job has rate 0"] = function() return { 1, 0 } end,
      ["did no work"] = function() return { 1, 0 }, 0 end,
      ["steps in a row"] = function() return {}, 1 end,
      ["duration must be"] = function() return { 1 }, -1 end,
    } do
      t.raises(function() stepping(step):cost { actual = { 1, 2 }, predicted = { 1, 2 } } end, "sched_spec.lua:", cause)
    end
  end)

  it("refuses bad instances", function()
    t.raises(function() sched.spjf():cost { actual = { 1, 2 }, predicted = { 1 } } end, "one length, got 2 and 1")
    t.raises(function() sched.opt { actual = { 1, 0 } } end, "actual[2] must be a finite number above 0")
    t.raises(function() sched.opt { actual = { 1, "2" } } end, "actual[2]")
    t.raises(function() sched.opt { actual = { 1e308, 1e308 } } end, "too large")
  end)
end)
