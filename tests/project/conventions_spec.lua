local t = require "support.helpers"

local function lint(files)
  local here = t.folder()
  local paths = {}
  for path, text in pairs(files) do
    here.ok("mkdir -p bindings/" .. path:match "^(.*)/")
    here.write("bindings/" .. path, text .. "\n")
    table.insert(paths, "bindings/" .. path)
  end
  return here.sh(("lua5.4 %s/tests/support/conventions.lua %s"):format(t.quote(t.root), table.concat(paths, " ")))
end

describe("the check of conventions", function()
  it("lets a folder require its own layer and those before it", function()
    local text = 'require "lib.engine.b"; require "lib.base.c"; require "native"'
    assert.equal(0, lint({ ["lib/engine/a.lua"] = text }).status)
  end)

  it("fails on a layer above, a loose file, a cycle and a missing type", function()
    for message, files in pairs {
      ["requires lib.engine.b, which is above"] = { ["lib/model/a.lua"] = 'local b = require "lib.engine.b"' },
      ["requires lib.problems., which is above"] = { ["lib/audit/a.lua"] = 'require("lib.problems." .. name)' },
      ["is in no layer"] = { ["lib/loose.lua"] = "" },
      ["import cycle"] = { ["runner/a.lua"] = 'require "runner.b"', ["runner/b.lua"] = 'require "runner.a"' },
      ["a.lua:1: raise a new error with"] = { ["runner/a.lua"] = 'error("no " .. arg[1], 0)' },
      ["the parameter x has no"] = { ["runner/a.lua"] = "local function f(x) end" },
    } do
      local result = lint(files)
      assert.equal(1, result.status)
      t.contains(result.err, message)
    end
  end)
end)
