local hunch = require "hunch"
local native = debug.getregistry()["hunch.loaded"].native

describe("a copy", function()
  it("shares no table or vec, and keeps what the original shares within itself", function()
    local class, inner, vec = {}, { 1, 2.0, "three", false }, hunch.vec { 1, 2, 3 }
    local original = setmetatable({ inner, inner, [inner] = vec, [2.5] = vec, rule = hunch.ski.naive() }, class)
    original.self = original
    local copy = native.copy(original)
    assert.same(inner, copy[1])
    assert.same({ "integer", "float" }, { math.type(copy[1][1]), math.type(copy[1][2]) })
    assert.is_true(copy[1] == copy[2] and copy[1] ~= inner and copy.self == copy and copy ~= original)
    assert.is_true(rawequal(copy[copy[1]], copy[2.5]) and copy[2.5] == vec and not rawequal(copy[2.5], vec))
    assert.is_true(getmetatable(copy) == class and rawequal(copy.rule, original.rule))
  end)

  it("goes to any depth", function()
    local chain, depth = nil, 0
    for step = 1, 300000 do
      chain = { step, chain }
    end
    local link = native.copy(chain)
    while link do
      depth, link = depth + link[1], link[2]
    end
    assert.equal(300000 * 300001 // 2, depth)
  end)
end)

describe("kept values", function()
  local function same(a, b)
    local first, second = native.values(1), native.values(1)
    first:keep(1, a)
    second:keep(1, b)
    return first:keeps_same(second, 1)
  end

  it("are the same only if every part is", function()
    local function value(change)
      local made = { 1, name = "x", inner = { hunch.vec { 1, 2, 3 } } }
      change(made)
      return made
    end
    local unchanged = value(function() end)
    assert.is_true(same(unchanged, value(function() end)))
    for _, change in ipairs {
      function(made) made[1] = 1.0 end,
      function(made) made.name = "y" end,
      function(made) made.name, made.other = nil, "x" end,
      function(made) made.inner[1][3] = 4 end,
      function(made) made.inner[2] = true end,
      function(made) setmetatable(made, {}) end,
    } do
      assert.is_false(same(unchanged, value(change)))
    end
  end)
end)
