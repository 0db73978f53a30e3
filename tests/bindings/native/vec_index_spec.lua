local hunch = require "hunch"
local native = debug.getregistry()["hunch.loaded"].native

describe("a vec that has been indexed often", function()
  local function read_often()
    local vec = hunch.vec { 3, 1, 2 }
    for _ = 1, 100 do
      assert.equal(1, vec[2])
    end
    assert.is_table(debug.getmetatable(vec).__index)
    return vec
  end

  it("behaves as any other", function()
    local vec = read_often()
    assert.same({ 3, 3, "hunch.vec" }, { #vec, vec[1.0], getmetatable(vec) })
    assert.same({}, { vec[0], vec[4], vec[1.5], vec.missing })
    assert.equal(6, read_often():sum())
    assert.equal(hunch.vec { 4, 2, 3 }, read_often() + 1)
    assert.has_error(function() vec[4] = 1 end)
  end)

  it("shows a change that Lua makes, and one that C makes", function()
    local vec = read_often()
    vec[2] = 7
    assert.same({ 7, "float", 12 }, { vec[2], math.type(vec[2]), vec:sum() })
    vec = read_often()
    native.put(vec, 1, { 8 })
    assert.equal(8, vec[2])
  end)
end)
