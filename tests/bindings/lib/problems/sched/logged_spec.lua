-- eval and tune on jobs with arrivals, weights and machines.
local hunch = require "hunch"
local t = require "support.helpers"
local sched = hunch.sched

local LOG = [[
submit,actual,predicted,w
1700000000,4:00:00,3:00:00,1
1700003600,1:00:00,2:00:00,2
1700036000,2:00:00,1:00:00,3
1700037800,1:00:00,5:00:00,1
]]
local JOBS = { actual = { 4, 1, 2, 1 }, predicted = { 3, 2, 1, 5 }, release = { 0, 1, 10, 10.5 }, objective = "flow" }

local function with(more)
  local jobs = {}
  for _, part in ipairs { JOBS, more } do
    for key, value in pairs(part) do
      jobs[key] = value
    end
  end
  return jobs
end

describe("hunch eval sched", function()
  local here = t.folder { ["a.csv"] = LOG }
  local function eval(words)
    local result = here.ok("hunch eval sched a.csv --unit 1h --format csv " .. words)
    return t.rows(result.out), result.err
  end

  it("compares five schedulers on flow time with --release", function()
    local rows, notes = eval "--release submit"
    for index, each in ipairs { sched.fifo(), sched.round_robin(), sched.spjf(), sched.sprpt(), sched.prr(0.5) } do
      assert.equal(each.name, rows[index].algorithm)
      t.close(each:cost(JOBS), rows[index].mean_cost)
    end
    t.contains(notes, "Mean flow time of a job, where the log's load is 0.7619:\n  fifo         3.125 hours\n")
    assert.is_nil(notes:find "warning" or notes:find "time 0")
    t.contains(select(2, eval "--release submit --objective completion"), "fifo         3.125 hours")
  end)

  it("gives the same weighted flow times for either objective", function()
    for _, objective in ipairs { "flow", "completion" } do
      local _, notes = eval("--release submit --weight w --objective " .. objective)
      assert.matches("fifo +2%.929 hours", notes) -- (4 + 2 * 4 + 3 * 2 + 2.5) / 7
    end
  end)

  it("stretches the releases to a load, and warns from 1 on", function()
    local rows, notes = eval "--release submit --machines 2 --weight w --load 1 --out o --no-plot"
    local jobs = with { release = hunch.vec(JOBS.release) * (8 / 2 / 10.5), machines = 2, weight = { 1, 2, 3, 1 } }
    t.close(sched.prr(0.5):cost(jobs), rows[5].mean_cost)
    t.contains(notes, "warning: at a load of 1,")
    t.contains(notes, ("fifo           %.4g hours"):format(sched.fifo():cost(jobs) / 7))
    t.contains(notes, "OPT is only a lower bound")
    t.contains(here.read "o/manifest.json", '"opt_is_lower_bound":true')
  end)

  it("counts each batch's releases from its first", function()
    local rows, notes = eval "--release submit --batch 2 --objective completion"
    t.close((4 + 5 + 2 + 3) / 2, rows[1].mean_cost)
    t.contains(notes, "each batch starts with an empty queue")
  end)

  it("names --release when it is not given", function()
    t.contains(select(2, eval ""), "present at time 0, on one machine; --release submit takes")
  end)

  it("refuses settings that make no sense", function()
    here.fails("hunch eval sched a.csv --load 0.9", 1, "needs release")
    here.fails("hunch eval sched a.csv --machines 2.5", 2, "--machines must be a whole number")
    here.fails("hunch eval sched a.csv --objective speed", 2, "flow")
    here.write("b.csv", "actual,predicted,r,w\n1,1,5,1\n1,1,5,0\n")
    here.fails("hunch eval sched b.csv --release r --load 0.9", 1, "all jobs arrive at one time")
    here.fails("hunch eval sched b.csv --weight w", 1, "b.csv:3:", "above 0")
    t.raises(function() hunch.eval(with { problem = "sched", release = { 0 } }) end, "and release must be of one")
  end)

  it("gives the KTH log's flow times", function()
    local path = t.real_data "swf/kth-sp2.swf"
    if not path then
      return pending "the real data is not here"
    end
    local command = "hunch eval sched %s --release submit_time --load 0.9 --format csv"
    local rows = t.rows(here.ok(command:format(t.quote(path))).out)
    for index, flow in ipairs { 2539452.578, 971716.261, 260640.833, 253036.821, 612300.409 } do
      t.close(flow, rows[index].mean_cost / 28481, 1e-6)
    end
  end)
end)

describe("hunch tune sched", function()
  it("has nothing to keep for flow time", function()
    local command = "hunch tune sched a.csv --release submit --max-robustness 4"
    local here = t.folder { ["a.csv"] = LOG }
    here.fails(command .. " --family prr", 1, "no robustness is proven for flow time", "eval --lambda")
    here.fails(command, 1, "no robustness is proven for flow time", "leave out --max-robustness")
  end)

  it("gives the load of the part that it reports on", function()
    local command = "hunch tune sched a.csv --release submit --objective completion --max-robustness 4 --load 0.5"
    local result = t.folder({ ["a.csv"] = LOG }).ok(command .. " --no-plot")
    t.contains(result.out, "where this part's load is 3.938") -- 3 hours of work in 0.5, stretched by 8 / 10.5 / 0.5
    t.contains(result.err, "in the later part, the load is 3.938")
  end)

  it("keeps the robustness that is proven with releases, and says when OPT is a bound", function()
    local spec = with { problem = "sched", objective = "completion", weight = { 1, 2, 3, 1 }, max_robustness = 2.5 }
    t.raises(function() hunch.tune(spec) end, "the least possible is 3")
    spec.max_robustness = 6
    local tuning = hunch.tune(spec)
    assert.is_true(tuning.lambda <= 0.5)
    t.contains(table.concat(tuning.notes), "only a lower bound")
    local here = t.folder { ["a.csv"] = LOG }
    here.ok "hunch tune sched a.csv --release submit --weight w --objective completion --max-robustness 6 --out o"
    t.contains(here.read "o/plot.svg", "lower bound")
  end)
end)
