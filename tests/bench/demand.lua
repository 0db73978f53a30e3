-- demand.lua DAYS VALUES SCALE prints the seconds of one cost, on a demand of 0..VALUES times SCALE.
local hunch = require "hunch"
local days, values, scale, rng = tonumber(arg[1]), tonumber(arg[2]), tonumber(arg[3]), hunch.rng(1)
local actual = rng:integer(0, values, days) * scale
local series = { buy_cost = days / 3, actual = actual, predicted = actual * rng:lognormal(0, 0.3, days) }
local algorithm, rounds = hunch.demand.deterministic(0.5), 5000000 // days
local began = os.clock()
for _ = 1, rounds do
  algorithm:cost(series)
end
print((os.clock() - began) / rounds)
