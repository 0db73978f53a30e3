-- An experiment whose cells are picked by a seed from short lists, so that they share all sorts of parts.
-- With GENERAL set there is a metric, which keeps the cells out of the problems' own loops.
local hunch = require "hunch"
local ski, sched, dist, noise = hunch.ski, hunch.sched, hunch.dist, hunch.noise

local function listed(k)
  return dist.empirical({ 1, 30, 99, 100, 250 * k }, { 1, 2, 3, 2, 1 })
end

local function mixed(k)
  return dist.mixture({ dist.integer(1, 50 * k), listed(1) }, { 1, 2 })
end

local DAYS = {
  function(k) return dist.integer(0, 200 * k) end,
  function(k) return dist.geometric(0.01 * k) end,
  function(k) return dist.poisson(60 * k) end,
  function(k) return dist.constant(70 * k) end,
  function(k) return 70 * k end,
  listed,
  mixed,
}

local function lengths_for(jobs)
  local function fixed(k)
    local list = {}
    for job = 1, jobs do
      list[job] = 1 + (job + k) % jobs * 7 % 5 -- the two lists have one sum
    end
    return list
  end
  return {
    function(k) return dist.pareto(1.1, k) end,
    function(k) return dist.lognormal(k, 1) end,
    function(k) return dist.exponential(k) end,
    function(k) return dist.integer(1, 3 * k) end,
    fixed,
    listed,
  }
end

local ERRORS = {
  function(k) return dist.normal(0, 20 * (k - 1)) end,
  function(k) return dist.normal(-3 * k, 7.7) end,
  function(k) return dist.lognormal(0.1 * k, 0.3 * k) end,
  function(k) return dist.uniform(-30.1 * k, 11 * k) end,
  function(k) return dist.integer(-k, 40 * k) end,
  function(k) return dist.exponential(0.7 * k) end,
  function(k) return dist.laplace(k, 9.1 * k) end,
  function(k) return dist.cauchy(k, 3.3 * k) end,
  function(k) return dist.pareto(1.5, 0.3 * k) end,
  function(k) return dist.pareto(k, 0.3 * k, 50) end,
  function(k) return dist.weibull(0.5 + k % 2, 1.7 * k) end,
  function(k) return dist.gamma(0.5 + k % 2, 1.7 * k) end,
  function(k) return dist.student_t(2 + k) end,
  function(k) return dist.poisson(4 * k) end,
  function(k) return dist.geometric(0.1 * k) end,
  function(k) return dist.bernoulli(0.2 * k) end,
  function(k) return dist.constant(k - 2) end,
  listed,
  mixed,
}

local function picker(seed)
  local rng = hunch.rng(seed)
  return function(list) return list[rng:integer(1, #list)] end
end

local function prediction(pick, favourite)
  local errors = pick { favourite, pick(ERRORS) }(pick { 1, 2, 3 })
  local additive, multiplicative = noise.additive(errors), noise.multiplicative(errors)
  return pick {
    additive,
    additive,
    multiplicative,
    multiplicative,
    noise.replace(pick { 0, 0.3, 0.6, 1 }, errors),
    noise.replace(0.3, errors),
    noise.perfect(),
    pick { additive, function(actual, rng) return actual + rng:normal(0, 9) end },
  }
end

local function some_of(pick, algorithms)
  local chosen = { table.remove(algorithms, pick { 1, 2, 3 }) }
  for _, algorithm in ipairs(algorithms) do
    if pick { true, false } then
      table.insert(chosen, algorithm)
    end
  end
  return chosen
end

local fitted = {}

local function table_rule(buy_cost, bins)
  local key = buy_cost .. " " .. bins
  fitted[key] = fitted[key]
    or ski.optimal {
      buy_cost = buy_cost,
      max_robustness = 2.5,
      actual = { 3, 20, 60, 90, 120, 150, 300, 500 },
      predicted = { 5, 70, 10, 130, 100, 99, 250, 1000 },
      bins = bins,
    }
  return fitted[key]
end

local function ski_cell(p, pick, favourites)
  local buy_cost, lambda = pick { 100, 100, 37.5 }, pick { 0.2, 0.5 }
  local algorithms = { ski.deterministic(1), ski.randomized(lambda), ski.naive(), ski.deterministic(lambda) }
  if p.tables then
    table.insert(algorithms, table_rule(buy_cost, pick { 1, 4 }))
  end
  return ski.scenario {
    buy_cost = buy_cost,
    actual = pick { favourites(DAYS), pick(DAYS) }(pick { 1, 2 }),
    predicted = prediction(pick, favourites(ERRORS)),
    algorithms = some_of(pick, algorithms),
  }
end

local function sched_cell(p, pick, favourites)
  local lengths = lengths_for(p.jobs)
  return sched.scenario {
    jobs = p.jobs,
    actual = pick { favourites(lengths), pick(lengths) }(pick { 1, 2 }),
    predicted = prediction(pick, favourites(ERRORS)),
    algorithms = some_of(pick, { sched.round_robin(), sched.spjf(), sched.prr(pick { 0.2, 0.5 }), sched.prr(0.9) }),
  }
end

return hunch.experiment {
  params = { jobs = 0, round = 1, tables = true }, -- no jobs means ski rental
  sweep = { case = hunch.range(1, 120) },
  report = os.getenv "MEASURES" and { "total_ratio", "stderr_cost", "min_ratio", "p50_ratio", "p99_ratio" },
  metrics = os.getenv "GENERAL" and { zero = function() return 0 end },
  scenario = function(p)
    local make = p.jobs == 0 and ski_cell or sched_cell
    return make(p, picker(1000 * p.round + p.case), picker(p.round))
  end,
}
