local hunch = require "hunch"
local private = debug.getregistry()["hunch.loaded"]

describe("the first task of a cell", function()
  local function first_sizes(key)
    local own = hunch.problem { name = "own", keys = { "size" }, opt = function() return 1 end }
    local algorithms = { own.algorithm { name = "one", cost = function() return 1 end } }
    local experiment = hunch.experiment {
      sweep = { [key] = { 1, 2 } },
      trials = 64000,
      scenario = function(p)
        local values = { size = 1, sigma = 1, [key] = p[key] }
        local predicted = hunch.noise.additive(hunch.dist.normal(0, values.sigma))
        local actual = hunch.dist.uniform(0, 1)
        return own.scenario { size = values.size, actual = actual, predicted = predicted, algorithms = algorithms }
      end,
    }
    hunch.run(experiment, { trials = 1 }) -- which loads the engine
    local plan = private["lib.engine.plan"].new(private["lib.engine.experiment"].record(experiment), {})
    local work, sizes = private["lib.engine.work"].new(plan), {}
    work:prepare()
    for task in work.next, work do
      sizes[task.cells[1]] = sizes[task.cells[1]] or task.size
      work:learn(task, task.size * 1e-4)
    end
    return sizes
  end

  it("is as large as the last cell's if only the noise differs, and else one block, since it may be slow", function()
    assert.same({ 1, 128 }, first_sizes "sigma")
    assert.same({ 1, 1 }, first_sizes "size")
  end)
end)
