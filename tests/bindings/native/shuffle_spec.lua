local hunch = require "hunch"
local t = require "support.helpers"

describe("shuffles and choices", function()
  it("give each order equally often", function()
    local rng, letters, rounds = hunch.rng(1), { "a", "b", "c", "d" }, 48000
    for orders, pick in pairs {
      [24] = function() return table.concat(rng:shuffle(letters)) end,
      [12] = function() return table.concat(rng:choice(letters, 2)) end,
      [6] = function() return tostring(rng:permutation(3)) end,
      [4] = function() return rng:choice(letters) end,
    } do
      local counts, distinct = {}, 0
      for _ = 1, rounds do
        local order = pick()
        counts[order] = (counts[order] or 0) + 1
      end
      for _, count in pairs(counts) do
        distinct = distinct + 1
        assert.near(rounds / orders, count, 4.5 * math.sqrt(rounds / orders))
      end
      assert.equal(orders, distinct)
    end
    assert.same({ "a", "b", "c", "d" }, letters)
  end)

  it("are all the shuffle in which place i swaps with rng:integer(i, n)", function()
    local rng, list = hunch.rng(7), hunch.range(1, 50)
    for i = 1, 50 do
      local j = rng:integer(i, 50)
      list[i], list[j] = list[j], list[i]
    end
    assert.equal(hunch.vec(list), hunch.rng(7):permutation(50))
    assert.same(list, hunch.rng(7):shuffle(hunch.range(1, 50)))
    assert.same(list, hunch.rng(7):choice(hunch.range(1, 50), 50))
    assert.equal(-hunch.vec(list), hunch.rng(7):shuffle(-hunch.vec(hunch.range(1, 50))))
    assert.equal(hunch.vec(list):slice(1, 9), hunch.rng(7):choice(hunch.vec(hunch.range(1, 50)), 9))
    assert.equal(list[1], hunch.rng(7):choice(hunch.range(1, 50)))
  end)

  it("take empty lists and any values", function()
    local rng = hunch.rng(1)
    assert.same({ 0, {}, {} }, { #rng:permutation(0), rng:shuffle {}, rng:choice({ 1 }, 0) })
    assert.same({ false }, rng:shuffle { false })
    assert.equal(print, rng:choice { print })
  end)

  it("refuse what they cannot do", function()
    local rng = hunch.rng(1)
    t.raises(function() rng:choice({ 1, 2 }, 3) end, "shuffle_spec.lua:", "cannot choose 3 of 2 items")
    t.raises(function() rng:choice {} end, "the list is empty")
    t.raises(function() rng:choice({ 1, 2 }, 1.5) end, "k must be a whole number")
    t.raises(function() rng:shuffle { 1, nil, 3 } end, "item 2 of the list is nil")
    t.raises(function() rng:shuffle { a = 1 } end, "named keys")
    t.raises(function() rng:shuffle(5) end, "expected a list, got 5")
    t.raises(function() rng:permutation(1e9) end, "from 0 to 100000000")
  end)
end)
