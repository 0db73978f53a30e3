-- tune sched --family gittins, its rule.json, and sched.load
local hunch = require "hunch"
local private = require "support.private"
local t = require "support.helpers"
local sched = hunch.sched

-- A queue of one machine that follows the manual and shares nothing with hunch. It reads the rule, and a line
-- "release length prediction" for each job, and prints the total flow time.
local QUEUE = [[
use JSON::PP; use List::Util qw(first min reduce);
my $rule = decode_json(do { local (@ARGV, $/) = shift; <> });
sub look_up {
  my ($job) = @_;
  my ($y, $table) = (1, $rule->{no_prediction});
  if ($job->{predicted} > 0 && @{ $rule->{bins} }) {
    $y = $job->{predicted};
    $table = first { !defined $_->{up_to} || $y <= $_->{up_to} } @{ $rule->{bins} };
  }
  my ($at, @points) = (0, @{ $table->{checkpoints} });
  push @points, 2 * $points[-1] while $y * $points[-1] <= $job->{received} + 1e-7;
  $at++ while $y * $points[$at + 1] <= $job->{received} + 1e-7;
  @$job{qw(priority due)} = ($y * ($table->{ranks}[$at] // $points[$at]), $y * $points[$at + 1]);
}
my @coming = map { my %job = (received => 0); @job{qw(release left predicted)} = split; \%job } <STDIN>;
my ($now, $total, $share, @present) = (0, 0, $rule->{share});
while (@coming || @present) {
  $now = $coming[0]{release} unless @present;
  push @present, shift @coming while @coming && $coming[0]{release} <= $now + 1e-7;
  look_up($_) for @present;
  my $best = reduce { $b->{priority} < $a->{priority} ? $b : $a } @present;
  $_->{rate} = (1 - $share) / @present + ($_ == $best ? $share : 0) for @present;
  my $step = min(($best->{due} - $best->{received}) / $share, @coming ? $coming[0]{release} - $now : (),
    map { $_->{left} / $_->{rate} } grep { $_->{rate} } @present);
  $now += $step;
  $best->{received} += $share * $step;
  $_->{left} -= $_->{rate} * $step for @present;
  $total += $now - $_->{release} for grep { $_->{left} < 1e-7 } @present;
  @present = grep { $_->{left} >= 1e-7 } @present;
}
printf "%.17g\n", $total;
]]

local ROWS, CUT = 600, 300

-- Users pad their requests, and the jobs that ask for most often fail at once. Some ask for nothing.
local function jobs_of(seed)
  local rng = hunch.rng(seed)
  local needed = rng:lognormal(6, 1.2, ROWS)
  local fails = needed:gt(600) * rng:bernoulli(0.6, ROWS)
  local actual = fails:select(rng:uniform(1, 5, ROWS), needed)
  local release = rng:exponential(actual:mean() / 0.8, ROWS):cumsum()
  local predicted = needed * rng:uniform(1, 3, ROWS) * rng:bernoulli(0.9, ROWS)
  return { release = release, actual = actual, predicted = predicted, ends = release + actual + 60 }
end

local function csv_of(jobs)
  local lines = { "submit,actual,predicted,finish" }
  for row = 1, #jobs.actual do
    lines[row + 1] = ("%.17g,%.17g,%.17g,%.17g"):format(
      jobs.release[row],
      jobs.actual[row],
      jobs.predicted[row],
      jobs.ends[row]
    )
  end
  return table.concat(lines, "\n") .. "\n"
end

local function later_of(jobs)
  local release = jobs.release:slice(CUT + 1)
  local actual, predicted = jobs.actual:slice(CUT + 1), jobs.predicted:slice(CUT + 1)
  return { release = release - release[1], actual = actual, predicted = predicted, objective = "flow" }
end

local function names_in(rows)
  local names = {}
  for index, row in ipairs(rows) do
    names[index] = row.algorithm
  end
  return table.concat(names, " ")
end

local function tune(jobs, more)
  local spec = { problem = "sched", actual = jobs.actual, predicted = jobs.predicted, release = jobs.release }
  for key, value in pairs(more or {}) do
    spec[key] = value
  end
  return hunch.tune(spec)
end

local JOBS = jobs_of(1)
local TUNE = "hunch tune sched a.csv --release submit --out o --force "
local CAPPED = "--objective completion --family gittins --max-robustness 6 "

local function rule_for(log, flags)
  local here = t.folder { ["a.csv"] = log }
  here.ok(TUNE .. "--no-plot " .. (flags or ""))
  return here.read "o/rule.json"
end

describe("tune sched for flow time", function()
  it("reports gittins and its rivals on the later part, with no limit on robustness", function()
    local here = t.folder { ["a.csv"] = csv_of(JOBS) }
    local out, rows = here.ok(TUNE).out, t.rows(here.read "o/results.csv")
    assert.equal("gittins gittins_no_prediction sprpt round_robin fifo", names_in(rows))
    t.close(sched.sprpt():cost(later_of(JOBS)), rows[3].mean_cost)
    t.close(sched.load(here.path .. "/o/rule.json"):cost(later_of(JOBS)), rows[1].mean_cost)
    t.contains(out, "no proven robustness")
    t.contains(out, ("ratio is %.4f with them and %.4f without"):format(rows[1].mean_ratio, rows[2].mean_ratio))
    assert.is_true(rows[1].mean_ratio < rows[3].mean_ratio)
    assert.is_nil(out:find "did better")
    t.contains(here.read "o/plot.svg", "Work received")
  end)

  it("gives the range of the mean flow time within that one run", function()
    local later = later_of(JOBS)
    local flows = sched.fifo():completions(later) - later.release
    local means = hunch.vec(4)
    for quarter = 1, 4 do
      means[quarter] = flows:slice(75 * quarter - 74, 75 * quarter):mean()
    end
    local notes = table.concat(tune(JOBS).notes, "\n")
    local mean, least, most = notes:match "\n  fifo +(%S+) +%((%S+) to (%S+)%)"
    t.close(flows:mean(), tonumber(mean), 1e-5)
    t.close(means:min(), tonumber(least), 1e-5)
    t.close(means:max(), tonumber(most), 1e-5)
  end)

  it("learns nothing from the later part, or from a job that had not ended", function()
    local changed = jobs_of(1)
    changed.ends[CUT - 50] = JOBS.release[CUT + 1] + 1
    local rule = rule_for(csv_of(changed), "--end finish --load 0.9")
    assert.are_not.equal(rule_for(csv_of(JOBS), "--end finish --load 0.9"), rule)
    for row = CUT + 1, ROWS do
      changed.actual[row] = changed.actual[row] * 7 + row
      changed.predicted[row] = row
    end
    changed.actual[CUT - 50] = 1e6
    assert.equal(rule, rule_for(csv_of(changed), "--end finish --load 0.9"))
  end)

  it("takes the ends of a job log that has them, and otherwise the earliest possible", function()
    local function swf(wait, run_time)
      local lines = {}
      for job = 1, 40 do
        local times = job == 3 and ("%d %d"):format(wait, run_time) or "0 " .. job
        lines[job] = ("%d %d %s 1 -1 -1 1 60 -1 1 1 1 -1 -1 -1 -1 -1\n"):format(job, 100 * job, times)
      end
      return table.concat(lines)
    end
    local function tuned(text)
      local here = t.folder { ["a.swf"] = text }
      local out = here.ok("hunch tune sched a.swf --release submit_time --out o --no-plot").out
      return here.read "o/rule.json", out
    end
    local rule, out = tuned(swf(1800, 50))
    t.contains(out, "the first 20 jobs, less 1 that had not ended by then")
    assert.equal(rule, (tuned(swf(1800, 70))))
    assert.are_not.equal(rule, (tuned(swf(1750, 50))))

    local long = jobs_of(1)
    long.actual[1] = 1e7
    rule = rule_for(csv_of(long))
    long.actual[1] = 2e7
    assert.equal(rule, rule_for(csv_of(long)))
    local notes = table.concat(tune(long).notes, "\n")
    t.contains(notes, "each was taken to start at its release")
    t.contains(notes, "99% of the earlier part's work is in jobs that had not ended")
  end)

  it("stretches each part to the load by itself", function()
    local later = later_of(JOBS)
    later.release = later.release * (later.actual:sum() / later.release:max() / 0.6)
    local tuning = tune(JOBS, { load = 0.6 })
    t.close(sched.fifo():cost(later), tuning.rows[5].mean_cost)
    t.contains(table.concat(tuning.notes), "this part's load is 0.6,")
  end)

  it("says so if sprpt did better, and does not credit predictions that are noise", function()
    local exact = tune(JOBS, { predicted = JOBS.actual })
    t.contains(exact.notes[#exact.notes], "sprpt did better than gittins here: its mean ratio is 1.0000 against 1.")
    t.contains(exact.notes[#exact.notes], "The predictions are worth having")
    for seed = 1, 10 do
      local notes = tune(jobs_of(seed), { predicted = hunch.rng(seed + 100):lognormal(6, 1, ROWS) }).notes
      assert.is_nil(notes[#notes]:find "predictions are worth having")
    end
  end)

  it("takes weights, machines, batches and further values of lambda", function()
    local weight = hunch.rng(2):uniform(1, 5, ROWS)
    local tuning = tune(JOBS, { weight = weight, machines = 2, load = 0.9, batch = 20, lambdas = { 0.5 } })
    assert.equal("gittins gittins_no_prediction sprpt round_robin fifo prr(0.5)", names_in(tuning.rows))
    assert.same({ 15, math.huge }, { tuning.rows[1].trials, tuning.robustness })
    t.contains(tuning.rule, "the 2 jobs with the smallest priority value")
    local notes = table.concat(tuning.notes, "\n")
    local mean, least, most = notes:match "Weighted mean flow time.-\n  gittins +(%S+) +%((%S+) to (%S+)%)"
    assert.is_true(tonumber(least) < tonumber(mean) and tonumber(mean) < tonumber(most))
  end)

  it("predicts from each user's last jobs, or does without", function()
    local rng, lines = hunch.rng(3), { "submit,user,took" }
    for row = 1, 2000 do
      local user = rng:integer(1, 4)
      lines[row + 1] = ("%d,u%d,%.3f"):format(100 * row, user, 4 ^ user * rng:uniform(0.7, 1.1))
    end
    local here = t.folder { ["a.csv"] = table.concat(lines, "\n") }
    local command = TUNE .. "--no-plot --actual took --end submit+took "
    local result = here.ok(command .. "--by user --predicted mean:2 --load 0.95")
    t.contains(result.out, "The predictions are worth having")
    t.contains(result.err, "where jobs wait longer")
    result = here.ok(command .. "--predicted none --format csv")
    assert.equal("gittins round_robin fifo", names_in(t.rows(result.out)))
    assert.is_nil(result.err:find "only changes")
    t.contains(here.read "o/rule.json", '"bins":[]')
    assert.equal("gittins", sched.load(here.path .. "/o/rule.json").name)
  end)

  it("handles odd logs, or refuses them by name", function()
    local function folder(rows) return t.folder { ["a.csv"] = "submit,actual,predicted\n" .. rows } end
    folder("0,1,1\n").fails(TUNE, 1, "at least 2 rows")
    folder("0,9,1\n5,1,1\n").fails(TUNE, 1, "no job of the earlier part had ended")
    for _, rows in ipairs {
      "0,1,1\n5,1,1\n",
      "0,1,3\n2,2,3\n5,1,3\n6,1e15,3\n7,1,3\n",
      "0,1,-1\n2,2,-2\n5,1,0\n6,4,2\n7,1,-1\n",
      "0,1,1\n0,2,2\n5,1,1\n5,2,2\n",
    } do
      local here = folder(rows)
      assert.is_nil(here.ok(TUNE .. "--load 0.5").out:find "nan")
      assert.equal("\x89PNG", here.read("o/plot.png"):sub(1, 4))
    end
  end)

  it("is at most 1.13 times OPT on the KTH log at a load of 0.9", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    local command = "hunch tune sched %s --release submit_time --load 0.9 --no-plot --format csv"
    local rows = t.rows(t.folder().ok(command:format(t.quote(path))).out)
    assert.is_true(rows[1].algorithm == "gittins" and rows[1].mean_ratio <= 1.13)
    assert.near(1.194, rows[3].mean_ratio, 5e-4)
  end)
end)

describe("tune sched --family gittins with a limit", function()
  it("gives round-robin the share that keeps it", function()
    local spec = { problem = "sched", actual = JOBS.actual, predicted = JOBS.actual, family = "gittins" }
    for limit, robustness in pairs { [2] = 2, [2.5] = 2.5, [3] = 2 / 0.6667, [1e9] = 2e4 } do
      spec.max_robustness = limit
      local tuning = hunch.tune(spec)
      t.close(robustness, tuning.robustness)
      t.close(robustness, tuning.algorithm:guarantees({}).robustness)
      assert.is_true(tuning.rows[1].max_ratio <= limit)
    end
    spec.max_robustness = 4
    local tuning = hunch.tune(spec)
    assert.equal("gittins gittins_no_prediction sprpt round_robin fifo prr(0.5)", names_in(tuning.rows))
    t.contains(tuning.rule, "give 50% of the machine")
    t.contains(tuning.notes[#tuning.notes], "It does not keep the limit on robustness.")
    assert.is_true(tuning.algorithm:audit({ jobs = 6 }).robustness <= 4)
    spec.max_robustness = 1.9
    t.raises(function() hunch.tune(spec) end, "the least possible is 2")
    local arriving = { family = "gittins", objective = "completion", max_robustness = 2.9 }
    t.raises(function() tune(JOBS, arriving) end, "the least possible is 3")
  end)

  it("is needed by every other family", function()
    local here = t.folder { ["a.csv"] = csv_of(JOBS) }
    here.fails("hunch tune sched a.csv", 2, "missing option '--max-robustness'", "--family gittins needs none")
    here.fails(TUNE .. "--family prr", 2, "missing option '--max-robustness'")
    here.fails("hunch tune ski a.csv --buy-cost 5", 2, "missing option '--max-robustness'")
    t.raises(function() tune(JOBS, { objective = "completion" }) end, "max_robustness must be a number")
    t.contains(here.ok(TUNE .. "--objective completion --max-robustness 4 --no-plot").out, "Chose λ")
  end)
end)

describe("a scheduler's rule.json", function()
  for _, flags in ipairs { "", "--unit 60 ", CAPPED, "--predicted none --unit 60 " } do
    it("is the rule that was reported, to any reader, with the flags " .. flags, function()
      local later, lines = later_of(JOBS), {}
      for row, release in ipairs(later.release) do
        lines[row] = ("%.17g %.17g %.17g\n"):format(release, later.actual[row], later.predicted[row])
      end
      local here = t.folder { ["a.csv"] = csv_of(JOBS), ["queue.pl"] = QUEUE, jobs = table.concat(lines) }
      local reported = t.rows(here.ok(TUNE .. flags .. "--no-plot --format csv").out)[1].mean_cost
      if flags == CAPPED then
        reported = reported - later.release:sum()
      elseif flags:find "unit" then
        reported = reported * 60
      end
      t.close(reported, tonumber(here.ok("perl queue.pl o/rule.json <jobs").out), 1e-7)
      t.close(reported, sched.load(here.path .. "/o/rule.json"):cost(later), 1e-7)
    end)
  end

  it("gives the manual's Python the priorities that hunch uses", function()
    if t.sh("command -v python3").status ~= 0 then
      return pending "there is no python3"
    end
    local reader = t.read("docs/best-scheduler.md"):match "```python\n(.-)```"
    local asking = "for line in open('asked'): print(*priority(*map(float, line.split())))\n"
    local here = t.folder { ["a.csv"] = csv_of(JOBS), ["reader.py"] = reader .. asking }
    here.ok "hunch tune sched a.csv --release submit --out fast --no-plot"
    local rule = private("lib.problems.sched.gittins.rule_file").read(here.path .. "/fast/rule.json")
    local compiled, rng = private("lib.problems.sched.gittins.ranks").compile(rule), hunch.rng(4)
    local asked, expected = {}, {}
    for row, predicted in ipairs(JOBS.predicted) do
      local received, weight = rng:lognormal(5, 4) * rng:bernoulli(0.9), rng:integer(1, 3)
      asked[row] = ("%.17g %.17g %d\n"):format(predicted, received, weight)
      expected[row] = { compiled:ask(predicted, received, weight) }
    end
    here.write("asked", table.concat(asked))
    local answers = {}
    for line in here.ok("python3 reader.py").out:gmatch "[^\n]+" do
      table.insert(answers, t.list(line))
    end
    assert.same(expected, answers)
  end)

  it("is scored on another log, in any unit", function()
    local other = jobs_of(2)
    local here = t.folder { ["a.csv"] = csv_of(JOBS), ["b.csv"] = csv_of(other) }
    here.ok(TUNE .. "--no-plot")
    local release = other.release - other.release[1]
    local jobs = { actual = other.actual, predicted = other.predicted, release = release, objective = "flow" }
    local ratio = sched.load(here.path .. "/o/rule.json"):cost(jobs) / sched.opt(jobs)
    for _, flags in ipairs { "", "--unit 3600" } do
      local command = "hunch eval sched b.csv --release submit --algorithms o/rule.json --format csv " .. flags
      t.close(ratio, t.find(t.rows(here.ok(command).out), { algorithm = "gittins" }).mean_ratio)
    end
    here.fails("hunch eval ski b.csv --buy-cost 5s --algorithms o/rule.json", 1, "is a sched rule, not a ski rule")
  end)
end)

describe("sched.load", function()
  local RULE = [[{ "format": "hunch sched rule", "format_version": 1, "name": "mine", "share": 0.5,
    "bins": [{ "up_to": 5, "checkpoints": [0, 1], "ranks": [9, 1] },
      { "up_to": null, "checkpoints": [0, 2], "ranks": [1, 2] }],
    "no_prediction": { "checkpoints": [0, 3], "ranks": [3, 3] } }]]
  local function load(text) return sched.load(t.folder().write("rule.json", text)) end

  it("takes a rule that was written by hand", function()
    local rule = load(RULE)
    assert.same({ "mine", 4 }, { rule.name, rule:guarantees({}).robustness })
    -- The second job has the priority 6 against 45, and so the rate 3/4.
    assert.same({ 6, 4 }, rule:completions({ actual = { 3, 3 }, predicted = { 5, 6 } }):totable())
  end)

  it("names what is wrong with a file", function()
    for _, case in ipairs {
      { '"format_version": 1', '"format_version": 2', "use a newer hunch" },
      { "sched rule", "manifest", "is not a rule" },
      { "0.5", "1.5", "share must be a number from 0 to 1" },
      { '"share"', '"shares"', "unknown key 'shares'" },
      { "[0, 1]", "[1, 2]", "bin 1: checkpoints must start at 0" },
      { "[0, 2]", "[0, 0]", "bin 2: checkpoints must start at 0" },
      { "[0, 3]", "[0]", "no_prediction: checkpoints must start at 0" },
      { "[0, 3]", '[0, "3"]', "no_prediction: checkpoints[2] must be" },
      { "[9, 1]", "[9]", "bin 1: checkpoints and ranks must be of one length" },
      { "[9, 1]", "[9, -1]", "bin 1: ranks[2] must be" },
      { "[9, 1]", "null", "bin 1: ranks must be a list" },
      { "null", "7", "up_to must be null in the last bin" },
      { "] } }", "] }", "not valid JSON" },
    } do
      local first, last = assert(RULE:find(case[1], 1, true))
      t.raises(function() load(RULE:sub(1, first - 1) .. case[2] .. RULE:sub(last + 1)) end, "sched.load: ", case[3])
    end
  end)
end)
