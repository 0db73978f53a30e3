local t = require "support.helpers"

package.path = t.root .. "/scripts/papers/?.lua;" .. package.path
local rule = require "interval.rule"

local function ratio(b, day, actual)
  local cost = actual >= day and b + day - 1 or actual
  return cost / math.min(b, actual)
end

local function worst_ratio(b, day, first, last)
  local worst = 1
  for actual = first, last do
    worst = math.max(worst, ratio(b, day, actual))
  end
  return worst
end

-- Every interval up to past the last day that the rule may choose.
local function for_each_case(check)
  for _, b in ipairs { 1, 2, 3.1, 4.9, 8 } do
    for _, lambda in ipairs { 0.25, 0.4, 0.75, 1 } do
      local longest = math.ceil(b / lambda) + 3
      for low = 1, longest do
        for high = low, longest do
          local interval = { low = low, high = high }
          check(b, lambda, interval, rule.buy_day(lambda, b, interval), longest)
        end
      end
    end
  end
end

describe("the interval rule", function()
  it("has the least worst ratio inside the interval, of all days from λb to b/λ + 1", function()
    for_each_case(function(b, lambda, interval, day)
      local least = math.huge
      for other = math.ceil(lambda * b), math.floor(b / lambda) + 1 do
        least = math.min(least, worst_ratio(b, other, interval.low, interval.high))
      end
      t.close(least, worst_ratio(b, day, interval.low, interval.high))
    end)
  end)

  it("keeps to its bound, which is at most 1 + 1/λ, 2 inside the interval, and 1 + λ at a point", function()
    for_each_case(function(b, lambda, interval, day, longest)
      for actual = 1, longest + 1 do
        local promised = 1 + 1 / lambda
        if interval.low == actual and actual == interval.high then
          promised = 1 + lambda
        elseif interval.low <= actual and actual <= interval.high then
          promised = 2
        end
        local bound = rule.bound(lambda, { buy_cost = b, actual = actual, predicted = interval })
        assert(ratio(b, day, actual) <= bound + 1e-12 and bound <= promised + 1e-12)
      end
    end)
  end)

  it("buys early, breaks even or waits the interval out", function()
    assert.equal(25, rule.buy_day(0.25, 100, { low = 150, high = 300 }))
    assert.equal(100, rule.buy_day(0.25, 100, { low = 10, high = 300 }))
    assert.equal(100, rule.buy_day(0.25, 100, { low = 10, high = 30 }))
    assert.equal(121, rule.buy_day(0.25, 100, { low = 10, high = 120 }))
  end)

  it("refuses an interval that runs backwards", function()
    t.raises(function() rule.buy_day(0.25, 100, { low = 9, high = 8 }) end, "from low to high, got 9 to 8")
  end)
end)

describe("the example interval_ski", function()
  it("draws a figure, in which the interval wins in the tail and loses in the mean", function()
    local rows = t.run_example("interval_ski", "--set sigma=0,150 --trials 4000")
    local interval = t.find(rows, { sigma = 150, algorithm = "interval(0.25)" })
    local midpoint = t.find(rows, { sigma = 150, algorithm = "midpoint(0.25)" })
    assert.is_true(interval.p99_ratio < midpoint.p99_ratio - 1)
    assert.is_true(interval.mean_ratio > midpoint.mean_ratio)
    assert.is_true(interval.mean_error > 0)
    assert.equal(0, t.find(rows, { sigma = 0 }).mean_error)
  end)

  it("has claims that the audit does not refute", function()
    local audit = "hunch audit %s --set sigma=100 --trials 2000"
    local out = t.folder().ok(audit:format(t.example "papers/interval_ski")).out
    assert.equal(3, select(2, out:gsub("not refuted", "")))
  end)
end)
