-- A run notices callbacks that keep state between trials, and the check leaves no trace.
local json = require "dkjson"
local t = require "support.helpers"

local RUN = "hunch run a.lua --no-plot --format csv "
local WARNING = "when a trial was repeated"

local function folder(parts)
  parts.keys = parts.keys or "params = { sigma = 50 }, trials = 3000,"
  return t.folder { ["a.lua"] = t.experiment(parts) }
end

local function rule(body)
  return ("ski.algorithm { name = 'mine', buy_day = function(b, y, rng) %s end }"):format(body)
end

local function warnings(said)
  return select(2, said:gsub(WARNING, ""))
end

-- It has learnt all that it will after 200 trials.
local LEARNER = { top = "local seen = 0", algorithms = rule "seen = seen + 1; return seen > 200 and 50 or 1" }
local OWN_RNG = "local own = hunch.rng(7)"

describe("state between trials", function()
  it("gets one warning at any -j, which names the algorithm and its line", function()
    for _, words in ipairs { "-j 1", "-j 2", "-j 16", "-j 2 --trials 1025", "--trials 500", "--set sigma=1,2,3" } do
      local said = folder(LEARNER).ok(RUN .. words).err
      t.contains(said, "a.lua:8: the cost of mine changed " .. WARNING)
      assert.equal(1, warnings(said))
    end
  end)

  it("is noticed in shards of one block, and the merge and its manifest say so", function()
    local here = folder { top = OWN_RNG, actual = "function() return own:integer(1, 400) end" }
    here.ok("for i in 1 2 3; do " .. RUN .. "--out o --shard $i/3; done")
    t.contains(here.ok("hunch merge o --no-plot").err, "the instance or its OPT changed " .. WARNING)
    t.contains(json.decode(here.read "o/manifest.json").warnings[1], WARNING)
  end)

  it("is noticed by hunch.run, which leaves the state and the results as the trials alone make them", function()
    local here = folder { top = "seen = 0", algorithms = LEARNER.algorithms }
    here.write(
      "b.lua",
      [[local hunch, total = require "hunch", 0
      local row = hunch.run(dofile "a.lua", { workers = 1 })[1]
      local calls = seen
      for trial in hunch.trials(dofile "a.lua") do total = total + trial.cost end
      print(calls, math.abs(total / 3000 - row.mean_cost) < 1e-9)]]
    )
    local result = here.ok "hunch run b.lua"
    assert.equal("3000\ttrue\n", result.out)
    assert.equal(1, warnings(result.err))
    here.write("c.lua", 'require("hunch").run(dofile "a.lua", { workers = 2 })')
    assert.equal(1, warnings(here.ok("hunch run c.lua").err))
  end)

  for name, case in pairs {
    ["a noise function"] = { "the prediction changed", predicted = "function(x) return x + own:normal(0, 9) end" },
    ["a vectorized model"] = {
      "the prediction changed",
      predicted = "hunch.vectorized(function(x) return x + own:normal(0, 9, #x) end)",
    },
    ["a distribution"] = {
      "the prediction changed",
      predicted = "hunch.noise.replace(0.5, dist.custom { sample = function() return own:normal(0, 9) end })",
    },
    ["a metric"] = {
      "the metric luck changed",
      keys = "params = { sigma = 1 }, metrics = { luck = function() return own:uniform(0, 1) end },",
    },
    ["a counter that has just come full circle"] = {
      "OPT changed",
      keys = "params = { sigma = 1 }, trials = 1000,",
      actual = "function() at = at % 10 + 1; return at end",
    },
    ["a list that is used up"] = {
      "an error was raised",
      keys = "params = { sigma = 1 }, trials = 1000,",
      actual = "function() at = at + 1; return at <= 1000 and 5 or nil end",
    },
    ["one cell of a sweep"] = {
      "(cell sigma=3, trial 1)",
      keys = "sweep = { sigma = { 1, 2, 3 } },",
      actual = "p.sigma == 3 and function() at = at + 1; return at end or 5",
    },
  } do
    it("is noticed in " .. name, function()
      case.top = OWN_RNG .. "; local at = 0"
      t.contains(folder(case).ok(RUN .. "-j 1").err, case[1])
    end)
  end

  it("is noticed in a file that is read line by line, and the next cell reads on from the same place", function()
    local here = folder {
      top = "local days = io.open 'days'; days:setvbuf 'no'",
      keys = "sweep = { sigma = { 1, 2 } }, trials = 10,",
      actual = "function() return days:read 'n' end",
    }
    here.ok "seq 1 99 > days"
    local result = here.ok(RUN .. "-j 1")
    assert.equal(1, warnings(result.err))
    assert.equal(15.5, t.find(t.rows(result.out), { sigma = 2 }).mean_opt)
  end)
end)

