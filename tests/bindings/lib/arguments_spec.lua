-- Calls every public function with good arguments that are spoilt at random.
local hunch = require "hunch"
local t = require "support.helpers"
local ski, sched, demand, dist, noise = hunch.ski, hunch.sched, hunch.demand, hunch.dist, hunch.noise

local ROUNDS, SLOW_ROUNDS = 600, 60

local function one() return 1 end

local here = t.folder { ["log.csv"] = "day,kind,actual,predicted\n2024-01-01,a,1,2\n2024-01-03,a,5,2\n" }
local log = here.path .. "/log.csv"
here.ok "hunch tune ski log.csv --buy-cost 3 --max-robustness 3 --no-plot --out o"
here.ok "hunch tune sched log.csv --family gittins --no-plot --out s"

local knot = {}
knot.next = knot

local NUMBERS = { 0, -0.0, 1, -1, 2, 0.5, 7, 1e-320, 1e15, 2 ^ 53, 1e308, -1e308, 1 / 0, -1 / 0, 0 / 0 }
table.insert(NUMBERS, math.maxinteger)
table.insert(NUMBERS, math.mininteger)
local OTHERS = {
  true,
  false,
  "",
  "7",
  "x\0y",
  "\xFF",
  log,
  {},
  { 1, 2 },
  { 1, "x" },
  { [2] = 1 },
  { { 1 }, {} },
  { low = 1 },
  { 1e308, 1e308 },
  { 0 / 0 },
  knot,
  one,
  function() error() end,
  os.clock,
  io.stdout,
  coroutine.create(one),
  hunch.vec {},
  hunch.vec { 3, 1 },
  hunch.vec { 0 / 0, 1 / 0 },
  hunch.rng(1),
  dist.normal(0, 1),
  dist.integer(1, 3),
  dist.custom { sample = one },
  noise.perfect(),
  hunch.structured(one),
  hunch.vectorized(one),
  hunch.heap(),
  sched.arrivals(dist.constant(1)),
  ski.naive(),
  sched.prr(0.5),
}

local calls = {}

local function add(name, action, ...)
  local call = { name = name, action = action, arguments = { ... }, rounds = ROUNDS }
  table.insert(calls, call)
  return call
end

local function with(base, more)
  local both = {}
  for _, part in ipairs { base, more } do
    for key, value in pairs(part) do
      both[key] = value
    end
  end
  return both
end

local function run_scenario(problem)
  return function(spec)
    local made = problem.scenario(spec)
    return hunch.run(hunch.experiment { scenario = function() return made end }, { trials = 2, workers = 1 })
  end
end

local drawn = { actual = dist.integer(1, 3), predicted = noise.perfect() }
local trip = { buy_cost = 3, actual = 2, predicted = 4 }
local jobs = { actual = { 1, 2 }, predicted = { 2, 1 } }
local series = with(jobs, { buy_cost = 3 })
local setting = { release = { 0, 1 }, weight = { 1, 2 }, machines = 2, objective = "flow" }
local arriving = with(jobs, setting)

local experiment = {
  params = { a = 1 },
  sweep = { b = { 1, 2 }, c = { "x" } },
  trials = 3,
  seed = 1,
  report = { "total_ratio", "p50_ratio" },
  metrics = { m = one },
  baseline = "naive",
  plot = { kind = "heatmap", x = "b", y = "min_ratio", size = { 3, 2 } },
  scenario = function() return ski.scenario(with(trip, { algorithms = { ski.naive() } })) end,
}
add("experiment", function(spec) return hunch.trials(hunch.experiment(spec))() end, experiment)
local function two_rounds() return { 1, 2 } end
local function run_experiment(spec) return hunch.run(hunch.experiment(spec), { trials = 1, workers = 1 }) end
for _, plot in ipairs {
  { kind = "series", y = "s", curves_by = "b" },
  { kind = "line", x = "b", curves_by = "c", band = { 5, 95 } },
  { kind = "cdf", x = "m" },
} do
  local report = { "inverse_ratio", "baseline_ratio" }
  local spec = with(experiment, { series = { s = two_rounds }, report = report, plot = plot })
  add("plot of " .. plot.kind, run_experiment, spec)
