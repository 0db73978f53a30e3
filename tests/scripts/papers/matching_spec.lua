local t = require "support.helpers"

describe("online matching", function()
  it("matches at least half of OPT, and gains from good predictions", function()
    local rows = t.run_example "matching"
    local function at(algorithm, graph, sigma)
      return t.find(rows, { algorithm = algorithm, graph = graph, sigma = sigma })
    end
    for _, row in ipairs(rows) do
      assert.is_true(row.min_ratio >= 1 / 2 and row.mean_ratio <= 1)
      assert.is_true(row.algorithm ~= "Ranking" or row.mean_ratio >= 1 - math.exp(-1))
    end
    assert.equal(1, at("MinPredictedDegree", "triangular", 0).min_ratio)
    for _, graph in ipairs { "triangular", "Zipf" } do
      local right, wrong = at("MinPredictedDegree", graph, 0), at("MinPredictedDegree", graph, 3)
      assert.is_true(right.mean_ratio > wrong.mean_ratio + 0.03)
      assert.is_true(wrong.mean_ratio > at("Ranking", graph, 3).mean_ratio)
    end
  end)

  it("gives Ranking 13/18 on the triangular graph of 3, and nearly 1 - 1/e on a large one", function()
    local function ranking(words)
      local command = "hunch run %s --no-plot --format csv --set graph=triangular --set sigma=0 %s"
      local csv = t.folder().ok(command:format(t.example "papers/matching", words)).out
      return t.find(t.rows(csv), { algorithm = "Ranking" })
    end
    local small = ranking "--set n=3 --trials 20000"
    assert.near(13 / 18, small.mean_ratio, 4 * small.stderr)
    assert.near(1 - math.exp(-1), ranking("--set n=1000 --trials 20").mean_ratio, 0.005)
  end)
end)
