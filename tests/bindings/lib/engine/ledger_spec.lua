local private = require "support.private"

local Ledger = private "lib.engine.ledger"
local Tally = private "lib.engine.tally"

describe("a ledger", function()
  -- Here a tally is a text that shows its blocks, and the order in which they were merged.
  local merge = Tally.merge
  setup(function()
    function Tally.merge(earlier, later) return ("(%s %s)"):format(earlier, later) end
  end)
  teardown(function() Tally.merge = merge end)

  local function ledger_of(blocks, first, last)
    local ledger = Ledger.new(blocks)
    for block = first, last do
      ledger:add(block, 1, tostring(block))
    end
    return ledger
  end

  it("counts each block once, along the one tree, however the pieces that it includes overlap", function()
    math.randomseed(1)
    for blocks = 1, 40 do
      local pooled, done = Ledger.new(blocks), {}
      while not pooled:tally() do
        local first = math.random(0, blocks - 1)
        local last = math.random(first, blocks - 1)
        for _, piece in ipairs(ledger_of(blocks, first, last):list()) do
          pooled:include(piece)
        end
        for block = first, last do
          done[block] = 1
        end
        local counted = {}
        for block in pooled:tally_so_far():gmatch "%d+" do
          counted[tonumber(block)] = (counted[tonumber(block)] or 0) + 1
        end
        assert.same(done, counted)
      end
      assert.equal(ledger_of(blocks, 0, blocks - 1):tally(), pooled:tally())
    end
  end)
end)
