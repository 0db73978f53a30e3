local hunch = require "hunch"
local t = require "support.helpers"
local vec = hunch.vec

describe("vec", function()
  local v = vec { 3, -1.5, 2 }

  it("is a list", function()
    local seen = {}
    for index, value in ipairs(v) do
      seen[index] = value
    end
    assert.same({ 3, { 3, -1.5, 2 }, "vec{3, -1.5, 2}" }, { #v, seen, tostring(v) })
    assert.is_nil(v[0])
    t.contains(tostring(vec(1000)), "(1000 values)")
  end)

  it("computes", function()
    local sorted = v:sort()
    for _, case in ipairs {
      { v + 1, 4, -0.5, 3 },
      { 1 - v, -2, 2.5, -1 },
      { v * v, 9, 2.25, 4 },
      { 6 / v, 2, -4, 3 },
      { -v, -3, 1.5, -2 },
      { v ^ 2, 9, 2.25, 4 },
      { v % 2, 1, 0.5, 0 },
      { v // 2, 1, -1, 1 },
      { v:abs(), 3, 1.5, 2 },
      { v:floor(), 3, -2, 2 },
      { v:ceil(), 3, -1, 2 },
      { v:round(), 3, -2, 2 },
      { (v + 0.1):round(0.2), 3, -1.4, 2 },
      { v:clamp(0, 2.5), 2.5, 0, 2 },
      { v:lt(2), 0, 1, 0 },
      { v:le(2), 0, 1, 1 },
      { v:gt(2), 1, 0, 0 },
      { v:ge(2), 1, 0, 1 },
      { v:eq(2), 0, 0, 1 },
      { v:ne(2), 1, 1, 0 },
      { v:gt(0):select(v, 7), 3, 7, 2 },
      { v:cumsum(), 3, 1.5, 3.5 },
      { v:diff(), -4.5, 3.5 },
      { sorted, -1.5, 2, 3 },
      { v:slice(2), -1.5, 2 },
      { v:slice(1, -3), 3 },
      { v:shift(), 0, 3, -1.5 },
      { v:shift(-1, 9), -1.5, 2, 9 },
      { v:filter(0.5, 2), 4, 0.5, 2.25 },
      { v:concat({ 2, 3 }):unique(), -1.5, 2, 3 },
      { v:take { 3, 3 }, 2, 2 },
      { sorted:count_below { 9, 2 }, 3, 1 },
      { v:sum_by({ 2, 1, 2 }, 3), -1.5, 5, 0 },
      { vec({ 4 }):sqrt(), 2 },
      { vec(1):exp(), 1 },
      { vec(1, 1):log(), 0 },
      { vec(1):sin(), 0 },
      { vec(1):cos(), 1 },
    } do
      assert.same({ table.unpack(case, 2) }, case[1]:totable())
    end
    assert.same({ 3.5, 3.5 / 3, -1.5, 3 }, { v:sum(), v:mean(), v:min(), v:max() })
    assert.equal(1, vec({ 1e100, 1, -1e100 }):sum())
    assert.same({ 3, -1.5, 2 }, v:totable())
  end)

  it("refuses what makes no sense", function()
    t.raises(function() return v + vec { 1 } end, "vec_spec.lua:", "one length, got 3 and 1")
    t.raises(function() return vec { 1, "2" } end, "item 2 must be a number")
    t.raises(function() return v < v end, ":lt")
    t.raises(function() v[4] = 1 end, "from 1 to 3")
    t.raises(function() return vec({}):min() end, "empty")
  end)
end)

describe("range", function()
  it("is inclusive, and gives the decimals that were meant", function()
    assert.same({ 0, 0.1, 0.2, 0.3 }, hunch.range(0, 0.3, 0.1))
    assert.same({ 5, 3, 1 }, hunch.range(5, 0, -2))
    assert.equal("integer", math.type(hunch.range(0, 250, 10)[26]))
    assert.equal(1, hunch.range(0, 1, 1 / 3)[4])
  end)

  it("refuses a step of 0, the wrong direction and too many values", function()
    t.raises(function() hunch.range(0, 1, 0) end, "other than 0")
    t.raises(function() hunch.range(1, 0) end, "change its sign")
    t.raises(function() hunch.range(0, 1e18) end, "limit")
  end)
end)
