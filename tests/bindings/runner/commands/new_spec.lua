local t = require "support.helpers"

-- runner/examples.lua, as if scripts/ held these files.
local function examples_of(texts)
  local function sorted_keys(map)
    local keys = {}
    for key in pairs(map) do
      table.insert(keys, key)
    end
    table.sort(keys)
    return keys
  end
  local modules = {
    native = { embedded = function() return texts end },
    ["lib.base.format"] = { sorted_keys = sorted_keys },
  }
  local globals = setmetatable({ require = function(name) return modules[name] end }, { __index = _G })
  return assert(loadfile(t.root .. "/bindings/runner/examples.lua", "t", globals))()
end

describe("the examples", function()
  local examples = examples_of {
    ["search.lua"] = "",
    ["rules.lua"] = "-- not the one beside the papers",
    ["models/errors.lua"] = "",
    ["papers/search.lua"] = "",
    ["papers/power.lua"] = 'local rules = require("rules")',
    ["papers/rules.lua"] = 'require "parts"',
    ["papers/parts/init.lua"] = 'hunch.beside "states.csv"',
    ["papers/states.csv"] = "1,2",
    ["papers/unused.csv"] = "",
  }

  it("include the papers, but not their modules", function()
    assert.same({ "rules", "search", "papers/power", "papers/search" }, examples.names())
  end)

  it("know a paper by its bare name, unless another example has it", function()
    assert.equal("papers/power", examples.find "power")
    assert.equal("search", examples.find "search")
    assert.equal("papers/search", examples.find "papers/search")
    assert.is_nil(examples.find "models/errors")
  end)

  it("come with whatever they need from beside them, however indirectly", function()
    local needs = {
      ["rules.lua"] = 'require "parts"',
      ["parts/init.lua"] = 'hunch.beside "states.csv"',
      ["states.csv"] = "1,2",
    }
    assert.same(needs, examples.needs "papers/power")
  end)
end)
