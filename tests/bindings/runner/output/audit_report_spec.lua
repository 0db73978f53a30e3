local audit = require "support.audits"
local json = require "dkjson"
local t = require "support.helpers"

local SCRIPT = [[return hunch.experiment { sweep = { x = { 25, 30 } }, trials = 2, scenario = function(p)
  local own = ski.algorithm { name = "=a|b", bound = 2.5, guarantees = { robustness = 2 },
    buy_day = function(b, y) return y >= b and 25 or b end }
  return ski.scenario { buy_cost = 100, actual = p.x, predicted = 100, algorithms = { own, ski.naive() } }
end }]]
local WITNESS = "{ actual = 25, buy_cost = 100, predicted = 100 }"

describe("an audit's witnesses", function()
  it("stand once, for all the claims that they break, although the search and a trial both meet them", function()
    local result = audit(SCRIPT)
    assert.equal(
      "=a|b violates its robustness of 2: its ratio is 4.96 (cell x=25, trial 1), and\n"
        .. "=a|b violates its bound of 2.5: its ratio is 4.96 (cell x=25, trial 1) on\n  "
        .. WITNESS
        .. "\n",
      result.out:match "checks%.\n\n(.*)"
    )
  end)

  it("are all shown if they differ", function()
    local instances = audit(SCRIPT, "--set x=30").instances
    assert.same({ 2, 25, 30 }, { #instances, instances[1].actual, instances[2].actual })
  end)

  it("stand once for several algorithms", function()
    local result = audit((SCRIPT:gsub("ski.naive%(%)", 'own:named "twin"')))
    assert.equal(1, #result.instances)
    t.contains(result.out, "twin violates its bound")
  end)
end)

describe("hunch audit --format", function()
  local function printed(format)
    local result = audit(SCRIPT, "--format " .. format)
    assert.equal(1, result.status)
    t.contains(result.err, "(cell x=25, trial 1) on\n  " .. WITNESS)
    return result.out
  end

  it("json has the verdict's values", function()
    local rows = json.decode(printed "json")
    t.contains(rows[1].note, "over all actual values, for 401 predictions")
    rows[1].note = nil
    assert.same({
      algorithm = "=a|b", at = "buy_cost = 100", cell = "x=25", cells = 2,
      claimed_consistency = 2, consistency = 1.24, consistency_margin = 0,
      claimed_robustness = 2, robustness = 4.96, robustness_margin = 0,
      method = "exact", lower_bound = false, verdict = "VIOLATED", skipped = 0,
      violation_claim = "bound", violation_bound = 2.5, violation_ratio = 4.96, violation_instance = WITNESS,
    }, rows[1])
    assert.same({ 2, "not refuted" }, { #rows, rows[2].verdict, rows[2].violation_claim })
  end)

  it("csv keeps a name from being a formula, and tells no claim from an unbounded ratio", function()
    local out = printed "csv"
    t.contains(out, "\n'=a|b,buy_cost = 100,x=25,2,")
    t.contains(out, "\nnaive,buy_cost = 100,x=25,2,1,1,0,,inf,0,exact,false,not refuted,0,,,,,exact over all")
  end)

  it("markdown and latex have the table and its notes", function()
    local markdown, latex = printed "markdown", printed "latex"
    assert.matches("\n| =a\\|b +| buy_cost = 100 | +2 | +1.24 | +2 | +4.96 | exact +| VIOLATED +|\n", markdown)
    t.contains(latex, "naive & buy\\_cost = 100 & none & unbounded")
    t.contains(markdown, "8 checks.")
    t.contains(latex, "8 checks.")
  end)
end)
