-- The one deep comparison, and what is built on it.
local hunch = require "hunch"
local private = require "support.private"
local equivalent = private "lib.base.equivalent"
local right = private "lib.audit.claims.right_predictions"
local tables = private "lib.base.tables"

local function ring(...)
  local nodes = { ... }
  for index, node in ipairs(nodes) do
    node.next = nodes[index % #nodes + 1]
  end
  return nodes[1]
end

describe("tables.equal", function()
  it("looks at every key of both, at any depth", function()
    assert.is_true(tables.equal({ 1, { a = hunch.vec { 2 } } }, { 1.0, { a = hunch.vec { 2 } } }))
    assert.is_false(tables.equal({ { a = 1 } }, { { a = 1, b = false } }))
    assert.is_false(tables.equal({ { a = 1, b = false } }, { { a = 1 } }))
    assert.is_false(tables.equal({ hunch.vec { 2 } }, { { 2 } }))
    assert.is_false(tables.equal(hunch.ski.naive(), hunch.ski.deterministic(1)))
  end)

  it("ends on cycles of different lengths", function()
    assert.is_true(tables.equal(ring { 1 }, ring({ 1 }, { 1 })))
    assert.is_false(tables.equal(ring { 1 }, ring({ 1 }, { 2 })))
  end)
end)

describe("equivalent", function()
  local function same(a, b)
    return equivalent(a, b, function(object) return object.contents end)
  end

  local function recursive(value)
    local function again(count)
      return count == 0 and value or again(count - 1)
    end
    return again
  end

  it("compares functions by their code and upvalues", function()
    assert.is_true(same(recursive { 1 }, recursive { 1 }))
    assert.is_false(same(recursive { 1 }, recursive { 2 }))
    assert.is_false(same(recursive(nil), recursive(false)))
    assert.is_false(same(function() return 1 end, function() return 2 end))
    assert.is_false(same(recursive(math.min), recursive(math.max)))
  end)

  it("takes an object for its contents, or else for itself alone", function()
    local class = { __eq = function() return true end }
    local object = setmetatable({}, class)
    assert.is_true(same({ object }, { object }))
    assert.is_false(same(object, setmetatable({}, class)))
    assert.is_true(same(setmetatable({ 1, contents = { 3 } }, class), setmetatable({ 2, contents = { 3 } }, class)))
  end)
end)

describe("a right prediction", function()
  it("may be a vec or a proxy where the perfect one is an array", function()
    local problem = { perfect = function() return { { 1, 2 } } end }
    local proxy = setmetatable({}, { __pairs = function() return pairs { 1, 2 } end })
    assert.is_true(right.holds(problem, { predicted = { hunch.vec { 1, 2 } } }))
    assert.is_true(right.holds(problem, { predicted = { proxy } }))
    assert.is_false(right.holds(problem, { predicted = { hunch.vec { 1, 3 } } }))
  end)
end)
