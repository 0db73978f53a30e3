-- demand.lua DAYS PEAK prints the seconds of one cost.
local hunch = require "hunch"
local days, peak, rng = tonumber(arg[1]), tonumber(arg[2]), hunch.rng(1)
local actual = rng:integer(0, peak, days)
local series = { buy_cost = days / 3, actual = actual, predicted = actual * rng:lognormal(0, 0.3, days) }
local algorithm, rounds = hunch.demand.deterministic(0.5), 5000000 // days
local began = os.clock()
for _ = 1, rounds do
  algorithm:cost(series)
end
print((os.clock() - began) / rounds)