end
local options = { set = { a = 2 }, seed = 1 }
add("trials", function(...) return hunch.trials(...)() end, hunch.experiment(experiment), with(options, { trials = 1 }))
add(
  "run",
  hunch.run,
  hunch.experiment(experiment),
  with(options, { workers = 1, exact = false, report = { "min_ratio" }, baseline = "naive" })
)
add("figure", hunch.figure, {
  curves = { { name = "a", x = { 1 }, y = { 1 } } },
  xrange = { 0, 1 },
  title = "t",
  logx = false,
  size = { 3, 2 },
})

local reading = { columns = { "actual" }, text = false, gaps = "skip", quiet = true }
local layout = { format = "csv", delimiter = ",", decimal = ".", encoding = "UTF-8", header = true, skip = 0 }
add("read", hunch.read, log, with(reading, layout))
add("read by time", hunch.read, log, with(reading, { where = { kind = "a" }, time = "day", sum = true, fill = "zero" }))
add("read by period", hunch.read, log, with(reading, { where = "kind!=b", every = "2d", sum = true }))

add("eval", hunch.eval, with(series, { problem = "ski", lambdas = { 1 }, algorithms = { ski.deterministic(0.3) } }))
add("eval sched", hunch.eval, with(arriving, { problem = "sched", load = 0.5, report = { "p9_ratio" }, batch = 2 }))
add("tune", hunch.tune, with(jobs, { problem = "sched", max_robustness = 3, lambdas = { 0 }, train = 0.5, batch = 1 }))
local best = { max_robustness = 3, objective = "cost", bins = 2, randomized = true }
add("optimal", ski.optimal, with(series, best))
add("optimal of a model", ski.optimal, with(with(series, best), drawn)).rounds = SLOW_ROUNDS
local tuning = { problem = "ski", max_robustness = 3, family = "optimal" }
add("tune optimal", hunch.tune, with(series, tuning)).rounds = SLOW_ROUNDS
local continuous = with(series, { problem = "ski", continuous = true })
add("eval continuous", hunch.eval, continuous)
add("tune continuous", hunch.tune, with(continuous, { max_robustness = 3, family = "fixed_timeout" }))
add("load", ski.load, here.path .. "/o/rule.json")
add("sched.load", sched.load, here.path .. "/s/rule.json")
add("gittins of a model", sched.gittins, with(drawn, { bins = 1 })).rounds = SLOW_ROUNDS
add("gittins", hunch.sched.gittins, { actual = { 1, 5, 2 }, predicted = { 2, 4, 0 }, bins = 2 }).rounds = SLOW_ROUNDS
add("tune gittins", hunch.tune, with(jobs, { problem = "sched", family = "gittins", max_robustness = 3, train = 0.5 }))

add("problem", hunch.problem, { name = "p", keys = { "k" }, length = "n", domain = "real", opt = one, check = one })
local any = { name = "any", keys = { "k" }, domain = "any", goal = "max", opt = one, mutate = function(x) return x end }
add("problem of anything", hunch.problem, any)
any = hunch.problem(any)
local anything = any.algorithm { name = "a", cost = one, bound = 0.5 }
add("any instance", run_scenario(any), { k = 1, instance = { { x = 1 } }, error = one, algorithms = { anything } })
add("any actual", run_scenario(any), with(drawn, { k = 1, algorithms = { anything } }))

-- What a callback returns is an argument too: each of these returns the value of its name in `answers`.
local function run_callbacks(answers, wrap)
  answers = type(answers) == "table" and answers or {}
  local function callback(name)
    return wrap(function() return answers[name], answers.solution end)
  end
  local spec = { name = "p", error = callback "error", opt_is_bound = function() return answers.opt_is_bound end }
  spec[wrap == hunch.vectorized and "opt" or "solve"] = callback "opt"
  local problem = hunch.problem(spec)
  local algorithm = problem.algorithm { name = "a", cost = callback "cost" }
  return run_experiment {
    metrics = { m = callback "metric" },
    series = { s = function() return answers.series end },
    scenario = function() return problem.scenario(with(drawn, { algorithms = { algorithm } })) end,
  }
end
local function unwrapped(action) return action end
local plain = { opt = 1, cost = 2, error = 0, metric = 1, opt_is_bound = true, solution = { 1 }, series = { 1, 2 } }
local vectorized = with(plain, { opt = { 1 }, cost = { 2 }, error = { 0 }, metric = { 1 } })
add("answers of callbacks", function(answers) return run_callbacks(answers, unwrapped) end, plain)
add("vectorized answers", function(answers) return run_callbacks(answers, hunch.vectorized) end, vectorized)