describe("no state is found in", function()
  for name, parts in pairs {
    ["a cache and a counter"] = {
      top = "local cache, calls = {}, 0",
      algorithms = rule "calls = calls + 1; y = y // 9; cache[y] = cache[y] or math.abs(y) + 1; return cache[y]",
    },
    ["the given rng and math.random"] = {
      actual = "function(rng) return rng:integer(1, 9) * math.random(40) end",
      algorithms = rule "return rng:integer(1, 9) * math.random(20)",
    },
    ["a model that looks at its whole block"] = {
      predicted = "hunch.vectorized(function(x, rng) return x:mean() + rng:normal(0, 1, #x):sort() end)",
      algorithms = rule "return y > 200 and 1 or b",
    },
    ["an error that uses math.random after the algorithm has"] = {
      predicted = "0, error = function() return math.random() end",
      algorithms = rule "return math.random(99)",
    },
    ["a nested run"] = {
      top = "local inner = hunch.experiment { trials = 2, scenario = function() return ski.scenario { buy_cost = 9, "
        .. "actual = function() return math.random(9) end, predicted = 0, algorithms = { ski.naive() } } end }",
      keys = "params = { sigma = 1 }, trials = 100,",
      actual = "function() return math.random(99) + hunch.run(inner)[1].trials end",
    },
    ["a file that is looked up"] = {
      top = "local file = io.open 'a.lua'",
      algorithms = rule "file:seek('set', math.abs(y) // 9); return file:read(1):byte()",
    },
  } do
    it(name, function() assert.equal(0, warnings(folder(parts).ok(RUN .. "-j 1").err)) end)
  end
end)

describe("a repeated trial", function()
  local function run(body, top)
    local here = folder { top = top, keys = "params = { sigma = 1 }, trials = 20,", algorithms = rule(body) }
    return here, here.ok("hunch run a.lua --no-plot")
  end

  local function count(text)
    return select(2, text:gsub("called", ""))
  end

  it("prints nothing, and adds nothing to a log", function()
    local body = "print 'called'; io.stderr:write 'called'; log:write 'called'; "
      .. "io.open('appended', 'a'):write('called'):close(); seen = seen + 1; return seen"
    local here, result = run(body, "local log, seen = io.open('log', 'w'), 0")
    assert.equal(1, warnings(result.err))
    local texts = { result.out, result.err, here.read "log", here.read "appended" }
    for _, text in ipairs(texts) do
      assert.equal(20, count(text))
    end
  end)

  it("starts no program and writes no file", function()
    for _, call in ipairs { "execute 'echo called >> log'", "io.popen('echo called >> log'):close()" } do
      local here, result = run(call .. "; return 1", "local execute = os.execute")
      assert.same({ 20, 0 }, { count(here.read "log"), warnings(result.err) })
    end
    local here = run("seen = seen + 1; io.open('last', 'w'):write(seen):close(); return 1", "local seen = 0")
    assert.equal("20", here.read "last")
  end)

  it("takes nothing from a pipe, and is not judged without it", function()
    local here = folder {
      top = "local days = io.popen 'seq 1 99'; days:setvbuf 'no'",
      keys = "sweep = { sigma = { 1, 2 } }, trials = 10,",
      actual = "function() return days:read 'n' end",
    }
    local result = here.ok(RUN .. "-j 1")
    assert.same({ 15.5, 0 }, { t.find(t.rows(result.out), { sigma = 2 }).mean_opt, warnings(result.err) })
  end)

  it("that never ends is given up", function()
    local _, result = run("seen = seen + 1; while seen > 20 do end; return 1", "local seen = 0")
    t.contains(result.out, "mine")
  end)
end)
