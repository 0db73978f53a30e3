-- What a problem's `solve` has given in the trials of one task, so that cells with the same instance solve it once.
local callbacks = require "lib.model.callbacks"
local native = require "native"
local recall = require "lib.model.recall"

local randomseed = math.randomseed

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
    self.by_trial[trial] = self.by_trial[trial] or {}
    return recall(self.by_trial[trial], each, solve_anew, trial)
  end
end

return Solved
