local hunch = require "hunch"
local t = require "support.helpers"

local here = t.folder()
local DEMAND, FORECAST = { 3, 5, 2, 6, 4, 7, 1, 4 }, { 4, 4, 4, 4, 2, 2, 2, 2 }

-- The same eight periods twice, so many seconds apart.
local function tune(seconds, flags)
  local lines = { "time,actual,predicted" }
  for row = 0, 15 do
    local time = os.date("!%Y-%m-%d %H:%M:%S", 1714521600 + row * seconds)
    table.insert(lines, ("%s,%d,%d"):format(time, DEMAND[row % 8 + 1], FORECAST[row % 8 + 1]))
  end
  here.write("a.csv", table.concat(lines, "\n"))
  return here.ok("hunch tune demand a.csv --max-robustness 9 --no-plot --force " .. flags).out
end

local function owned_in(text)
  local counts = {}
  for count in text:match("It owns:(.*)"):gmatch "  ([%d.]+) machines?\n" do
    table.insert(counts, tonumber(count))
  end
  return counts
end

local SERIES = { buy_cost = 4, actual = DEMAND, predicted = FORECAST }

describe("tune demand", function()
  it("ends with the purchases that the rule's own plan makes", function()
    local out = tune(300, "--buy-cost 20min --lambda 0.5")
    t.contains(out, "on the first 8 5-minute periods")
    t.contains(out, "needs for at least 4 5-minute periods (20 minutes): rent it for 1 5-minute period (5 minutes) of")
    t.contains(out, "Any other: rent it for 7 5-minute periods (35 minutes) of use")
    t.contains(out, "puts 4 machines in the first group")
    local owned = hunch.demand.deterministic(0.5):plan(SERIES).owned
    assert.same({ owned[2], owned[4], owned[6], owned[8] }, owned_in(out))
    assert.is_nil(out:find "%f[%a]days?%f[%A]")
  end)

  it("gives the mean purchases of a randomized rule", function()
    local out = tune(3600, "--buy-cost 4 --lambda 0.5 --family randomized")
    t.contains(out, "of at most 7 hours of use")
    local plans, rng, sum = 2000, hunch.rng(1), 0
    for _ = 1, plans do
      sum = sum + hunch.demand.randomized(0.5):plan(SERIES, rng).owned
    end
    local printed = owned_in(out)
    assert.equal(4, #printed)
    for quarter, owned in ipairs(printed) do
      assert.near(sum[2 * quarter] / plans, owned, 0.15)
    end
  end)

  it("gives those of a fixed timeout, which owns the demand of that rank so far", function()
    local out = tune(86400, "--buy-cost 4 --family fixed_timeout")
    local day = tonumber(out:match "buy on day (%d+)")
    local sorted = hunch.vec(DEMAND):sort()
    t.contains(out, ("that buys %d machines"):format(sorted[#sorted + 1 - day]))
    t.contains(out, "Each machine: ")
  end)

  it("says when nothing is bought, and what a period or a machine is", function()
    local out = tune(60, "--buy-cost 100 --time none --unit 2")
    t.contains(out, "in units of 2 rounded up. A period is one row of the series.")
    t.contains(out, "that buys no machine")
  end)
end)
