-- eval and tune in continuous time, and what they say of a rule of whole days there.
local dkjson = require "dkjson"
local hunch = require "hunch"
local t = require "support.helpers"

-- A server that follows the manual and shares nothing with hunch. For each line "prediction need" it prints its
-- expected ratio, over an even grid of draws. With the argument "worst", it prints the highest ratio of a need just
-- above a wait.
local SERVER = [[
use JSON::PP; use POSIX "floor"; use List::Util qw(first min max);
my $rule = decode_json(do { local (@ARGV, $/) = shift; <> });
my ($unit, $q, $buy) = ($rule->{unit}, 1 - 1 / $rule->{buy_cost}, $rule->{unit} * $rule->{buy_cost});
sub wait_at {
  my ($choice, $random) = @_;
  my $steps = floor(($choice->{max_wait} - $choice->{min_wait}) / $unit + 0.5) + 1;
  return $choice->{max_wait} - $unit * floor(log(1 - $random * (1 - $q ** $steps)) / log $q);
}
sub ratio {
  my ($bin, $need, $cost) = @_;
  for my $choice (@{ $bin->{choices} }) {
    my ($low, $high) = (0, 1); # a higher draw gives a shorter wait, so find the one from which on it buys
    for (1 .. 50) { my $draw = ($low + $high) / 2; ($need > wait_at($choice, $draw) ? $high : $low) = $draw }
    my $waited = 0;
    $waited += wait_at($choice, $low + (1 - $low) * ($_ - 0.5) / 100) / 100 for 1 .. 100;
    $cost += $choice->{probability} * ($low * $need + (1 - $low) * ($waited + $buy));
  }
  return $need ? $cost / min($need, $buy) : 1;
}
if (shift) {
  my $worst = 1;
  for my $bin (@{ $rule->{bins} }) {
    my @waits = map { my $choice = $_; map { wait_at($choice, $_) } 0, 0.25, 0.5, 0.75, 0.999999 } @{ $bin->{choices} };
    $worst = max($worst, map { ratio($bin, $_ * (1 + 1e-12) + 1e-9) } @waits, $buy);
  }
  print "$worst\n";
  exit;
}
while (<STDIN>) {
  my ($predicted, $need) = split;
  print ratio((first { !defined $_->{up_to} || $predicted <= $_->{up_to} } @{ $rule->{bins} }), $need), "\n";
}
]]

local rng = hunch.rng(1)
local NEEDS = (rng:lognormal(2, 2, 600) * 1000):round() / 1000 * rng:bernoulli(0.98, 600)
local GUESSES = NEEDS * rng:lognormal(0, 0.7, 600)
for row = 400, 420 do -- on the paper's threshold, and on its waits
  GUESSES[row], NEEDS[row] = 30, 15 * (row % 5)
end

local function lines_of(first, separator)
  local lines = {}
  for row = first, #NEEDS do
    table.insert(lines, ("%.17g%s%.17g\n"):format(GUESSES[row], separator, NEEDS[row]))
  end
  return table.concat(lines)
end

local function folder()
  return t.folder { ["a.csv"] = "predicted,actual\n" .. lines_of(1, ","), later = lines_of(301, " "), server = SERVER }
end

local TUNE = "hunch tune ski a.csv --no-plot --format csv --force --out o "

