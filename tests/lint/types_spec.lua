-- `make lint` runs this, since it needs lua-language-server.
local t = require "support.helpers"

local SERVER = assert(os.getenv "LUA_LANGUAGE_SERVER")
local WRONG = '---@type integer\nlocal count = "many"\nreturn count\n'
local GIT = "git -c user.name=hunch -c user.email= "

-- A project with the real settings and definitions. Its release has one file, with a wrong type, which is exempt.
local function project()
  local here = t.folder { list = "# comment\nbindings/old.lua\n" }
  local copied = ".luarc.json scripts/.luarc.json packaging/types bindings/native/types"
  here.ok(("tar -C %s -cf - %s | tar xf - && mkdir tests"):format(t.quote(t.root), copied))
  here.write("bindings/old.lua", ("-- A line of the released file.\n"):rep(40) .. WRONG)
  here.ok "ls bindings/native/types/*.lua >>list" -- they name types of the Lua source, which is not here
  here.ok("git init -q . && git add . && " .. GIT .. "commit -qm release && git tag release")
  return here
end

local function check(server)
  local script = t.quote(t.root .. "/tests/lint/types.lua")
  return ('lua5.4 %s %s "$PWD/build" list release'):format(script, t.quote(server or SERVER))
end

describe("the check of types", function()
  it("passes true types, tests, and a released file that has moved", function()
    local here = project()
    here.ok "git mv bindings/old.lua bindings/moved.lua && sed -i s/old/moved/ list"
    here.write("bindings/new.lua", 'return require("native").vec(3):sum()')
    here.write("scripts/new.lua", 'return require("hunch").vec(3):sum()')
    here.write("tests/new.lua", WRONG)
    assert.equal("", here.ok(check()).err)
  end)

  it("fails on new source, on a misuse of native, and on an example that uses a private type", function()
    local here = project()
    here.write("bindings/a b.lua", WRONG)
    here.write("bindings/user.lua", 'local native = require "native"\nnative.close "file"\nnative.absent()')
    here.write("scripts/new.lua", '---@type native.Reader\nlocal reader\nreturn reader, require("hunch").rng "seed"')
    local said = here.fails(
      check(),
      1,
      "bindings/a b.lua:2: Cannot assign `string` to `integer`",
      "bindings/user.lua:2: Cannot assign `string` to parameter `integer`",
      "bindings/user.lua:3: Undefined field `absent`",
      "scripts/new.lua:1: Undefined type or alias `native.Reader`",
      "scripts/new.lua:3: Cannot assign `string` to parameter `integer`"
    ).err
    assert.is_nil(said:find "old.lua")
  end)

  it("exempts no file that is new, rewritten or gone", function()
    local here = project()
    here.write("bindings/old.lua", ("-- Nothing that was there before.\n"):rep(40))
    here.write("bindings/new.lua", "return 1")
    here.write("list", "bindings/old.lua\nbindings/new.lua\nbindings/gone.lua\n")
    here.fails(check(), 1, "old.lua is new or rewritten", "new.lua is new or rewritten", "gone.lua is gone")
  end)

  it("fails if the server does", function()
    project().fails(check "true", 1, "lua-language-server failed")
  end)
end)

describe("the definitions of native", function()
  it("name all that the runner's C offers, and nothing else", function()
    local here = t.folder {
      ["a.lua"] = 'for name in pairs(debug.getregistry()["hunch.loaded"].native) do print(name) end',
    }
    local offered, defined = {}, {}
    for name in here.ok("hunch run a.lua").out:gmatch "%S+" do
      offered[name] = true
    end
    local text = t.sh("cat bindings/native/types/*.lua").out
    local is_module = {}
    local function add_with_parents(name)
      is_module[name] = true
      for parent in (text:match("@class " .. name .. ": ([^\n]+)") or ""):gmatch "[%w.]+" do
        add_with_parents(parent)
      end
    end
    add_with_parents "native"
    local class
    for line in text:gmatch "[^\n]+" do
      class = line:match "^%-%-%-@class ([%w.]+)" or class
      local name = line:match "^%-%-%-@field ([%w_]+)" or line:match "^function %w+%.([%w_]+)"
      if name and is_module[class] then
        defined[name] = true
      end
    end
    assert.same(offered, defined)
  end)
end)
