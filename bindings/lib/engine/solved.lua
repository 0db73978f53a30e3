-- What a problem's `solve` has given in the trials of one task, so that cells with the same instance solve it once.
local callbacks = require "lib.model.callbacks"
local native = require "native"

local randomseed = math.randomseed

---@class Solution
---@field instance native.Template
---@field opt any
---@field solution any

---@class Solved
---@field private by_trial? table<integer, Solution[]> # nil if no other cell will ask
local Solved = {}
Solved.__index = Solved

---@return Solved # which keeps nothing
function Solved.new()
  return setmetatable({}, Solved)
end

---Forgets all that it has.
---@param keeps boolean # whether to keep what comes next
function Solved:reset(keeps)
  self.by_trial = keeps and {} or nil
end

---@param solve Callback
---@param batch Batch
---@return fun(each: table): any, any # `solve`, for the instance at the cursor
function Solved:solver(solve, batch)
  ---Whether or not a trial is solved here, the next finds math.random the same.
  ---@type fun(each: table, trial: integer): any, any
  local function solve_anew(each, trial)
    randomseed(native.position(batch.rng), trial)
    local opt, solution = solve.run(each)
    if opt == nil then
      callbacks.refuse_number(solve, opt, solution)
    end
    return opt, native.copy(solution)
  end
  return function(each)
    local trial = batch.first + batch.cursor:trial()
    rawset(each, "predicted", nil)
    if not self.by_trial then
      return solve_anew(each, trial)
    end
    local kept, known = native.values(1), self.by_trial[trial] or {}
    kept:keep(1, each)
    for _, earlier in ipairs(known) do
      if earlier.instance:keeps_same(kept, 1) then
        return earlier.opt, earlier.solution
      end
    end
    local opt, solution = solve_anew(each, trial)
    table.insert(known, { instance = kept, opt = opt, solution = solution })
    self.by_trial[trial] = known
    return opt, solution
  end
end

return Solved
