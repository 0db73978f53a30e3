-- The interface that every problem meets, and the public face that it gets for it.
local check = require "lib.base.check"
local instance = require "lib.model.instance"
local numbers = require "lib.base.numbers"
local scenario = require "lib.model.scenario"
local tables = require "lib.base.tables"

local problem = {}

---A cost may lie on the wrong side of OPT by this share of it, through rounding alone.
problem.ROUNDING = 1e-9

---What a problem says of itself. Its functions get checked instances, and must not change them.
---@class Problem
---@field name string
---@field keys string[] # the settings, which an instance has beside actual and predicted
---@field optional_keys? string[] # settings that may be absent
---@field length? string # the scenario's key for the length of the lists; nil if they are single numbers
---@field domain Domain|"any" # of the actual values; with "any", an instance is any table
---@field is_users? boolean # it comes from hunch.problem, whose caller chose the domain
---@field columns? InstanceColumn[] # further lists that an instance may have, as long as `actual`
---@field goal? "min"|"max" # with "max" a cost is a gain, a ratio is at most 1, and a claim is a lower limit
---@field check? fun(settings: table): string?
---@field prepare? fun(instance: table): any # work that OPT and the algorithms share
---@field opt fun(instance: table, shared: any): number
---@field solve? Callback # `opt` as it was given, if that sees no prediction and may give a solution too
---@field opt_is_bound? fun(instance: table): boolean # `opt` gives only a bound for it, which no algorithm beats
---@field error? fun(instance: table): number? # the L1 distance by default; nil where none is defined
---@field perfect? fun(instance: table): any # the right prediction, if that is not `actual`
---@field mutate? fun(instance: table, rng: hunch.Rng): table # a checked neighbour, for the audit's search
---@field block fun(width: integer): integer # the trials in a block
---@field kernel? fun(scenario: Scenario): Kernel
---@field loop? fun(cells: LoopCells): Loop? # a quicker way to the scores of cells; nil if it cannot run these
---@field sharing? fun(scenario: Scenario): string? # equal for scenarios that `loop` gains by running together
---@field exact? fun(scenario: Scenario): table[]
---@field audit fun(record: Algorithm, where: string, options: any, inquiry: Inquiry?): hunch.Audit
---@field worst_cases? WorstCases # its own starts and moves for the audit's search
---@field shape Shape # `problem.publish` sets this and the next four
---@field list_keys string[] # actual, predicted and the columns
---@field is_list_key table<string, true>
---@field instance_keys string[]
---@field scenario_keys string[]

---Cells with one `sharing`, width, block and number of trials; or a single cell that `loop.fits`.
---@class LoopCells
---@field scenarios Scenario[]
---@field seed integer
---@field trials integer # in each
---@field purposes { actual: integer, noise: integer } # of the streams
---@field measures? Measures # with no metrics

---Gives each cell's tally over a subtree of blocks, which may reach past the last trial: the very bytes that
---the stages and the ledger's merges would give. A cell that gets false or nil is left to those, which name its fault.
---A scripted cell runs alone, and is given the values of those blocks.
---@alias Loop fun(start: integer, size: integer, actual?: hunch.vec, predicted?: hunch.vec): (Tally|false)[]

---A problem's own stage in C, for predictions that are numbers.
---@class Kernel
---@field run fun(batch: Batch) # fills opt and error
---@field takes table<integer, true> # the algorithms whose costs it fills too

---The names of the problems that `--exact` can serve.
---@type string[]
problem.with_exact = {}

---@param record Problem
---@param cost number
---@param opt number
---@return boolean # whether the cost is better than the best, so that one of the two must be wrong
function problem.is_beyond_opt(record, cost, opt)
  if record.goal == "max" then
    return cost > opt * (1 + problem.ROUNDING)
  end
  return cost < opt * (1 - problem.ROUNDING)
end

---@param record table # the start of a Problem
---@return Shape
function problem.shape_of(record)
  if record.domain == "any" then
    return require "lib.model.shapes.tables"
  end
  return record.length and require "lib.model.shapes.lists" or require "lib.model.shapes.numbers"
end

---@return nil
function problem.no_error()
  return nil
end

---For `opt_is_bound`.
---@return boolean
function problem.always()
  return true
end

---@param record table
local function complete(record)
  record.optional_keys = record.optional_keys or {}
  record.columns = record.columns or {}
  record.goal = record.goal or "min"
  record.shape = problem.shape_of(record)
  record.error = record.error or record.shape.error or problem.no_error
  record.list_keys = { "actual", "predicted" }
  for _, column in ipairs(record.columns) do
    table.insert(record.list_keys, column.name)
  end
  record.is_list_key = {}
  for _, key in ipairs(record.list_keys) do
    record.is_list_key[key] = true
  end
  record.instance_keys = instance.keys(record, table.unpack(record.list_keys))
  record.scenario_keys = tables.extend(tables.copy(record.instance_keys), { "instance", "algorithms", record.length })
  if not tables.has(record.scenario_keys, "error") then
    table.insert(record.scenario_keys, "error")
  end
end

---Completes a problem, and adds opt, error and scenario to its public table.
---@generic T: table
---@param record table
---@param public T
---@return T
function problem.publish(record, public)
  complete(record)
  if record.exact then
    table.insert(problem.with_exact, record.name)
  end

  ---@type fun(name: string, given: any)
  local function refuse_colon(name, given)
    if rawequal(given, public) then
      check.fail("%s.%s is called with a dot, not a colon", record.name, name)
    end
  end

  ---@param given table
  ---@return number
  function public.opt(given)
    refuse_colon("opt", given)
    local where = record.name .. ".opt"
    local checked = instance.check(record, where, given, "predicted", true)
    if record.prepare and checked.predicted == nil and record.shape.error then
      checked.predicted = tables.deep_copy(checked.actual)
    end
    return numbers.result(where, (record.opt(checked, record.prepare and record.prepare(checked))))
  end

  ---@param given table
  ---@return number
  function public.error(given)
    refuse_colon("error", given)
    local where = record.name .. ".error"
    local has_own_error = record.error ~= instance.distance
    local distance = record.error(instance.check(record, where, given, nil, has_own_error))
    if not distance then
      check.fail("%s: this problem defines no error; give hunch.problem an error = function(instance)", where)
    end
    return numbers.result(where, distance)
  end

  ---@param spec table
  ---@return hunch.Scenario
  function public.scenario(spec)
    refuse_colon("scenario", spec)
    return scenario.new(record, spec)
  end

  return check.public(public)
end

return problem
