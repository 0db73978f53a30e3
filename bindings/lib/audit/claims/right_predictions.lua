-- Right predictions, of which consistency speaks: the problem's `perfect` one, or else any whose error is 0.
local errors = require "lib.base.errors"
local tables = require "lib.base.tables"

local right = {}

---@param value any
---@return any # a vec or a proxy as a plain table, so that it equals an array of the same values
local function as_table(value)
  local class = debug.getmetatable(value)
  return class and class.__pairs and tables.copy(value) or value
end

---@param problem Problem
---@param checked table
---@param own_error? fun(instance: table): number # the scenario's, for predictions of a shape of its own
---@return boolean
function right.holds(problem, checked, own_error)
  if own_error and own_error(checked) == 0 then
    return true
  elseif problem.perfect then
    local perfect = problem.perfect(checked)
    return checked.predicted == perfect or tables.equal(checked.predicted, perfect, as_table)
  end
  return not own_error and problem.error(checked) == 0
end

---@param checked table
---@param predicted any
---@return table
local function with_prediction(checked, predicted)
  local made = setmetatable(tables.copy(checked), getmetatable(checked))
  made.predicted = predicted
  return made
end

---@param problem Problem
---@param checked table
---@param distance number # its error
---@return any[] # what a right prediction often is
local function guesses(problem, checked, distance)
  local predicted = checked.predicted
  if type(predicted) ~= "number" then
    return { checked.actual }
  end
  local opt = problem.opt(checked, problem.prepare and problem.prepare(checked))
  local list = { predicted - distance, predicted + distance, opt }
  if type(checked.actual) == "number" then
    table.insert(list, checked.actual)
  end
  return list
end

---Without `perfect`, a guess counts only when `error` gives 0 for it.
---@param problem Problem
---@param checked table
---@param own_error? fun(instance: table): number
---@return table? # the instance with a right prediction, if one is found
function right.make(problem, checked, own_error)
  if problem.perfect then
    return with_prediction(checked, problem.perfect(checked))
  end
  local error_of = own_error or problem.error
  local distance = error_of(checked)
  if distance == 0 then
    return checked
  elseif not distance then
    return nil
  end
  for _, guess in ipairs(guesses(problem, checked, distance)) do
    local guessed = with_prediction(checked, guess)
    local ok, left = errors.attempt(error_of, guessed)
    if ok and left == 0 then
      return guessed
    end
  end
end

return right
