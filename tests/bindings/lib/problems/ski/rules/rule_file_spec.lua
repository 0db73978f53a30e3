-- tune --family optimal, rule.json and ski.load
local hunch = require "hunch"
local t = require "support.helpers"
local ski = hunch.ski

-- A reader that follows the manual and shares nothing with hunch. For each line "prediction length" it prints the
-- mean cost in days, over an even grid of draws.
local READER = [[
use JSON::PP; use POSIX "floor"; use List::Util "first";
my $rule = decode_json(do { local (@ARGV, $/) = shift; <> });
my ($unit, $q, $draws) = ($rule->{unit}, 1 - 1 / $rule->{buy_cost}, 2000);
while (<STDIN>) {
  my ($predicted, $length, $cost) = split;
  my $bin = first { !defined $_->{up_to} || $predicted <= $_->{up_to} } @{ $rule->{bins} };
  for my $choice (@{ $bin->{choices} }) {
    my $steps = ($choice->{max_wait} - $choice->{min_wait}) / $unit + 1;
    for (1 .. $draws) {
      my $wait = $choice->{max_wait} - $unit * floor(log(1 - ($_ - 0.5) / $draws * (1 - $q ** $steps)) / log $q);
      my $paid = $length > $wait ? $wait / $unit + $rule->{buy_cost} : -floor(-$length / $unit);
      $cost += $choice->{probability} * $paid / $draws;
    }
  }
  print "$cost\n";
}
]]

local function log_of(actual, predicted)
  local lines = { "actual,predicted" }
  for index, value in ipairs(actual) do
    table.insert(lines, ("%.17g,%.17g"):format(value, predicted[index]))
  end
  return table.concat(lines, "\n") .. "\n"
end

local rng = hunch.rng(1)
local SECONDS = rng:integer(1, 2400, 400)
local GUESSES = (SECONDS + rng:integer(-500, 500, 400)):clamp(1)
local LOG = log_of(SECONDS, GUESSES)
local TUNE = "hunch tune ski a.csv --unit 60 --buy-cost 10 --max-robustness 2.5 --out o --force "