describe("a rule that is tuned in continuous time", function()
  for _, family in ipairs { "deterministic", "randomized", "optimal", "fixed_timeout" } do
    for _, cap in ipairs { 2, 3, 10 } do
      it(("of the family %s gives a server the printed mean, under a cap of %d"):format(family, cap), function()
        local here = folder()
        local result = here.ok(TUNE .. ("--buy-cost 30s --max-robustness %d --family %s"):format(cap, family))
        local ratios = hunch.vec(t.list(here.ok("perl server o/rule.json < later").out))
        t.close(t.rows(result.out)[1].mean_ratio, ratios:mean(), 1e-5)
        local worst = tonumber(here.ok("perl server o/rule.json worst").out)
        local rule = dkjson.decode(here.read "o/rule.json")
        t.close(rule.robustness, worst, 1e-4)
        t.close(tonumber(result.err:match "proven robustness ([%d.]*%d)"), worst, 1e-4)
        assert.is_true(rule.robustness <= cap)
        assert.same({ 1 }, { rule.format_version, rule.continuous_robustness }) -- 0.2 refuses any further key
      end)
    end
  end

  it("is scored the same when it is loaded again, and names the flag that it needs", function()
    local here = folder()
    here.write("b.csv", "predicted,actual\n" .. lines_of(301, ","))
    for _, family in ipairs { "optimal", "randomized" } do
      local reported = t.rows(here.ok(TUNE .. "--buy-cost 0.5min --max-robustness 3 --family " .. family).out)[1]
      local rows = t.rows(here.ok("hunch eval ski b.csv --buy-cost 30s --algorithms o/rule.json --format csv").out)
      assert.equal(reported.mean_ratio, rows[#rows].mean_ratio)
    end
    local command = "hunch eval ski b.csv --algorithms o/rule.json --buy-cost "
    here.fails(command .. "1min", 1, "made for a buy cost of 30, and cannot be used at 60")
    here.fails(command .. "30 --unit 1s", 1, "--buy-cost 30s and no --unit")
  end)

  it("keeps its cap for any buy cost", function()
    for _, buy_cost in ipairs { 1e-6, 0.3, 100 / 3, 86400, 1e10 } do
      for _, family in ipairs { "deterministic", "randomized", "optimal", "fixed_timeout" } do
        local spec = { problem = "ski", continuous = true, buy_cost = buy_cost, max_robustness = 2, family = family }
        spec.actual, spec.predicted = NEEDS * (buy_cost / 30), GUESSES * (buy_cost / 30)
        local tuning = hunch.tune(spec)
        assert.is_true(tuning.robustness <= 2 and tuning.rows[1].max_ratio <= 2 + 1e-9)
      end
    end
  end)

  it("can have any robustness above e / (e - 1)", function()
    local spec = { problem = "ski", continuous = true, buy_cost = 30, actual = NEEDS, predicted = GUESSES }
    spec.family, spec.max_robustness = "optimal", 1.58198
    assert.near(1.58198, hunch.tune(spec).robustness, 1e-5)
    spec.max_robustness = 1.58
    t.raises(function() hunch.tune(spec) end, "continuous_spec.lua:", "the least possible is 1.581977")
  end)

  it("has the paper's guarantees", function()
    local spec = { problem = "ski", continuous = true, buy_cost = 30, actual = NEEDS, predicted = GUESSES }
    spec.lambdas, spec.max_robustness = { 0.25 }, 9
    local proven = hunch.tune(spec).algorithm:guarantees { buy_cost = 7 }
    t.close(1.25, proven.consistency, 1e-8) -- a step of the grid
    t.close(5, proven.robustness)
    spec.family = "randomized"
    proven = hunch.tune(spec).algorithm:guarantees { buy_cost = 7 }
    t.close(1 / (1 - math.exp(-0.25)) / 4, proven.consistency, 1e-6)
    t.close(1 / (1 - math.exp(-0.25)), proven.robustness, 1e-6)
  end)

  it("meets its targets on the later half of the KTH log", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    for buy_cost, expected in pairs { ["10min"] = { 1.215, 1.3345 }, ["1h"] = { 1.18, 1.2531 } } do
      local command = "hunch tune ski %s --buy-cost %s --max-robustness 3 --family optimal --format csv --no-plot"
      local rows = t.rows(t.folder().ok(command:format(t.quote(path), buy_cost)).out)
      assert.is_true(rows[1].mean_ratio <= expected[1] and rows[1].max_ratio <= 3)
      assert.near(expected[2], t.find(rows, { algorithm = "fixed_timeout" }).mean_ratio, 1e-4)
    end
  end)
end)

describe("eval in continuous time", function()
  local function mean_costs(spec)
    spec.problem, spec.continuous, spec.buy_cost = "ski", true, 10
    local costs = {}
    for _, row in ipairs(hunch.eval(spec)) do
      costs[row.algorithm] = row.mean_cost
    end
    return costs
  end

  it("has the costs of the paper's rules", function()
    for _, need in ipairs { 0, 0.01, 5, 5.001, 10, 20, 20.5, 1e300 } do
      for predicted, reach in pairs { [9.99] = 2, [10] = 0.5 } do
        local costs, wait = mean_costs { actual = { need }, predicted = { predicted } }, 10 * reach
        t.close(need > wait and wait + 10 or need, costs["deterministic(0.5)"])
        t.close(math.min(need, wait) / (1 - math.exp(-reach)), costs["randomized(0.5)"], 1e-5)
        t.close((predicted >= 10 and need > 0) and 10 or need, costs.naive)
      end
    end
  end)

  it("takes ski algorithms, whose buy day is a wait of one day less", function()
    local ski = hunch.ski
    local costs = mean_costs {
      actual = { 2, 2.5 },
      predicted = { 20, 20 },
      algorithms = {
        ski.algorithm { name = "day", buy_day = function() return 3 end },
        ski.algorithm { name = "days", buy_days = function() return { [1] = 0.5, [math.huge] = 0.5 } end },
        ski.deterministic(0.2):named "bold",
        ski.deterministic(0.5),
      },
    }
    assert.same({ 7, 6.125, 7 }, { costs.day, costs.days, costs.bold })
  end)

  it("warns where the log's clock is too coarse for the buy cost", function()
    local function notes(actual, buy_cost)
      local spec = { problem = "ski", continuous = true, buy_cost = buy_cost, actual = actual }
      return table.concat(select(2, hunch.eval(spec)))
    end
    t.contains(notes({ 0, 0.5, 7, 0 }, 60), "warning: 50% of the needs are 0")
    t.contains(notes({ 1, 2, 7 }, 3), "warning: the needs are whole numbers")
    assert.equal("", notes({ 1, 2, 7 }, 60) .. notes({ 1, 2.5, 7 }, 3))
  end)

  it("is refused where it makes no sense", function()
    local spec = { problem = "demand", continuous = true, buy_cost = 3, actual = { 1 }, predicted = { 1 } }
    t.raises(function() hunch.eval(spec) end, "demand has no continuous")
    local here = folder()
    here.fails("hunch eval ski a.csv --buy-cost 0s", 2, "--buy-cost must be a duration above 0")
    here.fails("hunch eval ski a.csv --buy-cost soon", 2, "or a duration such as 30s")
    here.fails("hunch eval ski a.csv --buy-cost 30s --unit 1min", 2, "longer than one day of the log, which is 60 s")
    here.fails("hunch eval ski a.csv --buy-cost 30", 1, "such as 30s, makes time continuous")
  end)
end)

describe("a buy cost that is a duration", function()
  it("is counted in days of --unit, or in the periods of a series", function()
    local here = folder()
    local command = "hunch eval ski a.csv --format csv --unit 2s --buy-cost "
    assert.equal(here.ok(command .. "30").out, here.ok(command .. "1min").out)
    here.write("b.csv", "ds,actual,predicted\n2024-03-01T10:00,1,1\n2024-03-01T11:00,2,1\n2024-03-01T12:00,1,1\n")
    command = "hunch eval demand b.csv --format csv --buy-cost "
    assert.equal(here.ok(command .. "2").out, here.ok(command .. "120min").out)
    here.fails(command .. "2h --time none", 1, "no dates to say how long a period is")
  end)
end)

describe("a rule of whole days, where --unit has rounded", function()
  for _, family in ipairs { "deterministic", "optimal", "fixed_timeout" } do
    it("of the family " .. family .. " has its robustness in continuous time beside the other", function()
      local here = folder()
      local told = here.ok(TUNE .. "--unit 2s --buy-cost 15 --max-robustness 2.2 --family " .. family).err
      t.contains(told, "That holds only if each 2s that has begun is billed in full")
      t.contains(told, "--buy-cost 30s and no --unit")
      local rule, worst = dkjson.decode(here.read "o/rule.json"), tonumber(here.ok("perl server o/rule.json worst").out)
      if rule.continuous_robustness then
        t.close(worst, rule.continuous_robustness, 1e-3)
        t.close(worst, tonumber(told:match "In continuous time its robustness is ([%d.]+)"), 1e-3)
      else
        assert.is_true(worst > 1e6)
      end
      assert.is_true(worst > rule.robustness * 1.001)
      hunch.ski.load(here.path .. "/o/rule.json")
    end)
  end

  it("has no bound there if it may buy at once, and eval gives a server's mean", function()
    local here = folder()
    local told = here.ok(TUNE .. "--unit 2s --buy-cost 15 --max-robustness 3 --family randomized").err
    t.contains(told, "In continuous time it has no bound")
    t.contains(here.read "o/rule.json", '"continuous_robustness":null')
    here.write("b.csv", "predicted,actual\n" .. lines_of(301, ","))
    local rows = t.rows(here.ok("hunch eval ski b.csv --buy-cost 30s --algorithms o/rule.json --format csv").out)
    t.close(hunch.vec(t.list(here.ok("perl server o/rule.json < later").out)):mean(), rows[#rows].mean_ratio, 1e-3)
  end)

  it("names the buy cost in seconds where the log is in milliseconds", function()
    local here = t.folder { ["a.csv"] = "ts\n1714557600000\n1714557605500\n1714557705000\n" }
    local told = here.ok(TUNE .. "--actual gaps:ts --predicted none --unit 1000 --buy-cost 30 --max-robustness 3").err
    t.contains(told, "give --buy-cost 30s and no --unit")
  end)

  it("is not remarked on where plain numbers were whole already", function()
    local here = t.folder { ["a.csv"] = "actual,predicted\n2,2\n40,40\n" }
    assert.is_nil(here.ok(TUNE .. "--unit 2 --buy-cost 15 --max-robustness 3").err:find "continuous")
    assert.is_nil(here.read("o/rule.json"):find "continuous")
  end)
end)
