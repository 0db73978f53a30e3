-- The signals that stop a run, wherever they find it.
local t = require "support.helpers"

local FOREVER = "hunch run a.lua --no-plot --out o --trials 1e14 -j 2"
local STARTS = "function(x) started = started or io.open('started', 'w'):close(); return x end"
local WHEN_STARTED = " & until [ -e started ]; do sleep 0.02; done; "

local function with_script()
  return t.folder { ["a.lua"] = t.experiment { predicted = STARTS } }
end

local function status_of(signal)
  return 128 + tonumber(t.sh("bash -c 'kill -l " .. signal .. "'").out)
end

describe("a run", function()
  for _, signal in ipairs { "TERM", "HUP", "USR1", "USR2", "XCPU" } do
    it("saves its work on SIG" .. signal, function()
      local here = with_script()
      local command = FOREVER .. WHEN_STARTED .. ("sleep 0.3; kill -%s $!; wait $!"):format(signal)
      here.fails(command, status_of(signal), "the finished work is saved", "to resume:")
      assert.equal("1\n", here.ok("sqlite3 o/store.sqlite 'SELECT count(*) > 0 FROM pieces'").out)
    end)

    it("reports no dead worker when SIG" .. signal .. " reaches the workers first", function()
      local command = ("kill -%s $(pgrep -P $!); sleep 0.3; kill -%s $!; wait $!"):format(signal, signal)
      local said = with_script().fails(FOREVER .. WHEN_STARTED .. command, status_of(signal), "is saved").err
      assert.is_nil(said:find "died", said)
    end)
  end

  it("stops when a worker meets the limit on CPU time", function()
    local said = with_script().fails("ulimit -S -t 1; timeout 60 " .. FOREVER, status_of "XCPU", "is saved").err
    assert.is_nil(said:find "died", said)
  end)

  it("goes on under nohup, and so do its workers", function()
    local command = "kill -HUP $! $(pgrep -P $!); sleep 0.3; kill -USR1 $!; wait $!"
    with_script().fails("nohup " .. FOREVER .. WHEN_STARTED .. command, status_of "USR1")
  end)

  it("redoes the work of a worker that had SIGTERM alone", function()
    local here = t.folder {
      ["a.lua"] = t.experiment {
        predicted = "function(x) if os.remove 'once' then os.execute 'kill $PPID' end return x end",
      },
    }
    t.contains(here.ok("touch once; hunch run a.lua --no-plot -j 2").err, "a worker died (signal 15); redoing")
  end)
end)

describe("a signal while gnuplot runs", function()
  local function with_slow_gnuplot()
    local here = t.folder {
      ["a.lua"] = t.experiment(),
      ["log.csv"] = "actual,predicted\n3,4\n9,7\n",
      ["save.lua"] = [[local figure = require("hunch").figure { curves = { { name = "a", x = { 1 }, y = { 1 } } } }
        print(figure:save "o")]],
    }
    here.ok "mkdir bin"
    here.write("bin/gnuplot", '#!/bin/sh\necho $$ >> "$STARTS"\nexec sleep 60\n')
    here.ok "chmod +x bin/gnuplot"
    return here
  end

  local function signalled(command, kill)
    local start = "STARTS=$PWD/started PATH=$PWD/bin:$PATH " .. command
    return ("%s & until [ -s started ]; do sleep 0.02; done; %s; wait $!"):format(start, kill)
  end

  local function ends_once(here)
    assert.matches("^%d+\n$", here.read "started")
    assert.equal("", here.sh("ps -o stat= -p $(cat started); find . -name '*.partial'").out)
  end

  for _, command in ipairs { "run a.lua --out o", "run save.lua", "eval ski log.csv --buy-cost 5 --out o" } do
    for kill, status in pairs { ["kill -INT $!"] = 130, ["kill $(cat started); sleep 0.3; kill $!"] = 143 } do
      it(("ends hunch %s, and gnuplot with it: %s"):format(command, kill), function()
        local here = with_slow_gnuplot()
        local result = here.fails(signalled("hunch " .. command, kill), status, "interrupted")
        assert.is_nil(result.out:find "nil")
        ends_once(here)
      end)
    end
  end

  it("leaves a run that resumes to its figure", function()
    local here = with_slow_gnuplot()
    local said = here.fails(signalled("hunch run a.lua --out o", "kill $!"), 143, "is saved").err
    here.ok(said:match "to resume: ([^\n]*)" .. " && test -s o/plot.png")
  end)

  it("is passed on by figure:save in a stock Lua", function()
    local here = with_slow_gnuplot()
    local lua = "LD_PRELOAD=$HUNCH_PRELOAD ASAN_OPTIONS=detect_leaks=0 lua5.4 save.lua"
    local result = here.sh(signalled(lua, "kill -INT $!"))
    t.contains(result.err, "interrupted!")
    assert.same({ 1, "" }, { result.status, result.out })
    ends_once(here)
  end)
end)
