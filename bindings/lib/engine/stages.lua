-- The path of every trial: draw the instance, solve it offline, predict, and find each algorithm's cost.
-- A stage works on a whole batch. It is a kernel in C, a vectorized function, or a plain one that C calls.
local algorithm = require "lib.model.algorithm"
local batches = require "lib.model.batch"
local callbacks = require "lib.model.callbacks"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local numbers = require "lib.base.numbers"
local problems = require "lib.model.problem"
local raise = require "lib.base.raise"
local vectorized = require "lib.engine.vectorized"

local stages = { ACTUAL = native.purpose "actual", NOISE = native.purpose "noise" }

local SOLVE = native.purpose "solve"

---@class Stage
---@field run fun(batch: Batch)
---@field purpose? integer # of its random streams. Without one it gets no rng, and math.random goes on from before
---@field user? integer|"instance" # whose numbers vary if it draws: one algorithm's, or all

---@param made_by Generator
---@param purpose integer
---@param name string
---@param domain Domain|"any"
---@param reached? "has_actual"|"is_complete"
---@return Stage
local function drawing(made_by, purpose, name, domain, reached)
  ---@type fun(batch: Batch)
  local function run(batch)
    made_by.fill(batch)
    if batch.first == 0 and made_by.takes_many_trials then
      vectorized.warn_of_shared_noise(made_by.model, batch)
    end
    local values = made_by.unchecked and batches.room_for(batch, name)
    local at = values and native.find_outside(values, domain --[[@as Domain]])
    if values and at then
      batch.cursor:move((at - 1) // batch.width + 1)
      local got = native.describe(numbers.plain(values[at]))
      raise("%seach %s value must be %s, got %s", made_by.place, name, domains.rules[domain], got)
    end
    if reached then
      batch[reached], batch.template = true, nil
    end
  end
  return { run = run, purpose = purpose, user = not made_by.steady and "instance" or nil }
end

---@param scenario Scenario
---@param solved Solved
---@return Stage
local function solving(scenario, solved)
  ---@type fun(batch: Batch)
  local function run(batch)
    batch.solutions = native.values(batch.count)
    local call = {
      run = solved:solver(scenario.problem.solve, batch),
      arguments = { batches.instances(scenario, batch) },
      into = batch.opt,
      seconds = batch.solutions,
      rule = "nonnegative",
      otherwise = function(result) callbacks.refuse_number(scenario.problem.solve, result) end,
    }
    native.each(batch.cursor, { call }, 1, batch.count)
  end
  return { run = run, purpose = SOLVE }
end

---@param scenario Scenario
---@param solved Solved
---@return Stage[] # which give the instances
function stages.draw(scenario, solved)
  local problem = scenario.problem
  local list = { drawing(scenario.actual, stages.ACTUAL, "actual", problem.domain, "has_actual") }
  for _, column in ipairs(problem.columns) do
    local made_by = scenario.columns[column.name]
    if made_by then
      table.insert(list, drawing(made_by, native.purpose(column.name), column.name, column.domain))
    end
  end
  if problem.solve then
    table.insert(list, solving(scenario, solved))
  end
  if scenario.predicted then
    table.insert(list, drawing(scenario.predicted, stages.NOISE, "predicted", "real", "is_complete"))
  else
    table.insert(list, {
      run = function(batch) batch.is_complete, batch.template = true, nil end,
      purpose = problem.solve and stages.NOISE, -- what `solve` left of math.random depends on the other cells
    })
  end
  return list
end

---Gives a function of the record's that fills a vec, by whichever way it allows.
---@param scenario Scenario
---@param action function # it gets an instance, then perhaps an rng and what `prepare` gave
---@param takes { rng: boolean?, shared: boolean? }
---@return fun(batch: Batch, into: hunch.vec): Call? # nil if it has filled the vec already
local function filler(scenario, action, takes)
  local callback = callbacks.vectorized(action)
  if callback then
    return vectorized.of_instances(scenario, callback, takes)
  end
  return function(batch, into)
    local arguments = { batches.instances(scenario, batch), takes.rng and batch.rng or nil }
    if takes.shared and batch.shared then
      table.insert(arguments, native.placeholder(batch.shared))
    end
    return callbacks.call(action, into, arguments)
  end
end

---@param scenario Scenario
---@return fun(batch: Batch): Call?
local function problem_error(scenario)
  local error_of = scenario.problem.error --[[@as function]]
  local fill = filler(scenario, error_of, {})
  return function(batch)
    if error_of == problems.no_error then
      batch.no_error = batches.EVERY_TRIAL
    elseif error_of ~= instance.distance then
      return fill(batch, batch.error)
    elseif not batch.predictions then
      native.distances(batch.actual, batch.predicted, batch.error)
    else
      ---@type fun(actual: any, predicted: any): number
      local function distance(actual, predicted)
        local found = instance.distance { actual = actual, predicted = predicted }
        if not found then
          batch.no_error = batch.no_error or {}
          batch.no_error[batch.cursor:trial()] = true
        end
        return found or 0
      end
      local actual = (scenario.problem.shape --[[@as ColumnShape]]).placeholder(batch, batch.actual)
      return callbacks.call(distance, batch.error, { actual, batch.predictions })
    end
  end
end

---@param scenario Scenario
---@param batch Batch
---@return Call?
local function bound_call(scenario, batch)
  local opt_is_bound = scenario.problem.opt_is_bound
  if opt_is_bound == problems.always then
    batch.lower_bound = true
  elseif opt_is_bound then
    local is_bound = callbacks.unwrapped(opt_is_bound)
    ---@type fun(each: table)
    local function run(each)
      batch.lower_bound = is_bound(each) and true or batch.lower_bound
    end
    return { run = run, arguments = { batches.instances(scenario, batch) } }
  end
end

---The plain functions take their turns within each trial, so one may leave a value for the next.
---@param scenario Scenario
---@return fun(batch: Batch) # fills opt and error
local function offline(scenario)
  local problem = scenario.problem
  local fill_opt, error_call = filler(scenario, problem.opt, { shared = true }), problem_error(scenario)
  local waits_for_prepare = callbacks.vectorized(problem.opt) ~= nil
  return function(batch)
    local calls = {}
    if problem.prepare then
      batch.shared = {}
      local arguments = { batches.instances(scenario, batch) }
      calls[1] = { run = callbacks.unwrapped(problem.prepare), arguments = arguments, into = batch.shared }
      if waits_for_prepare then
        native.each(batch.cursor, { table.remove(calls) }, 1, batch.count)
      end
    end
    if not problem.solve then
      calls[#calls + 1] = fill_opt(batch, batch.opt)
    end
    calls[#calls + 1] = bound_call(scenario, batch)
    if not scenario.error then
      calls[#calls + 1] = error_call(batch)
    end
    if #calls > 0 then
      native.each(batch.cursor, calls, 1, batch.count)
    end
  end
end

---A cost of the library's own copies the prediction for the user's code, and a copy of a copy might have another
---order of `pairs`.
---@param batch Batch
---@param cost function
---@return function
local function on_kept_prediction(batch, cost)
  return function(each, ...)
    each.predicted = batch.predictions:kept(batch.cursor:trial()) or each.predicted
    return cost(each, ...)
  end
end

---@param scenario Scenario
---@param index integer
---@param kernel? Kernel
---@return Stage
local function costs(scenario, index, kernel)
  local record = scenario.algorithms[index]
  local fill = filler(scenario, record.cost, { rng = true, shared = true })
  local is_in_kernel = kernel and kernel.takes[index]
  local takes_any_shape = algorithm.takes_any_shape(record, scenario.settings)
  ---@type fun(batch: Batch)
  local function run(batch)
    if batch.predictions and not takes_any_shape then
      batch.cursor:move(batch.first_structured)
      raise("%s%s", scenario.place, algorithm.needs_numbers(record))
    elseif record.costs then
      record.costs(scenario.settings, batch, batch.costs[index])
    elseif batch.predictions or not is_in_kernel then
      local call = fill(batch, batch.costs[index])
      if call then
        if batch.predictions and call.run == record.cost then
          call.run = on_kept_prediction(batch, record.cost)
        end
        call.seconds = batch.details and batch.details[index]
        native.each(batch.cursor, { call }, 1, batch.count)
      end
    end
  end
  local is_in_core = not record.scripted and (is_in_kernel or record.costs)
  return { run = run, purpose = not is_in_core and native.purpose("coins:" .. record.name) or nil, user = index }
end

---@param scenario Scenario
---@return Stage[] # which give the rest of OPT, the errors and the costs
function stages.score(scenario)
  local kernel = scenario.problem.kernel and scenario.problem.kernel(scenario)
  local in_lua = offline(scenario)
  ---@type fun(batch: Batch)
  local function run(batch)
    if kernel and not batch.predictions then
      kernel.run(batch)
    else
      in_lua(batch)
    end
  end
  local list = { { run = run, user = "instance" } }
  for index = 1, #scenario.algorithms do
    table.insert(list, costs(scenario, index, kernel))
  end
  if scenario.error then
    local fill = filler(scenario, scenario.error, {})
    table.insert(list, {
      run = function(batch) native.each(batch.cursor, { fill(batch, batch.error) }, 1, batch.count) end,
    })
  end
  return list
end

return stages
