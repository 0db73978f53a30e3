-- The scheduling scripts in scripts/papers.
local t = require "support.helpers"

local function run(name, words)
  local here = t.folder()
  local result = here.ok(("hunch run %s --out o --format csv %s"):format(t.example("papers/" .. name), words))
  assert.equal("\x89PNG", here.read("o/plot.png"):sub(1, 4))
  return t.rows(result.out)
end

describe("the script", function()
  it("queue gives the mean flow times of the M/G/1 formulas", function()
    local rows = run("queue", "--set load=0.5,0.8,0.9")
    for load, means in pairs {
      [0.5] = { fifo = 2, spjf_nonpreemptive = 1.7948, spjf = 1.6637, sprpt = 1.6583, opt = 1.4254 },
      [0.8] = { fifo = 5, spjf_nonpreemptive = 3.3758, spjf = 3.1945, sprpt = 3.1375, opt = 2.3528 },
      [0.9] = { fifo = 10, spjf_nonpreemptive = 5.3610, spjf = 5.2238, sprpt = 5.0985, opt = 3.5521 },
    } do
      for _, name in ipairs { "fifo", "spjf_nonpreemptive", "spjf", "sprpt" } do
        local row = t.find(rows, { load = load, algorithm = name })
        assert.is_true(row.stderr_flow_time < 0.02 * means[name])
        assert.near(means[name], row.mean_flow_time, 4 * row.stderr_flow_time)
      end
      local sprpt = t.find(rows, { load = load, algorithm = "sprpt" })
      assert.near(means.opt, sprpt.mean_opt / 100000, 4 * sprpt.stderr_flow_time)
    end
  end)

  it("time_sharing trades consistency for robustness, within the bounds", function()
    local rows = run("time_sharing", "--set sigma=0.1,1000 --trials 30")
    local function ratio(algorithm, sigma) return t.find(rows, { algorithm = algorithm, sigma = sigma }).mean_ratio end
    local by_trust = { "round_robin", "prr(0.2)", "prr(0.5)", "spjf" }
    for rank = 2, #by_trust do
      assert.is_true(ratio(by_trust[rank], 0.1) < ratio(by_trust[rank - 1], 0.1))
      assert.is_true(ratio(by_trust[rank], 1000) > ratio(by_trust[rank - 1], 1000))
    end
    assert.near(1.01, ratio("spjf", 0.1), 0.01) -- so the lower bound is within 2% of a real schedule
    assert.near(1.95, ratio("round_robin", 0.1), 0.05)
    assert.is_true(ratio("prr(0.2)", 1000) <= 3 / 0.8)
  end)
end)
