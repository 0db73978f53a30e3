-- Flags of eval that are given more than once.
local t = require "support.helpers"

local LOG = "actual,predicted\n5,4\n50,60\n8,70\n90,80\n3,2\n40,9\n7,7\n60,50\n"

describe("a repeated flag", function()
  local function rows(here, words)
    return t.rows(here.ok("hunch eval " .. words .. " --format csv").out)
  end

  it("adds to the list of --lambda and of --report", function()
    local here = t.folder { ["a.csv"] = LOG }
    local expected = rows(here, "ski a.csv --buy-cost 20 --lambda 0.2,0.4 --report p99_ratio,total_ratio")
    assert.is_number(t.find(expected, { algorithm = "deterministic(0.2)" }).p99_ratio)
    local repeated = "--lambda 0.2 --lambda 0.4 --report p99_ratio --report total_ratio"
    assert.same(expected, rows(here, "ski a.csv --buy-cost 20 " .. repeated))
  end)

  for _, case in ipairs {
    { study = "ski a.csv --buy-cost 20s", family = "fixed_timeout" },
    { study = "ski a.csv --buy-cost 10 --unit 2", family = "fixed_timeout" },
    { study = "sched a.csv --unit 7", family = "gittins" },
  } do
    it("scores each rule of --algorithms under its path, for " .. case.study, function()
      local here = t.folder { ["a.csv"] = LOG }
      local flags, alone = "", {}
      for _, limit in ipairs { "2.1", "3", "9" } do
        local tune = "hunch tune %s --family %s --max-robustness %s --out %s --no-plot"
        here.ok(tune:format(case.study, case.family, limit, limit))
        local path = limit .. "/rule.json"
        alone[path] = t.find(rows(here, case.study .. " --algorithms " .. path), { algorithm = case.family }).mean_cost
        flags = flags .. " --algorithms " .. path
      end
      local together = rows(here, case.study .. flags)
      for path, cost in pairs(alone) do
        assert.equal(cost, t.find(together, { algorithm = path }).mean_cost)
      end
    end)
  end
end)
