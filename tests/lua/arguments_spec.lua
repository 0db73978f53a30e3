local hunch = require "hunch"
local t = require "support.helpers"

describe("every public function", function()
  local ski, sched, demand = hunch.ski, hunch.sched, hunch.demand
  local function one() return 1 end
  local log = t.folder().write("log.csv", "actual,predicted\n1,2\n")
  local NUMBERS = {
    0,
    -0.0,
    1,
    -1,
    2,
    0.5,
    7,
    1e-320,
    1e15,
    2 ^ 53,
    1e308,
    -1e308,
    1 / 0,
    -1 / 0,
    0 / 0,
    math.maxinteger,
    math.mininteger,
  }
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
    { 1e308, 1e308 },
    { 0 / 0 },
    one,
    error,
    io.stdout,
    coroutine.create(one),
    hunch.vec {},
    hunch.vec { 3, 1 },
    hunch.vec { 0 / 0, 1 / 0 },
    hunch.rng(1),
    hunch.dist.normal(0, 1),
    hunch.dist.integer(1, 3),
    hunch.dist.custom { sample = one },
    hunch.noise.perfect(),
    ski.naive(),
    sched.prr(0.5),
  }

  local trip, jobs = { buy_cost = 3, actual = 2, predicted = 4 }, { actual = { 1, 2 }, predicted = { 2, 1 } }
  local series = { buy_cost = 3, actual = { 1, 2 }, predicted = { 2, 1 } }
  local function scenario(problem, algorithm, key, value)
    local spec = {
      actual = hunch.dist.integer(1, 3),
      predicted = hunch.noise.perfect(),
      algorithms = { algorithm },
      [key] = value,
    }
    spec.buy_cost = problem ~= sched and 3 or nil
    return spec
  end
  local experiment = {
    params = { a = 1 },
    sweep = { b = { 1 } },
    trials = 3,
    seed = 1,
    plot = { x = "b" },
    scenario = function() return ski.scenario(scenario(ski, ski.naive(), "buy_cost", 3)) end,
  }
  local study = { problem = "ski", actual = { 1, 2 }, predicted = { 2, 1 }, buy_cost = 3, lambdas = { 1 } }

  -- Each call is a name, a function and good arguments, which are then spoilt.
  local calls = {
    {
      "read",
      hunch.read,
      log,
      {
        columns = { "actual" },
        text = false,
        format = "csv",
        delimiter = ",",
        decimal = ".",
        encoding = "UTF-8",
        header = true,
        skip = 0,
        gaps = "skip",
        quiet = true,
      },
    },
    { "experiment", hunch.experiment, experiment },
    { "run", hunch.run, hunch.experiment(experiment), { set = { a = 2 }, seed = 1, workers = 1, exact = false } },
    {
      "figure",
      hunch.figure,
      { curves = { { name = "a", x = { 1 }, y = { 1 } } }, xrange = { 0, 1 }, title = "t", logx = false },
    },
    { "problem", hunch.problem, { name = "p", keys = { "k" }, length = "n", domain = "real", opt = one, check = one } },
    { "eval", hunch.eval, study },
    {
      "tune",
      hunch.tune,
      {
        problem = "sched",
        actual = { 1, 2 },
        predicted = { 2, 1 },
        max_robustness = 3,
        lambdas = { 0 },
        train = 0.5,
        batch = 1,
      },
    },
    { "ski.algorithm", ski.algorithm, { name = "a", buy_day = one, bound = 2, guarantees = { robustness = 2 } } },
    { "sched.algorithm", sched.algorithm, { name = "a", start = one, monotonic = true } },
    { "demand.algorithm", demand.algorithm, { name = "a", cost = one, methods = { m = one } } },
    { "combine", sched.combine, sched.spjf(), sched.spjf(), 0.5 },
    {
      "noise:apply",
      hunch.noise.perfect().apply,
      hunch.noise.replace(0.5, hunch.dist.normal(0, 1)),
      { 1 },
      hunch.rng(1),
    },
    { "dist:sample", hunch.dist.normal(0, 1).sample, hunch.dist.gamma(1, 1), hunch.rng(1), 2 },
    { "dist:cdf", hunch.dist.normal(0, 1).cdf, hunch.dist.poisson(3), 2 },
  }
  for _, case in ipairs {
    { ski, ski.randomized(0.5), trip, { buy_cost = 3, predictions = { 1 } }, "buy_cost", 3 },
    { sched, sched.prr(0.5), jobs, { jobs = 2 }, "jobs", 2 },
    { demand, demand.randomized(0.5), series, { buy_cost = 3, days = 2 }, "days", 2 },
  } do
    local problem, algorithm, instance, audit, key, value = table.unpack(case)
    calls[#calls + 1] = { "scenario", problem.scenario, scenario(problem, algorithm, key, value) }
    calls[#calls + 1] = { "opt", problem.opt, instance }
    calls[#calls + 1] = { "error", problem.error, instance }
    calls[#calls + 1] = { "audit", algorithm.audit, algorithm, audit, rounds = 12 }
    for _, name in ipairs { "cost", "costs", "bound", "guarantees", "named", "buy_day", "completions", "plan" } do
      calls[#calls + 1] = algorithm[name] and { name, algorithm[name], algorithm, instance, hunch.rng(1) }
    end
  end
  for _, group in ipairs { hunch, hunch.dist, hunch.noise, ski, sched, demand } do
    for name, value in pairs(group) do
      calls[#calls + 1] = type(value) == "function" and { name, value, 1, 2 } or nil
      calls[#calls + 1] = group == hunch.dist
          and name ~= "custom"
          and { "rng:" .. name, hunch.rng(1)[name], hunch.rng(1), 0.5, 1, 2 }
        or nil
    end
  end
  for name in
    (
      "totable slice exp log sqrt abs floor ceil round sin cos clamp lt le gt ge eq ne select sum mean min max "
      .. "cumsum diff filter shift sort unique concat take count_below sum_by"
    ):gmatch "%S+"
  do
    calls[#calls + 1] = { "vec:" .. name, hunch.vec({})[name], hunch.vec { 1, 2 }, hunch.vec { 1, 2 }, 2 }
  end

  local function spoil(rng, value)
    if type(value) ~= "table" or getmetatable(value) or next(value) == nil or rng:bernoulli(0.15) == 1 then
      local pool = rng:bernoulli(0.5) == 1 and NUMBERS or OTHERS
      return pool[rng:integer(0, #pool)]
    end
    local copy, keys = {}, {}
    for key, item in pairs(value) do
      copy[key], keys[#keys + 1] = item, key
    end
    table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
    local key = keys[rng:integer(1, #keys)]
    copy[key] = spoil(rng, value[key])
    return copy
  end

  it("answers wrong types, missing fields and extreme numbers with its own Lua error", function()
    local faults = {}
    for _, call in ipairs(calls) do
      local rng = hunch.rng(#call[1])
      for _ = 1, call.rounds or 600 do
        local arguments = { table.unpack(call, 3) }
        for _ = 1, rng:integer(1, 2) do
          local at = rng:integer(1, #call - 2)
          arguments[at] = spoil(rng, arguments[at])
        end
        local ok, result = pcall(call[2], table.unpack(arguments, 1, #call - 2))
        local internal = not ok
          and (
            type(result) ~= "string"
            or result:find "^hunch:"
            or result:find "attempt to"
            or result:find "bad argument"
          )
        if internal or (ok and result ~= result and not call[1]:find "^vec:") then -- a vec passes its own NaN on
          faults[call[1] .. ": " .. tostring(result):gsub("%(.*", "")] = true
        end
      end
    end
    assert.same({}, faults)
  end)
end)
