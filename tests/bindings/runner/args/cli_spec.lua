local json = require "dkjson"
local t = require "support.helpers"

local HEADER = "algorithm,trials,mean_ratio,stderr,ci_low,ci_high,max_ratio,mean_cost,mean_opt,mean_error\n"

local function with_script(parts)
  return t.folder { ["a.lua"] = t.experiment(parts) }
end

describe("hunch run", function()
  it("writes a table, the results, a manifest, the script and figures", function()
    local here = with_script()
    local shown = here.ok("hunch run a.lua").out
    assert.matches("^sigma  deterministic%(0%.5%)  randomized%(0%.5%)\n    0  +1%.%d%d%d%d", shown)
    assert.equal(
      "a.lua manifest.json plot.gp plot.pdf plot.png plot.svg results.csv store.sqlite\n",
      here.ok("ls results/a/latest | xargs").out
    )
    assert.equal("sigma," .. HEADER, here.read("results/a/latest/results.csv"):match "[^\n]*\n")
    local manifest = json.decode(here.read "results/a/latest/manifest.json")
    assert.same(
      { 1, 1, { 0, 50 }, here.ok("sha256sum a.lua").out:match "%x+" },
      { manifest.format_version, manifest.seed, manifest.sweep.sigma, manifest.script.sha256 }
    )
    here.ok "hunch run a.lua --no-plot && test $(ls results/a | wc -l) = 3 && test ! -e results/a/latest/plot.png"
    here.ok "cd results/a/$(ls results/a | head -1) && mv plot.png old.png && gnuplot plot.gp && cmp old.png plot.png"
  end)

  it("prints CSV and JSON whose numbers read back exactly", function()
    local here = with_script()
    local csv = here.ok("hunch run a.lua --no-plot --format csv --out o").out
    assert.equal(here.read "o/results.csv", csv)
    assert.same(t.rows(csv), json.decode(here.ok("hunch run a.lua --no-plot --format json").out))
    assert.same(t.rows(csv), require("hunch").run(dofile(here.path .. "/a.lua")))
  end)

  it("keeps one column and one curve for an algorithm whose parameter is swept", function()
    local here = with_script {
      keys = "params = { sigma = 9 }, sweep = { trust = { 0.25, 0.5 } },",
      algorithms = "ski.deterministic(p.trust), ski.randomized(0.5)",
    }
    assert.matches("^trust  deterministic%(trust%)  randomized%(0%.5%)\n", here.ok("hunch run a.lua --out o").out)
    t.contains(here.read "o/plot.svg", "deterministic(trust)")
  end)

  it("sets and sweeps keys", function()
    local here = with_script { keys = "params = { sigma = 1, Name = 'x', on = true }, trials = 10," }
    local function cells(words)
      local list = {}
      for _, row in ipairs(t.rows(here.ok("hunch run a.lua --no-plot --format csv " .. words).out)) do
        if row.algorithm:find "^det" then
          table.insert(list, ("%s/%s/%d"):format(row.Name, row.sigma, row.trials))
        end
      end
      return table.concat(list, " ")
    end
    assert.equal("nil/nil/7", cells "--set sigma=50 --trials 7")
    assert.equal("nil/0/10 nil/0.1/10 nil/0.2/10 nil/0.3/10", cells "--set sigma=0:0.3:0.1")
    assert.equal(
      "a/1/10 a/2/10 os.exit()/1/10 os.exit()/2/10",
      cells "--set sigma=1,2 --set 'Name=a,os.exit()' --set on=false"
    )
  end)

  it("gives the same bytes for any workers and vector level", function()
    for _, script in ipairs {
      t.experiment { keys = "sweep = { sigma = { 0, 50 } }, trials = 3000000," },
      t.experiment {
        predicted = "function(x, rng) return x * rng:lognormal(0, 1) + math.random() * p.sigma end",
        algorithms = "ski.algorithm { name = 'die', buy_day = function() return math.random(200) end }",
      },
      t.read(t.root .. "/scripts/pareto_jobs.lua"),
      t.experiment {
        predicted = "hunch.vectorized(function(x, rng) return (x:log() + rng:laplace(0, 1, #x)):exp() end)",
      },
    } do
      local here = t.folder { ["a.lua"] = script }
      local expected = here.ok("hunch run a.lua --no-plot --format csv -j 1").out
      for _, setting in ipairs { "auto -j 2", "auto -j 7", "off -j 2", "avx2 -j 1", "avx512 -j 7" } do
        local level, workers = setting:match "(%S+) (.*)"
        assert.equal(
          expected,
          here.ok(("HUNCH_SIMD=%s hunch run a.lua --no-plot --format csv %s"):format(level, workers)).out
        )
      end
    end
  end)

  it("keeps names as text in CSV, JSON and gnuplot", function()
    local names = {
      "=1+1",
      'say "hi", ok',
      "`touch owned`",
      "a_b^c {x} @y \\n 100%",
      "two\nlines",
      "λ – 日本",
      "';system('touch owned');'",
    }
    local made = {}
    for index, name in ipairs(names) do
      made[index] = ("ski.naive():named(%q)"):format(name)
    end
    local here = with_script {
      algorithms = table.concat(made, ", "),
      keys = "params = { sigma = 1 }, sweep = { ['@k'] = { '-x%s', '`touch owned`' } }, "
        .. "plot = { title = '`touch owned`' },",
    }
    local result = here.ok "hunch run a.lua --out o --format json"
    for index, name in ipairs(names) do
      assert.equal(name, json.decode(result.out)[index].algorithm)
    end
    t.contains(here.read "o/results.csv", "'@k,algorithm")
    t.contains(here.read "o/results.csv", "\n'-x%s,'=1+1,")
    t.contains(here.read "o/results.csv", ',"say ""hi"", ok",')
    for _, text in ipairs { "`touch owned`", "a_b^c {x} @y \\n 100%", "λ – 日本", "-x%s" } do
      t.contains(here.read "o/plot.svg", text)
    end
    assert.equal("", here.ok("cd o && gnuplot plot.gp && find .. -name owned").out)
  end)

  it("writes the data and says what to install when gnuplot is missing", function()
    local here = with_script()
    t.contains(here.ok("PATH=/nowhere " .. t.quote(t.runner) .. " run a.lua --out o").err, "apt install gnuplot-nox")
    assert.truthy(here.read "o/results.csv" and here.read "o/plot.gp")
  end)

  it("checks every cell before any trial, and writes nothing", function()
    for _, case in ipairs {
      { { keys = "trails = 5," }, "a.lua:2: hunch.experiment: unknown key 'trails'; did you mean 'trials'?" },
      { { keys = "sweep = { sigma = {} }," }, "a.lua:2:", "sweep.sigma is empty" },
      { { keys = "sweep = { sigma = { 1, 0/0 } }," }, "sweep.sigma[2]", "NaN" },
      { { keys = "sweep = { stderr = { 1 } }," }, "named like a result column" },
      { { keys = "params = { sigma = 1 }, trials = 'many'," }, "trials must be a whole number" },
      { { keys = "params = { sgima = 1 }," }, "a.lua:7: p.sigma is not in params or sweep; did you mean 'sgima'?" },
      { { keys = "sweep = { sigma = { 1, -1 } }," }, "a.lua:7: dist.normal: sd must be", "(cell sigma=-1)" },
      { { algorithms = "ski.naive(), ski.randomized(1):named 'naive'" }, "a.lua:5:", "same name", ":named" },
      {
        { algorithms = "ski.randomized(0.005)" },
        "a.lua:8: ski.randomized: lambda must be above 1/buy_cost = 0.01, got 0.005",
      },
      { { algorithms = "ski.determinstic(1)" }, "a.lua:8:", "did you mean 'deterministic'?" },
      { { algorithms = "hunch.sched.spjf()" }, "an algorithm for sched" },
      { { actual = "dist.normal(5, 1)" }, "must be a whole number" },
      { { actual = "{ 1, 2, 3 }", predicted = "{ 1, 2 }" }, "one length, got 3 and 2" },
      { { predicted = "dist.normal(0, 1)" }, "hunch.noise.additive" },
      { { top = "oops oops" }, "a.lua:1:" },
    } do
      local here = with_script(case[1])
      local result = here.fails("hunch run a.lua", 1, table.unpack(case, 2))
      assert.same({ "a.lua\n", "", 1 }, { here.ok("ls").out, result.out, select(2, result.err:gsub("\n", "")) })
    end
  end)

  it("exits 2 on bad usage", function()
    local here = with_script()
    for words, message in pairs {
      [""] = "--help",
      frobnicate = "frobnicate",
      ["run a.lua --trails 5"] = "--trials",
      ["run a.lua --trials 0"] = "--trials",
      ["run a.lua --set sigm=1"] = "did you mean 'sigma'",
      ["run a.lua --set sigma=nan"] = "not a finite number",
      ["run a.lua --set sigma=0:5:0"] = "step",
      ["run a.lua --set sigma"] = "KEY=VALUE",
      ["run a.lua -j 0"] = "-j",
      ["run a.lua --format xml"] = "format",
      ["run a.lua --resume"] = "--out",
      ["run a.lua --out o --shard 0/2"] = "--shard",
      ["run a.lua --out o --force --resume"] = "only one",
      ["run a.lua --seed -1"] = "--seed",
    } do
      here.fails("hunch " .. words, 2, message)
    end
  end)

  it("replaces results only when forced, and then only its own files", function()
    local here = with_script()
    here.ok "mkdir o && echo mine > o/a.lua && echo mine > o/notes.txt && hunch run a.lua --out o"
    here.fails("hunch run a.lua --out o", 1, "--force")
    here.ok "hunch run a.lua --out o --force --no-plot"
    assert.same({ "mine\n", "mine\n" }, { here.read "o/a.lua", here.read "o/notes.txt", (here.read "o/plot.png") })
    here.ok "hunch run a.lua --out . --no-plot && hunch run a.lua --out . --force --no-plot && test -s a.lua"
    here.fails("hunch run a.lua --out a.lua/below", 1, "cannot make the folder")
    here.fails("hunch run a.lua --no-plot >/dev/full", 1, "standard output")
  end)

  it("does a dry run, and runs a plain script as lua5.4 would", function()
    local here = with_script()
    t.contains(here.ok("hunch run a.lua --dry-run").out, "2 cells, 6000 trials in all")
    here.ok "mkdir sub && echo 'return 42' > sub/mine.lua"
    here.write("sub/b.lua", '#!/usr/bin/env lua\nprint(require "mine", ...)')
    assert.equal("42\tx\n", here.ok("hunch run sub/b.lua x").out)
    assert.equal("a.lua\nsub\n", here.ok("ls").out)
  end)

  it("keeps the other cells when a callback fails, and prints a replay that shows it", function()
    local here = with_script { predicted = "function(x) return p.sigma == 50 and x == 7 and error 'seven' or x end" }
    local result =
      here.fails("hunch run a.lua --out 'o p'", 1, "a.lua:7: seven (cell sigma=50, trial ", "1 of 2 cells failed")
    assert.equal(2, #t.rows(here.read "o p/results.csv"))
    t.contains(here.fails(result.err:match "hunch replay [^\n]*", 1, "seven").out, "actual = 7")
  end)

  it("prints commands that work for a folder and a key that start with a dash", function()
    local here = with_script {
      keys = "params = { sigma = 1 }, sweep = { ['-k'] = { 1, 2 } },",
      predicted = "function(x) return p['-k'] == 2 and io.open 'bad' and error 'seven' or x end",
    }
    here.fails(here.fails("touch bad; hunch run a.lua --out=-o", 1).err:match "hunch replay [^\n]*", 1, "seven")
    here.ok(here.ok("rm bad; hunch run a.lua --out=-s --shard 1/1").err:match "hunch merge [^\n]*" .. " --no-plot")
    assert.equal(4, #t.rows(here.read "-s/results.csv"))
  end)

  it("hands a script every word after -- as it is, and so does the command that resumes", function()
    local words = "--shift -5 -- -.5 --force --resume --shard auto --help"
    local here = with_script()
    here.write("b.lua", "print(...)")
    assert.equal(words:gsub(" ", "\t") .. "\n", here.ok("hunch run b.lua -- " .. words).out)
    assert.equal("-5\n", here.ok("hunch run b.lua -- -5").out)
    local failed = here.fails("hunch run a.lua >/dev/full --out o --force --no-plot -- " .. words, 1)
    assert.equal("hunch run a.lua --out o --no-plot --resume -- " .. words, failed.err:match "to resume: ([^\n]*)")
  end)

  it("shows warn() and errors in __gc, from workers too, unless they are turned off", function()
    local here = with_script { predicted = "function(x) if not said then said = true; warn 'late' end return x end" }
    t.contains(here.ok("hunch run a.lua --no-plot -j 2").err, "hunch: warning: late\n")
    here.write(
      "b.lua",
      [[warn("one", " ", "@two"); warn "@off"; warn("un", "seen"); warn "@other"; warn "@on"
      kept = setmetatable({}, { __gc = function() error "in the end" end })]]
    )
    local shown = here.ok("hunch run b.lua").err
    assert.matches("^hunch: warning: one @two\nhunch: warning: [^\n]*__gc[^\n]*b.lua:2: in the end%)\n$", shown)
  end)

  it("shows progress as plain lines in a log, and as a bar on a terminal", function()
    local here = with_script()
    local forever = "timeout -s INT 4 hunch run a.lua -j 1 --trials 1e14"
    assert.matches("^hunch: 0%% done, 0:0%d elapsed, ETA [%d:]+\n", here.sh(forever).err)
    assert.matches(
      "\r%[%.+%]  +0%% done",
      here.sh("script -qec " .. t.quote("TERM=xterm " .. forever) .. " /dev/null").out
    )
  end)
end)

describe("other commands", function()
  it("say what there is", function()
    assert.matches("^hunch %d+%.%d+%.%d+", t.sh("hunch --version").out)
    t.contains(t.sh("hunch --help").out, "replay")
    t.contains(t.sh("hunch list").out, "pareto(shape, min?, max?)")
    t.contains(t.sh("hunch list").out, "assignment, lp, matching")
  end)

  it("fail, and say so once, when their output cannot be written", function()
    local here = with_script()
    here.write("print.lua", "print 'lost'")
    here.write("write.lua", "io.write 'lost'; os.exit(0)")
    here.ok "hunch run a.lua --no-plot --out o"
    for _, words in ipairs {
      "--help",
      "run -h",
      "tune --help",
      "--version",
      "list",
      "run a.lua --dry-run",
      "run print.lua",
      "run write.lua",
      "trials a.lua",
      "merge o --no-plot",
      "replay o --trial 1 --set sigma=0",
    } do
      local said = here.fails(("hunch %s >/dev/full"):format(words), 1).err
      assert.equal(1, select(2, said:gsub("cannot write to standard output", "")), words)
    end
  end)

  it("write new scripts, and never overwrite", function()
    local here = t.folder()
    here.ok "hunch new first && hunch run first.lua --no-plot && echo mine > first.lua"
    here.fails("hunch new first.lua", 1, "already exists")
    here.fails("hunch new other --from figure3", 2, "did you mean 'figure3a'")
    assert.equal("mine\n", here.read "first.lua")
  end)
end)