local function run_problem(spec, algorithm_spec)
  local problem = hunch.problem(spec)
  local algorithm = problem.algorithm(algorithm_spec)
  return run_scenario(problem)(with(drawn, { algorithms = { algorithm } }))
end
local of_vecs = hunch.vectorized(function(trials) return trials.actual end)
add("problem with solve", run_problem, { name = "p", solve = one, opt_is_bound = true }, { name = "a", cost = one })
add("vectorized problem", run_problem, { name = "p", opt = of_vecs, error = of_vecs }, { name = "a", cost = of_vecs })

add("ski.algorithm", ski.algorithm, { name = "a", buy_day = one, bound = 2, guarantees = { robustness = 2 } })
add("sched.algorithm", sched.algorithm, { name = "a", start = one, monotonic = true })
add("sched.algorithm by priority", sched.algorithm, { name = "a", priority = one, preemptive = false })
local function run_scheduler(spec)
  return run_scenario(sched) { instance = { arriving }, algorithms = { sched.algorithm(spec) } }
end
add("sched.algorithm with again", run_scheduler, { name = "a", priority = one, again = one })
add("demand.algorithm", demand.algorithm, { name = "a", cost = one, methods = { m = one } })
add("spjf", sched.spjf, { preemptive = false })
add("combine", sched.combine, sched.spjf(), sched.fifo(), 0.5)
add("opt_is_bound", sched.opt_is_bound, arriving)
add("noise:apply", noise.perfect().apply, noise.replace(0.5, dist.normal(0, 1)), { 1 }, hunch.rng(1))
add("structured:apply", noise.perfect().apply, hunch.structured(one), { 1 }, hunch.rng(1))
add("dist:sample", dist.normal(0, 1).sample, dist.gamma(1, 1), hunch.rng(1), 2)
add("dist:cdf", dist.normal(0, 1).cdf, dist.poisson(3), 2)

for _, d in ipairs { dist.binomial(30, 0.5), dist.zipf(1, 30), dist.truncated(dist.gamma(2, 1), 1, 3) } do
  add("cdf of " .. tostring(d), d.cdf, d, 2)
end
for _, d in ipairs { dist.normal(0, 1), dist.poisson(3) } do
  add("truncated " .. tostring(d), function(...) return dist.truncated(...):cdf(2) end, d, 1, 3)
  add("rng:truncated " .. tostring(d), hunch.rng(1).truncated, hunch.rng(1), d, 1, 3, 2).rounds = SLOW_ROUNDS
end
add("rng:binomial", hunch.rng(1).binomial, hunch.rng(1), 100, 0.5, 2)
add("rng:zipf", hunch.rng(1).zipf, hunch.rng(1), 1, 100, 2)
add("rng:permutation", hunch.rng(1).permutation, hunch.rng(1), 3)
add("rng:shuffle", hunch.rng(1).shuffle, hunch.rng(1), { 1, "x" })
add("rng:choice", hunch.rng(1).choice, hunch.rng(1), { 1, "x" }, 2)
for name, method in pairs(debug.getmetatable(hunch.heap()).__index) do
  add("heap:" .. name, method, hunch.heap(), 1, "x")
end

add("matching", hunch.solve.matching, { { 1, 2 }, { 1 }, {} })
add("assignment", hunch.solve.assignment, { { 1, 2 }, { 3, 1 }, { 2, 2 } }, { goal = "max" })
local constraints = { { 1, 1, at_least = 1, at_most = 9 }, { [2] = 4, equals = 4 } }
local program = { minimize = { 3, 2 }, constraints = constraints, lower = { 0, -1 }, upper = 5 }
add("lp", hunch.solve.lp, program).rounds = 5 * ROUNDS
add("lp with integers", hunch.solve.lp, with(program, { integer = { 1 } }))

