-- The plain reference for a trial of a user's problem: one block at a time, one call at a time, all in Lua.
-- It takes the tables that hunch.problem and a scenario take, with functions for every generator.
local hunch = require "hunch"
local native = debug.getregistry()["hunch.loaded"].native

local function copy(value, copies)
  copies = copies or {}
  if getmetatable(value) == "hunch.vec" then
    return hunch.vec(value)
  elseif type(value) ~= "table" then
    return value
  elseif not copies[value] then
    copies[value] = {}
    for key, item in next, value do
      copies[value][copy(key, copies)] = copy(item, copies)
    end
  end
  return copies[value]
end

-- The stream of one purpose in one block. math.random is seeded from it.
local function stream(seed, block, purpose)
  local rng = hunch.rng(0)
  local cursor = native.cursor(rng, math.random, math.randomseed, seed, 1)
  cursor:start(block, native.purpose(purpose))
  cursor:move(1)
  return rng
end

local function draw(problem, scenario, rng)
  local instance = copy(scenario.instance and scenario.instance(rng) or { actual = scenario.actual(rng) })
  for _, key in ipairs(problem.keys or {}) do
    instance[key] = scenario[key]
  end
  if problem.length then
    instance.actual = hunch.vec(instance.actual)
  end
  return instance
end

local function block_of(case, seed, block, count, rows)
  local problem, scenario, trials = case.problem, case.scenario, {}
  local rng = stream(seed, block, "actual")
  for at = 1, count do
    trials[at] = { instance = draw(problem, scenario, rng) }
  end
  for _, trial in ipairs(problem.solve and trials or {}) do
    local unpredicted = copy(trial.instance)
    unpredicted.predicted = nil
    trial.opt, trial.solution = problem.solve(unpredicted)
    trial.solution = copy(trial.solution)
  end
  if case.predict then
    rng = stream(seed, block, "noise")
    for _, trial in ipairs(trials) do
      trial.instance.predicted = copy(case.predict(copy(trial.instance.actual), rng, copy(trial.solution)))
    end
  end
  for _, trial in ipairs(trials) do
    trial.shared = problem.prepare and problem.prepare(copy(trial.instance))
    trial.opt = trial.opt or problem.opt(copy(trial.instance), trial.shared)
    trial.error = problem.error(copy(trial.instance))
  end
  for _, algorithm in ipairs(case.algorithms) do
    rng = stream(seed, block, "coins:" .. algorithm.name)
    for _, trial in ipairs(trials) do
      trial.cost, trial.details = algorithm.cost(copy(trial.instance), rng, trial.shared)
      trial.details = copy(trial.details)
    end
    stream(seed, block, "metric:own")
    for _, trial in ipairs(trials) do
      local row = { cost = trial.cost, opt = trial.opt, error = trial.error, own = case.metric(copy(trial)) }
      table.insert(rows[algorithm.name], row)
    end
  end
end

-- Gives each algorithm's trials, by its name.
return function(case, seed, trials)
  local rows = {}
  for _, algorithm in ipairs(case.algorithms) do
    rows[algorithm.name] = {}
  end
  for block = 0, (trials - 1) // case.block do
    block_of(case, seed, block, math.min(case.block, trials - block * case.block), rows)
  end
  return rows
end
