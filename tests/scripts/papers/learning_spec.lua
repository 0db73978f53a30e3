local t = require "support.helpers"

local EXAMPLE = t.read(t.root .. "/scripts/papers/learning.lua")

local function bound(rounds)
  return math.sqrt(rounds * math.log(4) / 2)
end

-- Gives each algorithm's regret by round, on one fixed sequence of trips with a buy cost of 100.
local function regrets(actual, predicted)
  local given = ("actual = { %s }, predicted = { %s },"):format(table.concat(actual, ","), table.concat(predicted, ","))
  local script, count = EXAMPLE:gsub("rounds = p.rounds,.-p.sigma%)%),", given)
  assert.equal(1, count)
  local here, found = t.folder(), {}
  here.write("a.lua", script)
  here.ok "hunch run a.lua --set sigma=0 --trials 1 --no-plot --out o"
  for _, row in ipairs(t.rows(here.read "o/series.csv")) do
    found[row.algorithm] = found[row.algorithm] or {}
    found[row.algorithm][row.index] = row.mean
  end
  return found
end

describe("learning over rounds", function()
  it("keeps Hedge within its bound, while equal weights fall behind in proportion to the rounds", function()
    local here = t.folder()
    here.ok "hunch new it --from learning && hunch run it.lua --trials 20 --out o"
    assert.equal("\x89PNG", here.read("o/plot.png"):sub(1, 4))
    local rows = t.rows(here.read "o/series.csv")
    assert.equal(2 * 3 * 2000, #rows)
    for _, row in ipairs(rows) do
      assert.is_true(row.algorithm ~= "Hedge" or row.mean <= bound(2000))
    end
    local function growth(algorithm)
      local half = t.find(rows, { algorithm = algorithm, sigma = 20, index = 1000 })
      return t.find(rows, { algorithm = algorithm, sigma = 20, index = 2000 }).mean / half.mean
    end
    assert.is_true(growth "Hedge" < 1.1)
    assert.near(2, growth "Equal weights", 0.05)
  end)

  it("weights each lambda by its cost in the earlier rounds alone", function()
    local extra = { 0, 25 / 500, 50 / 500, 75 / 500 } -- over the best lambda, on a long trip that was foreseen
    local rate, weighted, total = math.sqrt(8 * math.log(4) / 2), 0, 0
    for _, cost in ipairs(extra) do
      weighted = weighted + cost * math.exp(-rate * cost)
      total = total + math.exp(-rate * cost)
    end
    local regret = regrets({ 400, 400 }, { 400, 400 }).Hedge
    t.close(0.075, regret[1])
    t.close(0.075 + weighted / total, regret[2])
  end)

  it("keeps the bound where the predictor goes bad, and so changes the best lambda", function()
    local actual, predicted = {}, {}
    for round = 1, 2000 do
      actual[round] = 400
      predicted[round] = round <= 1000 and 400 or 0
    end
    local found = regrets(actual, predicted)
    assert.is_true(math.max(table.unpack(found.Hedge)) <= bound(2000))
    assert.is_true(found["Equal weights"][2000] > bound(2000))
  end)
end)