local by_priority = sched.algorithm { name = "a", priority = one }
local in_vecs = hunch.problem { name = "v", opt = of_vecs, error = of_vecs }
local solved = hunch.problem { name = "s", solve = one, opt_is_bound = true }
local single = { actual = 2, predicted = 4 }
local with_arrivals = { jobs = 2, release = sched.arrivals(dist.constant(1)), weight = dist.constant(2), machines = 2 }
for _, case in ipairs {
  { ski, ski.randomized(0.5), trip, { buy_cost = 3, predictions = { 1 } }, { buy_cost = 3 } },
  { ski, ski.algorithm { name = "a", buy_day = one }, trip, { buy_cost = 3, instance = { trip } }, { buy_cost = 3 } },
  { ski, ski.optimal(with(series, best)), trip, { buy_cost = 3 }, { buy_cost = 3 } },
  { demand, demand.randomized(0.5), series, { buy_cost = 3, days = 2 }, { buy_cost = 3, days = 2 } },
  { sched, sched.prr(0.5), jobs, { jobs = 2 }, { jobs = 2 } },
  { sched, sched.prr(0.5), arriving, { jobs = 2, release = true, machines = 2 }, with_arrivals },
  { sched, sched.sprpt(), arriving, { jobs = 2, weight = true }, with_arrivals },
  { sched, sched.gittins(jobs), arriving, { jobs = 2 }, with_arrivals },
  { sched, by_priority, arriving, { jobs = 2 }, with_arrivals },
  { sched, sched.combine(by_priority, sched.round_robin(), 0.5), arriving, { jobs = 2 }, with_arrivals },
  { in_vecs, in_vecs.algorithm { name = "a", cost = of_vecs }, single, { steps = 2 }, {} },
  { solved, solved.algorithm { name = "a", cost = one }, single, { steps = 2 }, {} },
  { any, anything, { k = 1, x = { 1 } }, { k = 1, instance = { { x = 1 } } }, { k = 1 } },
} do
  local problem, algorithm, instance, audit, keys = table.unpack(case)
  add("scenario", run_scenario(problem), with(with(drawn, keys), { algorithms = { algorithm } }))
  add("instances", run_scenario(problem), { instance = { instance }, algorithms = { algorithm } })
  add("opt", problem.opt, instance)
  add("error", problem.error, instance)
  add("audit", algorithm.audit, algorithm, audit).rounds = 12
  for _, name in ipairs { "cost", "costs", "bound", "guarantees", "named", "buy_day", "completions", "plan" } do
    if algorithm[name] then
      add(name, algorithm[name], algorithm, instance, hunch.rng(1))
    end
  end
end

for _, group in ipairs { hunch, dist, noise, ski, sched, demand } do
  for name, value in pairs(group) do
    if type(value) == "function" then
      add(name, value, 1, 2)
    end
  end
end
for name, method in pairs(debug.getmetatable(hunch.rng(1)).__index) do
  add("rng:" .. name, method, hunch.rng(1), 0.5, 1, 2)
end
local _, vec_methods = debug.getupvalue(debug.getmetatable(hunch.vec {}).__index, 1)
for name, method in pairs(vec_methods) do
  add("vec:" .. name, method, hunch.vec { 1, 2 }, hunch.vec { 1, 2 }, 2)
end

local function spoil(rng, value)
  if type(value) ~= "table" or getmetatable(value) or next(value) == nil or rng:bernoulli(0.15) == 1 then
    local pool = rng:bernoulli(0.5) == 1 and NUMBERS or OTHERS
    return pool[rng:integer(0, #pool)] -- or nil
  end
  local keys = {}
  for key in pairs(value) do
    table.insert(keys, key)
  end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  local copy, key = with(value, {}), keys[rng:integer(1, #keys)]
  copy[key] = spoil(rng, value[key])
  return copy
end

local function is_internal(raised)
  if type(raised) ~= "string" or raised:find "^hunch:" then
    return true
  end
  for _, words in ipairs { "attempt to", "bad argument", "stack overflow", "integer representation" } do
    if raised:find(words) then
      return true
    end
  end
  return false
end

describe("every public function", function()
  it("answers wrong types, missing fields and extreme numbers with its own Lua error", function()
    local faults = {}
    for _, call in ipairs(calls) do
      local rng, count = hunch.rng(#call.name), #call.arguments
      for _ = 1, call.rounds do
        local arguments = with(call.arguments, {})
        for _ = 1, rng:integer(1, 2) do
          local at = rng:integer(1, count)
          arguments[at] = spoil(rng, arguments[at])
        end
        local ok, result = pcall(call.action, table.unpack(arguments, 1, count))
        local is_silent_nan = ok and result ~= result and not call.name:find "^vec:" -- a vec passes its own NaN on
        if is_silent_nan or (not ok and is_internal(result)) then
          faults[call.name .. ": " .. tostring(result):gsub("%(.*", "")] = true
        end
      end
    end
    assert.same({}, faults)
  end)
end)
