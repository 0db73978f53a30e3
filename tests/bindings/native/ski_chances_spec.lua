local hunch = require "hunch"

describe("the expected cost of buy_days", function()
  it("is the sum over the days in order, however the table holds them", function()
    local rng = hunch.rng(3)
    for round = 1, 200 do
      local chances, days, first = {}, {}, rng:integer(1, 300)
      local count = round == 1 and 3000 or rng:integer(1, 150) -- the first is more than the core takes
      for index = 1, count do
        days[index] = round % 2 == 0 and first + index or (days[index - 1] or 0) + rng:integer(1, 9)
        chances[days[index]] = 1 / count
      end
      local actual, expected = rng:integer(0, 600), 0.0
      for _, day in ipairs(days) do
        expected = expected + chances[day] * (actual >= day and 99.1 + (day - 1) or actual)
      end
      local rule = hunch.ski.algorithm { name = "own", buy_days = function() return chances end }
      assert.equal(expected, rule:costs({ buy_cost = 99.1, actual = { actual }, predicted = { 0 } })[1])
    end
  end)
end)
