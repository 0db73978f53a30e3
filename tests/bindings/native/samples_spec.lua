-- Draws that are kept from one scripted cell to the next give each cell the numbers that it has alone.
local hunch = require "hunch"

local dist, noise = hunch.dist, hunch.noise

local DISTS = {
  dist.normal(0, 1),
  dist.normal(3, 7.7),
  dist.lognormal(0.1, 0.3),
  dist.uniform(1, 9),
  dist.uniform(2, 3),
  dist.constant(4),
  dist.exponential(3),
  dist.pareto(2, 5),
  dist.pareto(3, 5),
  dist.integer(1, 400),
  dist.integer(1, 400),
  dist.empirical { 1, 5, 7 },
  dist.truncated(dist.normal(0, 1), 0, 1),
  dist.truncated(dist.normal(0, 1), 1, 2),
}

local function assert_as_alone(scenarios, trials)
  local sweep = { cell = hunch.range(1, #scenarios) }
  local experiment = hunch.experiment { sweep = sweep, scenario = function(p) return scenarios[p.cell] end }
  local alone = {}
  for cell = 1, #scenarios do
    alone[cell] = hunch.run(experiment, { trials = trials, workers = 1, set = { cell = cell } })[1]
  end
  assert.same(alone, hunch.run(experiment, { trials = trials, workers = 1 }))
  assert.same(alone, hunch.run(experiment, { trials = trials, workers = 3 }))
end

describe("a scripted cell among others", function()
  local numbers = hunch.problem { name = "numbers", opt = hunch.vectorized(function(x) return 1 + x.actual:abs() end) }
  local cost = hunch.vectorized(function(x) return 1 + x.actual:abs() + x.predicted:abs() end)
  local own = numbers.algorithm { name = "own", cost = cost }

  for _, trials in ipairs { 100, (1 << 17) + 9000 } do
    it(("has the numbers that it has alone, in %d trials"):format(trials), function()
      local scenarios = {}
      for index, d in ipairs(DISTS) do
        for _, predicted in ipairs { noise.additive(DISTS[#DISTS + 1 - index]), noise.replace(0.5, d) } do
          table.insert(scenarios, numbers.scenario { actual = d, predicted = predicted, algorithms = { own } })
        end
      end
      assert_as_alone(scenarios, trials)
    end)
  end

  it("has them too where the lists differ in length, between cells or between trials", function()
    local lists = hunch.problem { name = "lists", length = "n", opt = function() return 1 end }
    local algorithms = { lists.algorithm { name = "own", cost = function(x) return 1 + x.predicted:abs():sum() end } }
    local scenarios, predicted = {}, noise.additive(dist.normal(0, 2))
    for index, n in ipairs { 3, 3, 4, 100, 70 } do
      scenarios[index] = lists.scenario { n = n, actual = DISTS[4], predicted = predicted, algorithms = algorithms }
    end
    local function uneven(rng) return rng:uniform(0, 1, rng:integer(1, 3)) end
    table.insert(scenarios, lists.scenario { actual = uneven, predicted = predicted, algorithms = algorithms })
    assert_as_alone(scenarios, 2000)
  end)

  it("counts kept draws as noise on fixed rows", function()
    local predicted = noise.additive(DISTS[1])
    local scenario = numbers.scenario { actual = { 1, 2, 3 }, predicted = predicted, algorithms = { own } }
    assert_as_alone({ scenario, scenario }, 300)
  end)
end)
