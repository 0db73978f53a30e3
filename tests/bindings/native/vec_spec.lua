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

describe("a further argument", function()
  local PRELUDE = 'local hunch = require "hunch"; local v, rng = hunch.vec { 1, 2 }, hunch.rng(1)\n'
  local function run(text)
    return t.folder({ ["a.lua"] = PRELUDE .. text }).ok "hunch run a.lua"
  end

  -- Each call with all the arguments that it takes.
  local CALLS = {
    ["vec:round"] = "v:round(1",
    ["vec:clamp"] = "v:clamp(1, 2",
    ["vec:select"] = "v:select(1, 2",
    ["vec:slice"] = "v:slice(1, 2",
    ["vec:shift"] = "v:shift(1, 2",
    ["vec:filter"] = "v:filter(1, 2",
    ["vec:take"] = "v:take(v",
    ["vec:count_below"] = "v:count_below(v",
    ["vec:sum_by"] = "v:sum_by(v, 2",
    ["hunch.vec"] = "hunch.vec(1, 2",
    ["hunch.rng"] = "hunch.rng(1",
    ["dist:sample"] = "hunch.dist.normal(0, 1):sample(rng, 2",
    ["dist:cdf"] = "hunch.dist.normal(0, 1):cdf(1",
    ["dist.empirical"] = "hunch.dist.empirical(v, v",
    ["dist.mixture"] = "hunch.dist.mixture({ hunch.dist.constant(1) }, { 1 }",
    ["rng:empirical"] = "rng:empirical(v, v, 2",
    ["rng:mixture"] = "rng:mixture({ hunch.dist.constant(1) }, { 1 }, 2",
    ["noise:apply"] = "hunch.noise.perfect():apply(1, rng",
    ["noise.additive"] = "hunch.noise.additive(hunch.dist.constant(1)",
    ["noise.multiplicative"] = "hunch.noise.multiplicative(hunch.dist.constant(1)",
    ["noise.replace"] = "hunch.noise.replace(1, hunch.dist.constant(1)",
  }
  for name in ("lt le gt ge eq ne"):gmatch "%a+" do
    CALLS["vec:" .. name] = ("v:%s(1"):format(name)
  end
  for name in pairs(require("support.private")("native").vec_methods) do
    if name ~= "concat" then
      CALLS["vec:" .. name] = CALLS["vec:" .. name] or ("v.%s(v"):format(name)
    end
  end

  local function all_calls(ending)
    local calls = {}
    for _, call in pairs(CALLS) do
      table.insert(calls, call .. ending)
    end
    return run("for _ = 1, 2 do " .. table.concat(calls, "; ") .. " end").err
  end

  it("gets one warning from each function, with the line", function()
    local said = all_calls ", 77)"
    for name in pairs(CALLS) do
      local warning = ("hunch: warning: a.lua:2: %s ignores a further argument, 77"):format(name)
      assert.equal(1, select(2, said:gsub(warning, "")), name)
    end
  end)

  it("gets none if it is nil, and neither do operators", function()
    assert.equal("", all_calls ", nil)" .. run("local _ = -v + v:concat():concat({}, {}) ^ 2").err)
  end)

  it("changes no result, and the warning says what does the job", function()
    local result = run "print(v:max(5), v:min(0), v:sort(true), v:clamp(5), v:clamp(nil, 0), -(-v):sort())"
    assert.equal("2.0\t1.0\tvec{1, 2}\tvec{5, 5}\tvec{0, 0}\tvec{2, 1}\n", result.out)
    for _, cure in ipairs { "v:clamp(x)", "v:clamp(nil, x)", "-(-v):sort()" } do
      t.contains(result.err, cure)
    end
  end)

  it("gets one warning from all the workers together", function()
    local predicted = "hunch.vectorized(function(x) return x:abs(1) end)"
    local here = t.folder { ["a.lua"] = t.experiment { predicted = predicted } }
    assert.equal(1, select(2, here.ok("hunch run a.lua -j 4 --no-plot").err:gsub("vec:abs ignores", "")))
  end)
end)

describe("the places of a vec's values", function()
  it("come in order, and the first of equal values comes first", function()
    local values = hunch.vec { 3, -math.huge, 3, 0, -0.0, -math.huge }
    assert.equal(hunch.vec { 2, 6, 4, 5, 1, 3 }, values:argsort())
    assert.same({ 2, 1, 0 }, { values:argmin(), values:argmax(), #hunch.vec({}):argsort() })
    local many = hunch.rng(1):integer(1, 50, 5000)
    local order = many:argsort()
    assert.is_true((many:take(order) * 5000 + order):diff():min() > 0)
  end)

  it("need an order", function()
    for _, name in ipairs { "argsort", "argmin", "argmax" } do
      local values = hunch.vec { 1, 0 / 0 }
      t.raises(function() values[name](values) end, name .. ": item 2 is NaN")
    end
    t.raises(function() hunch.vec({}):argmin() end, "the vec is empty")
  end)
end)
