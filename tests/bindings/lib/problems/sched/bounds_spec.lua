-- What `bound` and `guarantees` claim in each setting, and that it holds.
local hunch = require "hunch"
local schedules = require "support.schedules"
local t = require "support.helpers"
local sched = hunch.sched

local NONE = { consistency = math.huge, robustness = math.huge }
local SLACK = 1 + 1e-9

-- Round-robin's ratio on these is above 2.
local TWENTY = {
  actual = t.list "8485 8485 8485 8485 6364 6071 5618 5307 4804 4661 4195 3814 3621 3546 3508 3275 3070 2889 2729 2585",
  release = t.list(
    "0 0 0 0 8484 9950 12666 14850 18871 20155 24817 29012 31318 32299 32826 36326 39609 42677 45569 48296"
  ),
}
TWENTY.predicted = TWENTY.actual

local function inversions(jobs)
  local x, y, w = jobs.actual, jobs.predicted, jobs.weight or hunch.vec(#jobs.actual, 1)
  local sum = 0
  for i = 1, #x do
    for j = 1, #x do
      if y[i] / w[i] < y[j] / w[j] or (y[i] / w[i] == y[j] / w[j] and i < j) then
        sum = sum + math.max(0, w[j] * x[i] - w[i] * x[j])
      end
    end
  end
  return sum
end

local function differ(list)
  return list ~= nil and list:min() < list:max()
end

describe("the scheduling bounds", function()
  it("follow the setting", function()
    local prr = sched.prr(0.5)
    assert.same({ consistency = 1.5, robustness = 4 }, prr:guarantees { machines = 1, release = { 0, 0 } })
    assert.same({ consistency = 2, robustness = 4 }, prr:guarantees { weight = true })
    assert.same({ consistency = 4, robustness = 4 }, prr:guarantees { machines = 2 })
    assert.same({ consistency = 4, robustness = 6 }, prr:guarantees { release = true })
    assert.same({ consistency = 3, robustness = 3 }, sched.round_robin():guarantees { release = { 0, 1 } })
    assert.same({ consistency = 2, robustness = 2 }, sched.round_robin():guarantees { weight = true, machines = 3 })
    assert.same({ consistency = 2, robustness = math.huge }, sched.spjf():guarantees { release = true })
    assert.same(NONE, sched.fifo():guarantees())
    for _, like_spjf in ipairs { sched.sprpt(), sched.spjf { preemptive = false } } do
      assert.same(sched.spjf():guarantees { weight = true }, like_spjf:guarantees { weight = true })
      assert.same(NONE, like_spjf:guarantees { release = true })
      assert.equal(math.huge, like_spjf:bound(TWENTY))
    end
  end)

  it("claim nothing for flow time", function()
    local claimant = schedules.lua_round_robin(1, { guarantees = { robustness = 5 }, monotonic = true })
    local jobs = { actual = { 1, 2 }, predicted = { 1, 2 }, release = { 0, 1 }, objective = "flow" }
    for _, algorithm in ipairs { sched.round_robin(), sched.prr(0.5), sched.combine(claimant, sched.spjf(), 0.5) } do
      assert.same(NONE, algorithm:guarantees { objective = "flow", release = true })
      assert.equal(math.huge, algorithm:bound(jobs))
    end
  end)

  it("are the table's formulas", function()
    local rng = hunch.rng(6)
    for _ = 1, 300 do
      local jobs = schedules.random(rng, 12)
      local eta, opt = inversions(jobs), sched.opt(jobs)
      local round_robin = differ(jobs.release) and 3 or 2
      assert.equal(round_robin, sched.round_robin():bound(jobs))
      if differ(jobs.release) or jobs.machines > 1 then
        local spjf = 2 + eta / (jobs.machines * opt)
        t.close(spjf, sched.spjf():bound(jobs))
        t.close(math.min(spjf / 0.6, round_robin / 0.4), sched.prr(0.6):bound(jobs))
      elseif differ(jobs.weight) then
        t.close(opt + eta, sched.spjf():cost(jobs))
        t.close(math.min((1 + eta / opt) / 0.6, 2 / 0.4), sched.prr(0.6):bound(jobs))
      end
    end
  end)

  it("hold on random instances, where no cost is below OPT or its lower bound", function()
    local rng = hunch.rng(7)
    for _ = 1, 600 do
      local jobs = schedules.random(rng, 25)
      local algorithms = schedules.built_in()
      algorithms.prr = sched.prr(rng:uniform(0, 1))
      algorithms.mixed = sched.combine(sched.sprpt(), sched.round_robin(), rng:uniform(0, 1))
      jobs.objective = rng:uniform(0, 1) < 0.8 and "completion" or "flow"
      local opt = sched.opt(jobs)
      for _, algorithm in pairs(algorithms) do
        local ratio, proven = algorithm:cost(jobs) / opt, algorithm:guarantees(jobs)
        assert.is_true(ratio * SLACK >= 1)
        assert.is_true(ratio <= algorithm:bound(jobs) * SLACK)
        assert.is_true(ratio <= proven.robustness * SLACK)
        assert.is_true(sched.error(jobs) > 0 or ratio <= proven.consistency * SLACK)
      end
    end
  end)

  it("give a Lua scheduler's own claims the setting, on its own clock in a combination", function()
    local seen
    local claimant = schedules.lua_round_robin(1, {
      monotonic = true,
      guarantees = function(setting)
        seen = setting
        return { robustness = 3 }
      end,
    })
    claimant:guarantees { release = true, machines = 2, objective = "flow" }
    assert.same({ release = true, machines = 2, objective = "flow" }, seen)
    assert.equal(12, sched.combine(claimant, sched.fifo(), 0.25):guarantees({ release = { 0, 8 } }).robustness)
    assert.same({ 0, 2 }, seen.release:totable())
  end)

  it("are audited apart for built-in schedulers that differ", function()
    local here = t.folder {
      ["it.lua"] = [[local hunch = require "hunch"; local sched = hunch.sched
        return hunch.experiment { scenario = function() return sched.scenario {
          actual = { 1, 2 }, predicted = { 1, 2 },
          algorithms = { sched.prr(0.25), sched.prr(0.5), sched.fifo() } } end }]],
    }
    local report, seen = here.ok("hunch audit it.lua").out, {}
    for _, name in ipairs { "prr%(0.25%)", "prr%(0.5%)", "fifo" } do
      local consistency = report:match("\n" .. name .. " +jobs = 2 +%S+ +([%d.]+)")
      assert.is_nil(seen[assert(consistency, report)])
      seen[consistency] = true
    end
  end)

  it("refute round-robin's 2 with releases", function()
    local claimant = schedules.lua_round_robin(1, { bound = 2 })
    local ratio = claimant:cost(TWENTY) / sched.opt(TWENTY)
    assert.is_false(sched.opt_is_bound(TWENTY))
    assert.near(2.02744, ratio, 1e-5)
    assert.is_true(ratio > claimant:bound(TWENTY))
    t.close(ratio, sched.round_robin():cost(TWENTY) / sched.opt(TWENTY))
    assert.equal(3, sched.round_robin():bound(TWENTY))
  end)
end)