describe("tune --family optimal", function()
  local days, guessed = (SECONDS / 60):ceil(), (GUESSES / 60):ceil()
  local function tune(family, limit, actual)
    return hunch.tune {
      problem = "ski",
      buy_cost = 10,
      actual = actual or days,
      predicted = guessed,
      max_robustness = limit,
      family = family,
    }
  end

  it("reports the rule, then each family's best, with paired differences", function()
    local tuning = tune("optimal", 2.5)
    local names = { "optimal", tune("deterministic", 2.5).algorithm.name, tune("randomized", 2.5).algorithm.name }
    t.contains(tuning.rule, "\n  prediction  buy on day\n")
    assert.same(names, { tuning.rows[1].algorithm, tuning.rows[2].algorithm, tuning.rows[3].algorithm })
    local later = { buy_cost = 10, actual = days:slice(201), predicted = guessed:slice(201) }
    local gaps = (tune("randomized", 2.5).algorithm:costs(later) - tuning.algorithm:costs(later))
      / later.actual:clamp(nil, 10)
    t.close(gaps:mean(), tuning.rows[3].diff_ratio)
    local stretches = gaps:sum_by((hunch.vec(200, 1):cumsum() / 20):ceil(), 10) / 20
    local T_OF_10, T_OF_200 = 2.262157162798, 1.971956544249
    local stderr = math.sqrt(((stretches - gaps:mean()) ^ 2):mean() / 9) * T_OF_10 / T_OF_200
    t.close(stderr, tuning.rows[3].stderr_diff_ratio)
  end)

  it("fits on the earlier part alone", function()
    local all = { buy_cost = 10, actual = days, predicted = guessed }
    local other = tune("optimal", 2.5, days:slice(1, 200):concat(hunch.vec(200, 1)))
    assert.same(tune("optimal", 2.5).algorithm:costs(all):totable(), other.algorithm:costs(all):totable())
  end)

  it("leaves out a family that cannot keep the cap", function()
    local tuning = tune("optimal", 1.6)
    assert.equal(1, #tuning.rows)
    t.contains(tuning.notes[1], "left out deterministic: no lambda of deterministic has a proven robustness of at most")
  end)

  it("prints the rule and draws it, and the default family mentions it", function()
    local here = t.folder { ["a.csv"] = log_of({ 60, 6000, 60, 6000, 60, 60 }, { 60, 540, 60, 540, 60, 60 }) }
    local out = here.ok(TUNE .. "--family optimal --train 0.7").out
    assert.matches("prediction  buy on day\n  up to 5     10\n  above 5     1 to 4 %(.*%), 5 %(", out)
    t.contains(here.read "o/plot.svg", "Buy day")
    t.contains(here.ok(TUNE .. "--no-plot").out, "--family optimal")
  end)

  it("draws predictions of many sizes on a log axis, also when one is 0", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n" .. ("60,0\n120,60\n6000,120\n6000,600000\n"):rep(20) }
    here.ok(TUNE .. "--family optimal")
    t.contains(here.read "o/plot.svg", ">100<")
  end)

  it("prints the median day of a long list of days", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n" .. ("300,1\n" .. ("9000,1\n"):rep(4)):rep(2) }
    local command = "hunch tune ski a.csv --buy-cost 1000 --max-robustness 1.6 --family optimal --out o --no-plot"
    local median = tonumber(here.ok(command).out:match "any +%d+ to %d+, half of the time by (%d+)")
    local rule, draws, early = ski.load(here.path .. "/o/rule.json"), hunch.rng(1), 0
    for _ = 1, 10000 do
      if rule:buy_day({ buy_cost = 1000, predicted = 1 }, draws) <= median then
        early = early + 1
      end
    end
    assert.near(5000, early, 250)
  end)

  it("meets its targets on the later half of the KTH log", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    for buy_cost, most in pairs { [10] = 1.195, [60] = 1.175, [240] = 1.075 } do
      local command = "hunch tune ski %s --unit 60 --buy-cost %d --max-robustness 3 --family optimal --format csv"
      local row = t.rows(t.folder().ok(command:format(t.quote(path), buy_cost) .. " --no-plot").out)[1]
      assert.is_true(row.algorithm == "optimal" and row.mean_ratio <= most and row.max_ratio <= 3)
    end
  end)
end)

describe("rule.json", function()
  it("meets another log as it is, also beside the built-in rule of its name", function()
    local here = t.folder { ["a.csv"] = LOG }
    here.ok(TUNE .. "--no-plot --lambda 1")
    local command = "hunch eval ski a.csv --unit 60 --buy-cost 10 --algorithms o/rule.json --format csv"
    local rows = t.rows(here.ok(command).out)
    assert.same({ "deterministic(1)", "deterministic(1) (loaded)" }, { rows[1].algorithm, rows[#rows].algorithm })
    t.close(rows[1].mean_ratio, rows[#rows].mean_ratio)
    here.fails("hunch eval sched a.csv --algorithms o/rule.json", 1, "is a ski rule, not a sched rule")
    here.fails("hunch eval demand a.csv --buy-cost 10 --algorithms o/rule.json", 2, "demand has no rule file")
    here.fails("hunch eval ski a.csv --buy-cost 10 --algorithms none.json", 1, "cannot read none.json")
  end)

  for _, family in ipairs { "optimal", "deterministic", "randomized" } do
    it("of the family " .. family .. " is the rule that was reported, to any reader", function()
      local here = t.folder { ["a.csv"] = LOG, ["reader.pl"] = READER }
      local reported = t.rows(here.ok(TUNE .. "--no-plot --format csv --family " .. family).out)[1]
      here.write("later.csv", log_of(SECONDS:slice(201), GUESSES:slice(201)))
      here.write("own.lua", 'return { require("hunch").ski.load("o/rule.json"):named "loaded" }')
      local command = "hunch eval ski later.csv --buy-cost 10 --algorithms own.lua --format csv --unit "
      local result = here.ok(command .. "1min")
      t.close(reported.mean_ratio, t.find(t.rows(result.out), { algorithm = "loaded" }).mean_ratio, 1e-12)
      assert.is_nil(result.err:find "check %-%-unit")
      t.contains(here.ok(command .. "30").err, "made for a log with --unit 60, but a day of this log is 30")

      local trips, lines = {}, {}
      for _, predicted in ipairs { 1, 300, 540, 541, 600, 601, 900, 1e6 } do
        for _, length in ipairs { 60, 61, 300, 700, 1e5 } do
          table.insert(lines, predicted .. " " .. length .. "\n")
          table.insert(trips, { buy_cost = 10, actual = math.ceil(length / 60), predicted = math.ceil(predicted / 60) })
        end
      end
      here.write("trips", table.concat(lines))
      local costs = t.list(here.ok("perl reader.pl o/rule.json < trips").out)
      local loaded = ski.load(here.path .. "/o/rule.json")
      for index, trip in ipairs(trips) do
        t.close(loaded:cost(trip), costs[index], 5e-3)
      end
    end)
  end

  it("stays small at a buy cost of 10^9, and keeps the paper's threshold", function()
    local here = t.folder { ["a.csv"] = log_of(SECONDS * 1e6, GUESSES * 1e6) }
    local command = "hunch tune ski a.csv --buy-cost 1e9 --max-robustness 3 --no-plot --force --out o --family "
    here.ok(command .. "randomized --lambda 0.5")
    local loaded = ski.load(here.path .. "/o/rule.json")
    for _, predicted in ipairs { 1e9 - 1e-6, 1e9 } do
      local trip = { buy_cost = 1e9, actual = 7e8, predicted = predicted }
      t.close(ski.randomized(0.5):cost(trip), loaded:cost(trip))
    end
    here.ok(command .. "optimal")
    assert.is_true(#here.read "o/rule.json" < 1e5)
    assert.is_true(ski.load(here.path .. "/o/rule.json"):audit({ buy_cost = 1e9 }).robustness <= 3)
  end)
end)

describe("ski.load", function()
  local RULE = [[
{ "format": "hunch ski rule", "format_version": 1, "name": "mine", "unit": 0.1, "buy_cost": 10, "robustness": 1.01,
  "bins": [ { "up_to": 0.3, "choices": [ { "probability": 1, "min_wait": 0.9, "max_wait": 0.9 } ] },
    { "up_to": null, "choices": [ { "probability": 0.5, "min_wait": 0, "max_wait": 0 },
      { "probability": 0.5, "min_wait": 0.3, "max_wait": 0.6 } ] } ] }]]
  local function load(text)
    return ski.load(t.folder().write("rule.json", text))
  end

  it("works out the robustness afresh", function()
    local rule = load("\xEF\xBB\xBF" .. RULE)
    assert.same({ "mine", 5.5 }, { rule.name, rule:guarantees({ buy_cost = 10 }).robustness })
    assert.equal(19, rule:cost { buy_cost = 10, actual = 50, predicted = 3 })
    t.raises(function() rule:guarantees { buy_cost = 9 } end, "ski.load: the rule mine was made for a buy cost of 10")
  end)

  it("refuses a damaged or newer file by name", function()
    for cause, change in pairs {
      ["is not valid JSON"] = { "%] }$", "" },
      ["more after its end"] = { "$", "{}" },
      ["nested too deeply"] = { "^", ("["):rep(1000000) },
      ["the file is empty"] = { "^.*$", "" },
      ["is not UTF-8"] = { "mine", "\xff" },
      ["is not a rule"] = { "ski rule", "manifest" },
      ["format version 2, and this hunch reads only 1"] = { 'version": 1', 'version": 2, "more": 0' },
      ["unit must be a finite number above 0"] = { "0%.1", "0" },
      ["buy_cost must be a number above 1"] = { "10,", '"10",' },
      ["bins is empty"] = { '"bins".*', '"bins": [] }' },
      ["bin 1: unknown key 'upto'"] = { "up_to", "upto" },
      ["bin 1: up_to must be a finite number"] = { "0%.3", "null" },
      ["bin 2: up_to must be null in the last bin"] = { "null", "5" },
      ["bin 2: up_to must be above that of the bin before"] = { '{ "up_to": 0.3.-%] },', "%0%0" },
      ["bin 2: the sum of the probabilities must be 1, got 0.9"] = { "0%.5", "0.4" },
      ["bin 2: choice 1: probability must be a number from 0 to 1"] = { "0%.5", "-0.5" },
      ["choice 2: max_wait must be a whole number of units"] = { "0%.6", "0.65" },
      ["choice 2: max_wait must be at least min_wait"] = { "0%.6", "0.2" },
      ["choice 2: min_wait must be above the max_wait of the choice before"] = { '"max_wait": 0 ', '"max_wait": 0.3' },
    } do
      t.raises(function() load((RULE:gsub(change[1], change[2], 1))) end, "rule_file_spec.lua:", "rule.json", cause)
    end
    t.raises(function() ski.load "no/rule.json" end, "ski.load: cannot read no/rule.json")
  end)
end)
