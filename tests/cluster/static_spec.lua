-- The static runner, alone in a root folder that has no library, /proc, /dev or /tmp.
local t = require "support.helpers"

local ENTER = t.sh("id -u").out == "0\n" and "unshare --root=." or "unshare --map-root-user --root=."
local ALONE = ENTER .. " /hunch "
local STATIC = t.quote(t.build .. "/static/hunch") .. " "
local EVAL = "eval ski %s --buy-cost 100 --format csv"

local function new_root(files)
  local here = t.folder(files)
  here.ok("cp " .. STATIC .. " hunch")
  return here
end

-- Gives what both runners print, which must be the same.
local function run_both(here, words)
  local ordinary, alone = here.sh("hunch " .. words), here.sh(ALONE .. words)
  assert.same(ordinary, alone)
  return alone
end

describe("the static runner in an empty root folder", function()
  it("gives the bytes of the ordinary runner, and says that gnuplot is missing", function()
    local here = new_root()
    for _, name in ipairs { "figure3a", "caching" } do
      here.ok(ALONE .. ("new %s --from %s"):format(name, name))
      here.fails(ALONE .. ("run %s.lua --out alone --force -j 2"):format(name), 0, "gnuplot is not installed")
      here.ok(("hunch run %s.lua --out ordinary --force"):format(name))
      for _, file in ipairs { "results.csv", "manifest.json", "plot.gp" } do
        assert.equal(assert(here.read("ordinary/" .. file)), here.read("alone/" .. file))
      end
    end
  end)

  it("merges its shards with the ordinary runner's", function()
    local here = new_root { ["a.lua"] = t.experiment() }
    here.ok(ALONE .. "run a.lua --out o --shard 1/2 && hunch run a.lua --out o --shard 2/2")
    assert.equal(here.ok("hunch run a.lua --format csv").out, here.ok(ALONE .. "merge o --format csv").out)
  end)

  it("reads a gzipped log", function()
    local here = new_root()
    here.ok(("gzip <%s >log.csv.gz"):format(t.quote(t.root .. "/scripts/data/synthetic_trips.csv")))
    assert.equal(200, t.rows(run_both(here, EVAL:format "log.csv.gz").out)[1].trials)
  end)

  describe("decodes", function()
    -- It prints a column's name, and the sum of the rows whose tag is as given.
    local READER = [[
      local log = require("hunch").read(arg[1], { encoding = arg[2], where = { "tag=" .. io.read "a" } })
      print(#log.actual, log.actual:sum())]]

    local function characters(first, last, step)
      local list = {}
      for code = first, last, step or 1 do
        table.insert(list, utf8.char(code))
      end
      return table.concat(list)
    end

    local LATIN = characters(0xA1, 0xFF)
    local WINDOWS = "€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ" .. LATIN
    local UNICODE = WINDOWS .. "\u{D7FF}\u{E000}\u{10000}\u{10FFFF}" .. characters(0x10001, 0x10FFFF, 9973)
    for encoding, tag in pairs {
      ["US-ASCII"] = "plain",
      latin1 = LATIN,
      ["ISO-8859-1"] = LATIN,
      cp1252 = WINDOWS,
      ["Windows-1252"] = WINDOWS,
      ["UTF-8"] = UNICODE,
      ["UTF-16"] = UNICODE,
      ["UTF-16LE"] = UNICODE,
      ["UTF-16BE"] = UNICODE,
      ["UTF-32"] = UNICODE,
      ["UTF-32LE"] = UNICODE,
      ["UTF-32BE"] = UNICODE,
    } do
      it(encoding .. ", across the reader's chunks", function()
        local rows = ("2,1,%s\n31,1,other\n"):format(tag):rep(3000)
        local here = new_root { ["read.lua"] = READER, tag = tag, text = "actual,predicted,tag\n" .. rows }
        here.ok(("iconv -f UTF-8 -t %s text >log.csv"):format(encoding))
        assert.equal("3000\t6000.0\n", run_both(here, ("run read.lua log.csv %s <tag"):format(encoding)).out)
        if not encoding:find "32%u" then -- which cannot be detected, for want of a mark
          assert.equal("3000\t6000.0\n", run_both(here, "run read.lua log.csv <tag").out)
        end
      end)
    end

    it("UTF-16 whose mark says big-endian", function()
      local here = new_root { ["log.csv"] = "\xFE\xFF" .. ("actual,predicted\n5,6\n"):gsub(".", "\0%0") }
      assert.equal(0, run_both(here, EVAL:format "log.csv --encoding UTF-16").status)
    end)

    it("no text that is not valid", function()
      local function wide(width, bad)
        return ("actual,predicted,tag\n5,6,"):gsub(".", "%0" .. ("\0"):rep(width - 1)) .. bad
      end
      for _, case in ipairs {
        { "ASCII", wide(1, "\xE9\n") },
        { "CP1252", wide(1, "\x81\n") },
        { "UTF-8", wide(1, "\xE9\n") },
        { "UTF-8", wide(1, "\xED\xA0\x80 and more\n") },
        { "UTF-16LE", wide(2, "\0\xD8a\0\n\0") },
        { "UTF-16LE", wide(2, "\0\xDC\n\0") },
        { "UTF-16LE", wide(2, "\0\xD8") },
        { "UTF-16LE", wide(2, "a") },
        { "UTF-32LE", wide(4, "\0\0\x11\0") },
      } do
        local here = new_root { ["log.csv"] = case[2] }
        t.contains(run_both(here, EVAL:format("log.csv --encoding " .. case[1])).err, "not valid in its encoding")
      end
    end)
  end)
end)

-- This machine has all of these, and the static runner must not load them.
describe("the static runner names what it lacks:", function()
  local LOG = { ["log.csv"] = "actual,predicted\n1,1\n20,20\n3,4\n50,40\n" }

  it("a solver", function()
    local tune = "tune ski log.csv --buy-cost 10 --max-robustness 3"
    local here = t.folder(LOG)
    here.fails(STATIC .. tune .. " --family optimal", 1, "Clp", "static build", "ordinary build")
    here.ok(STATIC .. tune)
    here.write("a.lua", 'require("hunch").solve.lp { maximize = { 1 }, constraints = {}, upper = 2.5, integer = true }')
    here.ok "hunch run a.lua"
    here.fails(STATIC .. "run a.lua", 1, "solve.lp", "COIN-OR", "static build")
  end)

  it("a Lua module in C", function()
    local here = t.folder { ["a.lua"] = 'require "lfs"' }
    here.ok "hunch run a.lua"
    here.fails(STATIC .. "run a.lua", 1, "lfs", "static build")
  end)

  it("an encoding", function()
    local words = EVAL:format "log.csv --encoding SHIFT_JIS"
    local here = t.folder(LOG)
    here.ok("hunch " .. words)
    here.fails(STATIC .. words, 1, "SHIFT_JIS", "static build", "iconv -f")
  end)
end)
