-- sched.gittins
local hunch = require "hunch"
local private = require "support.private"
local schedules = require "support.schedules"
local t = require "support.helpers"
local sched, dist = hunch.sched, hunch.dist
local ranks = private "lib.problems.sched.gittins.ranks"

local function fitted(actual, predicted, bins)
  return ranks.fitter("test", { actual = hunch.vec(actual), predicted = hunch.vec(predicted) })(bins)
end

-- The definition, summed job by job.
local function literal_rank(lengths, checkpoints, from)
  local least = math.huge
  for _, till in ipairs(checkpoints) do
    local work, ended = 0, 0
    for _, length in ipairs(lengths) do
      work = work + math.min(length, till) - math.min(length, from)
      ended = ended + (from < length and length <= till and 1 or 0)
    end
    if till > from then
      least = math.min(least, work / ended)
    end
  end
  return least
end

-- A job's priority, and the work until its next checkpoint. It stops at every one.
local function look_up(rule, job)
  local scale, each = 1, rule.no_prediction
  if job.predicted > 0 and rule.bins[1] then
    scale, each = job.predicted, rule.bins[rule.edges:lt(job.predicted):sum() + 1]
  end
  local at, rank, following = 1, each.ranks[1], each.checkpoints[2]
  while scale * following <= job.received + 1e-11 do
    at = at + 1
    rank = each.ranks[at] or following
    following = each.checkpoints[at + 1] or 2 * following
  end
  return scale * rank / job.weight, scale * following - job.received
end

