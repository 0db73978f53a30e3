-- What reaches the disk when a figure is drawn, and what is said when something cannot.
local hunch = require "hunch"
local t = require "support.helpers"

-- The lines of text in a folder's SVG, as an XML parser reads them.
local function texts(here, folder)
  here.ok(("xmllint --noout --nonet %s/plot.svg"):format(folder))
  local entities = { lt = "<", gt = ">", amp = "&", ["#x3E"] = ">", ["#x26"] = "&" }
  local list = {}
  for element in here.read(folder .. "/plot.svg"):gmatch "<text>(.-)</text>" do
    local words = element:gsub("<[^>]*>", ""):gsub("&([#%w]+);", entities)
    table.insert(list, words)
  end
  return list
end

local function figure(fields)
  return ('local hunch = require "hunch"; return hunch.figure { %s }'):format(fields)
end

local LINE = "curves = { { name = 'line', x = { 1, 2 }, y = { 1, 2 } } }"

-- A folder whose bin/gnuplot runs a shell command before the real one, and another after it.
local function with_wrapper(before, after)
  local here = t.folder {
    ["a.lua"] = figure(LINE),
    ["save.lua"] = ('print(require("hunch").figure({ %s }):save "saved")'):format(LINE),
  }
  local real = here.ok("mkdir bin && command -v gnuplot").out:match "[^\n]+"
  here.write("bin/gnuplot", ('#!/bin/sh\n%s\n%s "$@" || exit\n%s\n'):format(before, real, after))
  here.ok "chmod +x bin/gnuplot"
  return here
end
local WRAPPED = "PATH=$PWD/bin:$PATH hunch run "

describe("the files of a figure", function()
  for _, kind in ipairs { "svg", "pdf", "png" } do
    it("are an error if gnuplot could not write the whole " .. kind, function()
      local here = with_wrapper("", "truncate -s -40 plot." .. kind)
      here.fails(WRAPPED .. "a.lua --out o", 1, "cannot write o/plot." .. kind, "disk full")
      assert.equal("a.lua manifest.json results.csv\n", here.ok("ls o | xargs").out)
    end)
  end

  it("give figure:save the reason when they cannot be written", function()
    local here = with_wrapper("ln -s /dev/full plot.svg", "rm plot.svg; : > plot.svg")
    t.contains(here.ok(WRAPPED .. "save.lua").out, "nil\tcannot write saved/plot.svg")
  end)

  it("are drawn without the one whose terminal is missing, and an older one of that kind goes", function()
    local here = with_wrapper("sed -i s/pdfcairo/nosuch/ plot.gp", "")
    here.ok "mkdir saved && echo old > saved/plot.pdf"
    local result = here.ok(WRAPPED .. "save.lua")
    assert.equal("true\n", result.out)
    assert.matches("there is no plot%.pdf: .*terminal", result.err)
    assert.equal("plot.gp plot.png plot.svg\n", here.ok("ls saved | xargs").out)
  end)

  it("stay when the same figure cannot be drawn again", function()
    local here = with_wrapper("exit 127", "")
    here.ok "hunch run save.lua"
    t.contains(here.ok(WRAPPED .. "save.lua").out, "gnuplot is not installed")
    assert.equal("plot.gp plot.pdf plot.png plot.svg\n", here.ok("ls saved | xargs").out)
  end)

  it("are not taken from a run of gnuplot that failed half way", function()
    local here = with_wrapper("sed -i 's/^unset multiplot/nonsense/' plot.gp", "")
    t.contains(here.ok(WRAPPED .. "a.lua --out o").err, "no figure in o: gnuplot failed")
    assert.is_nil(here.read "o/plot.svg")
  end)

  it("do not depend on GNUTERM, and have exactly the size that is asked for", function()
    local here = t.folder { ["a.lua"] = figure(LINE .. ", size = { 3.25, 2.4 }") }
    assert.equal("hunch: results are in o\n", here.ok("GNUTERM=nosuch hunch run a.lua --out o").err)
    t.contains(here.read "o/plot.svg", 'viewBox="0 0 312 230"')
    assert.same({ 1000, 738 }, { table.unpack({ (">I4I4"):unpack(here.read "o/plot.png", 17) }, 1, 2) })
    local pdf = here.read "o/plot.pdf"
    if not pdf:find "/ObjStm" then -- a newer cairo compresses the entry
      t.contains(pdf, "/MediaBox[0 0 234 172.8]")
      assert.equal("xref", pdf:match("^xref", pdf:match "startxref\n(%d+)" + 1))
    end
  end)

  it("keep any text as it is, in an SVG that is well-formed", function()
    local names = { 'model "2024"', "\\1 `7` @8", "a]]>b", "&#x41; &#x; &amp;", "<!-- ' %s", "\\U+221E \\", "a{b}^c_d" }
    local curves = {}
    for index, name in ipairs(names) do
      curves[index] = ("{ name = %q, x = { 1, 2 }, y = { 1, %d } }"):format(name, index)
    end
    local here = t.folder {
      ["a.lua"] = figure(("title = 'a\\u{FFFF}b\\1c\\u{85}d', curves = { %s }"):format(table.concat(curves, ", "))),
    }
    here.ok "hunch run a.lua --out o"
    local found = "\n" .. table.concat(texts(here, "o"), "\n") .. "\n"
    for _, name in ipairs { "a\u{FFFD}b c d", table.unpack(names) } do
      t.contains(found, "\n" .. name .. "\n")
    end
  end)

  it("do not turn the text of a code point into its character in the PNG", function()
    local here = t.folder {
      ["a.lua"] = figure(LINE .. ", title = [[\\U+221E]]"),
      ["b.lua"] = figure(LINE .. ", title = '∞'"),
      ["c.lua"] = figure(LINE .. ", title = '\\\\\\u{200B}U+221E'"),
    }
    here.ok "for name in a b c; do hunch run $name.lua --out $name; done; cmp a/plot.png c/plot.png"
    assert.are_not.equal(here.read "a/plot.png", here.read "b/plot.png")
  end)

  it("keep a name on the x axis from being read as a command", function()
    local here = t.folder {
      ["a.lua"] = t.experiment { keys = "params = { sigma = 1 },", algorithms = "ski.naive():named 'a\\nexit\\n#'" },
    }
    here.ok "hunch run a.lua --out o"
    t.contains(table.concat(texts(here, "o"), "\n"), "a exit #")
  end)

  it("have a question mark, with a note, for a character that no font has", function()
    local here = t.folder {
      ["a.lua"] = figure(LINE .. ", title = 'a\\u{10FFF0}b ≤'"),
      ["b.lua"] = figure(LINE .. ", title = 'a?b ≤'"),
    }
    t.contains(here.ok("hunch run a.lua --out a").err, "no installed font has \u{10FFF0}, so")
    t.contains(here.read "a/plot.svg", "a\u{10FFF0}b ≤")
    here.ok "hunch run b.lua --out b && cmp a/plot.png b/plot.png"
  end)

  it("refuse a size or a range that makes no sense", function()
    local curves = { { name = "a", x = { 1 }, y = { 1 } } }
    t.raises(function() hunch.figure { curves = curves, size = { 3 } } end, "{ width, height } in inches")
    t.raises(function() hunch.figure { curves = curves, size = { 640, 480 } } end, "size[1]", "1 to 40 inches", "640")
    t.raises(function() hunch.figure { curves = curves, logx = true, xrange = { -1, 1 } } end, "at least 0")
  end)
end)
