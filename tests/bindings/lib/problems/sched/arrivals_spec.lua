-- The built-in schedulers and OPT, with releases, weights and machines.
local hunch = require "hunch"
local schedules = require "support.schedules"
local t = require "support.helpers"
local sched, dist = hunch.sched, hunch.dist

local function same_times(expected, times)
  assert.equal(#expected, #times)
  for job = 1, #times do
    t.close(expected[job], times[job])
  end
end

-- Each on the event simulator, and again as a part on the stepper.
local function every_way()
  local all = { sched.prr(0.5) }
  for _, algorithm in pairs(schedules.built_in()) do
    table.insert(all, algorithm)
    table.insert(all, sched.combine(algorithm, sched.fifo(), 1))
  end
  return all
end

describe("scheduling with arrivals", function()
  it("gives the reference costs, completion times and OPT", function()
    local built_in, rows = schedules.built_in(), t.fixture "reference/arrivals.tsv"
    assert.equal(200, #rows)
    for _, row in ipairs(rows) do
      local jobs = { machines = row.machines }
      for _, key in ipairs { "actual", "predicted", "release", "weight" } do
        jobs[key] = hunch.vec(t.list(row[key]))
      end
      local algorithm = built_in[row.algorithm] or sched.prr(row.lambda)
      local as_part = sched.combine(algorithm, sched.fifo(), 1)
      assert.equal(row.opt_is == "lower_bound", sched.opt_is_bound(jobs))
      for objective, less in pairs { completion = 0, flow = (jobs.weight * jobs.release):sum() } do
        jobs.objective = objective
        t.close(row.opt - less, sched.opt(jobs))
        for _, each in ipairs { algorithm, as_part } do
          t.close(row.cost - less, each:cost(jobs))
          same_times(t.list(row.completions), each:completions(jobs))
        end
      end
    end
  end)

  it("equals a literal simulation", function()
    local rng, built_in = hunch.rng(14), schedules.built_in()
    for round = 1, 300 do
      local jobs = schedules.random(rng, round % 20 == 0 and 80 or 14)
      for name, algorithm in pairs(built_in) do
        same_times(select(2, schedules.literal(schedules.rules[name], jobs)), algorithm:completions(jobs))
      end
      local lambda = rng:integer(1, 7) / 8
      same_times(select(2, schedules.literal(schedules.prr(lambda), jobs)), sched.prr(lambda):completions(jobs))
      if not sched.opt_is_bound(jobs) then
        t.close(schedules.literal(schedules.rules.opt, jobs), sched.opt(jobs))
      end
    end
  end)

  it("equals the stepper when thousands of jobs wait", function()
    local rng, count = hunch.rng(15), 12000
    local jobs = { actual = rng:exponential(1, count), predicted = rng:integer(1, 50, count), machines = 2 }
    jobs.release = rng:uniform(0, count / 20, count)
    jobs.weight = rng:integer(1, 3, count)
    for _, algorithm in ipairs { sched.fifo(), sched.sprpt() } do
      same_times(sched.combine(algorithm, sched.fifo(), 1):completions(jobs), algorithm:completions(jobs))
    end
    -- A burst that is released at once is the paper's own case, which sorts and has no queue.
    local plain = { actual = jobs.actual, predicted = jobs.predicted }
    local burst = { actual = jobs.actual, predicted = jobs.predicted, release = hunch.vec(count, 5) }
    same_times(sched.prr(0.5):completions(plain) + 5, sched.prr(0.5):completions(burst))
  end)

  it("gives the paper's own digits when the new keys say nothing", function()
    local rng = hunch.rng(2)
    local plain = { actual = rng:pareto(1.1, 1, 100, 40), predicted = rng:uniform(0, 9, 40) }
    local padded = { release = hunch.vec(40, 0), weight = hunch.vec(40, 1), machines = 1, objective = "flow" }
    padded.actual, padded.predicted = plain.actual, plain.predicted
    assert.equal(sched.opt(plain), sched.opt(padded))
    for _, algorithm in ipairs(every_way()) do
      assert.equal(algorithm:cost(plain), algorithm:cost(padded))
    end
  end)

  it("lets a completion at the instant of a release come first", function()
    local excess = { actual = { 0.1, 0.2, 100 }, predicted = { 5, 6, 1 }, release = { 0, 0, 0.3 } }
    local unfinished = { actual = { 1 + 1e-9, 100 }, predicted = { 5, 1 }, release = { 0, 1 } }
    local late = { actual = { 0.1, 100 }, predicted = { 5, 1 }, release = { 86400.1, 86400.2 } }
    for _, algorithm in ipairs { sched.spjf(), sched.sprpt(), sched.combine(sched.spjf(), sched.fifo(), 1) } do
      t.close(0.3, algorithm:completions(excess)[2])
      t.close(86400.2, algorithm:completions(late)[1])
      assert.is_true(algorithm:completions(unfinished)[1] > 101)
    end
    t.close(0.3, sched.prr(1 - 1e-15):completions(excess)[2])
    -- 0.1 + 0.7 falls short of 0.8, but the machine must not start the long job in that gap.
    local shortfall = { actual = { 0.1, 0.7, 100, 1 }, predicted = { 2, 3, 4, 1 }, release = { 0, 0, 0, 0.8 } }
    t.close(1.8, sched.spjf({ preemptive = false }):completions(shortfall)[4])
  end)

  it("keeps the flow times of millisecond jobs at Unix times", function()
    local rng = hunch.rng(3)
    for machines = 1, 2 do
      local early = { machines = machines, objective = "flow", actual = rng:uniform(0.0005, 0.0015, 200) }
      early.predicted = rng:uniform(0.0005, 0.0015, 200)
      early.release = rng:integer(0, 200, 200) / 1024
      local late = { machines = machines, objective = "flow", actual = early.actual, predicted = early.predicted }
      late.release = early.release + 1.7e9
      t.close(sched.opt(early), sched.opt(late))
      for _, algorithm in ipairs(every_way()) do
        t.close(algorithm:cost(early), algorithm:cost(late))
      end
    end
  end)

  it("keeps short jobs accurate beside far lighter ones that have run for long", function()
    for _, light in ipairs { 1e-11, 1e-31 } do
      local jobs = { actual = { 9, 9, 0.001 + 1e-8, 0.001 }, predicted = { 1, 1, 1, 1 }, release = { 0, 0.1, 1, 1 } }
      jobs.weight = { light, 3 * light, 1, 1 }
      local times = sched.round_robin():completions(jobs)
      t.close(1.002 + 1e-8, times[3], 1e-12)
      t.close(1.002, times[4], 1e-12)
    end
  end)

  it("keeps a light job's weight after far heavier ones have left", function()
    local jobs = { actual = { 1, 1, 1, 3 }, predicted = { 1, 1, 1, 1 }, weight = { 1e40, 1e20, 1, 1 } }
    same_times({ 1, 2, 4, 6 }, sched.round_robin():completions(jobs))
  end)

  it("gives a light job its share beside one whose own share rounds to 1", function()
    local jobs = { actual = { 1e30, 1 }, predicted = { 1, 1 }, weight = { 1e20, 1 } }
    for _, algorithm in ipairs { sched.round_robin(), sched.combine(sched.round_robin(), sched.fifo(), 1) } do
      t.close(1e20, algorithm:completions(jobs)[2])
    end
  end)

  it("takes no jobs, and more machines than jobs", function()
    for _, algorithm in ipairs(every_way()) do
      assert.equal(0, algorithm:cost { actual = {}, predicted = {}, release = {}, machines = 2 })
      t.close(14, algorithm:cost { actual = { 4, 5 }, predicted = { 1, 1 }, weight = { 1, 2 }, machines = 1e6 })
    end
  end)

  local kth = t.real_data "swf/kth-sp2.swf"
  local if_present = kth and it or pending
  if_present("gives the mean flow times of the KTH log at load 0.9", function()
    local log = hunch.read(kth, { quiet = true })
    local jobs = { actual = log.run_time, predicted = log.requested_time, objective = "flow" }
    jobs.release = (log.submit_time - log.submit_time:min()) * 9.56905193
    t.close(202472.975, sched.opt(jobs) / #jobs.actual, 1e-6)
    for algorithm, mean in pairs {
      [sched.sprpt()] = 253036.821,
      [sched.spjf()] = 260640.833,
      [sched.prr(0.5)] = 612300.409,
      [sched.round_robin()] = 971716.261,
      [sched.fifo()] = 2539452.578,
    } do
      t.close(mean, algorithm:cost(jobs) / #jobs.actual, 1e-6)
    end
  end)

  it("refuses bad input", function()
    for cause, bad in pairs {
      ["release[2] must be a finite number of at least 0, got -1"] = { release = { 0, -1 } },
      ["release[1] must be a finite number of at least 0, got NaN"] = { release = { 0 / 0, 1 } },
      ["weight[2] must be a finite number above 0, got 0"] = { weight = { 1, 0 } },
      ["machines must be a whole number from 1 to 1000000, got 2.5"] = { machines = 2.5 },
      ["machines must be a whole number from 1 to 1000000, got 0"] = { machines = 0 },
      ['machines must be a whole number from 1 to 1000000, got the string "2"'] = { machines = "2" },
      ['objective must be "completion" or "flow"'] = { objective = "makespan" },
      ["actual and release must be of one length, got 2 and 3"] = { release = { 0, 1, 2 } },
      ["actual and weight must be of one length, got 2 and 1"] = { weight = { 1 } },
    } do
      bad.actual, bad.predicted = { 1, 2 }, { 1, 2 }
      t.raises(function() sched.fifo():cost(bad) end, "arrivals_spec.lua:", cause)
      t.raises(function() sched.opt(bad) end, cause)
      bad.algorithms = { sched.fifo() }
      t.raises(function() sched.scenario(bad) end, cause)
    end
    t.raises(function() sched.spjf { preemptive = "no" } end, "preemptive must be a boolean")
    t.raises(function() sched.spjf { preempt = false } end, "did you mean 'preemptive'")
    t.raises(function() sched.arrivals(3) end, "the gaps must be a distribution")
  end)

  it("says when a double cannot hold the result", function()
    local huge = { actual = { 1e308, 1e308 }, predicted = { 1, 1 }, release = { 0, 1 }, weight = { 1e-9, 2 } }
    t.raises(function() sched.opt(huge) end, "too large")
    for _, algorithm in pairs(schedules.built_in()) do
      t.raises(function() algorithm:cost(huge) end, "too large")
    end
  end)
end)

describe("a scenario with arrivals", function()
  local function run(spec, trials)
    local experiment = hunch.experiment { trials = trials, scenario = function() return sched.scenario(spec) end }
    return hunch.run(experiment, { workers = 1 })
  end

  it("scores each trial as the methods do", function()
    for _, keys in ipairs { {}, { "machines" }, { "release" }, { "release", "weight", "machines", "objective" } } do
      local rng, seen = hunch.rng(5), {}
      local settings = { machines = 2, objective = "flow" }
      local spec = { jobs = 6, algorithms = every_way() }
      for index, algorithm in ipairs(spec.algorithms) do
        spec.algorithms[index] = algorithm:named("a" .. index)
      end
      for trial = 1, 11 do
        seen[trial] = {}
      end
      for _, key in ipairs { "actual", "predicted", table.unpack(keys) } do
        spec[key] = settings[key] or {}
        for trial, jobs in ipairs(seen) do
          jobs[key] = settings[key] or rng:uniform(1, 5, 6)
          if not settings[key] then
            spec[key][trial] = jobs[key]
          end
        end
      end
      for index, row in ipairs(run(spec, #seen)) do
        local ratios, errors = 0, 0
        for _, jobs in ipairs(seen) do
          ratios = ratios + spec.algorithms[index]:cost(jobs) / sched.opt(jobs)
          errors = errors + sched.error(jobs)
        end
        t.close(ratios / #seen, row.mean_ratio)
        t.close(errors / #seen, row.mean_error)
      end
    end
  end)

  it("says where OPT is only a lower bound", function()
    local here = t.folder()
    local words = " --trials 2 --no-plot --force --out o --set sigma=1 --set jobs=9"
    local result = here.ok("hunch run " .. t.example "papers/time_sharing" .. words)
    t.contains(result.out .. result.err, "lower bound")
    result = here.ok("hunch run " .. t.example "papers/queue" .. words:gsub("sigma=1", "load=0.5"))
    assert.is_nil((result.out .. result.err):find "lower bound")
  end)

  it("starts each trial's running sum of gaps afresh", function()
    local spec = { jobs = 3, actual = dist.uniform(1, 1), predicted = hunch.noise.perfect() }
    spec.release = sched.arrivals(dist.uniform(10, 10))
    spec.weight = dist.uniform(2, 2)
    spec.algorithms = { sched.fifo() }
    t.close(2 * (11 + 21 + 31), run(spec, 20)[1].mean_cost)
    spec.release = sched.arrivals(dist.custom { quantile = function(u) return 1000 * u - 1 end })
    t.raises(function() run(spec, 5000) end, "arrivals_spec.lua:", "must be a finite number of at least 0")
  end)
end)