local function queue(rng, actual, predicted, load)
  local release = rng:exponential(actual:mean() / load, #actual):cumsum()
  return { actual = actual, predicted = predicted, release = release, objective = "flow" }
end

describe("the Gittins ranks", function()
  it("are those of the worked example", function()
    local rule = fitted({ 10, 1, 40, 1, 2, 10, 1 }, hunch.vec(7), 1)
    assert.same({ 0, 1, 2, 10, 40 }, rule.no_prediction.checkpoints:totable())
    assert.same({ 7 / 3, 4, 12, 30, 40 }, rule.no_prediction.ranks:totable())
    rule = fitted({ 20, 3, 40, 1, 4, 10, 2 }, { 2, 3, 1, 1, 2, 1, 2 }, 1)
    assert.same({ 7 / 3, 4, 12, 30, 40 }, rule.bins[1].ranks:totable())
  end)

  it("equal their definition, at 32 quantiles and in the tail", function()
    local lengths = hunch.rng(1):lognormal(0, 2, 640)
    local each, sorted = fitted(lengths, hunch.vec(640), 0).no_prediction, lengths:sort()
    local places = (hunch.vec(32, 20):cumsum()):concat({ 630, 635, 638, 639 }):sort()
    assert.same(hunch.vec(1):concat(sorted:take(places)):totable(), each.checkpoints:totable())
    for index = 1, #each.checkpoints - 1 do
      t.close(literal_rank(lengths, each.checkpoints, each.checkpoints[index]), each.ranks[index])
    end
  end)

  it("keep equal predictions in one bin, and those of at most 0 apart", function()
    local rule = fitted({ 5, 7, 2, 4, 6, 30 }, { 0, -3, 2, 2, 2, 10 }, 4)
    assert.same({ 6 }, rule.edges:totable())
    assert.same({ 0, 1, 2, 3 }, rule.bins[1].checkpoints:totable())
    assert.same({ 0, 3 }, rule.bins[2].checkpoints:totable())
    assert.same({ 0, 5, 7 }, rule.no_prediction.checkpoints:totable())
    assert.same({ 0, 2, 30 }, fitted({ 2, 30 }, { 2, 10 }, 1).no_prediction.checkpoints:totable())
  end)
end)

describe("sched.gittins", function()
  local function random_rule(rng)
    local past = schedules.random(rng, 60)
    local bins = rng:integer(1, 5)
    local made = sched.gittins { actual = past.actual / 2, predicted = past.predicted, bins = bins }
    return made, fitted(past.actual / 2, past.predicted, bins)
  end

  it("equals a literal simulation, alone and as a part", function()
    local rng = hunch.rng(2)
    for _ = 1, 300 do
      local made, rule = random_rule(rng)
      local jobs = schedules.random(rng, 15)
      local by_rank = schedules.least(function(job) return (look_up(rule, job)) end)
      local cost, ends = schedules.literal(by_rank, jobs, function(job) return select(2, look_up(rule, job)) end)
      t.close(cost, made:cost(jobs))
      t.close(cost, sched.combine(made, sched.fifo(), 1):cost(jobs))
      for job, time in ipairs(made:completions(jobs)) do
        t.close(ends[job], time)
      end
    end
  end)

  it("beside round-robin equals the same combination run by steps", function()
    local rng = hunch.rng(3)
    for _ = 1, 300 do
      local made, jobs, share = random_rule(rng), schedules.random(rng, 25), rng:integer(0, 8) / 8
      local by_steps = sched.combine(made, schedules.lua_round_robin(jobs.machines), share)
      local ends = by_steps:completions(jobs)
      for job, time in ipairs(sched.combine(made, sched.round_robin(), share):completions(jobs)) do
        t.close(ends[job], time)
      end
      t.close(by_steps:cost(jobs), sched.combine(sched.round_robin(), made, 1 - share):cost(jobs))
      local twice = sched.combine(sched.combine(made, sched.round_robin(), share), sched.round_robin(), 0.5)
      t.close(sched.combine(by_steps, sched.round_robin(), 0.5):cost(jobs), twice:cost(jobs))
    end
  end)

  it("beside round-robin takes jobs that are preempted many times", function()
    local made = sched.gittins { actual = { 1e-6 } }
    local jobs = { actual = hunch.rng(4):uniform(1, 2, 40), predicted = hunch.vec(40), machines = 2 }
    local by_steps = sched.combine(made, schedules.lua_round_robin(2), 0.9)
    t.close(by_steps:cost(jobs), sched.combine(made, sched.round_robin(), 0.9):cost(jobs))
  end)

  it("has fifo's mean flow time on exponential jobs with no prediction", function()
    local rng, made = hunch.rng(5), sched.gittins { actual = dist.exponential(1) }
    local gaps = hunch.vec(20)
    for run = 1, #gaps do
      local jobs = queue(rng, rng:exponential(1, 20000), hunch.vec(20000), 0.7)
      gaps[run] = made:cost(jobs) / sched.fifo():cost(jobs) - 1
    end
    local stderr = math.sqrt(((gaps - gaps:mean()) ^ 2):sum() / (#gaps - 1) / #gaps)
    assert.is_true(stderr > 0 and stderr < 0.005)
    assert.near(0, gaps:mean(), 3 * stderr)
  end)

  it("is within 1% of sprpt, or better, in the queue of queue.lua", function()
    local rng, noise = hunch.rng(6), hunch.noise.multiplicative(dist.exponential(1))
    local made = sched.gittins { actual = dist.exponential(1), predicted = noise }
    for _, load in ipairs { 0.5, 0.6, 0.7, 0.8, 0.9 } do
      local actual = rng:exponential(1, 200000)
      local jobs = queue(rng, actual, actual * rng:exponential(1, #actual), load)
      assert.is_true(made:cost(jobs) <= 1.01 * sched.sprpt():cost(jobs))
    end
  end)

  it("is at most 1.13 times OPT on the later half of the KTH log, at a load of 0.9", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    local columns = { actual = "run_time", predicted = "requested_time", release = "submit_time" }
    local log = hunch.read(path, { columns = columns, quiet = true })
    local half = #log.actual // 2
    local made = sched.gittins { actual = log.actual:slice(1, half), predicted = log.predicted:slice(1, half) }
    local later = { problem = "sched", load = 0.9, algorithms = { made } }
    for key in pairs(columns) do
      later[key] = log[key]:slice(half + 1)
    end
    local rows = hunch.eval(later)
    assert.near(1.194, t.find(rows, { algorithm = "sprpt" }).mean_ratio, 5e-4)
    assert.is_true(t.find(rows, { algorithm = "gittins" }).mean_ratio <= 1.13)
  end)

  it("takes few bins for a short log, and none for predictions that are only noise", function()
    local rng, few, many = hunch.rng(7), 0, 0
    local actual = rng:lognormal(0, 1, 20000)
    local jobs = queue(rng, actual, actual * rng:lognormal(0, 1, #actual), 0.8)
    for _ = 1, 10 do
      local past = rng:lognormal(0, 1, 150)
      local spec = { actual = past, predicted = past * rng:lognormal(0, 1, #past) }
      few = few + sched.gittins(spec):cost(jobs)
      spec.bins = 64
      many = many + sched.gittins(spec):cost(jobs)
    end
    assert.is_true(few < 0.9 * many)
    local past = rng:lognormal(0, 1.5, 3000)
    local misled = sched.gittins { actual = past, predicted = rng:lognormal(0, 1.5, #past) }
    assert.equal(sched.gittins({ actual = past }):cost(jobs), misled:cost(jobs))
  end)

  it("does not make noise look useful on jobs with a heavy tail", function()
    local rng = hunch.rng(8)
    local past, actual = rng:lognormal(0, 1.5, 50000), rng:lognormal(0, 1.5, 50000)
    local jobs = queue(rng, actual, rng:lognormal(0, 1.5, #actual), 0.9)
    local misled = sched.gittins { actual = past, predicted = rng:lognormal(0, 1.5, #past), bins = 16 }
    assert.is_true(sched.gittins({ actual = past }):cost(jobs) < 1.02 * misled:cost(jobs))
  end)

  it("learns the same from every form of a model", function()
    local rng = hunch.rng(9)
    local actual = rng:integer(0, 1, 2000) * 9 + 1
    local jobs = queue(rng, actual, 11 - actual, 0.8) -- the long jobs have the small predictions
    local informed = { actual = actual, predicted = actual, release = jobs.release, objective = "flow" }
    local shortest_first = sched.spjf():cost(informed)
    local function reversed(lengths) return 11 - lengths end
    for _, spec in ipairs {
      { actual = dist.empirical { 1, 10 }, predicted = reversed },
      { actual = hunch.vec(100, 1):concat(hunch.vec(100, 10)), predicted = reversed },
      { actual = function(own) return own:integer(0, 1, 500) * 9 + 1 end, predicted = reversed },
      { actual = { { 1, 10, 1, 10 }, { 10, 1, 10 } }, predicted = { { 10, 1, 10, 1 }, { 1, 10, 1 } } },
    } do
      t.close(shortest_first, sched.gittins(spec):cost(jobs))
    end
  end)

  it("claims nothing alone, and keeps round-robin's bound beside it", function()
    local made = sched.gittins { actual = { 1, 1, 5 }, predicted = { 2, 1, 4 } }
    assert.same({ consistency = math.huge, robustness = math.huge }, made:guarantees {})
    local capped = sched.combine(made, sched.round_robin(), 0.5)
    assert.equal(4, capped:guarantees({}).robustness)
    assert.equal(6, capped:guarantees({ release = true }).robustness)
    assert.equal(math.huge, capped:guarantees({ objective = "flow" }).robustness)
    assert.is_true(made:audit({ jobs = 8 }).robustness > 4)
    assert.is_true(capped:audit({ jobs = 8 }).robustness <= 4)
  end)

  it("handles one row, equal or negative predictions, and values far from any seen", function()
    local jobs = { actual = { 1e200, 3, 1e-200 }, predicted = { 1e-300, -1, 1e300 } }
    for _, spec in ipairs {
      { actual = { 5 } },
      { actual = { 5 }, predicted = { 2 } },
      { actual = { 1, 2, 9 }, predicted = { 4, 4, 4 }, bins = 8 },
      { actual = { 1, 2, 9 }, predicted = { -1, -2, 0 } },
      { actual = { 1, 2, 9 }, predicted = { -1, -2, 1 } },
      { actual = { 1e300, 1e-300, 9 }, predicted = { 1e-300, 1e300, 1 } },
    } do
      assert.is_true(sched.gittins(spec):cost(jobs) <= 3.01e200)
    end
    local after_long = { actual = { 1e12, 1 }, predicted = { 1, 1 }, release = { 0, 100 } }
    assert.equal(101, sched.gittins({ actual = { 1, 2 }, predicted = { 1, 1 } }):completions(after_long)[2])
  end)

  it("refuses bad input by name", function()
    local function refused(spec, words)
      t.raises(function() sched.gittins(spec) end, "gittins_spec.lua:", "sched.gittins: ", words)
    end
    refused({ actual = {} }, "actual is empty")
    refused({ actual = function() return {} end }, "actual is empty")
    refused({ actual = { 1, 0 } }, "actual[2] must be a finite number above 0")
    refused({ actual = { 1, 2 }, predicted = { 1 } }, "must be of one length")
    refused({ actual = { 1 }, predicted = { 0 / 0 } }, "predicted[1] must be a finite number")
    refused({ actual = dist.exponential(1), predicted = { 1 } }, "a list, since predicted is one")
    refused({ actual = dist.normal(0, 1) }, "each actual value must be")
    refused({ actual = { 1 }, predicted = hunch.structured(function() return {} end) }, "structured")
    refused({ actual = { 1 }, bins = 0 }, "bins must be a whole number")
    refused({ actual = { 1 }, bin = 2 }, "unknown key 'bin'")
  end)
end)
