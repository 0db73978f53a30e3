-- scripts/papers/one_max.lua. At theta = 5 and lambda = 0.5, gamma is 2.701562 and c is 1.850781.
local audit = require "support.audits"
local t = require "support.helpers"

local GAMMA, C = 2.701562, 1.850781
local ONE_CELL = "--set sigma=0.5 --trials 200"

-- The example with only the rule under test, and these further changes.
local function changed(changes)
  local text = t.read(t.root .. "/scripts/papers/one_max.lua")
  changes["algorithms = %b{}"] = "algorithms = { reservation_price(p.lambda) }"
  for pattern, replacement in pairs(changes) do
    local count
    text, count = text:gsub(pattern, replacement)
    assert.equal(1, count, pattern)
  end
  return text
end

describe("one-max search", function()
  it("runs, keeps its guarantees and draws", function()
    local here = t.folder()
    local rows = t.rows(here.ok("hunch new it --from one_max && hunch run it.lua --out o --format csv").out)
    assert.equal("\x89PNG", here.read("o/plot.png"):sub(1, 4))
    for _, row in ipairs(rows) do
      if row.algorithm == "reservation(0.5)" then
        assert.is_true(row.min_ratio >= 1 / (row.sigma == 0 and C or GAMMA))
      end
    end
    assert.equal(1, t.find(rows, { algorithm = "wait for the predicted price", sigma = 0 }).mean_ratio)
  end)

  it("is audited to within 1% of both bounds, also with no perfect and a blunt mutate", function()
    local plainer = {
      ["\n  perfect = [^\n]*"] = "",
      ["days = 8"] = "days = 40",
      ["local shift = .-return case\n"] = [[local prices = (case.actual + rng:normal(0, 0.1, 40)):clamp(LOW, HIGH)
        return { actual = prices, predicted = clamp(case.predicted + rng:normal(0, 0.1)) }
      ]],
    }
    for _, changes in ipairs { {}, plainer } do
      local result = audit(changed(changes), ONE_CELL)
      local row = result.rows[1]
      assert.same({ 0, "not refuted" }, { result.status, row.verdict })
      local consistency, robustness = result.out:match "reservation%(0.5%) +(%S+) +%S+ +(%S+)"
      t.close(1 / C, tonumber(consistency), 1e-6)
      t.close(1 / GAMMA, tonumber(robustness), 1e-6)
      t.close(1 / C, row.consistency, 0.01)
      t.close(1 / GAMMA, row.robustness, 0.01)
    end
  end)

  it("is refuted when either bound is tightened by 5%", function()
    for claim, other in pairs { consistency = "robustness", robustness = "consistency" } do
      local result = audit(changed { [claim .. " = 1 /"] = claim .. " = 1.05 /" }, ONE_CELL)
      assert.equal(1, result.status)
      t.contains(result.out, "violates its " .. claim)
      assert.is_nil(result.out:find("violates its " .. other))
    end
  end)
end)
