-- Runs the manual. A lua block that starts with `-- NAME.lua` is saved under that name, and any other is run;
-- `EXPRESSION --> VALUE` must hold to the digits shown. In a console block, each `$` command must print the lines
-- below it, where `...` stands for the rest.
local hunch = require "hunch"
local t = require "support.helpers"

local function run_lua(here, code)
  local name = code:match "^%-%- (%S+%.lua)\n"
  if name then
    return here.write(name, code)
  end
  local checked = code:gsub(
    "([^\n]-) +%-%-> (%d+%.?(%d*))",
    function(expression, value, decimals)
      return ("assert(math.abs(%s - %s) <= %g)"):format(expression, value, #decimals > 0 and 10 ^ -#decimals or 0)
    end
  )
  here.write("block.lua", checked)
  here.ok "hunch run block.lua"
end

local function run_console(here, text)
  for command, expected in (text:gsub("\n%$ ", "\n\0$ ") .. "\0"):gmatch "%$ ([^\n]*)\n([^\0]*)\0" do
    local start = expected:match "^(.*\n)%.%.%.\n$"
    local printed = here.ok(command).out
    assert.equal(start or expected, start and printed:sub(1, #start) or printed)
  end
end

describe("the manual", function()
  for page in t.sh("ls README.md docs/*.md").out:gmatch "%S+" do
    it(page .. " has code that runs and links that lead somewhere", function()
      local text, here = t.read(page), t.folder()
      here.ok(("ln -s %s build && ln -s %s/scripts ."):format(t.quote(t.build), t.quote(t.root)))
      for language, code in text:gmatch "```(%a+)\n(.-)```" do
        if language == "lua" then
          run_lua(here, code)
        elseif language == "console" then
          run_console(here, code)
        end
      end
      for file, anchor in text:gmatch "%]%(([^)#]*)#?([^)]*)%)" do
        local target = file == "" and text or assert(t.read((page:match ".*/" or "") .. file), file)
        assert(
          anchor == "" or target:lower():gsub("[.,]", ""):gsub(" ", "-"):find("#-" .. anchor .. "\n", 1, true),
          anchor
        )
      end
    end)
  end

  it("and the editor definitions have every public name", function()
    local reference, definitions = t.sh("cat docs/*.md").out, t.sh("cat packaging/types/*.lua").out
    local vec_methods = select(2, debug.getupvalue(debug.getmetatable(hunch.vec {}).__index, 1))
    local rng_methods = debug.getmetatable(hunch.rng(1)).__index
    local audit = hunch.ski.naive():audit { buy_cost = 2 }
    local groups =
      { hunch, hunch.ski, hunch.demand, hunch.sched, hunch.dist, hunch.noise, vec_methods, rng_methods, audit }
    local documented = {}
    for code in reference:gsub("```.-```", ""):gmatch "`(.-)`" do
      for name in code:match("^[%w_.:]*"):gmatch "[%w_]+" do
        documented[name] = true
      end
    end
    for _, group in ipairs(groups) do
      for name in pairs(group) do
        assert(documented[name], name)
        t.contains(definitions:gsub("%? ", " "), "@field " .. name .. " ")
      end
    end
    for name in definitions:gmatch "@field ([%w_]+)" do
      assert(reference:find("%f[%w_]" .. name .. "%f[^%w_]"), name)
    end
  end)

  it("and the man page have every command and flag", function()
    local reference = t.sh("cat docs/commands.md docs/logs.md docs/eval.md").out
    local man = t.read("packaging/hunch.1"):gsub("\\%-", "-")
    local commands = 0
    for command in t.sh("hunch --help").out:match("Commands:(.-)\n\n"):gmatch "\n   (%a+)" do
      commands = commands + 1
      for word in t.sh("hunch " .. command .. " --help").out:gmatch "%-%-[%a-]+" do
        t.contains(reference, word)
        t.contains(man, word)
      end
      t.contains(reference, "hunch " .. command)
      t.contains(man, "hunch " .. command)
      t.contains(t.read "packaging/hunch.bash", command .. " ")
    end
    assert.equal(9, commands)
  end)
end)
