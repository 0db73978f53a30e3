-- `algorithm:audit` and `hunch audit` show one verdict.
local audit = require "support.audits"
local hunch = require "hunch"
local t = require "support.helpers"

-- Its ratio is 2 for a right prediction and 3 for a wrong one, unless `cost` says otherwise.
local function toy(keys, problem)
  return ([[
    local toy = hunch.problem { name = "toy", domain = "whole", opt = function() return 1 end, %s }
    local own = toy.algorithm { name = "own", cost = function(case) return case.actual == case.predicted and 2 or 3 end,
      %s }
  ]]):format(problem or "", keys)
end

local function from_lua(script, options)
  return assert(load("local hunch = ...; " .. script .. "return own"))(hunch):audit(options or {})
end

local function from_command(script)
  return audit(script .. [[return hunch.experiment { scenario = function()
    return toy.scenario { actual = 5, predicted = 4, algorithms = { own } } end }]])
end

describe("the verdict from Lua", function()
  for _, case in ipairs {
    { "", "no claim" },
    { "guarantees = { consistency = 2, robustness = 3 }, bound = 3", "not refuted" },
    { "guarantees = { consistency = 1.5, robustness = 3 }", "VIOLATED", { "consistency", 1.5, 2 } },
    { "guarantees = { consistency = 1.5 }, bound = 3", "VIOLATED", { "consistency", 1.5, 2 } },
    { "guarantees = { consistency = 1.5, robustness = 2.5 }, bound = 3", "VIOLATED", { "robustness", 2.5, 3 } },
    { "guarantees = { consistency = 1.5, robustness = 2.5 }, bound = 2.75", "VIOLATED", { "bound", 2.75, 3 } },
    { "cost = function() return 0.5 end", "BELOW OPT" },
    { "", "ABOVE OPT", problem = 'goal = "max"' },
    { "bound = 3, cost = function(case) return assert(case.actual ~= 0) and 2 end", "incomplete" },
  } do
    it(("is the command's: %s for %s"):format(case[2], case[1]), function()
      local script = toy(case[1], case.problem)
      local found, row = from_lua(script), from_command(script).rows[1]
      assert.same({ case[2], case[2] }, { found.verdict, row.verdict })
      assert.same({ row.consistency, row.robustness }, { found.consistency, found.robustness })
      local violation = found.violation
      assert.same(case[3], violation and { violation.claim, violation.bound, violation.ratio })
    end)
  end

  it("has the witness of a ski rule's false consistency", function()
    local rule = hunch.ski.algorithm {
      name = "own",
      guarantees = { consistency = 1.1, robustness = 5 },
      buy_day = function(b, y) return y >= b and 25 or b end,
    }
    local found = rule:audit { buy_cost = 100 }
    assert.equal("VIOLATED", found.verdict)
    local trip = { buy_cost = 100, actual = 100, predicted = 100 }
    assert.same({ claim = "consistency", bound = 1.1, ratio = 1.24, instance = trip }, found.violation)
  end)

  it("is incomplete if a consistency is claimed and no prediction is right", function()
    for claims, verdict in pairs { ["consistency = 2"] = "incomplete", ["robustness = 3"] = "not refuted" } do
      local script = toy(("guarantees = { %s }"):format(claims), 'domain = "any", error = function() return 1 end')
      assert.equal(verdict, from_lua(script, { instance = { { actual = 1, predicted = 2 } } }).verdict)
    end
  end)

  it("checks the bound although the guarantees need more than the settings", function()
    local script = toy "bound = %s, guarantees = function(at) return { robustness = at.theta + 1 } end"
    assert.equal("bound", from_lua(script:format(2.5)).violation.claim)
    local found = from_lua(script:format(3))
    assert.equal("incomplete", found.verdict)
    t.contains(found.skipped.first, "theta")
  end)
end)
