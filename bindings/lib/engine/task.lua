-- Does tasks, in a worker or in the parent. It keeps the memory of one cell at a time.
local Blocks = require "lib.engine.block"
local Ledger = require "lib.engine.ledger"
local errors = require "lib.base.errors"
local native = require "native"
local plans = require "lib.engine.plan"

---@param plan Plan
---@param protect function # `xpcall`, or one like it
---@return fun(task: Task): Outcome
return function(plan, protect)
  local cell, blocks, loop, count, trials, per_block

  ---@type fun(start: integer, size: integer): string
  local function subtree(start, size)
    if loop and start + size <= trials // per_block then
      local tally, finite = loop(start, size)
      if finite then
        return tally
      end
      loop = nil -- the general loop finds the trial at fault
    end
    if size == 1 then
      return blocks:run(start, start + 1 < count and per_block or trials - start * per_block)
    end
    size = size // 2
    local earlier = subtree(start, size)
    return start + size < count and Ledger.merge(earlier, subtree(start + size, size)) or earlier
  end

  return function(task)
    if cell ~= task.cell then
      local about = plan.cells[task.cell]
      cell, blocks = task.cell, Blocks.new(plan.scenarios[task.cell], plan.seed)
      count, trials, per_block = plans.blocks(about), about.trials, about.block
      loop = blocks.scenario.problem.loop and blocks.scenario.problem.loop(blocks)
    end
    local began = native.now()
    local ok, result = protect(subtree, errors.explain, task.start, task.size)
    local seconds = native.now() - began
    if ok then
      return { seconds = seconds, tally = result }
    end
    cell = nil -- the batch may be half made
    return { seconds = seconds, message = result, trial = blocks:trial() }
  end
end
