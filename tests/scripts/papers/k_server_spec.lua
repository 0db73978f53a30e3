local t = require "support.helpers"

-- Runs the example on fixed lists of requests, with right predictions, and gives a row for each list and algorithm.
local function trials(servers, lists)
  local instances = {}
  for index, requests in ipairs(lists) do
    instances[index] = ("{ actual = { %s } }"):format(table.concat(requests, ", "))
  end
  local given = ("instance = { %s },"):format(table.concat(instances, ", "))
  local example = t.read(t.root .. "/scripts/papers/k_server.lua")
  local script, count = example:gsub("requests = p.requests,%s+actual = .-\n", given)
  assert.equal(1, count)
  local here = t.folder()
  here.write("a.lua", script)
  return t.rows(here.ok(("hunch trials a.lua --set wrong=0 --set servers=%d --trials %d"):format(servers, #lists)).out)
end

local function least_distance(at, requests, i)
  if i > #requests then
    return 0
  end
  local least = math.huge
  for server, from in ipairs(at) do
    at[server] = requests[i]
    least = math.min(least, math.abs(requests[i] - from) + least_distance(at, requests, i + 1))
    at[server] = from
  end
  return least
end

describe("k servers on a line", function()
  it("gains from trust with right predictions, and loses with random ones", function()
    local rows = t.run_example("k_server", "--trials 4")
    local by_trust = { "LambdaDC(0)", "LambdaDC(0.1)", "LambdaDC(0.5)", "Double Coverage" }
    local function at(index, wrong)
      return t.find(rows, { algorithm = by_trust[index], wrong = wrong })
    end
    t.close(1, at(1, 0).max_ratio)
    for index = 2, #by_trust do
      assert.is_true(at(index - 1, 0).mean_ratio < at(index, 0).mean_ratio)
      assert.is_true(at(index - 1, 1).mean_ratio > at(index, 1).mean_ratio)
    end
    t.close(at(4, 0).mean_ratio, at(4, 1).mean_ratio)
  end)

  it("has the OPT of a full search, which LambdaDC(0) reaches, also where points coincide", function()
    local rng, lists = require("hunch").rng(5), {}
    for index = 1, 200 do
      lists[index] = rng:integer(-4, 6, 7):totable()
    end
    local rows = trials(3, lists)
    assert.equal(4 * #lists, #rows)
    for _, row in ipairs(rows) do
      t.close(least_distance({ 0, 0, 0 }, lists[row.trial], 1), row.opt)
      if row.algorithm == "LambdaDC(0)" then
        t.close(row.opt, row.cost)
      elseif row.algorithm == "Double Coverage" then
        assert.is_true(row.cost <= 3 * row.opt)
      end
    end
  end)

  it("moves the other neighbour at speed lambda", function()
    local rows = trials(2, { { 10, 4 } })
    for name, cost in pairs { ["LambdaDC(0.1)"] = 14.4, ["LambdaDC(0.5)"] = 16, ["Double Coverage"] = 18 } do
      t.close(cost, t.find(rows, { algorithm = name }).cost)
    end
  end)

  it("has Double Coverage near k times OPT on a bad instance", function()
    local requests = {}
    for round = 1, 200 do
      table.move({ 3, 1, 0, 1, 0, 1, 0 }, 1, 7, 7 * round - 6, requests)
    end
    local ratio = t.find(trials(2, { requests }), { algorithm = "Double Coverage" }).ratio
    assert.is_true(1.98 < ratio and ratio <= 2, ratio)
  end)
end)
