local hunch = require "hunch"
local t = require "support.helpers"

describe("hunch.heap", function()
  it("gives the least key and its value, and nil when it is empty", function()
    local heap, item = hunch.heap(), {}
    assert.same({ n = 1 }, table.pack(heap:pop()))
    assert.is_nil(heap:peek())
    heap:push(2.5, item)
    heap:push(math.huge, false)
    heap:push(-1)
    assert.equal(3, #heap)
    assert.same({ -1 }, { heap:peek() })
    assert.equal("integer", math.type((heap:pop())))
    assert.equal(item, select(2, heap:pop()))
    assert.same({ math.huge, false }, { heap:pop() })
    assert.equal(0, #heap)
  end)

  it("agrees with a sorted list, in which equal keys keep their order", function()
    for _, size in ipairs { 5, 300 } do
      local rng, heap, list = hunch.rng(size), hunch.heap(), {}
      for step = 1, 50000 do
        if rng:uniform(0, 2 * size) > #list then
          local key, place = rng:integer(1, 4) + step // 100, #list + 1
          while place > 1 and list[place - 1][1] > key do
            place = place - 1
          end
          table.insert(list, place, { key, step })
          heap:push(key, step)
        else
          local first, key, value = table.remove(list, 1), heap:pop()
          assert(key == first[1] and value == first[2] and #heap == #list)
        end
      end
    end
  end)

  it("keeps a value alive only until it is popped", function()
    local heap, alive = hunch.heap(), setmetatable({ {} }, { __mode = "v" })
    heap:push(1, alive[1])
    collectgarbage()
    assert.truthy(alive[1])
    heap:pop()
    collectgarbage()
    assert.is_nil(alive[1])
  end)

  it("refuses a key that has no order, and stays as it was", function()
    local heap = hunch.heap()
    t.raises(function() heap:push(0 / 0, 1) end, "heap:push: key must be a number, got NaN")
    t.raises(function() heap:push("1", 1) end, "key must be a number")
    t.raises(function() heap.pop() end, "called with a colon")
    assert.equal(0, #heap)
  end)
end)
